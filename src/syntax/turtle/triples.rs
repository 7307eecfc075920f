//! Puts oxttl's triples into the batch.

use oxrdf::vocab::xsd;
use oxrdf::{BaseDirection, LiteralRef, TermRef, TripleRef};

use super::too_deep;
use crate::batch::{Direction, Tag, TermId, Triple};
use crate::fault::Result;
use crate::syntax::{Emitter, Scope};

/// How a syntax turns oxttl's IRIs and blank nodes into terms.
pub(super) trait Terms {
    fn iri(&mut self, iri: &str, out: &mut Emitter) -> Result<TermId>;

    fn blank(&mut self, label: &str, out: &mut Emitter) -> Result<TermId>;

    /// The offset for faults in a literal or a whole triple.
    fn offset(&self) -> u64;

    /// Accounts for text that the document may have written once and used many times.
    fn charge(&self, _text: &str, _out: &mut Emitter) -> Result<()> {
        Ok(())
    }
}

pub(super) fn add(triple: TripleRef<'_>, terms: &mut impl Terms, out: &mut Emitter) -> Result<()> {
    let triple = convert(triple, 0, terms, out)?;
    out.triple(triple, terms.offset())
}

/// `depth` counts the triple terms around `triple`.
fn convert(
    triple: TripleRef<'_>,
    depth: u64,
    terms: &mut impl Terms,
    out: &mut Emitter,
) -> Result<Triple> {
    Ok(Triple {
        subject: term(triple.subject.into(), depth, terms, out)?,
        predicate: term(triple.predicate.into(), depth, terms, out)?,
        object: term(triple.object, depth, terms, out)?,
    })
}

fn term(
    term: TermRef<'_>,
    depth: u64,
    terms: &mut impl Terms,
    out: &mut Emitter,
) -> Result<TermId> {
    match term {
        TermRef::NamedNode(iri) => terms.iri(iri.as_str(), out),
        TermRef::BlankNode(node) => terms.blank(node.as_str(), out),
        TermRef::Literal(value) => {
            if depth > 0 {
                terms.charge(value.value(), out)?;
            }
            literal(value, terms, out)
        }
        TermRef::Triple(_) if depth >= out.limits.triple_depth => Err(too_deep(out)),
        TermRef::Triple(inner) => {
            let inner = convert(inner.as_ref(), depth + 1, terms, out)?;
            Ok(out.batch.triple_term(inner))
        }
    }
}

fn literal(literal: LiteralRef<'_>, terms: &mut impl Terms, out: &mut Emitter) -> Result<TermId> {
    let (text, datatype) = (literal.value(), literal.datatype());
    out.check_size(text.len())?;
    if let Some(language) = literal.language() {
        let language = Scope::default().with_language(language, terms.offset(), out)?.language;
        let direction = literal.direction().map(|direction| match direction {
            BaseDirection::Ltr => Direction::Ltr,
            BaseDirection::Rtl => Direction::Rtl,
        });
        let tag = language.as_deref().map(|language| Tag::Language(language, direction));
        return Ok(out.batch.literal(text, tag.unwrap_or(Tag::None)));
    }
    let is_plain =
        datatype == xsd::STRING || out.mend_datatype(datatype.as_str(), None, terms.offset())?;
    let tag = if is_plain { Tag::None } else { Tag::Datatype(terms.iri(datatype.as_str(), out)?) };
    Ok(out.batch.literal(text, tag))
}
