//! Turtle. Directives are read here, and the tokens of triples go to oxttl one at a time.

use std::sync::Arc;

use foldhash::HashMap;
use oxttl::TurtleParser;
use oxttl::turtle::LowLevelTurtleParser;

use super::brackets::Brackets;
use super::iris::{Prefixes, is_prefix, unescape};
use super::nodes::{self, Nodes};
use super::tokens::{self, Kind};
use super::{BYTE_ORDER_MARK, cut_off, mend_surrogates, syntax_fault, triples, utf8};
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::grammar::TextReader;
use crate::syntax::terms::iri::{Base, claims_scheme, is_regular};
use crate::syntax::{Emitter, breach};

pub(in crate::syntax) struct Turtle {
    parser: LowLevelTurtleParser,
    /// The bytes that `parser` has had.
    fed: u64,
    state: State,
    /// The open directive began with `@`, so it ends with a dot.
    needs_dot: bool,
    prefixes: Prefixes,
    base: Option<Base>,
    brackets: Brackets,
    /// The labels of the statement's unnamed blank nodes, by oxttl's random ids.
    unnamed: HashMap<Box<str>, Box<str>>,
    /// The IRI of the token at hand.
    iri: String,
}

/// What the next token is part of.
#[derive(PartialEq, Eq)]
enum State {
    Start,
    Triples,
    PrefixName,
    PrefixIri(Arc<str>),
    BaseIri,
    Version,
    DirectiveEnd,
    /// The rest of a broken statement.
    Skipped,
}

#[derive(Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    bytes: &'a [u8],
    offset: u64,
}

impl Token<'_> {
    #[cold]
    fn unexpected(&self, expected: &str) -> Fault {
        let found = String::from_utf8_lossy(self.bytes);
        breach(format!("{} stands where {expected} belongs", Quoted(&found)))
    }

    /// An unclosed string or IRI takes the rest of its line, with any dot at its end.
    fn ends_statement(&self) -> bool {
        self.kind == Kind::Dot
            || (self.kind == Kind::Unclosed && self.bytes.trim_ascii_end().ends_with(b"."))
    }
}

fn new_parser() -> LowLevelTurtleParser {
    TurtleParser::new().lenient().low_level()
}

impl TextReader for Turtle {
    fn step(
        &mut self,
        bytes: &[u8],
        offset: u64,
        last: bool,
        out: &mut Emitter,
    ) -> Result<Option<usize>> {
        if offset == 0 && bytes.starts_with(BYTE_ORDER_MARK) {
            return Ok(Some(BYTE_ORDER_MARK.len()));
        }
        let Some((kind, length)) = tokens::next(bytes, last) else {
            return Ok(None);
        };
        let token = Token { kind, bytes: &bytes[..length], offset };
        // No statement ends with one of these, and half of one must not become a term.
        let is_cut = last
            && length == bytes.len()
            && !matches!(kind, Kind::Space | Kind::Dot | Kind::Iri | Kind::String);
        match kind {
            _ if is_cut => return Err(cut_off().at(offset + length as u64)),
            Kind::Space => return Ok(Some(length)),
            _ => {}
        }
        match self.take(token, out) {
            Err(fault) if fault.code() == Code::Grammar || utf8(token.bytes, offset).is_err() => {
                let remedy = "passes over the rest of the statement";
                out.repair(fault, Repair::SkippedElement, remedy, offset)?;
                (self.parser, self.fed, self.state) = (new_parser(), 0, State::Skipped);
            }
            outcome => outcome?,
        }
        if token.ends_statement() {
            (self.state, self.brackets) = (State::Start, Brackets::default());
            self.unnamed = HashMap::default();
        }
        Ok(Some(length))
    }

    fn end(&self) -> Result<()> {
        if self.state == State::Start { Ok(()) } else { Err(cut_off()) }
    }

    fn report_prefixes(&mut self, out: &mut Emitter) {
        self.prefixes.report(out);
    }
}

impl Turtle {
    pub fn new(base: Option<Arc<str>>) -> Self {
        Self {
            parser: new_parser(),
            fed: 0,
            state: State::Start,
            needs_dot: false,
            prefixes: Prefixes::default(),
            base: base.map(Base::new),
            brackets: Brackets::default(),
            unnamed: HashMap::default(),
            iri: String::new(),
        }
    }

