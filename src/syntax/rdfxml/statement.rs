//! States the triple of a property element, with those that reify it.

use super::RdfXml;
use crate::batch::{TermId, Triple};
use crate::fault::Result;
use crate::syntax::Emitter;
use crate::syntax::terms::vocabulary::Rdf;

/// A triple that lacks only its object.
#[derive(Clone, Copy)]
pub(super) struct Statement {
    pub subject: TermId,
    pub predicate: TermId,
    pub datatype: Option<TermId>,
    /// From `rdf:ID`.
    pub id: Option<TermId>,
    /// From `rdf:annotation` or `rdf:annotationNodeID`.
    pub reifier: Option<TermId>,
    /// Of its start tag.
    pub offset: u64,
    /// A literal as its object may earn a warning, so `offset` is bookmarked.
    pub is_checked: bool,
}

impl Statement {
    #[inline]
    pub fn new(subject: TermId, predicate: TermId, offset: u64) -> Self {
        let is_checked = false;
        Self { subject, predicate, datatype: None, id: None, reifier: None, offset, is_checked }
    }
}

impl Default for Statement {
    fn default() -> Self {
        Self::new(TermId::NONE, TermId::NONE, 0)
    }
}

impl RdfXml {
    /// Asserts a triple, or makes it the content of the open triple term.
    #[inline(always)]
    pub(super) fn emit(
        &mut self,
        [subject, predicate, object]: [TermId; 3],
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        if self.triple_terms.is_empty() {
            out.triple(Triple { subject, predicate, object }, offset)
        } else {
            self.fill_triple_term(subject, predicate, object, offset, out)
        }
    }

    /// Gives the pending statement its object.
    #[inline(always)]
    pub(super) fn state(&mut self, object: TermId, offset: u64, out: &mut Emitter) -> Result<()> {
        let Statement { subject, predicate, id, reifier, .. } = self.pending;
        self.emit([subject, predicate, object], offset, out)?;
        if id.is_some() || reifier.is_some() {
            self.reify(object, offset, out)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn reify(&mut self, object: TermId, offset: u64, out: &mut Emitter) -> Result<()> {
        let Statement { subject, predicate, id, reifier, .. } = self.pending;
        if let Some(id) = id {
            let class = out.rdf(Rdf::Statement);
            self.emit([id, out.rdf(Rdf::Type), class], offset, out)?;
            self.emit([id, out.rdf(Rdf::Subject), subject], offset, out)?;
            self.emit([id, out.rdf(Rdf::Predicate), predicate], offset, out)?;
            self.emit([id, out.rdf(Rdf::Object), object], offset, out)?;
        }
        if let Some(reifier) = reifier {
            let term = out.batch.triple_term(Triple { subject, predicate, object });
            self.emit([reifier, out.rdf(Rdf::Reifies), term], offset, out)?;
        }
        Ok(())
    }
}
