//! The plain lane of N-Triples and N-Quads. It reads each line by itself, and checks the shape of
//! the whole line before it makes a term.

use super::graphs::{check_named, needs_trig, usable_name};
use super::node::Node;
use super::source::{Halt, Source, is_end_mark};
use super::statements::{Assertion, too_deep};
use super::terms::Terms;
use crate::batch::Tag;
use crate::fault::{Code, Fault, Repair};
use crate::format::Dialect;
use crate::syntax::{Emitter, breach};
use crate::text::{BYTE_ORDER_MARK, Kind, Lexer, Token};

pub(super) struct Lines {
    pub dialect: Dialect,
    /// The tokens of the statement at hand that are terms, tags or datatypes.
    tokens: Vec<Token>,
    /// The subjects and predicates of its triple terms.
    quoted: Vec<[Node; 2]>,
    /// Set between two statements of one line, which may fill more than a batch.
    end_of_open_line: Option<u64>,
}

/// Goes through the tokens of a line.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    /// It ends with the line.
    line: Source<'a>,
    token: Token,
}

/// What a statement has beside its subject, predicate and object.
#[derive(Clone, Copy)]
struct Shape {
    /// The triple terms around its innermost object.
    depth: usize,
    suffix: Option<Token>,
    graph: Option<Token>,
    has_dot: bool,
}

const RESOURCE: &[Kind] = &[Kind::Iri, Kind::Label];

impl<'a> Cursor<'a> {
    fn new(line: Source<'a>, from: usize) -> Self {
        let end = Token { kind: Kind::End, start: from, end: from };
        // Nothing is still to come, so the lexer cannot starve.
        Self { line, token: line.lexer.next_token(from).map_or(end, |(token, _)| token) }
    }

    fn take(&mut self, kinds: &[Kind]) -> Option<Token> {
        let token = self.token;
        let is_allowed = token.kind != Kind::String || self.line.lexer.bytes[token.start] == b'"';
        (kinds.contains(&token.kind) && is_allowed).then(|| {
            *self = Self::new(self.line, token.end);
            token
        })
    }

    /// The string, if the line is a directive such as `VERSION "1.2"`.
    fn version(mut self) -> Option<Token> {
        self.take(&[Kind::Word]).filter(|&word| self.line.bytes_of(word) == b"VERSION")?;
        self.take(&[Kind::String]).filter(|_| self.token.kind == Kind::End)
    }

    /// Whether the line starts with the name of a graph in TriG.
    fn opens_graph(mut self) -> bool {
        let is_keyword = self.line.bytes_of(self.token).eq_ignore_ascii_case(b"graph");
        let has_keyword = is_keyword && self.take(&[Kind::Word]).is_some();
        if self.take(RESOURCE).is_none() {
            return false;
        }
        let has_brace = self.take(&[Kind::OpenGraph]).is_some();
        match self.token.kind {
            Kind::End => has_brace || has_keyword,
            kind => has_brace && (RESOURCE.contains(&kind) || kind.opens_subject()),
        }
    }

