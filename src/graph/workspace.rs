//! What all work on one graph shares: its threads, and the division of its memory.
//!
//! Half of the memory is for blocks that are kept (see `store`). The other half is divided among
//! the workers, and the sizes of runs, blocks and merges follow from one worker's share.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use super::store::{Budget, Store};
use super::{GraphOptions, Handle, default_memory};
use crate::fault::{Code, Fault, Result};
use crate::load::spawn_thread;

/// With less memory than this for each, more threads would only make more runs.
const LEAST_MEMORY_PER_WORKER: usize = 8 << 20;
/// Runs of this size stay in the processor's cache.
const SMALL_RUN: usize = 16 << 20;
/// It keeps a run's ids within 32 bits, and its sorting short enough to wait for.
const LARGEST_RUN: usize = 256 << 20;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns a panic into a fault.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(Fault::panicked("a sorting thread", &*panic)))
}

pub(super) struct Workspace {
    pub handle: Handle,
    pub workers: usize,
    memory: usize,
    budget: Arc<Budget>,
    /// The size of all runs so far.
    collected: AtomicU64,
}

impl Workspace {
    pub fn new(options: &GraphOptions) -> Self {
        let handle = Handle::new();
        let memory = if options.memory == 0 { default_memory() } else { options.memory };
        let memory = usize::try_from(memory).unwrap_or(usize::MAX / 2);
        let directory = options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        Self {
            workers: options.thread_count().min((memory / LEAST_MEMORY_PER_WORKER).max(2)),
            memory,
            budget: Arc::new(Budget::new(memory / 2, directory, handle.clone())),
            handle,
            collected: 0.into(),
        }
    }

    /// A place for blocks that will be dropped at about the same time.
    pub fn store(&self) -> Store {
        Store::new(self.budget.clone())
    }

    pub fn spilled_bytes(&self) -> u64 {
        self.budget.spilled_bytes()
    }

    pub fn note_run(&self, size: usize) {
        self.collected.fetch_add(size as u64, Relaxed);
    }

    fn collected_per(&self, parts: usize) -> usize {
        usize::try_from(self.collected.load(Relaxed) / parts as u64).unwrap_or(usize::MAX)
    }

    /// The bytes that one worker may use for the task in hand.
    pub fn share(&self) -> usize {
        self.memory / 2 / self.workers
    }

    /// Each worker can fill one run while another is being sorted.
    pub fn open_runs(&self) -> usize {
        2 * self.workers
    }

    /// The size at which a run is sorted. It grows with the input, to keep the runs few.
    pub fn run_size(&self) -> usize {
        self.collected_per(32).clamp(SMALL_RUN, LARGEST_RUN).min(self.share() / 2)
    }

    /// Small blocks let a merge take many inputs. But each has an entry in memory, so they grow
    /// when the input is thousands of times larger than the memory.
    pub fn block_size(&self) -> usize {
        let usual = (self.share() / 1024).clamp(4 << 10, 64 << 10);
        usual.max(self.collected_per(self.memory / 1024)).min(self.share() / 16)
    }

    /// The most inputs of one merge. A task holds about three blocks of each, and sorts a copy.
    pub fn fan_in(&self) -> usize {
        (self.share() / (8 * self.block_size())).clamp(2, 1024)
    }

    /// The most that may be read back from temporary files to be used by all workers at once.
    pub fn room_for_dictionary(&self) -> usize {
        self.memory / 3
    }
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
