//! Collects batches into runs, and makes a graph of the runs.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;
use std::{fmt, mem};

use super::prefixes::Prefixes;
use super::sort::{Dictionary, MOST_AT_ONCE, OpenRun, Run, RunStores};
use super::store::{Access, List};
use super::threads::{Sorter, guarded};
use super::workspace::Workspace;
use super::{Graph, GraphNames, GraphOptions, Handle, Naming, Numbered};
use crate::batch::{Batch, Span};
use crate::fault::{Code, Fault};
use crate::load::thread_cpu_time;
use crate::sync::lock;

/// Makes a [`Graph`] of the batches that are added to it, from any number of threads.
///
/// Clones add to the same graph. Add each batch on the worker that has filled it:
///
/// ```
/// use rdfbulk::graph::{Builder, GraphOptions};
/// use rdfbulk::{Input, Loader, Options};
///
/// let builder = Builder::new(&GraphOptions::default())?;
/// let shared = builder.clone();
/// let add = move |batch| shared.add(&batch).map(|()| batch);
/// for added in Loader::start_with([Input::path("examples/library.rdf")], &Options::default(), add)? {
///     let batch = added.flatten()?;
///     batch.warnings().iter().for_each(|warning| eprintln!("{warning}"));
/// }
/// assert!(builder.finish()?.counts().triples > 0);
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
#[derive(Clone)]
pub struct Builder {
    shared: Arc<Shared>,
    sorter: Sorter,
}

struct Shared {
    workspace: Arc<Workspace>,
    names: GraphNames,
    /// A batch has had named graphs.
    has_own_names: AtomicBool,
    stores: RunStores,
    prefixes: Mutex<Prefixes>,
    state: Mutex<State>,
    /// Signals that a run is idle again.
    returned: Condvar,
}

/// The sorted keys of a run, and its triples.
type FullRun = (List, Run);

#[derive(Default)]
struct State {
    /// With the thread that last filled each. The empty ones come first.
    idle: Vec<(ThreadId, OpenRun)>,
    /// Runs that are being filled or sorted.
    busy: usize,
    sorted: Vec<FullRun>,
    /// Why nothing more can be added.
    end: Option<Fault>,
}

impl Builder {
    /// Starts an empty graph, and a private pool of threads for it.
    ///
    /// # Errors
    /// Those of [`GraphOptions::validate`], and [`Code::Io`] if no thread can be started.
    pub fn new(options: &GraphOptions) -> Result<Self, Fault> {
        options.validate()?;
        let workspace = Arc::new(Workspace::new(options));
        let sorter = Sorter::new(workspace.clone())?;
        let shared = Shared {
            stores: RunStores {
                keys: workspace.store(Access::InParts),
                quads: workspace.store(Access::Whole),
            },
            workspace,
            names: options.names.clone(),
            has_own_names: false.into(),
            prefixes: Mutex::default(),
            state: Mutex::default(),
            returned: Condvar::new(),
        };
        Ok(Self { shared: Arc::new(shared), sorter })
    }

    /// A handle for progress and cancellation, which also serves the finished graph.
    pub fn handle(&self) -> Handle {
        self.shared.workspace.handle.clone()
    }

    /// Adds the triples of a batch, with their graph names. It waits while the sorting threads are behind.
    ///
    /// # Errors
    /// [`Code::Io`] if a temporary file cannot be written, which may show only in a later call, and
    /// [`Code::Cancelled`]. Every call after that gives the same error.
    /// [`Code::InvalidArgument`] if a clone of this builder has finished the graph.
    pub fn add(&self, batch: &Batch) -> Result<(), Fault> {
        self.add_filtered(batch, |_| true)
    }

    /// Adds those triples of a batch whose index in [`Batch::triples`] `keep` accepts.
    pub(crate) fn add_filtered(
        &self,
        batch: &Batch,
        mut keep: impl FnMut(usize) -> bool,
    ) -> Result<(), Fault> {
        let longest = batch.records().iter().map(|it| it.length).max().unwrap_or(0) as usize;
        self.shared.workspace.note_term(longest);
        let mut lease = Lease::take(&self.shared, batch)?;
        // A run may be overfilled by the triples that are added in one go.
        let at_once =
            (self.shared.workspace.run_size() / (32 * (longest + 64))).clamp(1, MOST_AT_ONCE);
        let mut kept = Vec::with_capacity(at_once);
        lock(&self.shared.prefixes).add(batch);
        if batch.has_named_graphs() {
            self.shared.has_own_names.store(true, Relaxed);
        }
        for span in batch.spans().iter().filter(|span| !span.triples().is_empty()) {
            let name = self.name_of(span);
            lease.run.set_graph(name.as_deref());
            for start in span.triples().step_by(at_once) {
                kept.clear();
                kept.extend(
                    (start..span.triples().end.min(start + at_once)).filter(|&it| keep(it)),
                );
                if lease.run.is_full() {
                    self.sorter.spawn(|| lease.sort());
                    lease = Lease::take(&self.shared, batch)?;
                    lease.run.set_graph(name.as_deref());
                }
                lease.run.add(batch, &kept);
            }
        }
        Ok(())
    }

