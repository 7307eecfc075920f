//! The grammar of triples and graphs.

use super::assertion::{charge, too_deep};
use super::directives::Keyword;
use super::lookahead::beginning;
use super::order::early_node;
use super::stack::{Bracket, Expect, Frame};
use super::{Held, Mode, Progress, Statements, Step};
use crate::batch::Tag;
use crate::fault::{Fault, Result};
use crate::syntax::Emitter;
use crate::syntax::terms::vocabulary::Rdf;
use crate::syntax::turtle::node::Node;
use crate::syntax::turtle::source::Halt;
use crate::syntax::turtle::terms::{datatype_of, pass_over};
use crate::text::{Kind, Place};

type Outcome = Result<Progress, Halt>;

const TAKEN: Outcome = Ok(Progress::Taken);

/// Whether a token is a term or opens one, rightly or not.
pub(super) fn starts_term(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Iri | Name | UnescapedName | Label | String | LongString | Number(_) | Word)
        || matches!(kind, Stray | OpenBracket | OpenList | OpenReified | OpenTripleTerm)
}

impl Step<'_> {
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

    fn is_only_punctuation(&self) -> Result<bool, Halt> {
        let whole = self.source.lexer.whole_term(self.token, Place::Item)?;
        Ok(self.source.bytes_of(whole).iter().all(u8::is_ascii_punctuation))
    }

    fn rdf(&mut self, word: Rdf) -> Node {
        Node::Term(self.out.rdf(word))
    }
}

impl Statements {
    pub(super) fn triples(&mut self, step: &mut Step<'_>) -> Outcome {
        let expect = self.stack.top.expect;
        if let Some(keyword) = Keyword::of(step.source.lexer, step.token) {
            if self.is_between_statements() {
                return self.begin_directive(keyword, step);
            }
            let can_end = matches!(expect, Expect::AfterObject | Expect::AfterReifier)
                || (matches!(expect, Expect::NextVerb | Expect::VerbOrEnd)
                    && self.stack.depth() == 0);
            if !can_end && keyword.is_certain(step.source.lexer, step.token)? {
                return self.refuse("the rest of the statement", step);
            }
        }
        match expect {
            Expect::Subject if self.stack.top.is_quoted() => self.quoted_subject(step),
            Expect::Subject => self.statement(step),
            Expect::Verb
            | Expect::VerbOrGraph
            | Expect::FirstVerb
            | Expect::VerbOrEnd
            | Expect::NextVerb => self.verb(step),
            Expect::Object => self.object(step),
            Expect::FirstItem | Expect::FirstItemOfSubject | Expect::NextItem => self.item(step),
            Expect::AfterObject | Expect::AfterReifier => self.after_object(step),
            Expect::Reifier => self.reifier(step),
            Expect::CloseBracket if step.token.kind == Kind::CloseBracket => self.close(step),
            Expect::CloseBracket => self.refuse("']'", step),
            Expect::GraphName => self.graph_name(step),
            Expect::OpenGraph if step.token.kind == Kind::OpenGraph => {
                self.open_graph(step.offset(), step.out);
                TAKEN
            }
            Expect::OpenGraph => self.refuse("'{'", step),
        }
    }

