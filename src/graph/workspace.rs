//! The division of a graph's memory.
//!
//! One part is divided among the workers, and the sizes of runs, blocks and merges follow from one
//! worker's share. One is left for the entries that find the data in the temporary file. The rest
//! holds the data that is kept in memory (see `store`).

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::sort::{MOST_AT_ONCE, MOST_RUN_TERMS, TERM_SIZE};
use super::store::{Access, Reservation, Room, Sizes, Store};
use super::{GraphOptions, Handle};

/// With less memory than this for each, more threads would only make more runs.
const LEAST_MEMORY_PER_WORKER: usize = 8 << 20;
/// Runs of this size stay in the processor's cache.
const SMALL_RUN: usize = 4 << 20;
const LARGEST_RUN: usize = 64 << 20;
const _: () = assert!(LARGEST_RUN / TERM_SIZE + 8 * MOST_AT_ONCE < MOST_RUN_TERMS);
/// Runs begin to grow when there are about this many.
const SMALL_RUN_COUNT: u64 = 1024;

pub(super) struct Workspace {
    pub handle: Handle,
    pub workers: usize,
    /// The bytes that all workers together may use for their tasks.
    pub working: usize,
    pub sizes: Sizes,
    room: Arc<Room>,
    /// The size of all runs so far.
    collected: AtomicU64,
    longest_term: AtomicUsize,
}

impl Workspace {
    pub fn new(options: &GraphOptions) -> Self {
        let memory = usize::try_from(options.memory_or_default()).unwrap_or(usize::MAX / 2);
        let workers = options.thread_count().min((memory / LEAST_MEMORY_PER_WORKER).max(2));
        let working = (memory / 8 * 5).min(workers.saturating_mul(2 * LARGEST_RUN));
        let for_entries = memory / 8;

        // A merge holds a block and a page of each input. Small ones let it take many inputs, and
        // large pages suit the disk.
        let share = working / workers;
        let page = (share / 2048).max(4 << 10).min(share / 16).max(64);
        let page = 1 << page.ilog2();
        let sizes = Sizes {
            block: page.min(16 << 10),
            page,
            small_segments: (for_entries as u64 / 2048).max(16),
        };
        let directory = options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let handle = Handle::new();
        let room = Room::new(memory - working - for_entries, sizes, directory, handle.clone());
        Self {
            handle,
            workers,
            working,
            sizes,
            room: Arc::new(room),
            collected: 0.into(),
            longest_term: 0.into(),
        }
    }

    pub fn store(&self, access: Access) -> Store {
        Store::new(self.room.clone(), access)
    }

    /// Takes memory from the part that holds data, if so much is free.
    pub fn reserve(&self, size: usize) -> Option<Reservation> {
        self.room.reserve(size)
    }

    pub fn spilled_bytes(&self) -> u64 {
        self.room.spilled_bytes()
    }

    pub fn note_run(&self, size: usize) {
        self.collected.fetch_add(size as u64, Relaxed);
    }

    /// Makes room for the copies of a long term that each thread of the load may hold.
    pub fn note_term(&self, length: usize) {
        const COPIES: usize = 6;
        let growth = length.saturating_sub(self.longest_term.fetch_max(length, Relaxed));
        self.room.set_aside(growth.saturating_mul(COPIES * self.workers));
    }

    /// The bytes that one worker may use for the task in hand.
    pub fn share(&self) -> usize {
        self.working / self.workers
    }

    /// The threads that can work at once if each needs `weight` bytes. Only huge terms make them
    /// fewer than the workers.
    pub fn threads_for(&self, weight: usize) -> usize {
        (self.working / weight.max(1)).clamp(1, self.workers)
    }

    /// The tasks into which a step is cut, so that all workers end at about the same time.
    pub fn tasks(&self) -> usize {
        if self.workers == 1 { 1 } else { 8 * self.workers }
    }

    /// Each worker can fill one run while another is being sorted. A run may end with a huge term,
    /// which is copied while it is stored.
    pub fn open_runs(&self) -> usize {
        let longest_term = self.longest_term.load(Relaxed);
        let weight = self.run_size() + 3 * longest_term.saturating_sub(self.run_size() / 32);
        (self.working / weight).clamp(2, 2 * self.workers)
    }

    /// The size at which a run is sorted. It grows with the input, to keep the runs few, and does
    /// so in large steps, since each step takes new buffers.
    pub fn run_size(&self) -> usize {
        let wanted = (self.collected.load(Relaxed) / SMALL_RUN_COUNT).min(LARGEST_RUN as u64);
        (wanted as usize).max(SMALL_RUN).next_power_of_two().min(self.share() / 2)
    }
}
