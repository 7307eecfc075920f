//! The triples as ids, in any order.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use crate::fault::Fault;
use crate::graph::store::QuadList;
use crate::graph::{Contents, Graph, Order, Phase, sort};

/// Stands in [`TripleBlock::graphs`] for a triple that has no graph name.
pub const DEFAULT_GRAPH: u64 = u64::MAX;

/// An iterator over the triples of a graph. An error is its last item.
pub struct Triples {
    graph: Graph,
    order: Order,
    sorted: Option<Arc<QuadList>>,
    /// The index of the next block; `None` after an error.
    next: Option<usize>,
}

/// Some triples as ids. It is never empty.
#[derive(Clone, Debug)]
pub struct TripleBlock {
    ids: Vec<[u64; 3]>,
    graphs: Option<Vec<u64>>,
}

impl Graph {
    /// The distinct triples in `order`, in blocks.
    ///
    /// The graph keeps [`Order::Spo`]. Any other is sorted, on all of the graph's threads, when the
    /// first block is asked for, and is freed with the iterator.
    ///
    /// ```
    /// # use rdfbulk::graph::{Graph, GraphOptions, Order};
    /// # let inputs = [rdfbulk::Input::path("examples/library.rdf")];
    /// # let (graph, _) = Graph::load(inputs, &Default::default(), &GraphOptions::default())?;
    /// let mut index: Vec<[u64; 3]> = Vec::new();
    /// for block in graph.triples(Order::Pos) {
    ///     index.extend(block?.ids());
    /// }
    /// assert!(index.is_sorted());
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn triples(&self, order: Order) -> Triples {
        Triples { graph: self.clone(), order, sorted: None, next: Some(0) }
    }
}

impl Triples {
    fn block(&mut self, index: usize) -> Result<Option<TripleBlock>, Fault> {
        let Contents { runs, spo, workspace, pool, .. } = &*self.graph.0;
        let sorted = match &self.sorted {
            Some(sorted) => sorted,
            None => {
                let sorted = match self.order {
                    Order::Spo => spo.clone(),
                    order => Arc::new(pool.run(|| sort::in_order(workspace, runs, order))?),
                };
                workspace.handle.begin(Phase::Reading, sorted.len());
                self.sorted.insert(sorted)
            }
        };
        let Some(entry) = sorted.entries().get(index) else {
            return Ok(None);
        };
        let quads = entry.block.load()?.unpack();
        workspace.handle.advance(quads.len() as u64);
        let graph = |&[.., graph]: &[u64; 4]| graph.checked_sub(1).unwrap_or(DEFAULT_GRAPH);
        Ok(Some(TripleBlock {
            ids: quads.iter().map(|&[a, b, c, _]| [a, b, c]).collect(),
            graphs: self.graph.has_names().then(|| quads.iter().map(graph).collect()),
        }))
    }
}

impl Iterator for Triples {
    type Item = Result<TripleBlock, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let index = self.next.take()?;
        let block = self.block(index).transpose();
        match block {
            Some(Ok(_)) => self.next = Some(index + 1),
            _ => self.sorted = None,
        }
        block
    }
}

impl FusedIterator for Triples {}

impl fmt::Debug for Triples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Triples").field("order", &self.order).finish_non_exhaustive()
    }
}

impl TripleBlock {
    /// The triples, ascending, with their ids in the order that was asked for: [`Order::Pos`]
    /// gives `[predicate, object, subject]`.
    pub fn ids(&self) -> &[[u64; 3]] {
        &self.ids
    }

    /// The id of each triple's graph name, or [`DEFAULT_GRAPH`], if the graph
    /// [has names](Graph::has_names). A triple comes once for each of its graphs: first the
    /// default graph, then the others by id.
    pub fn graphs(&self) -> Option<&[u64]> {
        self.graphs.as_deref()
    }
}
