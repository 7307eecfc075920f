//! The triples as ordinary batches, in SPO order.

use std::iter::FusedIterator;
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, mem};

use rayon::prelude::*;

use super::convert::make_batches;
use super::ordered::{Ordered, Outlet};
use crate::batch::{Batch, Document, FULL_WEIGHT, Pool, Source};
use crate::fault::Fault;
use crate::graph::sort::{self, KeysById, Layout, TextTask};
use crate::graph::store::{KeyBlock, KeyList, Quad};
use crate::graph::{Contents, Graph, Naming, Phase};

/// The triples of one task when the dictionary is in memory. They usually make one batch.
const TRIPLES_PER_TASK: u64 = 2048;

type Convert<T> = Box<dyn Fn(Batch) -> T + Send + Sync>;

/// An iterator over what a graph's batches are converted to. An error is its last item.
///
/// Dropping it stops its threads and waits for them.
pub struct Batches<T> {
    graph: Graph,
    layout: Layout,
    state: State<T>,
}

enum State<T> {
    Unstarted(Convert<T>),
    /// Each item comes with its number of triples.
    Running(Ordered<(usize, T)>),
    Ended,
}

impl Graph {
    /// The distinct triples in SPO order as batches, which several threads make and pass through
    /// `convert`. The results come in the order of the batches.
    ///
    /// [`Batch::graph`] gives the graph names. Where batches are cut depends on the threads and the
    /// memory, and may be inside a subject.
    ///
    /// A batch is one span, whose document stands for the whole graph. Only if all names come from
    /// [`GraphOptions::names`](crate::graph::GraphOptions::names) does it keep the form of release
    /// 1.1: a span for each stretch of one name, which is its [`Document::iri`].
    ///
    /// It takes time in proportion to the graph, also if the terms do not fit in memory.
    ///
    /// ```
    /// # use rdfbulk::graph::{Graph, GraphOptions};
    /// # let inputs = [rdfbulk::Input::path("examples/library.rdf")];
    /// # let (graph, _) = Graph::load(inputs, &Default::default(), &GraphOptions::default())?;
    /// let texts = graph.batches(|batch| {
    ///     let mut text = Vec::new();
    ///     rdfbulk::Serializer::ntriples().write(&batch, &mut text);
    ///     text
    /// });
    /// let text = texts.collect::<Result<Vec<_>, _>>()?.concat();
    /// assert_eq!(text.split_inclusive(|&byte| byte == b'\n').count() as u64, graph.counts().triples);
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn batches<T: Send + 'static>(
        &self,
        convert: impl Fn(Batch) -> T + Send + Sync + 'static,
    ) -> Batches<T> {
        let has_span_per_name = self.0.naming == Naming::Assigned;
        self.batches_in(Layout::GraphLast, move |mut batch| {
            if has_span_per_name {
                batch.split_span_by_graph();
            }
            convert(batch)
        })
    }

    /// Like [`batches`](Self::batches), but in either layout, and always with one span.
    pub(crate) fn batches_in<T: Send + 'static>(
        &self,
        layout: Layout,
        convert: impl Fn(Batch) -> T + Send + Sync + 'static,
    ) -> Batches<T> {
        Batches { graph: self.clone(), layout, state: State::Unstarted(Box::new(convert)) }
    }
}

impl<T: Send + 'static> Iterator for Batches<T> {
    type Item = Result<T, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut running = match mem::replace(&mut self.state, State::Ended) {
            State::Unstarted(convert) => match start(&self.graph, self.layout, convert) {
                Ok(running) => running,
                Err(fault) => return Some(Err(fault)),
            },
            State::Running(running) => running,
            State::Ended => return None,
        };
        let handle = &self.graph.0.workspace.handle;
        Some(running.next()?.and_then(|(triples, item)| {
            handle.check()?;
            handle.advance(triples as u64);
            self.state = State::Running(running);
            Ok(item)
        }))
    }
}

impl<T: Send + 'static> FusedIterator for Batches<T> {}

impl<T> fmt::Debug for Batches<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batches").finish_non_exhaustive()
    }
}

