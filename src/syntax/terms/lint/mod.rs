//! Finds what RDF allows but is probably a mistake, for [`Options::lint`](crate::Options::lint).
//!
//! The functions here return warnings without a place, which their caller knows.

mod model;
#[cfg(feature = "lint")]
mod xsd;

use foldhash::HashMap;

use crate::batch::{Builder, Literal, Memo, Term, TermId, Triple};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::terms::bookmark::Bookmark;
use crate::syntax::terms::vocabulary::XSD;
use crate::xml::Name;
use model::Model;

/// What the lints remember about one document.
#[derive(Default)]
pub(super) struct Lint {
    /// `None` in a part of a document that is read ahead of the text before it.
    model: Option<Model>,
    /// The last literal that was looked at. Reification and annotation use a literal again.
    last_literal: Memo,
}

impl Lint {
    pub fn new(is_at_start: bool) -> Self {
        Self { model: is_at_start.then(Model::default), last_literal: Memo::default() }
    }

    /// Looks at an asserted triple. It fails only in a part that is read ahead, to leave that part
    /// to the parser that has seen all triples before it.
    pub fn triple(
        &mut self,
        batch: &Builder,
        triple: Triple,
        place: impl FnOnce() -> Bookmark,
    ) -> Result<Vec<Fault>> {
        let mut findings = self.object(batch, triple.object);
        findings.extend(model::misused_term(batch, triple));
        if let Some(fact) = model::Fact::of(batch, triple) {
            let unknown =
                || Fault::new(Code::Abandoned, "the triples before this part are unknown");
            let model = self.model.as_mut().ok_or_else(unknown)?;
            findings.extend(model.add(fact, batch, triple, place));
        }
        Ok(findings)
    }

    /// Looks at the literal that `object` is or holds.
    pub fn object(&mut self, batch: &Builder, mut object: TermId) -> Vec<Fault> {
        while let Term::Triple(inner) = batch.term(object) {
            object = inner.object;
        }
        let is_new = batch.recall(self.last_literal).is_none_or(|last| last < object);
        let (Term::Literal(literal), true) = (batch.term(object), is_new) else {
            return Vec::new();
        };
        self.last_literal = batch.memo(object);
        let findings = [ill_typed(batch, literal), not_normalized("literal", literal.text)];
        findings.into_iter().flatten().collect()
    }

    /// Keeps the literal that `object` is or holds from being looked at in the next triple.
    pub fn pass_over(&mut self, batch: &Builder, object: TermId) {
        // A term comes after all that it holds.
        self.last_literal = batch.memo(object);
    }

    /// The placeholders of bookmarks that still need their lines and columns.
    pub fn unlocated(&mut self) -> impl Iterator<Item = &mut Fault> {
        self.model.iter_mut().flat_map(Model::unlocated)
    }

    /// What shows only at the end of the document. These warnings have their places.
    pub fn finish(&mut self) -> Vec<Fault> {
        self.model.take().map(Model::finish).unwrap_or_default()
    }
}

fn ill_typed(batch: &Builder, literal: Literal<'_>) -> Option<Fault> {
    let datatype = batch.text_of(literal.datatype?).strip_prefix(XSD)?;
    (!is_well_typed(datatype, literal.text)).then(|| {
        let message = format!("{} is not a valid xsd:{datatype}", Quoted(literal.text));
        Fault::new(Code::InvalidLiteral, message)
    })
}

/// `kind` says what the text is.
pub(super) fn not_normalized(kind: &str, text: &str) -> Option<Fault> {
    (!text.is_ascii() && !is_nfc(text)).then(|| {
        let message = format!("the {kind} {} is not in Unicode Normalization Form C", Quoted(text));
        Fault::new(Code::NotNormalized, message)
    })
}

/// XML tells attributes apart by namespace and local name, but RDF joins the two.
pub(super) fn attributes_with_one_iri<'a, M: 'a>(
    names: impl Iterator<Item = &'a Name<M>>,
) -> Vec<Fault> {
    let mut seen = HashMap::default();
    let twins = names.filter_map(|name| {
        let iri = [name.namespace(), name.local()].concat();
        let earlier = seen.insert(xxhash_rust::xxh3::xxh3_128(iri.as_bytes()), name.qualified())?;
        let (earlier, later) = (Quoted(earlier), Quoted(name.qualified()));
        let message = format!("the attributes {earlier} and {later} both mean {}", Quoted(&iri));
        Some(Fault::new(Code::Suspicious, message))
    });
    twins.collect()
}

#[cfg(feature = "lint")]
use {unicode_normalization::is_nfc, xsd::is_well_typed};

// Without the feature `Options::validate` refuses to lint, so these two are never called.

#[cfg(not(feature = "lint"))]
fn is_nfc(_text: &str) -> bool {
    true
}

#[cfg(not(feature = "lint"))]
fn is_well_typed(_datatype: &str, _text: &str) -> bool {
    true
}
