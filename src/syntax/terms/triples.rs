//! Adds triples to the batch, unless an invalid IRI rules them out, and lints them.

use std::ops::Range;

use super::bookmark::Bookmark;
use super::emitter::{Emitter, LONG};
use super::iri;
use super::lint;
use crate::batch::{Term, TermId, Triple};
use crate::fault::Result;
use crate::options::NamedGraphs;
use crate::syntax::Element;

impl Emitter {
    /// Asserts a triple that is stated at `offset`.
    #[inline(always)]
    pub fn triple(&mut self, triple: Triple, offset: u64) -> Result<()> {
        if self.batch.length_of(triple.subject) >= self.unusual_length {
            return self.unusual_triple(triple.subject, triple.predicate, triple.object, offset);
        }
        self.batch.triple(triple);
        Ok(())
    }

    /// Takes the terms one by one. A whole triple would be passed in memory, and the usual path would
    /// then stall on reading it back from there.
    #[inline(never)]
    fn unusual_triple(
        &mut self,
        subject: TermId,
        predicate: TermId,
        object: TermId,
        offset: u64,
    ) -> Result<()> {
        let triple = Triple { subject, predicate, object };
        if let Some(lint) = &mut self.lint {
            let place = || Bookmark::at(offset, self.bookmark.as_ref());
            for finding in lint.triple(&self.batch, triple, place)? {
                self.warn(finding.at(offset));
            }
        }
        if !self.drops_invalid_iris() || !self.holds_invalid_iri(triple) {
            self.weigh_subject(triple.subject);
            self.batch.triple(triple);
        }
        Ok(())
    }

    /// Puts the triples at these indices into a named graph, unless the load merges graphs.
    #[inline]
    pub fn name_graph(&mut self, triples: Range<usize>, name: TermId) {
        if self.named_graphs == NamedGraphs::Keep {
            self.batch.name_graph(triples, name);
        }
    }

    /// Whether triples about `subject` may go straight to the batch, if their IRIs are regular.
    #[inline(always)]
    pub fn is_plain_subject(&self, subject: TermId) -> bool {
        let length = self.batch.length_of(subject);
        length < self.unusual_length
            || (length <= LONG && !self.lints() && !self.is_invalid_iri(subject))
    }

    /// Whether the load leaves out what holds this IRI or blank node.
    #[inline]
    pub fn drops(&self, term: TermId) -> bool {
        self.drops_invalid_iris() && self.is_invalid_iri(term)
    }

    fn holds_invalid_iri(&self, mut triple: Triple) -> bool {
        loop {
            if self.is_invalid_iri(triple.subject) || self.is_invalid_iri(triple.predicate) {
                return true;
            }
            match self.batch.term(triple.object) {
                Term::Triple(inner) => triple = inner,
                Term::Literal(literal) => {
                    return literal.datatype.is_some_and(|datatype| self.is_invalid_iri(datatype));
                }
                Term::Iri(_) | Term::Blank(_) => return self.is_invalid_iri(triple.object),
            }
        }
    }

    #[inline(never)]
    fn is_invalid_iri(&self, term: TermId) -> bool {
        self.batch.is_irregular(term) && !iri::is_valid(self.batch.text_of(term))
    }

    /// A subject is stored once but written out with each triple, so a long one fills the batch.
    #[inline]
    fn weigh_subject(&mut self, subject: TermId) {
        let length = self.batch.length_of(subject);
        if length > LONG {
            self.batch.add_weight(length as isize / 16);
            self.attention = 0;
        }
    }

    /// Charges for one more triple about `subject`. Each batch that a long one fills needs a copy.
    pub fn charge_subject(&mut self, subject: TermId, offset: u64) -> Result<()> {
        match self.batch.length_of(subject) {
            ..=LONG => Ok(()),
            length => self.budget.charge(length as u64 / 16, offset),
        }
    }

    /// Lints the object of a triple that is not asserted. The inside of a triple term has had its
    /// turn, and going through it at every level would take quadratic time.
    pub fn lint_object(&mut self, object: TermId, offset: u64) {
        if let Some(lint) = &mut self.lint
            && !matches!(self.batch.term(object), Term::Triple(_))
        {
            for finding in lint.object(&self.batch, object) {
                self.warn(finding.at(offset));
            }
        }
    }

    /// Says that an object has been linted, perhaps as a term of an earlier batch.
    pub fn note_linted(&mut self, object: TermId) {
        if let Some(lint) = &mut self.lint {
            lint.pass_over(&self.batch, object);
        }
    }

    /// Lints an IRI that is written at `offset`.
    #[inline]
    pub fn lint_iri(&mut self, text: &str, offset: u64) {
        if self.lints()
            && let Some(finding) = lint::not_normalized("IRI", text)
        {
            self.warn(finding.at(offset));
        }
    }

    /// Lints a start tag whose attributes are properties.
    #[inline]
    pub fn lint_attributes(&mut self, element: &Element<'_>) {
        if self.lints() {
            let names = element.attributes.iter().map(|attribute| attribute.name);
            for finding in lint::attributes_with_one_iri(names) {
                self.warn(finding.at(element.offset));
            }
        }
    }
}
