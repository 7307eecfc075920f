//! The threads that work on a graph.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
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

    /// Begins the tasks in their order, each as soon as a thread is free and the working memory has
    /// room for the bytes of its `weight`. Each task is dropped when it is done, and so frees its input.
    pub(super) fn map<T: Send, R: Send>(
        &self,
        tasks: impl IntoIterator<Item = T>,
        weight: impl Fn(&T) -> usize,
        work: impl Fn(T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let Workspace { workers, working, ref handle, .. } = *self.workspace;
        let tasks = Vec::from_iter(tasks.into_iter().map(|it| (weight(&it).min(working), it)));
        let threads = workers.min(tasks.len());
        let queue = Mutex::new(tasks.into_iter().enumerate());
        let (free, freed) = (Mutex::new(working), Condvar::new());
        let (done, failure) = (Mutex::new(Vec::new()), OnceLock::new());
        // The queue stays locked while a task waits, so lighter ones cannot keep it waiting.
        let take = || {
            let mut queue = lock(&queue);
            let (index, (weight, task)) = queue.next().filter(|_| failure.get().is_none())?;
            let waited = freed.wait_while(lock(&free), |free| *free < weight);
            *waited.unwrap_or_else(PoisonError::into_inner) -= weight;
            Some((index, weight, task))
        };
        let run_tasks = |_: &_| {
            while let Some((index, weight, task)) = take() {
                let start = thread_cpu_time();
                match guarded(|| work(task)) {
                    Ok(result) => lock(&done).push((index, result)),
                    Err(fault) => drop(failure.set(fault)),
                }
                *lock(&free) += weight;
                freed.notify_one();
                // Work that leaves threads idle would take as long with more of them.
                let (time, at_once) =
                    (thread_cpu_time() - start, threads.min(working / weight.max(1)));
                let serial = if at_once < workers { time / at_once as u32 } else { Duration::ZERO };
                handle.add_cpu_time(time, serial);
            }
        };
        self.pool.rayon.in_place_scope(|scope| (0..threads).for_each(|_| scope.spawn(run_tasks)));
        failure.into_inner().map_or(Ok(()), Err)?;

        let mut done = std::mem::take(&mut *lock(&done));
        done.sort_unstable_by_key(|&(index, _)| index);
        Ok(done.into_iter().map(|(_, result)| result).collect())
    }

    /// `work` must not panic, nor own a sorter.
    pub(super) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.pool.rayon.spawn_fifo(work);
    }
}
