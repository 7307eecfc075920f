//! The plain lane of Turtle and TriG, which takes one token at a time.
//!
//! A statement can be of any size, so its triples are delivered as they are read. But an object is
//! *held* until the next token shows that it is whole and in its place. That is why a repair never
//! has to take a triple back.

mod annotations;
mod assertion;
mod directives;
mod lists;
mod lookahead;
mod objects;
pub(super) mod order;
mod productions;
mod skip;
pub(super) mod stack;
mod supply;

pub(super) use assertion::{Assertion, too_deep};

use super::graphs::{Graphs, check_named};
use super::node::{Node, SavedNode};
use super::source::{Halt, Source, is_end_mark};
use super::terms::{Terms, pass_over};
use crate::batch::Tag;
use crate::fault::{Code, Fault, Result};
use crate::format::Dialect;
use crate::syntax::Emitter;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::vocabulary::Rdf;
use crate::text::{BYTE_ORDER_MARK, Kind, Lexer, Place, Token};
use crate::xml::is_space;
use directives::OpenDirective;
use order::{Group, SavedGroup};
use skip::Skip;
use stack::{Bracket, Expect, Frame, Stack};

pub(super) struct Statements {
    pub dialect: Dialect,
    pub stack: Stack,
    pub graphs: Graphs,
    pub gap: Gap,
    mode: Mode,
    /// The object or reifier that waits for the next token. Its node is in the top frame.
    held: Option<Held>,
    /// See [`Assertion::quoted`].
    quoted: Vec<[Node; 2]>,
    group: Option<Group>,
    /// Set between two batches.
    suspended: Option<Suspended>,
}

/// What stands between the last token and the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    has_space: bool,
    has_line_end: bool,
    /// The next token is first on its line, and not indented.
    ends_with_line_end: bool,
    /// A comment touches the last token, and may be meant as its fragment.
    starts_with_comment: bool,
}

impl Gap {
    fn add(&mut self, token: Token, lexer: Lexer<'_>) {
        self.starts_with_comment |= token.kind == Kind::Comment && !self.has_space;
        self.has_space = true;
        self.has_line_end |= token.kind == Kind::Space && lexer.holds_line_end(token);
        self.ends_with_line_end = matches!(lexer.bytes_of(token), [.., b'\n' | b'\r']);
    }
}

enum Mode {
    Triples,
    /// After a string that starts at this offset.
    Suffix(u64),
    /// After its `^^`.
    Datatype(u64),
    Directive(OpenDirective),
    Skipping(Skip),
}

#[derive(Clone, Copy)]
struct Held {
    offset: u64,
    label_offset: u64,
    /// It is first on its line, and of a kind that could be a subject.
    may_be_subject: bool,
}

struct Suspended {
    graph: Option<SavedNode>,
    group: Option<SavedGroup>,
    quoted: Vec<[SavedNode; 2]>,
}

/// Whether a token was consumed, or is to be looked at again in the new state.
#[derive(PartialEq, Eq)]
enum Progress {
    Taken,
    Again,
}

type Outcome = Result<Progress, Halt>;

const TAKEN: Outcome = Ok(Progress::Taken);

/// What the productions work with, for one token.
struct Step<'a> {
    source: Source<'a>,
    token: Token,
    terms: &'a mut Terms,
    out: &'a mut Emitter,
}