    fn name_of(&self, span: &Span) -> Option<String> {
        match &self.shared.names {
            GraphNames::None => None,
            GraphNames::Fixed(name) => Some(name.clone()),
            GraphNames::OfDocument => span.document().graph_name(),
        }
    }

    /// Gives the terms their ids, sorts the triples and drops duplicates.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    pub fn finish(self) -> Result<Graph, Fault> {
        self.number().and_then(Graph::new)
    }

    /// Gives the terms their ids, and leaves the triples to be sorted in the order that is needed.
    pub(crate) fn number(self) -> Result<Numbered, Fault> {
        let Shared { workspace, stores, names, has_own_names, prefixes, .. } = &*self.shared;
        let (mut open, mut sorted) = self.shared.close()?;
        open.retain(|run| !run.is_empty());
        sorted.extend(self.sorter.map(open, |_| 0, |mut run| run.sort(workspace, stores))?);
        sorted.sort_by_cached_key(|(keys, _)| Reverse(keys.largest_block()));
        let (keys, runs) = sorted.into_iter().unzip();
        let dictionary = Dictionary::merge(&self.sorter, keys)?;
        let naming = match names {
            _ if has_own_names.load(Relaxed) => Naming::Own,
            GraphNames::None => Naming::None,
            GraphNames::Fixed(_) | GraphNames::OfDocument => Naming::Assigned,
        };
        let prefixes = lock(prefixes).sorted().into();
        Ok(Numbered { dictionary, runs, prefixes, naming, sorter: self.sorter.clone() })
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("names", &self.shared.names).finish_non_exhaustive()
    }
}

impl Shared {
    /// Waits until `is_ready`, unless the building has ended.
    fn wait(&self, is_ready: impl Fn(&State) -> bool) -> Result<MutexGuard<'_, State>, Fault> {
        let waits = |state: &mut State| state.end.is_none() && !is_ready(state);
        let state = self.returned.wait_while(lock(&self.state), waits);
        let state = state.unwrap_or_else(PoisonError::into_inner);
        state.end.clone().map_or_else(|| self.workspace.handle.check(), Err)?;
        Ok(state)
    }

    /// Ends the adding, and takes the open and the sorted runs.
    fn close(&self) -> Result<(Vec<OpenRun>, Vec<FullRun>), Fault> {
        let mut state = self.wait(|state| state.busy == 0)?;
        state.end = Some(Fault::new(Code::InvalidArgument, "the graph has been finished"));
        Ok((state.idle.drain(..).map(|(_, run)| run).collect(), mem::take(&mut state.sorted)))
    }
}

/// The use of an open run, which goes back to the builder on drop.
struct Lease {
    run: OpenRun,
    filler: ThreadId,
    shared: Arc<Shared>,
}

impl Lease {
    /// A thread gets the run that it filled last, which is in its cache.
    fn take(shared: &Arc<Shared>, batch: &Batch) -> Result<Self, Fault> {
        let most = shared.workspace.open_runs();
        let filler = thread::current().id();
        let mut state = shared.wait(|state| state.busy < most)?;
        let own = state.idle.iter().rposition(|(last, _)| *last == filler);
        let any = (state.idle.len() + state.busy >= most && !state.idle.is_empty()).then_some(0);
        let mut run = own.or(any).map(|index| state.idle.remove(index).1).unwrap_or_default();
        state.busy += 1;
        drop(state);
        run.begin_batch(batch, shared.workspace.run_size());
        Ok(Self { run, filler, shared: shared.clone() })
    }

    fn sort(mut self) {
        let Shared { workspace, stores, state, .. } = &*self.shared;
        let start = thread_cpu_time();
        let outcome = guarded(|| self.run.sort(workspace, stores));
        workspace.handle.add_cpu_time(thread_cpu_time() - start, Duration::ZERO);
        match outcome {
            Ok(run) => lock(state).sorted.push(run),
            Err(fault) => drop(lock(state).end.get_or_insert(fault)),
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let mut state = lock(&self.shared.state);
        let place = if self.run.is_empty() { 0 } else { state.idle.len() };
        state.idle.insert(place, (self.filler, mem::take(&mut self.run)));
        state.busy -= 1;
        self.shared.returned.notify_all();
    }
}
