//! The threads that work on a graph.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;

use super::workspace::Workspace;
use crate::fault::{Code, Fault, Result};
use crate::load::{spawn_thread, thread_cpu_time};
use crate::sync::lock;

/// Turns a panic into a fault.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(Fault::panicked("a sorting thread", &*panic)))
}

/// The memory and the threads of a graph. Dropping the last clone waits for the threads.
#[derive(Clone)]
pub(crate) struct Sorter {
    pub(super) workspace: Arc<Workspace>,
    pool: Arc<Pool>,
}

struct Pool {
    /// Dropped first, which tells the threads to end.
    rayon: rayon::ThreadPool,
    _threads: Threads,
}

/// Threads that are joined on drop.
#[derive(Default)]
pub(super) struct Threads(Vec<JoinHandle<()>>);

impl Threads {
    pub fn spawn(&mut self, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
        self.0.push(spawn_thread(format!("rdfbulk-sort-{}", self.0.len()), work)?);
        Ok(())
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl Sorter {
    pub(super) fn new(workspace: Arc<Workspace>) -> Result<Self> {
        let mut threads = Threads::default();
        let rayon = rayon::ThreadPoolBuilder::new()
            .num_threads(workspace.workers)
            .spawn_handler(|worker| threads.spawn(|| worker.run()))
            .build()
            .map_err(|error| Fault::new(Code::Io, format!("cannot start a thread: {error}")))?;
        Ok(Self { workspace, pool: Arc::new(Pool { rayon, _threads: threads }) })
    }

    /// Does the tasks in their order, on as many threads as have room for `weight` bytes each. Each
    /// task is dropped when it is done, and so frees its input.
    pub(super) fn map<T: Send, R: Send>(
        &self,
        tasks: impl IntoIterator<Item = T>,
        weight: usize,
        work: impl Fn(T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let tasks = Vec::from_iter(tasks);
        let threads = self.workspace.threads_for(weight).min(tasks.len());
        let queue = Mutex::new(tasks.into_iter().enumerate());
        let (done, failure) = (Mutex::new(Vec::new()), OnceLock::new());
        let take = || lock(&queue).next().filter(|_| failure.get().is_none());
        let run_tasks = |_: &_| {
            while let Some((index, task)) = take() {
                let start = thread_cpu_time();
                match guarded(|| work(task)) {
                    Ok(result) => lock(&done).push((index, thread_cpu_time() - start, result)),
                    Err(fault) => drop(failure.set(fault)),
                }
            }
        };
        self.pool.rayon.in_place_scope(|scope| (0..threads).for_each(|_| scope.spawn(run_tasks)));
        failure.into_inner().map_or(Ok(()), Err)?;

        let mut done = std::mem::take(&mut *lock(&done));
        let total: Duration = done.iter().map(|&(_, time, _)| time).sum();
        // Work that leaves threads idle would take as long with more of them.
        let is_narrow = (1..self.workspace.workers).contains(&threads);
        let serial = if is_narrow { total / threads as u32 } else { Duration::ZERO };
        self.workspace.handle.add_cpu_time(total, serial);
        done.sort_unstable_by_key(|&(index, ..)| index);
        Ok(done.into_iter().map(|(.., result)| result).collect())
    }

    /// `work` must not panic, nor own a sorter.
    pub(super) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.pool.rayon.spawn_fifo(work);
    }
}