    fn expect(&mut self, kinds: &[Kind], expected: &str) -> Result<Token, Fault> {
        self.take(kinds).ok_or_else(|| self.unexpected(expected))
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> Fault {
        let fault = self.line.unexpected(self.token, expected);
        let word = self.line.bytes_of(self.token);
        let is_turtle = matches!(self.token.kind, Kind::Name | Kind::Semicolon | Kind::OpenBracket)
            || word.eq_ignore_ascii_case(b"prefix")
            || word == b"@prefix";
        if is_turtle { fault.and("if this is Turtle, --format turtle reads it") } else { fault }
    }
}

impl Lines {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, tokens: Vec::new(), quoted: Vec::new(), end_of_open_line: None }
    }

    /// Whether no line has been read in part.
    pub fn is_between_lines(&self) -> bool {
        self.end_of_open_line.is_none()
    }

    /// Reads the line at `start`, or the next of several statements on a line. Returns where reading
    /// goes on, or `None` at the end of the text.
    pub fn step(
        &mut self,
        source: Source<'_>,
        mut start: usize,
        terms: &mut Terms,
        out: &mut Emitter,
    ) -> Result<Option<usize>, Halt> {
        let bytes = source.lexer.bytes;
        let line_to =
            |end| Source { lexer: Lexer { bytes: &bytes[..end], is_last: true }, ..source };
        if let Some(end) = self.end_of_open_line.take() {
            let fault = breach("a line has a second statement");
            out.repair(fault, Repair::Reinterpreted, "reads it too", source.at(start))?;
            let cursor = Cursor::new(line_to((end - source.offset) as usize), start);
            return Ok(Some(self.read(cursor, terms, out)?.min(bytes.len())));
        }
        let end = source.lexer.line_end(start)?;
        if start == bytes.len() {
            return Ok(None);
        }
        if bytes[start..end].starts_with(BYTE_ORDER_MARK) {
            start = source.pass_over_marks(start, out)?;
        }
        let (cursor, next_line) =
            (Cursor::new(line_to(end), start), Some(bytes.len().min(end + 1)));
        if let Some(version) = cursor.version() {
            return Ok(terms.read_string(cursor.line, version, out).map(|()| next_line)?);
        }
        let outcome = self.check(cursor, out);
        let is_whole = outcome.as_ref().is_ok_and(|&has_dot| has_dot);
        if end == bytes.len()
            && !is_whole
            && !ends_with_dot(cursor)
            && !is_end_mark(&bytes[start..])
        {
            return Err(source.cut_off("a statement").into());
        }
        match outcome {
            Ok(_) if cursor.token.kind == Kind::End => {}
            Ok(_) => return Ok(Some(self.read(cursor, terms, out)?.min(bytes.len()))),
            Err(fault) if fault.code() == Code::Limit => return Err(fault.into()),
            Err(_) if cursor.opens_graph() => {
                return Err(needs_trig(self.dialect).at(source.at(cursor.token.start)).into());
            }
            Err(fault) => {
                let offset = source.at(start);
                out.repair(fault, Repair::SkippedElement, "passes over the line", offset)?;
            }
        }
        Ok(next_line)
    }

    /// Checks that the line holds only statements, and returns whether the last one has its dot.
    fn check(&mut self, mut cursor: Cursor<'_>, out: &Emitter) -> Result<bool, Fault> {
        let mut has_dot = true;
        while cursor.token.kind != Kind::End {
            has_dot = self.statement(&mut cursor, out)?.has_dot;
        }
        Ok(has_dot)
    }

    fn statement(&mut self, cursor: &mut Cursor<'_>, out: &Emitter) -> Result<Shape, Fault> {
        self.tokens.clear();
        let mut depth = 0;
        loop {
            self.tokens.push(cursor.expect(RESOURCE, "a subject")?);
            self.tokens.push(cursor.expect(&[Kind::Iri], "a predicate")?);
            let Some(bracket) = cursor.take(&[Kind::OpenTripleTerm]) else { break };
            depth += 1;
            if depth as u64 > out.limits.triple_depth {
                return Err(too_deep(out).at(cursor.line.at(bracket.start)));
            }
        }
        let object = cursor.expect(&[Kind::Iri, Kind::Label, Kind::String], "an object")?;
        self.tokens.push(object);
        let suffix = match object.kind {
            Kind::String if cursor.take(&[Kind::Carets]).is_some() => {
                Some(cursor.expect(&[Kind::Iri], "a datatype")?)
            }
            Kind::String => cursor.take(&[Kind::AtWord]),
            _ => None,
        };
        for _ in 0..depth {
            cursor.expect(&[Kind::CloseTripleTerm], "')>>'")?;
        }
        let mut ahead = *cursor;
        let graph = ahead.take(RESOURCE);
        if self.dialect.has_graphs {
            *cursor = ahead;
        } else if graph.is_some() && ahead.token.kind == Kind::Dot {
            let fault = breach("a statement has a fourth term, as in N-Quads");
            return Err(fault
                .and("--format nquads reads that")
                .at(cursor.line.at(cursor.token.start)));
        }
        let has_dot = cursor.take(&[Kind::Dot]).is_some();
        // Without its dot, a line of N-Quads may have lost its graph as well.
        let lacks_only_dot =
            cursor.token.kind == Kind::End && graph.is_some() == self.dialect.has_graphs;
        if !has_dot && !lacks_only_dot {
            return Err(cursor.unexpected("the dot that ends a statement"));
        }
        Ok(Shape { depth, suffix, graph, has_dot })
    }

    /// Reads a statement of a line that has passed [`Self::check`]. Returns where the next
    /// statement or line starts.
    fn read(
        &mut self,
        mut cursor: Cursor<'_>,
        terms: &mut Terms,
        out: &mut Emitter,
    ) -> Result<usize, Halt> {
        let (line, shape) = (cursor.line, self.statement(&mut cursor, out)?);
        if !shape.has_dot {
            let fault = cursor.unexpected("the dot that ends a statement");
            out.repair(fault, Repair::Reinterpreted, "supplies it", line.offset)?;
        }
        self.assert(line, shape, terms, out)?;
        let end = line.lexer.bytes.len();
        self.end_of_open_line = (cursor.token.kind != Kind::End).then_some(line.at(end));
        Ok(if self.is_between_lines() { end + 1 } else { cursor.token.start })
    }

    fn assert(
        &mut self,
        line: Source<'_>,
        shape: Shape,
        terms: &mut Terms,
        out: &mut Emitter,
    ) -> Result<(), Halt> {
        self.quoted.clear();
        for &[subject, predicate] in self.tokens.as_chunks().0 {
            let subject = terms.resource(line, subject, out)?;
            self.quoted.push([subject, terms.resource(line, predicate, out)?]);
        }
        self.quoted.reverse();
        let [mut subject, predicate] = self.quoted.remove(shape.depth);
        let token = self.tokens[2 * shape.depth + 2];
        let mut object = if token.kind == Kind::String {
            terms.read_string(line, token, out)?;
            match shape.suffix {
                None => terms.literal(Tag::None, out),
                Some(tag) if tag.kind == Kind::AtWord => terms.tagged_literal(line, tag, out)?,
                Some(datatype) => terms.typed_literal(line, datatype, out)?,
            }
        } else {
            terms.resource(line, token, out)?
        };
        let mut name = None;
        if let Some(graph) = shape.graph {
            let node = terms.resource(line, graph, out)?;
            let Node::Term(term) = usable_name(node, out) else { return Ok(()) };
            check_named(self.dialect, line.at(graph.start), out)?;
            name = Some(term);
        }
        let (first, offset) = (out.batch.triple_count(), line.at(token.start));
        let assertion = Assertion { quoted: &mut self.quoted, offset, label_offset: offset };
        assertion.add(&mut subject, predicate, &mut object, out)?;
        if let Some(name) = name {
            out.name_graph(first..out.batch.triple_count(), name);
        }
        Ok(())
    }
}

fn ends_with_dot(mut cursor: Cursor<'_>) -> bool {
    let mut last = Kind::End;
    while cursor.token.kind != Kind::End {
        last = cursor.token.kind;
        cursor = Cursor::new(cursor.line, cursor.token.end);
    }
    last == Kind::Dot
}
