//! What a writer needs whose format has a dictionary and ids of its own.

use crate::fault::Result;
use crate::graph::sort::{self, Census};
use crate::graph::store::{Column, Flags, Numbers, Spool};
use crate::graph::{Contents, Graph, Phase};

/// The numbers that a format gives a term, which matter only where the term has such a place.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    /// As a subject or an object.
    pub node: u64,
    pub predicate: u64,
}

impl Graph {
    pub(crate) fn census(&self) -> Census {
        self.0.dictionary.census
    }

    /// Runs `work` on the graph's threads. The methods below should be called inside it.
    pub(crate) fn on_pool<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.0.pool.run(work)
    }

    /// An empty spool, which shares the graph's memory and temporary directory.
    pub(crate) fn spool(&self) -> Spool {
        let workspace = &self.0.workspace;
        Spool::new(workspace.store(), (workspace.share() / 32).min(256 << 10))
    }

    /// Visits the terms in the order of their ids.
    pub(crate) fn visit_terms(
        &self,
        mut visit: impl FnMut(&str, Flags) -> Result<()>,
    ) -> Result<()> {
        self.0.dictionary.keys.entries().iter().try_for_each(|entry| {
            entry.block.load()?.iter().try_for_each(|(key, flags)| visit(key, flags))
        })
    }

    /// Asks `number` about each term in the order of their ids, and then visits the triples in SPO
    /// order by those numbers. Graph names are dropped.
    pub(crate) fn visit_renumbered(
        &self,
        mut number: impl FnMut(Flags) -> Numbering,
        mut visit: impl FnMut([u64; 3]) -> Result<()>,
    ) -> Result<()> {
        let Contents { dictionary, runs, workspace, .. } = &*self.0;
        let store = workspace.store();
        let (mut nodes, mut predicates) = (Numbers::default(), Numbers::default());
        for entry in dictionary.keys.entries() {
            let keys = entry.block.load()?;
            let numbers: Vec<_> = (0..keys.len()).map(|index| number(keys.flags(index))).collect();
            let column =
                |pick: fn(&Numbering) -> u64| store.put(Column::new(numbers.iter().map(pick)));
            nodes.push((), keys.len(), column(|numbering| numbering.node)?);
            predicates.push((), keys.len(), column(|numbering| numbering.predicate)?);
        }
        let for_runs = |numbers: Numbers| dictionary.hand_down(workspace, |ids| numbers.read(ids));
        let sorted = sort::renumbered(workspace, runs, &for_runs(nodes)?, &for_runs(predicates)?)?;

        workspace.handle.begin(Phase::Reading, sorted.len());
        sorted.entries().iter().try_for_each(|entry| {
            let quads = entry.block.load()?.unpack();
            workspace.handle.advance(quads.len() as u64);
            quads
                .into_iter()
                .try_for_each(|[subject, predicate, object, _]| visit([subject, predicate, object]))
        })
    }
}