    fn statement(&mut self, step: &mut Step<'_>) -> Outcome {
        self.stack.top = Frame::default();
        let has_graphs = self.dialect.has_graphs;
        match step.extend(Place::Subject)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => {
                let subject = step.resource()?;
                self.put_subject(subject, Expect::VerbOrGraph);
            }
            Kind::OpenBracket => self.open(Bracket::Properties, Expect::FirstVerb, step)?,
            Kind::OpenReified => self.open(Bracket::Reified, Expect::Subject, step)?,
            Kind::OpenList => {
                self.check_depth(step.out)?;
                self.stack.top.expect = Expect::FirstItemOfSubject;
            }
            Kind::OpenGraph if has_graphs && !self.graphs.is_inside(false) => {
                self.graphs.open(None, step.out);
            }
            Kind::CloseGraph if self.graphs.is_inside(true) => self.graphs.close(step.out),
            Kind::Word
                if has_graphs
                    && step.bytes().eq_ignore_ascii_case(b"graph")
                    && !self.graphs.is_inside(false) =>
            {
                self.stack.top.expect = Expect::GraphName;
            }
            _ => return self.refuse("a subject", step),
        }
        TAKEN
    }

    fn quoted_subject(&mut self, step: &mut Step<'_>) -> Outcome {
        match step.extend(Place::Subject)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => {
                let subject = step.resource()?;
                self.put_subject(subject, Expect::Verb);
            }
            Kind::OpenBracket => self.open(Bracket::Properties, Expect::CloseBracket, step)?,
            Kind::OpenReified if self.stack.top.bracket == Bracket::Reified => {
                self.open(Bracket::Reified, Expect::Subject, step)?;
            }
            _ => return self.refuse("a subject", step),
        }
        TAKEN
    }

    fn put_subject(&mut self, subject: Node, then: Expect) {
        let top = &mut self.stack.top;
        (top.subject, top.expect) = (subject, if top.is_quoted() { Expect::Verb } else { then });
    }

    fn graph_name(&mut self, step: &mut Step<'_>) -> Outcome {
        match step.extend(Place::Subject)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => {
                let name = step.resource()?;
                self.put_subject(name, Expect::OpenGraph);
            }
            Kind::OpenBracket => self.open(Bracket::Properties, Expect::CloseBracket, step)?,
            _ => return self.refuse("the name of a graph", step),
        }
        TAKEN
    }

    /// At the `{` after the name of a graph.
    pub fn open_graph(&mut self, offset: u64, out: &mut Emitter) {
        let mut name = std::mem::take(&mut self.stack.top).subject;
        name.name(offset, out);
        self.graphs.open(Some(name), out);
    }

    fn verb(&mut self, step: &mut Step<'_>) -> Outcome {
        let expect = self.stack.top.expect;
        if matches!(expect, Expect::NextVerb | Expect::VerbOrEnd) && self.supply_dot(step)? {
            return Ok(Progress::Again);
        }
        let predicate = match step.extend(Place::Verb)? {
            Kind::Iri | Kind::Name | Kind::UnescapedName => step.resource()?,
            Kind::Word if step.bytes() == b"a" => step.rdf(Rdf::Type),
            Kind::Word | Kind::Stray => step.broken("a predicate")?,
            Kind::Semicolon if expect == Expect::NextVerb => return TAKEN,
            Kind::OpenGraph
                if expect == Expect::VerbOrGraph
                    && self.dialect.has_graphs
                    && !self.graphs.is_inside(false) =>
            {
                self.open_graph(step.offset(), step.out);
                return TAKEN;
            }
            kind if !matches!(expect, Expect::Verb | Expect::VerbOrGraph) && self.closes(kind) => {
                return self.close(step);
            }
            _ => return self.refuse("a predicate", step),
        };
        (self.stack.top.predicate, self.stack.top.expect) = (predicate, Expect::Object);
        TAKEN
    }

    fn place_of_object(&self) -> Place {
        if self.stack.top.bracket == Bracket::List { Place::Item } else { Place::Object }
    }

    fn object(&mut self, step: &mut Step<'_>) -> Outcome {
        let (kind, offset, top) =
            (step.extend(self.place_of_object())?, step.offset(), self.stack.top);
        let bare = |step: &mut Step<'_>, datatype| {
            step.terms.bare_literal(step.source.text_of(step.token)?, datatype, step.out)
        };
        let object = match kind {
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => step.resource()?,
            Kind::Number(number) => bare(step, datatype_of(number))?,
            Kind::Word if matches!(step.bytes(), b"true" | b"false") => bare(step, "boolean")?,
            Kind::Word | Kind::Stray => step.broken("an object")?,
            Kind::String | Kind::LongString => {
                step.terms.read_string(step.source, step.token, step.out)?;
                step.out.bookmark(offset);
                self.mode = Mode::Suffix(offset);
                return TAKEN;
            }
            Kind::OpenList if !top.is_quoted() => {
                self.check_depth(step.out)?;
                self.stack.top.expect = Expect::FirstItem;
                return TAKEN;
            }
            _ => {
                let (bracket, expect) = match kind {
                    Kind::OpenBracket if top.is_quoted() => {
                        (Bracket::Properties, Expect::CloseBracket)
                    }
                    Kind::OpenBracket => (Bracket::Properties, Expect::FirstVerb),
                    Kind::OpenTripleTerm => (Bracket::TripleTerm, Expect::Subject),
                    Kind::OpenReified if top.bracket != Bracket::TripleTerm => {
                        (Bracket::Reified, Expect::Subject)
                    }
                    _ => return self.refuse("an object", step),
                };
                return Ok(self.open(bracket, expect, step).map(|()| Progress::Taken)?);
            }
        };
        let may_be_subject = self.gap.has_line_end && !matches!(kind, Kind::Number(_) | Kind::Word);
        step.out.bookmark(offset);
        self.put_object(object, Held { offset, label_offset: offset, may_be_subject });
        TAKEN
    }

    /// After a string, at a token that starts with `@` or `^`.
    pub(super) fn suffix(&mut self, offset: u64, step: &mut Step<'_>) -> Outcome {
        let (literal, progress) = match step.token.kind {
            Kind::Carets => {
                self.mode = Mode::Datatype(offset);
                return TAKEN;
            }
            Kind::AtWord if !self.starts_directive(step)? => {
                (step.terms.tagged_literal(step.source, step.token, step.out)?, Progress::Taken)
            }
            _ => (step.terms.literal(Tag::None, step.out), Progress::Again),
        };
        self.put_literal(literal, offset, step);
        Ok(progress)
    }

    pub(super) fn datatype(&mut self, offset: u64, step: &mut Step<'_>) -> Outcome {
        let is_directive = self.starts_directive(step)?;
        let literal = match step.extend(self.place_of_object())? {
            Kind::Iri | Kind::Name | Kind::UnescapedName => {
                step.terms.typed_literal(step.source, step.token, step.out)?
            }
            Kind::Word | Kind::Stray if !is_directive => step.broken("a datatype")?,
            _ => return self.refuse("a datatype", step),
        };
        self.put_literal(literal, offset, step);
        TAKEN
    }

    /// `offset` is that of its string, which is bookmarked.
    pub(super) fn put_literal(&mut self, literal: Node, offset: u64, step: &Step<'_>) {
        self.mode = Mode::Triples;
        self.put_object(
            literal,
            Held { offset, label_offset: step.offset(), may_be_subject: false },
        );
    }

    fn put_object(&mut self, object: Node, held: Held) {
        let top = &mut self.stack.top;
        top.object = object;
        top.expect =
            if top.bracket == Bracket::List { Expect::NextItem } else { Expect::AfterObject };
        self.held = (!top.is_quoted()).then_some(held);
    }

    /// Puts the node that a closing bracket completes where its opening bracket stood.
    fn put_closed(&mut self, node: Node, then_as_subject: Expect, step: &mut Step<'_>) {
        let offset = step.offset();
        match self.stack.top.expect {
            Expect::Subject | Expect::FirstItemOfSubject => self.put_subject(node, then_as_subject),
            Expect::GraphName => self.put_subject(node, Expect::OpenGraph),
            Expect::Reifier => self.put_reifier(node, step),
            _ => {
                step.out.bookmark(offset);
                self.put_object(node, Held { offset, label_offset: offset, may_be_subject: false });
            }
        }
    }

    fn item(&mut self, step: &mut Step<'_>) -> Outcome {
        let (kind, expect) = (step.token.kind, self.stack.top.expect);
        let is_word = kind == Kind::Word && !matches!(step.bytes(), b"true" | b"false");
        // What touches the held item may be a part of it.
        let spoils_item =
            self.held.is_some() && !self.gap.has_space && (is_word || kind == Kind::Stray);
        // A cell is made for a broken item, but not for what is no term at all.
        let is_mark = kind == Kind::Stray && step.is_only_punctuation()?;
        if spoils_item || is_mark || (kind != Kind::CloseList && !starts_term(kind)) {
            return self.refuse("an item or ')'", step);
        }
        let is_one_token =
            matches!(kind, Kind::Iri | Kind::Name | Kind::Label | Kind::Number(_) | Kind::Word);
        let cell = if is_one_token { early_node(step.offset(), step.out) } else { Node::Unnamed };
        self.deliver(step.out)?;
        if kind != Kind::CloseList {
            self.begin_item(cell, step.offset(), step.out)?;
            return Ok(Progress::Again);
        }
        if expect == Expect::NextItem {
            self.close_list(step.offset(), step.out)?;
        } else {
            self.put_closed(step.rdf(Rdf::Nil), Expect::Verb, step);
        }
        TAKEN
    }

    /// At the `)` of a list that has items.
    pub fn close_list(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        self.link_cell(&mut Node::Term(out.rdf(Rdf::Nil)), offset, out)?;
        let head = self.stack.pop(out).head;
        let top = &mut self.stack.top;
        match (top.expect, top.bracket) {
            (Expect::FirstItemOfSubject, _) => self.put_subject(head, Expect::Verb),
            (_, Bracket::List) => top.expect = Expect::NextItem,
            _ => (top.object, top.expect) = (head, Expect::AfterObject),
        }
        Ok(())
    }

    /// Links the cell of the item at `offset` to what comes before.
    pub fn begin_item(&mut self, mut cell: Node, offset: u64, out: &mut Emitter) -> Result<()> {
        let Frame { expect, mut subject, predicate, .. } = self.stack.top;
        if expect == Expect::NextItem {
            self.link_cell(&mut cell, offset, out)?;
            (self.stack.top.subject, self.stack.top.expect) = (cell, Expect::Object);
            return Ok(());
        }
        if expect == Expect::FirstItem {
            self.assert((&mut subject, predicate, &mut cell), offset, offset, out)?;
            self.stack.top.subject = subject;
        }
        self.stack.push(Frame::list(cell, out));
        Ok(())
    }

    fn link_cell(&mut self, next: &mut Node, offset: u64, out: &mut Emitter) -> Result<()> {
        let (mut cell, rest) = (self.stack.top.subject, Node::Term(out.rdf(Rdf::Rest)));
        self.assert((&mut cell, rest, next), offset, offset, out)?;
        if self.stack.top.head == Node::Unnamed {
            self.stack.top.head = cell;
        }
        Ok(())
    }

    fn after_object(&mut self, step: &mut Step<'_>) -> Outcome {
        let (kind, top) = (step.token.kind, self.stack.top);
        let is_allowed = match kind {
            Kind::Comma | Kind::Semicolon | Kind::OpenAnnotation => !top.is_quoted(),
            Kind::Tilde if top.is_quoted() => {
                (top.bracket, top.expect) == (Bracket::Reified, Expect::AfterObject)
            }
            Kind::Tilde => true,
            _ => self.closes(kind),
        };
        if !is_allowed {
            return self.supply_or_refuse(step);
        }
        let needs_reifier = kind == Kind::OpenAnnotation && top.expect == Expect::AfterObject;
        let reifier = needs_reifier.then(|| early_node(step.offset(), step.out));
        if let Kind::CloseBracket | Kind::CloseReified = kind {
            self.label_outer_subject(step.offset(), step.out);
        }
        self.deliver(step.out)?;
        match kind {
            Kind::Comma => self.stack.top.go_on(Expect::Object),
            Kind::Semicolon => self.stack.top.go_on(Expect::NextVerb),
            Kind::Tilde => self.stack.top.expect = Expect::Reifier,
            Kind::OpenAnnotation => {
                if let Some(reifier) = reifier {
                    self.reify(reifier, step.offset(), step.out)?;
                }
                // The next block has a reifier of its own.
                let subject = std::mem::take(&mut self.stack.top.reifier);
                self.stack.top.expect = Expect::AfterObject;
                self.open(Bracket::Annotation, Expect::Verb, step)?;
                self.stack.top.subject = subject;
            }
            _ => return self.close(step),
        }
        TAKEN
    }

    fn reifier(&mut self, step: &mut Step<'_>) -> Outcome {
        let (lexer, token) = (step.source.lexer, step.token);
        let begins_line = self.gap.has_line_end
            && (token.kind != Kind::OpenBracket
                || lexer.next_token(token.end)?.0.kind != Kind::CloseBracket)
            && beginning(lexer, token.start, self.gap)?.is_some();
        let reifier = match step.extend(Place::Object)? {
            _ if begins_line => return self.bare_reifier(step),
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => step.resource()?,
            Kind::Word | Kind::Stray => step.broken("a reifier")?,
            Kind::OpenBracket => {
                self.open(Bracket::Properties, Expect::CloseBracket, step)?;
                return TAKEN;
            }
            kind if starts_term(kind) || kind == Kind::Unclosed => {
                return self.refuse("a reifier", step);
            }
            _ => return self.bare_reifier(step),
        };
        self.put_reifier(reifier, step);
        TAKEN
    }

    /// At the token after a `~` that has no name.
    fn bare_reifier(&mut self, step: &mut Step<'_>) -> Outcome {
        let kind = step.token.kind;
        if matches!(kind, Kind::CloseBracket | Kind::CloseReified) && self.closes(kind) {
            self.label_outer_subject(step.offset(), step.out);
        }
        self.reify(Node::Unnamed, step.offset(), step.out)?;
        Ok(Progress::Again)
    }

    fn put_reifier(&mut self, reifier: Node, step: &mut Step<'_>) {
        let offset = step.offset();
        step.out.bookmark(offset);
        (self.stack.top.reifier, self.stack.top.expect) = (reifier, Expect::AfterReifier);
        self.held = Some(Held { offset, label_offset: offset, may_be_subject: false });
    }

    /// States that `reifier` reifies the triple of the top frame.
    pub(super) fn reify(
        &mut self,
        mut reifier: Node,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let Frame { subject, predicate, mut object, .. } = self.stack.top;
        self.quoted.push([subject, predicate]);
        let mut depth = self.quoted.len() as u64;
        if !self.stack.top.is_quoted() {
            for term in [subject, predicate, object].into_iter().filter_map(Node::term) {
                depth += charge(term, offset, out)?;
            }
        }
        if depth > out.limits.triple_depth {
            return Err(out.place(too_deep(out), offset));
        }
        let reifies = Node::Term(out.rdf(Rdf::Reifies));
        self.assert((&mut reifier, reifies, &mut object), offset, offset, out)?;
        // What is said about a broken triple is left out with it.
        self.stack.top.reifier = if object == Node::Broken { object } else { reifier };
        self.stack.top.expect = Expect::AfterReifier;
        Ok(())
    }

    fn check_depth(&self, out: &Emitter) -> Result<()> {
        match self.stack.depth() < out.limits.depth {
            true => Ok(()),
            false => Err(Fault::limit("the depth of brackets", out.limits.depth, "--max-depth")),
        }
    }

    fn open(&mut self, bracket: Bracket, expect: Expect, step: &Step<'_>) -> Result<()> {
        self.check_depth(step.out)?;
        self.stack.push(Frame { bracket, expect, ..Frame::default() });
        match self.stack.triple_terms > step.out.limits.triple_depth {
            true => Err(too_deep(step.out)),
            false => Ok(()),
        }
    }

    /// Whether a token ends the top frame.
    fn closes(&mut self, kind: Kind) -> bool {
        match self.stack.top.bracket {
            Bracket::None if kind == Kind::CloseGraph => self.graphs.is_inside(true),
            Bracket::None => kind == Kind::Dot,
            Bracket::Properties => kind == Kind::CloseBracket,
            Bracket::List => kind == Kind::CloseList,
            Bracket::Annotation => kind == Kind::CloseAnnotation,
            Bracket::Reified => kind == Kind::CloseReified,
            Bracket::TripleTerm => kind == Kind::CloseTripleTerm,
        }
    }

    fn close(&mut self, step: &mut Step<'_>) -> Outcome {
        if (self.stack.top.bracket, self.stack.top.expect)
            == (Bracket::Reified, Expect::AfterObject)
        {
            self.reify(Node::Unnamed, step.offset(), step.out)?;
        }
        let frame = self.stack.pop(step.out);
        match frame.bracket {
            Bracket::None if step.token.kind == Kind::CloseGraph => self.graphs.close(step.out),
            Bracket::None | Bracket::Annotation | Bracket::List => {}
            Bracket::Properties => {
                let is_empty = matches!(frame.expect, Expect::FirstVerb | Expect::CloseBracket);
                let then = if is_empty { Expect::VerbOrGraph } else { Expect::VerbOrEnd };
                self.put_closed(frame.subject, then, step);
            }
            Bracket::Reified => self.put_closed(frame.reifier, Expect::VerbOrEnd, step),
            Bracket::TripleTerm => {
                self.quoted.push([frame.subject, frame.predicate]);
                self.put_closed(frame.object, Expect::Verb, step);
            }
        }
        TAKEN
    }
}