    fn take(&mut self, token: Token<'_>, out: &mut Emitter) -> Result<()> {
        let after_directive = if self.needs_dot { State::DirectiveEnd } else { State::Start };
        self.state = match (std::mem::replace(&mut self.state, State::Skipped), token.kind) {
            (State::Skipped, _) => State::Skipped,
            (State::DirectiveEnd, Kind::Dot) => State::Start,
            (State::DirectiveEnd, _) => {
                let fault = token.unexpected("the dot after a directive");
                out.repair(fault, Repair::Reinterpreted, "supplies it", token.offset)?;
                self.begin_statement(token, out)?
            }
            (State::Start, _) => self.begin_statement(token, out)?,
            (State::Triples, _) => self.feed(token, out).map(|()| State::Triples)?,
            (State::PrefixName, _) => match utf8(token.bytes, token.offset)?.split_once(':') {
                Some((name, "")) if is_prefix(name) => State::PrefixIri(name.into()),
                _ => return Err(token.unexpected("a prefix such as 'ex:'")),
            },
            (State::PrefixIri(name), Kind::Iri) => {
                self.read_iri(token, out)?;
                self.prefixes.declare(name, self.iri.as_str().into());
                after_directive
            }
            (State::BaseIri, Kind::Iri) => {
                self.read_iri(token, out)?;
                self.base = Some(Base::new(self.iri.as_str().into()));
                after_directive
            }
            (State::PrefixIri(_) | State::BaseIri, _) => return Err(token.unexpected("an IRI")),
            (State::Version, Kind::String) if !tokens::is_long_string(token.bytes) => {
                after_directive
            }
            (State::Version, _) => return Err(token.unexpected("a version such as \"1.2\"")),
        };
        Ok(())
    }

    fn begin_statement(&mut self, token: Token<'_>, out: &mut Emitter) -> Result<State> {
        let is = |keyword: &[u8]| match token.bytes {
            [b'@', rest @ ..] => rest == keyword,
            word => word.eq_ignore_ascii_case(keyword),
        };
        self.needs_dot = token.bytes.starts_with(b"@");
        Ok(if is(b"prefix") {
            State::PrefixName
        } else if is(b"base") {
            State::BaseIri
        } else if is(b"version") {
            State::Version
        } else {
            self.feed(token, out)?;
            State::Triples
        })
    }

    /// Sets `iri` to the checked and absolute IRI that a token stands for.
    fn read_iri(&mut self, token: Token<'_>, out: &mut Emitter) -> Result<()> {
        let (text, offset) = (utf8(token.bytes, token.offset)?, token.offset);
        self.iri.clear();
        match token.kind {
            Kind::Name(colon) => {
                let name = (&text[..colon], &text[colon + 1..]);
                self.prefixes.expand(name, &mut self.iri, offset, out)?;
            }
            _ => unescape(&text[1..text.len() - 1], &mut self.iri)?,
        }
        out.check_size(self.iri.len())?;
        if is_regular(&self.iri) {
            out.lint_iri(&self.iri, offset);
        } else if claims_scheme(&self.iri) {
            self.iri = out.verbatim_iri(&self.iri, offset)?;
        } else {
            self.iri = out.resolve_text(&self.iri, self.base.as_ref(), offset)?;
        }
        Ok(())
    }

    /// Gives oxttl a token, and adds the triples that this completes.
    fn feed(&mut self, token: Token<'_>, out: &mut Emitter) -> Result<()> {
        self.brackets.count(token.kind, out)?;
        let short;
        // The line end tells oxttl that the token is whole, and lets it drop what came before.
        let parts: [&[u8]; 3] = match token.kind {
            Kind::Iri | Kind::Name(_) => {
                self.read_iri(token, out)?;
                out.check_rdf_name(&self.iri, token.offset);
                [b"<", self.iri.as_bytes(), b">\n"]
            }
            Kind::BlankLabel => [token.bytes, nodes::suffix_for(&token.bytes[2..]), b"\n"],
            // oxttl takes only short strings there, although the grammar has both.
            Kind::String if self.brackets.is_in_triple() && tokens::is_long_string(token.bytes) => {
                short = tokens::shortened(token.bytes);
                [b"\"", &short, b"\"\n"]
            }
            Kind::Unclosed | Kind::CutOff => {
                let what = if token.bytes.starts_with(b"<") { "an IRI" } else { "a string" };
                let place = if token.kind == Kind::CutOff { "document" } else { "line" };
                return Err(breach(format!("the {place} ends inside {what}")));
            }
            _ => [token.bytes, b"", b"\n"],
        };
        let start = self.fed;
        for part in parts {
            self.parser.extend_from_slice(part);
            self.fed += part.len() as u64;
        }
        let nodes = &mut Nodes { unnamed: &mut self.unnamed, offset: token.offset };
        while let Some(result) = self.parser.parse_next() {
            let triple = result.map_err(|error| {
                let distance = error.location().start.offset.saturating_sub(start);
                syntax_fault(&error, token.bytes, distance, token.offset)
            })?;
            triples::add(triple.as_ref(), nodes, out)?;
        }
        if token.kind == Kind::String {
            mend_surrogates(token.bytes, token.offset, out)?;
        }
        Ok(())
    }
}
