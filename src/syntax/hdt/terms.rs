//! Makes terms from the strings of the dictionary, with the checks of N-Triples.
//!
//! Nothing in a string is escaped. It is a literal in quotes, a label after `_:`, or a bare IRI.
//! Each function gives `None` for a term whose triples are left out.

use crate::batch::{Direction, Tag, TermId};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::format::Format;
use crate::syntax::terms::iri::{self, claims_scheme, is_regular};
use crate::syntax::turtle::{is_string_type, pass_over};
use crate::syntax::{Emitter, Scope, breach};
use crate::xml::Budget;

#[derive(Clone, Copy)]
pub(super) enum Role {
    Subject,
    Predicate,
    Object,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Subject, Self::Predicate, Self::Object];

    /// Whether the term that is spelt so can have this role.
    #[inline]
    pub fn allows(self, string: &[u8]) -> bool {
        match self {
            Self::Subject => !matches!(string, [b'"', ..]),
            Self::Predicate => !matches!(string, [b'"', ..] | [b'_', b':', ..]),
            Self::Object => true,
        }
    }

    #[cold]
    pub fn refuse(self, string: &[u8], at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
        let role = match self {
            Self::Subject => "a subject",
            Self::Predicate => "a predicate",
            Self::Object => "an object",
        };
        let kind = if string.starts_with(b"_:") { "blank node" } else { "literal" };
        let text = String::from_utf8_lossy(string);
        broken(breach(format!("the {kind} {} cannot be {role}", Quoted(&text))), at, out)
    }
}

#[cold]
fn broken(fault: Fault, at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
    pass_over(fault, at, out).map(|()| None)
}

/// Like [`term`], for a string that is not yet known to be UTF-8.
pub(super) fn unchecked_term(string: &[u8], at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
    match str::from_utf8(string) {
        Ok(text) => term(text, at, out),
        Err(error) => {
            let (byte, text) = (string[error.valid_up_to()], String::from_utf8_lossy(string));
            let message = format!("the byte 0x{byte:02X} in {} is not valid UTF-8", Quoted(&text));
            broken(Fault::new(Code::IllegalCharacter, message), at, out)
        }
    }
}

/// `at` is the index of the triple that holds the term.
#[inline]
pub(super) fn term(string: &str, at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
    if let Some(rest) = string.strip_prefix('"') {
        literal(rest, at, out)
    } else if let Some(name) = string.strip_prefix("_:") {
        out.check_size(name.len())?;
        Ok(Some(out.batch.blank(out.labels.named(name))))
    } else {
        iri(string, at, out)
    }
}

#[inline]
fn iri(written: &str, at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
    out.check_size(written.len())?;
    let Some(term) = out.batch.regular_iri(written, is_regular) else {
        return irregular_iri(written, at, out);
    };
    out.lint_iri(written, at);
    out.check_rdf_name(written, at);
    Ok(Some(term))
}

#[cold]
fn irregular_iri(written: &str, at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
    let text = if claims_scheme(&iri::mend(written)) {
        out.verbatim_iri(written, at)?
    } else if out.mend_relative_iri(written, Format::Hdt.title(), at)? {
        // A long base is charged for each use, and the sum would depend on where a range began.
        out.budget = Budget::new(out.limits.expansion, at);
        out.resolve_text(written, out.outer_scope.base.clone().as_ref(), at)?
    } else {
        return Ok(None);
    };
    out.check_rdf_name(&text, at);
    Ok(Some(out.batch.iri(&text, is_regular)))
}

/// Neither a language tag nor an IRI holds a quote, so the last one ends the text.
#[inline]
fn literal(after_quote: &str, at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
    let Some(end) = after_quote.bytes().rposition(|byte| byte == b'"') else {
        let message = format!("the literal {} lacks its closing quote", Quoted(after_quote));
        return broken(breach(message), at, out);
    };
    let (text, suffix) = (&after_quote[..end], &after_quote[end + 1..]);
    out.check_size(text.len())?;
    if suffix.is_empty() {
        Ok(Some(out.batch.literal(text, Tag::None)))
    } else if let Some(datatype) = suffix.strip_prefix("^^") {
        typed_literal(text, datatype, at, out)
    } else if let Some((language, direction)) = suffix.strip_prefix('@').and_then(Direction::split)
    {
        if let Some(known) = out.languages.known(language) {
            return Ok(Some(out.batch.literal(text, Tag::Language(known, direction))));
        }
        let language = Scope::default().with_language(language, at, out)?.language;
        let tag = language.as_deref().map(|language| Tag::Language(language, direction));
        Ok(Some(out.batch.literal(text, tag.unwrap_or(Tag::None))))
    } else {
        let message = format!("{} after a literal is no language tag or datatype", Quoted(suffix));
        broken(breach(message), at, out)
    }
}

#[inline]
fn typed_literal(text: &str, written: &str, at: u64, out: &mut Emitter) -> Result<Option<TermId>> {
    // A program that fills a dictionary by itself may leave the brackets out.
    let written = written.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(written);
    if is_string_type(written) || out.mend_datatype(written, None, at)? {
        return Ok(Some(out.batch.literal(text, Tag::None)));
    }
    Ok(iri(written, at, out)?.map(|datatype| out.batch.literal(text, Tag::Datatype(datatype))))
}
