//! Puts oxttl's triples into the batch.

use oxrdf::vocab::xsd;
use oxrdf::{BaseDirection, LiteralRef, TermRef, TripleRef};

use super::{too_deep, triple_depth_limit};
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

/// Only an object can be a triple term. A loop, unlike recursion, suits a caller's small stack.
pub(super) fn add(triple: TripleRef<'_>, terms: &mut impl Terms, out: &mut Emitter) -> Result<()> {
    let (mut current, mut outer) = (triple, Vec::new());
    let mut triple = loop {
        let depth = outer.len() as u64;
        let subject = term(current.subject.into(), depth, terms, out)?;
        let predicate = term(current.predicate.into(), depth, terms, out)?;
        match current.object {
            TermRef::Triple(inner) if depth < triple_depth_limit(out) => {
                outer.push((subject, predicate));
                current = inner.as_ref();
            }
            object => {
                break Triple { subject, predicate, object: term(object, depth, terms, out)? };
            }
        }
    };
    for (subject, predicate) in outer.into_iter().rev() {
        triple = Triple { subject, predicate, object: out.batch.triple_term(triple) };
    }
    out.triple(triple, terms.offset())
}

/// `depth` counts the triple terms around `term`. [`add`] takes those that are not too deep.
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
        TermRef::Triple(_) => Err(too_deep(out)),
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
