//! N-Triples and N-Quads.

use super::put;
use crate::batch::{Batch, Span, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::inexpressible::Obstacle;
use crate::output::serializer::{write_object, write_resource};

pub(super) struct Lines<'a> {
    batch: &'a Batch,
    is_named_by_document: bool,
    /// The graph's name with the space before it, or nothing.
    graph: String,
}

impl<'a> Lines<'a> {
    pub fn triples(batch: &'a Batch) -> Self {
        Self { batch, is_named_by_document: false, graph: String::new() }
    }

    pub fn quads(batch: &'a Batch, graph: Option<&str>) -> Self {
        Self { batch, is_named_by_document: graph.is_none(), graph: fourth_term(graph) }
    }
}

fn fourth_term(graph: Option<&str>) -> String {
    graph.map(|graph| format!(" <{graph}>")).unwrap_or_default()
}

impl Notation for Lines<'_> {
    const PUNCTUATION: Option<Punctuation> = None;

    fn begin_span(&mut self, span: &Span) {
        if self.is_named_by_document {
            self.graph = fourth_term(span.document().iri().as_deref());
        }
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
        if !self.graph.is_empty() {
            put!(out, &self.graph);
        }
        put!(out, " .\n");
        Ok(())
    }
}
