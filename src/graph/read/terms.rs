//! The terms in id order, and look-ups.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use crate::fault::Fault;
use crate::graph::store::{KeyBlock, KeyReader, LONGEST_BOUND, List, ListReader, partition_point};
use crate::graph::term::normalized;
use crate::graph::{Graph, Phase};

/// An iterator over the terms of a graph. An error is its last item.
pub struct Terms {
    graph: Graph,
    /// `None` after an error.
    blocks: Option<ListReader>,
    next_id: u64,
}

/// The sorted keys, with the id at which each segment of their list starts.
pub(in crate::graph) struct TermIndex {
    keys: List,
    starts: Vec<u64>,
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
        let blocks = Some(self.0.terms.keys.clone().into_reader());
        Terms { graph: self.clone(), blocks, next_id: 0 }
    }

    /// The id of the term with this [key](crate::graph::Term), if the graph has it.
    ///
    /// If the terms are in the temporary file, a look-up reads a part of them that grows as their size
    /// over the memory: about 1 MB for 1 GB of terms in 16 MiB. Use [`terms`](Self::terms) for many.
    ///
    /// # Errors
    /// If a temporary file cannot be read, or the graph has been cancelled.
    pub fn id(&self, key: &str) -> Result<Option<u64>, Fault> {
        self.0.terms.id(normalized(key).as_bytes())
    }

    /// The [key](crate::graph::Term) of the term with this id, if the graph has so many.
    ///
    /// # Errors
    /// As for [`id`](Self::id).
    pub fn key(&self, id: u64) -> Result<Option<String>, Fault> {
        if id < self.0.numbered.census().terms { self.0.terms.key(id) } else { Ok(None) }
    }
}

impl TermIndex {
    pub fn new(keys: List) -> Self {
        Self { starts: keys.starts(), keys }
    }

    fn blocks(&self, segment: usize) -> impl Iterator<Item = Result<KeyReader, Fault>> {
        self.keys.slice(segment..segment + 1).into_reader().map(|it| it.map(KeyReader::of_block))
    }

    fn id(&self, key: &[u8]) -> Result<Option<u64>, Fault> {
        let after = partition_point(self.starts.len(), |segment| {
            let bound = self.keys.bound(segment);
            if bound.len() < LONGEST_BOUND || !key.starts_with(bound) {
                return Ok(bound <= key);
            }
            let block = self.blocks(segment).next().transpose()?;
            Ok(block.is_some_and(|mut block| *block.key_at(0) <= *key))
        })?;
        let Some(segment) = after.checked_sub(1) else {
            return Ok(None);
        };
        let mut start = self.starts[segment];
        for block in self.blocks(segment) {
            let mut block = block?;
            if let Some((index, is_equal)) = block.search(key)? {
                return Ok(is_equal.then_some(start + index as u64));
            }
            start += block.block_totals().0 as u64;
        }
        Ok(None)
    }

    fn key(&self, id: u64) -> Result<Option<String>, Fault> {
        let segment = self.starts.partition_point(|&start| start <= id) - 1;
        let mut index = id - self.starts[segment];
        for block in self.blocks(segment) {
            let mut block = block?;
            match index.checked_sub(block.block_totals().0 as u64) {
                Some(beyond) => index = beyond,
                None => return Ok(String::from_utf8(block.key_at(index as usize)).ok()),
            }
        }
        Ok(None)
    }
}

impl Iterator for Terms {
    type Item = Result<TermBlock, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let (graph, first_id) = (&self.graph.0.numbered, self.next_id);
        let block = self.blocks.as_mut()?.next()?.inspect_err(|_| self.blocks = None);
        if first_id == 0 {
            graph.handle().begin(Phase::Reading, graph.census().terms);
        }
        Some(block.map(KeyBlock::expand).map(|keys| {
            graph.handle().advance(keys.len() as u64);
            self.next_id += keys.len() as u64;
            TermBlock { first_id, keys: Arc::new(keys) }
        }))
    }
}

impl FusedIterator for Terms {}

impl fmt::Debug for Terms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terms").field("next_id", &self.next_id).finish_non_exhaustive()
    }
}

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
