//! N-Triples and N-Quads.

use super::put;
use crate::batch::{Batch, Span, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::inexpressible::Obstacle;
use crate::output::serializer::{FourthTerm, write_object, write_resource};

pub(super) struct Lines<'a> {
    batch: &'a Batch,
    /// `None` in N-Triples.
    fourth_term: Option<FourthTerm<'a>>,
    /// The index of the triple that is being written.
    index: usize,
}

impl<'a> Lines<'a> {
    pub fn triples(batch: &'a Batch) -> Self {
        Self { batch, fourth_term: None, index: 0 }
    }

    pub fn quads(batch: &'a Batch, graph: Option<&'a str>) -> Self {
        Self { batch, fourth_term: Some(FourthTerm::new(graph)), index: 0 }
    }
}

impl Notation for Lines<'_> {
    fn punctuation(&self) -> Option<Punctuation> {
        None
    }

    fn begin_span(&mut self, span: &Span) {
        self.fourth_term.iter_mut().for_each(|term| term.begin_document(span.document()));
    }

    #[inline(always)]
    fn begin_triple(&mut self, index: usize) {
        self.index = index;
    }

    #[inline(always)]
    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        write_resource(self.batch, subject, out);
        out.push(b' ');
        Ok(())
    }

    #[inline(always)]
    fn predicate(&mut self, predicate: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        self.subject(predicate, out)
    }

    #[inline(always)]
    fn object(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        write_object(self.batch, triple.object, out);
        if let Some(fourth_term) = &self.fourth_term {
            fourth_term.write(self.batch, self.index, out);
        }
        put!(out, " .\n");
        Ok(())
    }
}
