//! Makes terms from the tokens of the plain lane, and reports what is wrong with them.

use super::declarations::{BaseState, Declarations};
use super::node::Node;
use super::source::{Halt, Source};
use crate::batch::{Direction, Tag};
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::format::Dialect;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::iri::{self, Base, claims_scheme, is_regular};
use crate::syntax::terms::vocabulary::XSD;
use crate::syntax::{Emitter, Scope, breach};
use crate::text::escapes::{self, Escape};
use crate::text::{Kind, Number, Token};

pub(super) struct Terms {
    pub declarations: Declarations,
    dialect: Dialect,
    /// The last IRI that was read.
    iri: String,
    /// The last string that was read, unless it was broken.
    string: Option<String>,
}

/// Reports a term that is of no use.
#[cold]
pub(in crate::syntax) fn pass_over(fault: Fault, offset: u64, out: &mut Emitter) -> Result<()> {
    out.repair(fault, Repair::SkippedElement, "passes over the triples that hold it", offset)
}

/// The datatype of a number, without its namespace.
pub(super) fn datatype_of(number: Number) -> &'static str {
    match number {
        Number::Integer => "integer",
        Number::Decimal => "decimal",
        Number::Double => "double",
    }
}

pub(in crate::syntax) fn is_string_type(datatype: &str) -> bool {
    datatype.strip_prefix(XSD) == Some("string")
}

/// The text of a token, unless that is not UTF-8.
fn text_of<'a>(source: Source<'a>, token: Token, out: &mut Emitter) -> Result<Option<&'a str>> {
    match source.text_of(token) {
        Ok(text) => Ok(Some(text)),
        Err(fault) => pass_over(fault, source.at(token.start), out).map(|()| None),
    }
}

