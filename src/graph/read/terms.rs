//! The terms in id order, and look-ups.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use crate::fault::Fault;
use crate::graph::store::KeyBlock;
use crate::graph::term::normalized;
use crate::graph::{Graph, Phase};

/// An iterator over the terms of a graph. An error is its last item.
#[derive(Debug)]
pub struct Terms {
    graph: Graph,
    next: usize,
}

/// The [keys](crate::graph::Term) of terms whose ids follow one another. It is never empty.
#[derive(Clone)]
pub struct TermBlock {
    first_id: u64,
    keys: Arc<KeyBlock>,
}

impl Graph {
    /// The terms in the order of their ids, in blocks.
    ///
    /// ```
    /// # use rdfbulk::graph::{Graph, GraphOptions};
    /// # let inputs = [rdfbulk::Input::path("examples/library.rdf")];
    /// # let (graph, _) = Graph::load(inputs, &Default::default(), &GraphOptions::default())?;
    /// for block in graph.terms() {
    ///     let block = block?;
    ///     for (id, key) in (block.first_id()..).zip(block.keys()) {
    ///         assert_eq!(graph.id(key)?, Some(id));
    ///     }
    /// }
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn terms(&self) -> Terms {
        Terms { graph: self.clone(), next: 0 }
    }

    /// The id of the term with this [key](crate::graph::Term), if the graph has it.
    ///
    /// # Errors
    /// If a temporary file cannot be read, or the graph has been cancelled.
    pub fn id(&self, key: &str) -> Result<Option<u64>, Fault> {
        let key = normalized(key);
        let Some(entry) = self.0.dictionary.keys.find(key.as_bytes()) else {
            return Ok(None);
        };
        let block = entry.block.load()?;
        let index = block.count_below(key.as_bytes());
        Ok((index < block.len() && block.key(index) == key).then_some(entry.start + index as u64))
    }

    /// The [key](crate::graph::Term) of the term with this id, if the graph has so many.
    ///
    /// # Errors
    /// As for [`id`](Self::id).
    pub fn key(&self, id: u64) -> Result<Option<String>, Fault> {
        let keys = &self.0.dictionary.keys;
        if id >= keys.len() {
            return Ok(None);
        }
        let entry = &keys.at(id..id + 1)[0];
        Ok(Some(entry.block.load()?.key((id - entry.start) as usize).to_owned()))
    }
}

impl Iterator for Terms {
    type Item = Result<TermBlock, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let (list, handle) = (&self.graph.0.dictionary.keys, &self.graph.0.workspace.handle);
        let entry = list.entries().get(self.next)?;
        if self.next == 0 {
            handle.begin(Phase::Reading, list.len());
        }
        let keys = entry.block.load().inspect(|keys| handle.advance(keys.len() as u64));
        self.next = if keys.is_ok() { self.next + 1 } else { usize::MAX };
        Some(keys.map(|keys| TermBlock { first_id: entry.start, keys }))
    }
}

impl FusedIterator for Terms {}

#[expect(clippy::len_without_is_empty, reason = "a block is never empty")]
impl TermBlock {
    /// The id of the first term.
    pub fn first_id(&self) -> u64 {
        self.first_id
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The key of the term whose id is `index` more than the first.
    pub fn get(&self, index: usize) -> Option<&str> {
        (index < self.len()).then(|| self.keys.key(index))
    }

    /// The keys, in ascending order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.keys.iter().map(|(key, _)| key)
    }
}

impl fmt::Debug for TermBlock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ids = self.first_id..self.first_id + self.len() as u64;
        f.debug_struct("TermBlock").field("ids", &ids).finish_non_exhaustive()
    }
}
