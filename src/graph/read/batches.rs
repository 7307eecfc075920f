//! The triples as ordinary batches, in SPO order.

use std::iter::FusedIterator;
use std::sync::Arc;
use std::{fmt, iter, mem};

use super::convert::make_batches;
use super::loaded_keys::LoadedKeys;
use super::ordered::{Ordered, Outlet};
use crate::batch::{Batch, Document, FULL_WEIGHT, Pool, Source};
use crate::fault::Fault;
use crate::graph::sort::{Layout, TextBlock};
use crate::graph::store::{Block, Fetched, KeyBlock, List, Quad, Rows};
use crate::graph::{Graph, Handle, Naming, Numbered, Phase};

/// The bytes of blocks that make one task, and usually one batch: of ids alone, and with their keys.
const IDS_PER_TASK: usize = 10 << 10;
const TEXT_PER_TASK: usize = FULL_WEIGHT / 4;
/// The batches that a task can be ahead of the consumer.
const QUEUE_LENGTH: usize = 2;
/// The batches, plain or converted, that are in memory for each thread.
const BATCHES_PER_THREAD: usize = 10;

type Convert<T> = Box<dyn Fn(Batch) -> T + Send + Sync>;

/// An iterator over what a graph's batches are converted to. An error is its last item.
///
/// Dropping it stops its threads and waits for them.
pub struct Batches<T> {
    handle: Handle,
    state: State<T>,
}

enum State<T> {
    Unstarted(Box<Request>, Convert<T>),
    /// Each item comes with its number of triples.
    Running(Ordered<(usize, T)>),
    Ended,
}

struct Request {
    graph: Numbered,
    layout: Layout,
    /// The quads in the order of the layout, if they are at hand.
    sorted: Option<List>,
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
        let has_span_per_name = self.0.numbered.naming == Naming::Assigned;
        let (graph, sorted) = (self.0.numbered.clone(), Some(self.0.spo.clone()));
        Batches::new(Request { graph, layout: Layout::GraphLast, sorted }, move |mut batch| {
            if has_span_per_name {
                batch.split_span_by_graph();
            }
            convert(batch)
        })
    }
}

impl Numbered {
    /// Like [`Graph::batches`], but in either layout, and always with one span.
    pub fn into_batches<T>(
        self,
        layout: Layout,
        convert: impl Fn(Batch) -> T + Send + Sync + 'static,
    ) -> Batches<T> {
        Batches::new(Request { graph: self, layout, sorted: None }, convert)
    }
}

impl<T> Batches<T> {
    fn new(request: Request, convert: impl Fn(Batch) -> T + Send + Sync + 'static) -> Self {
        let handle = request.graph.handle().clone();
        Self { handle, state: State::Unstarted(Box::new(request), Box::new(convert)) }
    }
}

impl<T: Send + 'static> Iterator for Batches<T> {
    type Item = Result<T, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut running = match mem::replace(&mut self.state, State::Ended) {
            State::Unstarted(request, convert) => match start(*request, convert) {
                Ok(running) => running,
                Err(fault) => return Some(Err(fault)),
            },
            State::Running(running) => running,
            State::Ended => return None,
        };
        let handle = &self.handle;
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

fn start<T: Send + 'static>(
    Request { mut graph, layout, sorted }: Request,
    convert: Convert<T>,
) -> Result<Ordered<(usize, T)>, Fault> {
    let (workspace, document) = (graph.sorter.workspace.clone(), whole_graph(&graph));
    let largest_key = graph.dictionary.keys().largest_block();
    let (list, keys) = match (LoadedKeys::reserve(&graph), sorted) {
        (None, _) => (graph.into_text(layout)?, None),
        (Some(reservation), sorted) => {
            let (keys, sorter) = (graph.dictionary.take_keys(), graph.sorter.clone());
            let sorted = sorted.map_or_else(|| graph.into_sorted(layout.columns()), Ok)?;
            let keys = keys.into_iter().map(|(_, keys)| keys);
            (sorted, Some(LoadedKeys::new(&sorter, keys, reservation)?))
        }
    };
    workspace.handle.begin(Phase::Reading, list.len());
    // The keys may have half of the working memory, so the weight is doubled. Two threads can always
    // work, in the memory that the load has given back.
    let weight = 2 * BATCHES_PER_THREAD * FULL_WEIGHT.max(largest_key);
    let threads = workspace.threads_for(weight).max(workspace.workers.min(2));
    let storage = Arc::new(Pool::new(4 * threads));
    let tasks = tasks(list, if keys.is_some() { IDS_PER_TASK } else { TEXT_PER_TASK });
    let run = move |task: Result<Vec<Fetched>, Fault>, outlet: &Outlet<_>| {
        let blocks = task?.into_iter().map(Fetched::open).collect::<Result<Vec<_>, _>>()?;
        let send = |batch: Batch| outlet.send((batch.triples().len(), convert(batch)));
        match &keys {
            Some(keys) => {
                let quads = blocks.into_iter().flat_map(Rows::new).map(|it| layout.restore(it));
                make_batches(&Vec::from_iter(quads), |id| keys.find(id), &document, &storage, send)
            }
            None => {
                let (quads, keys) = open_text(blocks, layout);
                let find = |id: u64| (&keys[(id >> u32::BITS) as usize], id as u32 as usize);
                make_batches(&quads, find, &document, &storage, send)
            }
        }
    };
    Ordered::start(tasks, (threads, QUEUE_LENGTH), &workspace.handle, run)
}

/// The blocks of a list, in groups of at least `size` bytes.
fn tasks(list: List, size: usize) -> impl Iterator<Item = Result<Vec<Fetched>, Fault>> {
    let mut reader = list.into_reader();
    iter::from_fn(move || {
        let (mut blocks, mut bytes) = (Vec::new(), 0);
        while bytes < size {
            match reader.fetch() {
                Some(Ok(block)) => {
                    bytes += block.size();
                    blocks.push(block);
                }
                Some(Err(fault)) => return Some(Err(fault)),
                None => break,
            }
        }
        (!blocks.is_empty()).then_some(Ok(blocks))
    })
}

/// Quads whose ids are the number of a block of keys and, in the low half, an index into it.
fn open_text(blocks: Vec<Block>, layout: Layout) -> (Vec<Quad>, Vec<KeyBlock>) {
    let (mut quads, mut all_keys) = (Vec::new(), Vec::new());
    for TextBlock { rows, keys } in blocks.into_iter().map(TextBlock::new) {
        let start = (all_keys.len() as u64) << u32::BITS;
        quads.extend(rows.map(|[_, _, _, _, places @ ..]| {
            let [subject, predicate, object, graph] = layout.restore(places);
            let graph = if graph == 0 { 0 } else { start + graph };
            [start + subject - 1, start + predicate - 1, start + object - 1, graph]
        }));
        all_keys.push(keys);
    }
    (quads, all_keys)
}

/// Every triple of a batch belongs to a document, and sorted ones no longer know theirs.
fn whole_graph(graph: &Numbered) -> Document {
    let (name, has_graphs) = ("the sorted graph".into(), graph.has_names());
    Document::new(
        Arc::new(Source { name, iri: None, base: None, identity: 0, has_graphs, is_graph: false }),
        None,
    )
}
