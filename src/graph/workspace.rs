//! The division of a graph's memory.
//!
//! Half of the memory is for blocks that are kept (see `store`). The other half is divided among
//! the workers, and the sizes of runs, blocks and merges follow from one worker's share.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::store::{Budget, Store};
use super::{GraphOptions, Handle, default_memory};

/// With less memory than this for each, more threads would only make more runs.
const LEAST_MEMORY_PER_WORKER: usize = 8 << 20;
/// Runs of this size stay in the processor's cache.
const SMALL_RUN: usize = 8 << 20;
/// It keeps a run's ids within 32 bits, and its sorting short enough to wait for.
const LARGEST_RUN: usize = 256 << 20;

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

    /// The size at which a run is sorted. It grows with the input, to keep the runs few, and does
    /// so in large steps, since each step takes new buffers.
    pub fn run_size(&self) -> usize {
        let wanted = self.collected_per(32).clamp(SMALL_RUN, LARGEST_RUN);
        wanted.next_power_of_two().min(self.share() / 2)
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
