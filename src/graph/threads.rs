//! The threads that work on a graph.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::JoinHandle;

use crate::fault::{Code, Fault, Result};
use crate::load::spawn_thread;

/// Turns a panic into a fault.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(Fault::panicked("a sorting thread", &*panic)))
}

/// The threads of a graph. Dropping it waits for them.
pub(super) struct Pool {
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

impl Pool {
    pub fn new(workers: usize) -> Result<Self> {
        let mut threads = Threads::default();
        let rayon = rayon::ThreadPoolBuilder::new()
            .num_threads(workers)
            .spawn_handler(|worker| threads.spawn(|| worker.run()))
            .build()
            .map_err(|error| Fault::new(Code::Io, format!("cannot start a thread: {error}")))?;
        Ok(Self { rayon, _threads: threads })
    }

    /// Runs `work` on the pool, where rayon's parallel iterators use the pool's threads and the
    /// caller's stack does not matter.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.rayon.install(|| guarded(work))
    }

    /// `work` must not panic, nor own the pool.
    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.rayon.spawn_fifo(work);
    }
}