impl Step<'_> {
    fn offset(&self) -> u64 {
        self.source.at(self.token.start)
    }

    fn bytes(&self) -> &[u8] {
        self.source.bytes_of(self.token)
    }

    /// Refuses a token that the end of the text may have cut.
    fn check_whole(&self) -> Result<(), Halt> {
        let (lexer, kind) = (self.source.lexer, self.token.kind);
        let can_end = matches!(kind, Kind::Dot | Kind::CloseGraph | Kind::Iri | Kind::String);
        if self.token.end < lexer.bytes.len() || can_end || is_end_mark(self.bytes()) {
            return Ok(());
        }
        Err(match self.bytes() {
            _ if !lexer.is_last => Halt::Starved,
            [b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..] if kind == Kind::Unclosed => {
                let message = "the document ends inside the string that starts here";
                Fault::new(Code::Truncated, message).at(self.offset()).into()
            }
            _ => self.source.cut_off("a statement").into(),
        })
    }

    /// Extends the token to all that is written as one term.
    fn extend(&mut self, place: Place) -> Result<Kind, Halt> {
        self.token = self.source.lexer.whole_term(self.token, place)?;
        self.check_whole()?;
        Ok(self.token.kind)
    }

    fn resource(&mut self) -> Result<Node, Halt> {
        self.terms.resource(self.source, self.token, self.out)
    }

    /// Reports a token that is written like a term, but cannot be the one that is `expected`.
    fn broken(&mut self, expected: &str) -> Result<Node> {
        let fault = self.source.unexpected(self.token, expected);
        pass_over(fault, self.offset(), self.out).map(|()| Node::Broken)
    }

    fn rdf(&mut self, word: Rdf) -> Node {
        Node::Term(self.out.rdf(word))
    }
}

