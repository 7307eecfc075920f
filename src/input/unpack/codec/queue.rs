//! The segments of one stream that are being decoded, shared by its reader and the other workers.
//!
//! Whoever has time claims the earliest job that is free, decodes a slice of it and puts it back. So
//! the reader never depends on a task that has not started, and no task runs for long or waits.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};

use super::job::{Job, Outcome};
use super::split::Segment;
use crate::allowance::Portion;
use crate::input::bytes::{Block, Pool};
use crate::input::{Context, DECODING_PER_THREAD, Spawner};
use crate::sync::lock;

const SEGMENTS_PER_THREAD: usize = 2;
/// The blocks of text in a slice. That is usually all of a bzip2 block, so its tables stay in the
/// cache of one core.
const SLICE: usize = 4;

pub struct Queue {
    state: Mutex<State>,
    /// Tells the reader that a job was put back.
    progress: Condvar,
    spawner: Arc<dyn Spawner>,
    pool: Arc<Pool>,
    block_size: usize,
}

struct State {
    slots: VecDeque<Slot>,
    /// The number of slots that have left the queue, which is the number of the first one in it.
    removed: u64,
    /// The tasks that are queued or running.
    tasks: usize,
    /// The most workers that were lately free to help. A worker that is busy for a moment, such as
    /// with members of this very stream, should find a task when it comes back.
    helpers: usize,
    /// The most since `helpers` was last lowered.
    recent_helpers: usize,
    /// What the slots after the first hold, as of the last call of `spare_memory`.
    memory: Portion,
}

struct Slot {
    segment: Arc<Segment>,
    status: Status,
    text: VecDeque<Block>,
}

enum Status {
    New(Job),
    Paused(Job),
    Claimed,
    Ended(Outcome),
}

/// What the reader gets from the first segment.
pub enum Output {
    Text(Block),
    /// The segment has given all of its text, and has left the queue.
    Complete,
    /// It failed. These are all the segments that were in the queue, which is now empty.
    Failed(Vec<Arc<Segment>>),
    Empty,
}

impl State {
    fn capacity(&self) -> usize {
        SEGMENTS_PER_THREAD * (1 + self.helpers)
    }

    fn remove_first(&mut self) {
        self.slots.pop_front();
        self.removed += 1;
        if self.removed.is_multiple_of(self.capacity() as u64) {
            self.helpers = std::mem::take(&mut self.recent_helpers);
        }
    }

    /// The memory that is still free. It also tells the other streams what this one holds.
    fn spare_memory(&mut self, block_size: usize) -> usize {
        let mut sizes = self.slots.iter().map(|Slot { segment, status, text }| {
            let has_decoder = matches!(status, Status::Paused(_) | Status::Claimed);
            let decoder = if has_decoder { segment.decoder_memory } else { 0 };
            let blocks = text.len() + if matches!(status, Status::Claimed) { SLICE } else { 0 };
            (segment.bytes.len() + blocks * block_size).saturating_add(decoder)
        });
        // A stream needs its first slot even while it waits, so that does not count against others.
        let (first, ahead) = (sizes.next().unwrap_or(0), sizes.fold(0, usize::saturating_add));
        self.memory.resize(ahead);
        let own_limit = DECODING_PER_THREAD.saturating_mul(1 + self.helpers);
        own_limit.saturating_sub(first).saturating_sub(ahead).min(self.memory.spare())
    }

    /// The indexes of the jobs that may be claimed, the most urgent first.
    fn claimable(&mut self, block_size: usize) -> impl Iterator<Item = usize> {
        let spare = self.spare_memory(block_size);
        self.slots.iter().enumerate().filter_map(move |(index, slot)| {
            let needed = match slot.status {
                Status::New(_) => slot.segment.decoder_memory,
                Status::Paused(_) => 0,
                Status::Claimed | Status::Ended(_) => return None,
            };
            // The first job must go on whatever the others hold.
            (needed < spare || index == 0 && slot.text.len() < SLICE).then_some(index)
        })
    }
}

impl Queue {
    pub fn new(spawner: Arc<dyn Spawner>, context: &Context, block_size: usize) -> Arc<Self> {
        let (slots, removed, tasks, helpers, recent_helpers) = Default::default();
        let memory = context.decoding_ahead.take(0);
        let state = Mutex::new(State { slots, removed, tasks, helpers, recent_helpers, memory });
        let (progress, pool) = (Condvar::new(), context.decoder_pool.clone());
        Arc::new(Self { state, progress, spawner, pool, block_size })
    }

