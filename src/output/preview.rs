//! Learns from the first triples what a header should declare.
//!
//! The preview ends at a triple that depends only on the triples before it, and not on where the
//! batches end.

use std::collections::BTreeSet;

use super::options::WriteOptions;
use super::prefixes::{self, Prefixes, RDF, Role};
use crate::batch::{Batch, Prefix, Span, Term, Triple};

/// The weight of the triples that are looked at, which is roughly their size in bytes.
const FULL_WEIGHT: usize = 1 << 20;
const TRIPLE_WEIGHT: usize = 64;
const DOCUMENT_WEIGHT: usize = FULL_WEIGHT / 256;
/// A longer namespace is not declared, since every shard would repeat it.
const LONGEST_NAMESPACE: usize = 1 << 10;

/// The parts of RDF 1.2 that are in use.
#[derive(Clone, Copy, Default)]
pub(super) struct Rdf12 {
    pub triple_terms: bool,
    pub directions: bool,
}

#[derive(Default)]
pub(super) struct Preview {
    pub rdf12: Rdf12,
    /// Names and IRIs. Being sorted, they do not depend on the order in which they came.
    declared: BTreeSet<(String, String)>,
    vocabulary: BTreeSet<(Role, String)>,
    document: Option<u64>,
    /// How many of its triples have been looked at.
    triples: u64,
    weight: usize,
}

impl Preview {
    pub fn is_complete(&self) -> bool {
        self.weight >= FULL_WEIGHT
    }

    pub fn add_prefixes(&mut self, prefixes: &[Prefix]) {
        for prefix in prefixes.iter().filter(|prefix| prefix.iri().len() <= LONGEST_NAMESPACE) {
            self.declared.insert((prefix.name().to_owned(), prefix.iri().to_owned()));
            if self.declared.len() > prefixes::MOST {
                self.declared.pop_last();
            }
        }
    }

    /// Looks at as much of the batch as belongs to the preview.
    pub fn add(&mut self, batch: &Batch) {
        let mut is_known = vec![[false; 2]; batch.records().len()];
        // Any other span is there or not depending on where a batch ends.
        let counts = |span: &&Span| !span.triples().is_empty() || span.outcome().is_some();
        for span in batch.spans().iter().filter(counts) {
            let document = Some(span.document().id());
            if std::mem::replace(&mut self.document, document) != document {
                (self.weight, self.triples) = (self.weight + DOCUMENT_WEIGHT, 0);
            }
            for &triple in &batch.triples()[span.triples()] {
                if self.is_complete() {
                    break;
                }
                self.add_triple(batch, triple, &mut is_known);
                self.triples += 1;
            }
            // The span may know of prefixes that are declared after the end of the preview.
            let end = if self.is_complete() { self.triples } else { u64::MAX };
            let count = span.prefixes().partition_point(|prefix| prefix.triples_before < end);
            self.add_prefixes(&span.prefixes()[..count]);
            if self.is_complete() {
                return;
            }
        }
    }

    /// `is_known` tells for each term of the batch and each role whether it has been added.
    fn add_triple(&mut self, batch: &Batch, mut triple: Triple, is_known: &mut [[bool; 2]]) {
        loop {
            let terms = [triple.subject, triple.predicate, triple.object];
            let lengths = terms.map(|term| batch.records()[term.index()].length as usize);
            self.weight += TRIPLE_WEIGHT + lengths.iter().sum::<usize>();
            let object = batch.term(triple.object);
            let mut datatype = None;
            if let Term::Literal(literal) = object {
                self.rdf12.directions |= literal.direction.is_some();
                datatype = literal.datatype;
            }
            for (role, term) in
                [(Role::Predicate, Some(triple.predicate)), (Role::Datatype, datatype)]
            {
                if let Some(term) = term
                    && !std::mem::replace(&mut is_known[term.index()][role as usize], true)
                    && let Term::Iri(iri) = batch.term(term)
                    && iri.len() <= LONGEST_NAMESPACE
                    // Turtle writes this one as `a`, and the others always declare its namespace.
                    && iri.strip_prefix(RDF) != Some("type")
                {
                    self.vocabulary.insert((role, iri.to_owned()));
                }
            }
            let Term::Triple(inner) = object else { return };
            (triple, self.rdf12.triple_terms) = (inner, true);
        }
    }

    pub fn prefixes(&self, options: &WriteOptions) -> Prefixes {
        let declared = self.declared.iter().map(|(name, iri)| (name.as_str(), iri.as_str()));
        let vocabulary = self.vocabulary.iter().map(|(role, iri)| (iri.as_str(), *role));
        Prefixes::choose(options.syntax, &options.prefixes, declared, vocabulary)
    }
}