impl Statements {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            stack: Stack::default(),
            graphs: Graphs::default(),
            gap: Gap::default(),
            mode: Mode::Triples,
            held: None,
            quoted: Vec::new(),
            group: None,
            suspended: None,
        }
    }

    /// Whether all that is open is in the stack, so that the vector lane can go on.
    #[inline]
    pub fn is_settled(&self) -> bool {
        matches!(self.mode, Mode::Triples) && self.held.is_none()
    }

    /// Whether white space or a comment was the last that the plain lane took.
    pub fn is_in_gap(&self) -> bool {
        self.gap.has_space
    }

    pub fn holds_term(&self) -> bool {
        self.held.is_some()
    }

    pub fn is_between_statements(&self) -> bool {
        let Frame { bracket, expect, .. } = self.stack.top;
        self.is_settled() && (bracket, expect) == (Bracket::None, Expect::Subject)
    }

    pub fn suspend(&mut self, out: &mut Emitter) {
        if self.suspended.is_some() {
            return;
        }
        if self.is_between_statements() {
            self.stack.top = Frame::default();
        }
        self.stack.suspend(out);
        let quoted = self.quoted.drain(..).map(|nodes| nodes.map(|node| node.save(out))).collect();
        let graph = self.graphs.name.map(|name| name.save(out));
        let group = self.group.take().map(|group| group.save(out));
        self.suspended = Some(Suspended { graph, group, quoted });
    }

    pub fn resume(&mut self, out: &mut Emitter) {
        if let Some(Suspended { graph, group, quoted }) = self.suspended.take() {
            self.stack.resume(out);
            let restore = |nodes: [SavedNode; 2]| nodes.map(|node| node.restore(out));
            self.quoted.extend(quoted.into_iter().map(restore));
            self.graphs.resume(graph.map(|name| name.restore(out)), out);
            self.group = group.map(|group| group.restore(out));
        }
    }

    /// Reads the token at `at`. Returns where reading goes on, or `None` at the end of the
    /// text.
    pub fn step(
        &mut self,
        source: Source<'_>,
        at: usize,
        terms: &mut Terms,
        out: &mut Emitter,
    ) -> Result<Option<usize>, Halt> {
        let step =
            &mut Step { source, token: Token { kind: Kind::End, start: at, end: at }, terms, out };
        if let Some(&first) = source.lexer.bytes.get(at) {
            self.look_at_first_byte(first, step)?;
        }
        let token = source.lexer.token(at)?;
        step.token = token;
        match token.kind {
            Kind::End => return self.end(source).map(|()| None).map_err(Halt::Fault),
            Kind::Space | Kind::Comment => self.gap.add(step.token, source.lexer),
            _ if self.take(step)? == Progress::Again => return Ok(Some(at)),
            _ => self.gap = Gap::default(),
        }
        Ok(Some(step.token.end))
    }

    /// Completes what needs only the first byte of the next token. The vector lane looks no further
    /// either, so both deliver the same triples even if that token is cut off.
    fn look_at_first_byte(&mut self, first: u8, step: &mut Step<'_>) -> Result<()> {
        if let Mode::Suffix(offset) = self.mode
            && !is_space(first)
            && !b"#@^".contains(&first)
        {
            let literal = step.terms.literal(Tag::None, step.out);
            self.put_literal(literal, offset, step);
        }
        // A cell without a label has to wait for the next item: see `order`.
        if self.stack.top.bracket == Bracket::List
            && self.stack.top.subject != Node::Unnamed
            && (is_space(first) || self.gap.has_space)
        {
            self.deliver(step.out)?;
        }
        Ok(())
    }

    fn take(&mut self, step: &mut Step<'_>) -> Result<Progress, Halt> {
        if self.is_stray_mark(step)? {
            step.token.end = step.source.pass_over_marks(step.token.start, step.out)?;
            return Ok(Progress::Taken);
        }
        step.check_whole()?;
        match self.mode {
            Mode::Triples => self.triples(step),
            Mode::Suffix(offset) => self.suffix(offset, step),
            Mode::Datatype(offset) => self.datatype(offset, step),
            Mode::Directive(_) => self.directive(step),
            Mode::Skipping(skip) => self.skip(skip, step),
        }
    }

    /// A byte-order mark is a letter to the grammar, so a prefix can start with one.
    fn is_stray_mark(&self, step: &Step<'_>) -> Result<bool, Halt> {
        let can_start = self.is_between_statements() || matches!(self.mode, Mode::Skipping(_));
        if !can_start || !step.bytes().starts_with(BYTE_ORDER_MARK) {
            return Ok(false);
        }
        let name = step.source.text_of(step.token)?;
        let Some((prefix, _)) = name.split_once(':') else { return Ok(true) };
        Ok(step.terms.declarations.namespace(prefix)?.is_none())
    }

    fn end(&mut self, source: Source<'_>) -> Result<()> {
        let can_end = matches!(self.mode, Mode::Skipping(skip) if skip.can_end_text());
        if !self.is_between_statements() && !can_end {
            return Err(source.cut_off("a statement"));
        }
        if self.graphs.is_inside(false) { Err(source.cut_off("a graph")) } else { Ok(()) }
    }

    /// Delivers the triple of the held term, if there is one.
    fn deliver(&mut self, out: &mut Emitter) -> Result<()> {
        let Some(Held { offset, label_offset, .. }) = self.held.take() else { return Ok(()) };
        let Frame { expect, mut subject, predicate, mut object, reifier, .. } = self.stack.top;
        if expect == Expect::AfterReifier {
            self.reify(reifier, offset, out)?;
        } else {
            self.assert((&mut subject, predicate, &mut object), offset, label_offset, out)?;
            (self.stack.top.subject, self.stack.top.object) = (subject, object);
        }
        out.drop_bookmark();
        Ok(())
    }

    /// Adds a triple to the graph at hand. See [`Assertion`].
    fn assert(
        &mut self,
        (subject, predicate, object): (&mut Node, Node, &mut Node),
        offset: u64,
        label_offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let assertion = Assertion { quoted: &mut self.quoted, offset, label_offset };
        let graph = self.graphs.name.unwrap_or_default();
        if assertion.is_broken(&[*subject, predicate, *object, graph]) {
            *object = Node::Broken;
        } else {
            if self.graphs.name.is_some() {
                check_named(self.dialect, offset, out)?;
            }
            for term in [*subject, predicate, graph].into_iter().filter_map(Node::term) {
                if out.batch.length_of(term) > LONG {
                    assertion::charge(term, offset, out)?;
                }
            }
        }
        let index = out.batch.triple_count();
        assertion.add(subject, predicate, object, out)?;
        self.put_in_order(index, label_offset, out);
        Ok(())
    }
}
