//! A graph whose terms have their ids, and whose triples are still in their runs.

use std::sync::Arc;

use super::sort::{self, Census, Columns, Dictionary, Layout, QuadMerge, Run};
use super::store::{Access, Flags, KeyReader, List, Store};
use super::threads::Sorter;
use super::{Handle, Naming, Phase};
use crate::batch::Prefix;
use crate::fault::Result;

/// Clones share the data. A method that takes the last clone frees the data as it reads it, so a
/// writer that needs one order keeps no more than one copy of the graph.
#[derive(Clone)]
pub(crate) struct Numbered {
    pub(super) dictionary: Dictionary,
    pub(super) runs: Vec<Run>,
    pub prefixes: Arc<[Prefix]>,
    pub(super) naming: Naming,
    pub sorter: Sorter,
}

impl Numbered {
    pub fn census(&self) -> Census {
        self.dictionary.census
    }

    pub fn has_names(&self) -> bool {
        self.naming != Naming::None
    }

    pub fn handle(&self) -> &Handle {
        &self.sorter.workspace.handle
    }

    /// A place for lists that are read from their start. It shares the graph's memory and file.
    pub fn store(&self) -> Store {
        self.sorter.workspace.store(Access::Whole)
    }

    /// The distinct quads, with their ids in these columns.
    pub(super) fn into_sorted(self, columns: Columns) -> Result<List> {
        let Self { dictionary, runs, sorter, .. } = self;
        let ids = dictionary.ids(&sorter)?;
        drop(dictionary);
        sort::in_order(&sorter, runs.into_iter().zip(ids).collect(), columns)
    }

    /// The distinct quads in blocks that carry the keys of their terms.
    pub(super) fn into_text(self, layout: Layout) -> Result<List> {
        let Self { dictionary, runs, sorter, .. } = self;
        let ids = dictionary.ids(&sorter)?;
        let keys = dictionary.into_keys_of_runs(&sorter)?;
        sort::with_text(&sorter, runs.into_iter().zip(ids).zip(keys).collect(), layout)
    }

    /// Takes the keys out, and gives them to `encode` in consecutive parts, on all workers. Each
    /// part comes with the census of the terms before it, and that of those and its own.
    pub fn encode_terms<R: Send>(
        &mut self,
        encode: impl Fn([Census; 2], KeyReader) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let (parts, handle) = (self.dictionary.take_keys(), self.handle());
        handle.begin(Phase::MergingTerms, self.census().terms);
        // The key at hand, its block, and the copies of both on their way to the store.
        let weight = |(_, keys): &(_, List)| 8 * keys.largest_block();
        self.sorter.map(parts, weight, |(census, keys)| {
            let terms = keys.len();
            encode(census, KeyReader::new(keys)).inspect(|_| handle.advance(terms))
        })
    }

    /// Sorts the triples in SPO order by other numbers than their ids, and gives them to `encode` in
    /// consecutive parts, on all workers. No subject is cut, and graph names are dropped.
    ///
    /// `numbering` gives a function that numbers the subjects and objects after those of a census.
    /// In each of the two roles, the numbers below `second_start` ascend with the ids, and so do the
    /// others. Predicates are numbered from 1.
    pub fn encode_triples<N: FnMut(Flags) -> u64, R: Send>(
        self,
        numbering: impl Fn(Census) -> N + Sync,
        second_start: u64,
        encode: impl Fn(QuadMerge) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let Self { dictionary, runs, sorter, .. } = self;
        let nodes = dictionary.numbers(&sorter, Flags::default(), numbering)?;
        let predicates =
            dictionary.numbers(&sorter, Flags::PREDICATE, |it| sort::counter(it.predicates + 1))?;
        drop(dictionary);
        let runs = runs.into_iter().zip(nodes).zip(predicates).collect();
        sort::renumbered(&sorter, runs, second_start, encode)
    }
}
