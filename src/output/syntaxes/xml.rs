//! What the XML syntaxes have in common.

use super::{canonical, find_iri, put, text_of};
use crate::batch::{Batch, Literal, Term, TermId};
use crate::output::escape;
use crate::output::inexpressible::Obstacle;
use crate::output::prefixes::{Edition, Prefixes, RDF};
use crate::output::text::Text;

pub(super) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Declares the prefixes in a start tag, each on a line of its own.
pub(super) fn declare(prefixes: &Prefixes, out: &mut Vec<u8>) {
    for (name, iri) in prefixes.iter() {
        // A namespace is a valid IRI, so it has no other special character.
        let iri = iri.replace('&', "&amp;");
        put!(out, "\n    xmlns", if name.is_empty() { "" } else { ":" }, name, "=\"", &iri, "\"");
    }
}

/// Writes the content of an element, or an IRI in an attribute.
pub(super) fn text(text: &str, out: &mut Vec<u8>) -> Result<(), Obstacle> {
    Ok(escape::xml(text.into(), out)?)
}

/// Writes the label of a blank node as an XML name, which cannot begin with a digit.
#[inline(always)]
pub(super) fn label(label: Text<'_>, out: &mut Vec<u8>) {
    out.push(b'b');
    label.copy(out);
}

/// Whether a literal is of `rdf:XMLLiteral`, for a syntax that has to write those as markup. It is
/// refused if reading the markup would give another text.
pub(super) fn is_markup(batch: &Batch, literal: &Literal<'_>) -> Result<bool, Obstacle> {
    let datatype = literal.datatype.map(|datatype| text_of(batch, datatype));
    if datatype.and_then(|datatype| datatype.strip_prefix(RDF)) != Some("XMLLiteral") {
        return Ok(false);
    }
    escape::check_xml(literal.text)?;
    canonical::is_canonical(literal.text, Edition::Fifth)
        .then_some(true)
        .ok_or(Obstacle::NonCanonicalXml)
}

/// Whether the batch may have a literal that [`is_markup`].
pub(super) fn may_have_markup(batch: &Batch) -> bool {
    find_iri(batch, RDF, "XMLLiteral").is_some()
}

/// Whether an object is written as markup that has a name of the fifth edition only.
pub(super) fn has_new_name(batch: &Batch, object: TermId) -> bool {
    let Term::Literal(literal) = batch.term(object) else { return false };
    !literal.text.is_ascii()
        && is_markup(batch, &literal) == Ok(true)
        && !canonical::is_canonical(literal.text, Edition::Fourth)
}

/// The language of a literal, for a syntax that has no base direction.
pub(super) fn language<'a>(literal: &Literal<'a>) -> Result<Option<&'a str>, Obstacle> {
    literal.direction.map_or(Ok(literal.language), |_| Err(Obstacle::Direction))
}