/// Where the tasks find their keys.
enum Keys {
    Dictionary(LoadedKeys),
    OwnBlocks(Vec<TextTask>),
}

fn start<T: Send + 'static>(
    graph: &Graph,
    layout: Layout,
    convert: Convert<T>,
) -> Result<Ordered<(usize, T)>, Fault> {
    let Contents { dictionary, runs, spo, workspace, pool, .. } = &*graph.0;
    let sorted = match layout {
        Layout::GraphLast => spo.clone(),
        Layout::GraphFirst => Arc::new(pool.run(|| sort::by_graph(workspace, runs))?),
    };
    let keys = pool.run(|| {
        let is_in_memory = dictionary.keys.entries().iter().all(|entry| entry.block.is_in_memory());
        if is_in_memory || dictionary.is_small {
            LoadedKeys::new(&dictionary.keys).map(Keys::Dictionary)
        } else {
            sort::with_text(workspace, runs, layout).map(Keys::OwnBlocks)
        }
    })?;
    let (tasks, queue_length) = match &keys {
        Keys::Dictionary(_) => (spo.len().div_ceil(TRIPLES_PER_TASK) as usize, 4),
        // A task that could not queue most of its batches would leave its thread idle.
        Keys::OwnBlocks(tasks) => {
            (tasks.len(), (workspace.share() / (2 * FULL_WEIGHT)).clamp(1, 1024))
        }
    };
    workspace.handle.begin(Phase::Reading, spo.len());
    let storage = Arc::new(Pool::new(4 * workspace.workers));
    let document = whole_graph(graph);
    Ordered::start(tasks, workspace.workers, queue_length, move |task, outlet: &Outlet<_>| {
        let send = |batch: Batch| outlet.send((batch.triples().len(), convert(batch)));
        let restored =
            |quads: Vec<Quad>| Vec::from_iter(quads.into_iter().map(|it| layout.restore(it)));
        match &keys {
            Keys::Dictionary(keys) => {
                let start = task as u64 * TRIPLES_PER_TASK;
                let quads = sorted.read(start..sorted.len().min(start + TRIPLES_PER_TASK))?;
                make_batches(&restored(quads), |id| keys.find(id), &document, &storage, send)
            }
            Keys::OwnBlocks(tasks) => {
                let (keys, quads) =
                    (KeysById::load(&tasks[task])?, sorted.read_within(&tasks[task].interval)?);
                make_batches(&restored(quads), |id| keys.find(id), &document, &storage, send)
            }
        }
    })
}

/// Every triple of a batch belongs to a document, and sorted ones no longer know theirs.
fn whole_graph(graph: &Graph) -> Document {
    let (name, has_graphs) = ("the sorted graph".into(), graph.has_names());
    Document::new(
        Arc::new(Source { name, iri: None, base: None, identity: 0, has_graphs, is_graph: false }),
        None,
    )
}

/// A whole dictionary in memory.
struct LoadedKeys {
    /// Each block with the range of its ids.
    blocks: Vec<(Range<u64>, Arc<KeyBlock>)>,
    /// The block that holds each multiple of [`Self::STRIDE`], which saves a binary search.
    shortcuts: Vec<usize>,
}

impl LoadedKeys {
    const STRIDE: u64 = 128;

    fn new(keys: &KeyList) -> Result<Self, Fault> {
        let blocks = keys.entries().par_iter().map(|entry| {
            entry.block.load().map(|block| (entry.start..entry.start + block.len() as u64, block))
        });
        let blocks: Vec<_> = blocks.collect::<Result<_, _>>()?;
        let mut shortcuts = Vec::new();
        for (index, (ids, _)) in blocks.iter().enumerate() {
            shortcuts.resize(ids.end.div_ceil(Self::STRIDE) as usize, index);
        }
        Ok(Self { blocks, shortcuts })
    }

    #[inline]
    fn find(&self, id: u64) -> (&KeyBlock, usize) {
        let mut index = self.shortcuts[(id / Self::STRIDE) as usize];
        while self.blocks[index].0.end <= id {
            index += 1;
        }
        let (ids, block) = &self.blocks[index];
        (block, (id - ids.start) as usize)
    }
}
