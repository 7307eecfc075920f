//! TriG 1.2: Turtle, in which triples in a row that share a graph name form an indented block.
//! The default graph has no braces, so a file without names is Turtle too.

use super::turtle::{self, Turtle};
use super::{put, text_of};
use crate::batch::{Batch, Kind, Span, TermId, Triple};
use crate::output::block::{Notation, Punctuation};
use crate::output::inexpressible::{Hazard, Obstacle};
use crate::output::prefixes::Prefixes;
use crate::syntax::has_dot_segment;

const IN_BRACES: Punctuation = Punctuation {
    next_object: " ,\n            ",
    next_predicate: " ;\n        ",
    ..turtle::PUNCTUATION
};

pub(super) struct TriG<'a> {
    batch: &'a Batch,
    turtle: Turtle<'a>,
    /// The caller's name for triples that have none.
    given: Option<&'a str>,
    /// How the name of the span's unnamed triples is spelt. It is empty for the default graph.
    unnamed: Vec<u8>,
    /// The [graph](Batch::graph) of the last triple, unless a span has begun since.
    last: Option<Option<TermId>>,
    /// How the name of the current triple is spelt. It is empty for the default graph.
    name: Vec<u8>,
    is_new_graph: bool,
    /// Takes turns with `name`, so that a change of graph allocates nothing.
    spare: Vec<u8>,
}

impl<'a> TriG<'a> {
    pub fn new(batch: &'a Batch, prefixes: &'a Prefixes, graph: Option<&'a str>) -> Self {
        Self {
            batch,
            turtle: Turtle::new(batch, prefixes),
            given: graph,
            unnamed: Vec::new(),
            last: None,
            name: Vec::new(),
            is_new_graph: false,
            spare: Vec::new(),
        }
    }

    /// Names are compared as they are spelt, because a term of the batch and the name for unnamed
    /// triples may be the same IRI.
    fn change_graph(&mut self, graph: Option<TermId>) {
        self.spare.clear();
        match graph {
            Some(term) => self.turtle.spell(term, &mut self.spare),
            None => put!(self.spare, &self.unnamed),
        }
        self.is_new_graph = self.spare != self.name;
        std::mem::swap(&mut self.name, &mut self.spare);
    }
}

impl Notation for TriG<'_> {
    #[inline(always)]
    fn punctuation(&self) -> Option<Punctuation> {
        Some(if self.name.is_empty() { turtle::PUNCTUATION } else { IN_BRACES })
    }

    fn begin_span(&mut self, span: &Span) {
        self.last = None;
        self.unnamed.clear();
        if let Some(iri) = self.given.map(str::to_owned).or_else(|| span.document().graph_name()) {
            self.turtle.spell_iri(&iri, &mut self.unnamed);
        }
    }

    #[inline(always)]
    fn begin_triple(&mut self, index: usize) {
        let graph = self.batch.graph(index);
        self.is_new_graph = false;
        if self.last.replace(graph) != Some(graph) {
            self.change_graph(graph);
        }
    }

    #[inline(always)]
    fn is_new_graph(&self) -> bool {
        self.is_new_graph
    }

    fn open_graph(&self, out: &mut Vec<u8>) {
        if !self.name.is_empty() {
            put!(out, "\n", &self.name, " {");
        }
    }

    #[inline(always)]
    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        if self.name.is_empty() {
            return self.turtle.subject(subject, out);
        }
        put!(out, "\n    ");
        self.turtle.resource(subject, out);
        out.push(b' ');
        Ok(())
    }

    #[inline(always)]
    fn predicate(&mut self, predicate: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        self.turtle.predicate(predicate, out)
    }

    #[inline(always)]
    fn object(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle> {
        self.turtle.object(triple, out)
    }

    fn may_have_hazards(&self) -> bool {
        self.turtle.may_have_hazards() || self.given.is_some_and(has_dot_segment)
    }

    fn hazard(&self, index: usize) -> Option<Hazard> {
        let is_irregular =
            |it: &TermId| self.batch.records()[it.index()].kind == Kind::IrregularIri;
        let name = self.batch.graph(index).filter(is_irregular);
        let given = self.given.filter(|_| self.batch.graph(index).is_none());
        let is_in_name =
            name.map(|it| text_of(self.batch, it)).or(given).is_some_and(has_dot_segment);
        self.turtle.hazard(index).or(is_in_name.then_some(Hazard::DotSegmentInGraphName))
    }
}
