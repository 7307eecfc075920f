//! The triples as ids, in any order.

use std::fmt;
use std::iter::FusedIterator;

use crate::fault::Fault;
use crate::graph::store::{ListReader, Rows};
use crate::graph::{Contents, Graph, Order, Phase};

/// Stands in [`TripleBlock::graphs`] for a triple that has no graph name.
pub const DEFAULT_GRAPH: u64 = u64::MAX;

/// An iterator over the triples of a graph. An error is its last item.
pub struct Triples {
    graph: Graph,
    order: Order,
    /// The sorted triples, once the first have been asked for.
    blocks: Option<ListReader>,
    has_ended: bool,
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
        Triples { graph: self.clone(), order, blocks: None, has_ended: false }
    }
}

impl Triples {
    fn block(&mut self) -> Result<Option<TripleBlock>, Fault> {
        let Contents { numbered, spo, triples, .. } = &*self.graph.0;
        let blocks = match &mut self.blocks {
            Some(blocks) => blocks,
            None => {
                let sorted = match self.order {
                    Order::Spo => spo.clone(),
                    order => numbered.clone().into_sorted(order.columns())?,
                };
                numbered.handle().begin(Phase::Reading, *triples);
                self.blocks.insert(sorted.into_reader())
            }
        };
        let Some(block) = blocks.next().transpose()? else {
            return Ok(None);
        };
        let quads: Vec<_> = Rows::new(block).collect();
        numbered.handle().advance(quads.len() as u64);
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
        let block = if self.has_ended { None } else { self.block().transpose() };
        if !matches!(block, Some(Ok(_))) {
            (self.has_ended, self.blocks) = (true, None);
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