    /// Whether another segment should be added.
    pub fn has_room(&self) -> bool {
        let free_now = self.spawner.helpers();
        let mut state = lock(&self.state);
        state.recent_helpers = state.recent_helpers.max(free_now);
        state.helpers = state.helpers.max(free_now);
        state.slots.back().map(|last| last.segment.bytes.len()).is_none_or(|last| {
            state.helpers > 0
                && state.slots.len() < state.capacity()
                && state.spare_memory(self.block_size) > last
        })
    }

    pub fn push(&self, segment: Arc<Segment>, job: Job) {
        let slot = Slot { segment, status: Status::New(job), text: VecDeque::new() };
        lock(&self.state).slots.push_back(slot);
    }

    /// The next output in order. The reader decodes until there is one, and sleeps only if every job
    /// that it could take is in the hands of a running task.
    pub fn next(self: &Arc<Self>) -> Output {
        let mut state = lock(&self.state);
        loop {
            let Some(first) = state.slots.front_mut() else {
                return Output::Empty;
            };
            if let Some(block) = first.text.pop_front() {
                self.spawn_tasks(state);
                return Output::Text(block);
            }
            match first.status {
                Status::Ended(Outcome::Complete) => {
                    state.remove_first();
                    return Output::Complete;
                }
                Status::Ended(Outcome::Failed) => {
                    state.removed += state.slots.len() as u64;
                    return Output::Failed(state.slots.drain(..).map(|it| it.segment).collect());
                }
                Status::New(_) | Status::Paused(_) | Status::Claimed => {}
            }
            state = match self.claim(&mut state) {
                Some(claim) => {
                    self.spawn_tasks(state);
                    claim.decode_slice();
                    lock(&self.state)
                }
                None => self.progress.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }

    fn claim(&self, state: &mut State) -> Option<Claim<'_>> {
        let index = state.claimable(self.block_size).next()?;
        let job = match std::mem::replace(&mut state.slots[index].status, Status::Claimed) {
            Status::New(job) | Status::Paused(job) => Some(job),
            Status::Claimed | Status::Ended(_) => None,
        };
        Some(Claim { queue: self, number: state.removed + index as u64, job, text: Vec::new() })
    }

    /// Spawns a task for each job that may be claimed, up to one task for each helper.
    fn spawn_tasks(self: &Arc<Self>, mut state: MutexGuard<'_, State>) {
        let free = state.claimable(self.block_size).count();
        let count = free.min(state.helpers.saturating_sub(state.tasks));
        state.tasks += count;
        drop(state);
        for _ in 0..count {
            let task = Task(Arc::downgrade(self));
            self.spawner.spawn(Box::new(move || task.run()));
        }
    }
}

/// A job in the hands of one thread. Dropping it puts it back, as failed if its decoder panicked.
struct Claim<'a> {
    queue: &'a Queue,
    number: u64,
    job: Option<Job>,
    text: Vec<Block>,
}

impl Claim<'_> {
    fn decode_slice(mut self) {
        let Some(mut job) = self.job.take() else { return };
        while self.text.len() < SLICE
            && let Ok(Some(block)) = self.queue.pool.read(&mut job, self.queue.block_size)
        {
            self.text.push(block);
        }
        self.job = Some(job);
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let status = match self.job.take() {
            Some(job) => job.outcome.map_or(Status::Paused(job), Status::Ended),
            None => Status::Ended(Outcome::Failed),
        };
        let mut state = lock(&self.queue.state);
        // The slot is gone if an earlier one has failed.
        let index = self.number.checked_sub(state.removed);
        if let Some(slot) = index.and_then(|index| state.slots.get_mut(index as usize)) {
            slot.text.extend(self.text.drain(..));
            slot.status = status;
        }
        self.queue.progress.notify_one();
    }
}

/// A task of the load's scheduler. It does not keep the queue alive, since it may never be run.
struct Task(Weak<Queue>);

impl Task {
    fn run(self) {
        let Some(queue) = self.0.upgrade() else { return };
        let claim = queue.claim(&mut lock(&queue.state));
        if let Some(claim) = claim {
            claim.decode_slice();
            drop(self);
            // A new task lets the worker do other work first, such as parsing this text.
            queue.spawn_tasks(lock(&queue.state));
        }
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if let Some(queue) = self.0.upgrade() {
            lock(&queue.state).tasks -= 1;
        }
    }
}