/// Decodes what stands between the delimiters of a token into `text`. Returns whether that is of use.
fn decode(
    (source, token): (Source<'_>, Token),
    escape: fn(&[u8]) -> Escape,
    text: &mut String,
    out: &mut Emitter,
) -> Result<bool> {
    let Some(written) = text_of(source, token, out)? else { return Ok(false) };
    let delimiter = if token.kind == Kind::LongString { 3 } else { 1 };
    let offset = source.at(token.start + delimiter);
    text.clear();
    let flaws = escapes::decode(&written[delimiter..written.len() - delimiter], escape, text);
    if let Some(at) = flaws.no_character {
        let fault = breach("an escape is no character, or half of a UTF-16 surrogate pair");
        return pass_over(fault, offset + at as u64, out).map(|()| false);
    }
    if let Some(at) = flaws.lone_backslash {
        let fault = breach("a backslash starts no escape");
        out.repair(fault, Repair::Reinterpreted, "keeps it as a backslash", offset + at as u64)?;
    }
    if let Some(at) = flaws.pair {
        let fault = Fault::new(Code::IllegalCharacter, "an escape is a UTF-16 surrogate");
        out.mend(fault, "each pair is read as one character", offset + at as u64)?;
    }
    out.check_size(text.len()).map(|()| true).map_err(|fault| fault.at(source.at(token.start)))
}

/// Whether an IRI can hold the name as it is written, so that there is no doubt about what is meant.
fn is_usable_unescaped(local: &str) -> bool {
    let count = |parenthesis| local.matches(parenthesis).count();
    count('(') == count(')')
        && !local
            .contains(|c: char| c.is_whitespace() || c.is_control() || "^`{}\u{FEFF}".contains(c))
}

impl Terms {
    pub fn new(dialect: Dialect, base: Option<Base>) -> Self {
        let mut declarations = Declarations::default();
        declarations.base = base.map_or(BaseState::Unknown, BaseState::Known);
        Self { declarations, dialect, iri: String::new(), string: None }
    }

    /// The checked and absolute IRI that an IRI token or a name stands for, unless it is broken.
    pub fn iri(
        &mut self,
        source: Source<'_>,
        token: Token,
        out: &mut Emitter,
    ) -> Result<Option<&str>, Halt> {
        let offset = source.at(token.start);
        let is_read = match token.kind {
            Kind::Iri => decode((source, token), escapes::in_iri, &mut self.iri, out)?,
            _ => self.expand(source, token, out)?,
        };
        let is_usable = is_read && self.resolve(offset, out).map_err(|fault| fault.at(offset))?;
        Ok(is_usable.then_some(&self.iri))
    }

    fn expand(
        &mut self,
        source: Source<'_>,
        token: Token,
        out: &mut Emitter,
    ) -> Result<bool, Halt> {
        let offset = source.at(token.start);
        let Some(name) = text_of(source, token, out)? else { return Ok(false) };
        let (prefix, local) = name.split_once(':').unwrap_or((name, ""));
        let Some(namespace) = self.declarations.namespace(prefix)? else {
            let fault = breach(format!("the prefix {} is not declared", Quoted(prefix)));
            return Ok(pass_over(fault, offset, out).map(|()| false)?);
        };
        if namespace.iri.len() > LONG {
            out.budget.charge(namespace.iri.len() as u64, offset)?;
        }
        self.iri.clear();
        self.iri.push_str(&namespace.iri);
        let flaws = escapes::decode(local, escapes::in_name, &mut self.iri);
        if token.kind == Kind::UnescapedName {
            let fault = breach(format!("{} is not a valid local name", Quoted(local)));
            if flaws.lone_backslash.is_some() || !is_usable_unescaped(local) {
                return Ok(pass_over(fault, offset, out).map(|()| false)?);
            }
            out.repair(fault, Repair::Reinterpreted, "reads the whole name as written", offset)?;
        }
        Ok(out.check_size(self.iri.len()).map(|()| true)?)
    }

    /// Makes the last IRI absolute, and mends it. An absolute one keeps its dot segments.
    fn resolve(&mut self, offset: u64, out: &mut Emitter) -> Result<bool> {
        if is_regular(&self.iri) {
            out.lint_iri(&self.iri, offset);
            return Ok(true);
        }
        if claims_scheme(&iri::mend(&self.iri)) {
            self.iri = out.verbatim_iri(&self.iri, offset)?;
            return Ok(true);
        }
        if self.dialect.is_line_based {
            if !out.mend_relative_iri(&self.iri, self.dialect.title, offset)? {
                return Ok(false);
            }
        } else if self.declarations.base == BaseState::Lost {
            let written = Quoted(&self.iri);
            let fault = breach(format!("the base of the relative IRI {written} was broken"));
            return pass_over(fault, offset, out).map(|()| false);
        }
        self.iri = out.resolve_text(&self.iri, self.declarations.base.known(), offset)?;
        Ok(true)
    }

    /// The term of an IRI token, a name or a label.
    pub fn resource(
        &mut self,
        source: Source<'_>,
        token: Token,
        out: &mut Emitter,
    ) -> Result<Node, Halt> {
        if token.kind == Kind::Label {
            let name = &source.text_of(token)?[2..];
            out.check_size(name.len()).map_err(|fault| fault.at(source.at(token.start)))?;
            return Ok(Node::Term(out.batch.blank(out.labels.named(name))));
        }
        let Some(iri) = self.iri(source, token, out)? else { return Ok(Node::Broken) };
        out.check_rdf_name(iri, source.at(token.start));
        Ok(Node::Term(out.batch.iri(iri, is_regular)))
    }

    /// A number or a Boolean, whose datatype is this one of XML Schema's.
    pub fn bare_literal(&self, text: &str, datatype: &str, out: &mut Emitter) -> Result<Node> {
        out.check_size(text.len())?;
        let datatype = out.batch.iri(&[XSD, datatype].concat(), |_| true);
        Ok(Node::Term(out.batch.literal(text, Tag::Datatype(datatype))))
    }

    /// Keeps the text of a literal, which one of the next three methods completes.
    pub fn read_string(
        &mut self,
        source: Source<'_>,
        token: Token,
        out: &mut Emitter,
    ) -> Result<()> {
        let mut text = self.string.take().unwrap_or_default();
        self.string = decode((source, token), escapes::in_string, &mut text, out)?.then_some(text);
        Ok(())
    }

    pub fn literal(&self, tag: Tag<'_>, out: &mut Emitter) -> Node {
        self.string.as_ref().map_or(Node::Broken, |text| Node::Term(out.batch.literal(text, tag)))
    }

    pub fn tagged_literal(
        &self,
        source: Source<'_>,
        tag: Token,
        out: &mut Emitter,
    ) -> Result<Node> {
        let (written, offset) = (&source.text_of(tag)?[1..], source.at(tag.start));
        let Some((language, direction)) = Direction::split(written) else {
            let fault = source.unexpected(tag, "a language tag such as @en or @ar--rtl");
            return pass_over(fault, offset, out).map(|()| Node::Broken);
        };
        let language = Scope::default().with_language(language, offset, out)?.language;
        let tag = language.as_deref().map(|language| Tag::Language(language, direction));
        Ok(self.literal(tag.unwrap_or(Tag::None), out))
    }

    pub fn typed_literal(
        &mut self,
        source: Source<'_>,
        datatype: Token,
        out: &mut Emitter,
    ) -> Result<Node, Halt> {
        let offset = source.at(datatype.start);
        let Some(iri) = self.iri(source, datatype, out)? else { return Ok(Node::Broken) };
        out.check_rdf_name(iri, offset);
        let is_plain = is_string_type(iri) || out.mend_datatype(iri, None, offset)?;
        let tag = if is_plain { Tag::None } else { Tag::Datatype(out.batch.iri(iri, is_regular)) };
        Ok(self.literal(tag, out))
    }
}
