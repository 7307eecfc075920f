//! Shares work out among the workers of a load, and stops it.

mod backlog;
mod calls;
mod cancellation;
mod failure;
mod listing;
mod runner;
mod tasks;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::ThreadId;

use crossbeam_channel::{Receiver, bounded};

pub(super) use backlog::{Account, Charge};
pub(super) use calls::{Call, Calls};
pub(super) use cancellation::Cancellation;
pub(super) use failure::{FirstFailure, Rank};
pub(super) use listing::{Group, Listing, PendingGroup};
pub(super) use runner::Runner;
use tasks::Tasks;

use super::Stopped;
use crate::input::Spawner;
use crate::syntax::Parser;

/// A worker's parser for tasks, which may run while its main parser is in mid-document.
pub(super) type TaskParser = Option<Box<Parser>>;

type Task = Box<dyn FnOnce(&mut TaskParser) + Send>;

pub(super) struct Scheduler {
    pub threads: usize,
    pub cancellation: Arc<Cancellation>,
    pub first_failure: FirstFailure,
    /// Documents are delivered in input order.
    is_ordered: bool,
    tasks: Tasks<Task>,
    /// Workers that would run a task, except those whose wait shows that the consumer is behind.
    waiting: AtomicUsize,
}

impl Scheduler {
    pub fn new(threads: usize, is_ordered: bool) -> Self {
        Self {
            threads,
            cancellation: Arc::new(Cancellation::new()),
            first_failure: FirstFailure::default(),
            is_ordered,
            tasks: Tasks::new(),
            waiting: 0.into(),
        }
    }

    /// The messages that may wait in one channel. An ordered load has as many channels, whose
    /// slots alone would grow with the square of the threads.
    pub fn queue_length(&self) -> usize {
        (2 * self.threads + 2).min(512)
    }

    /// The waiting workers that one driver of a group can count on. A group that the consumer has
    /// yet to reach gets none: what they did for it could only wait, in memory that the earliest
    /// group needs.
    pub fn helpers(&self) -> usize {
        if backlog::is_ahead_of_consumer() {
            return 0;
        }
        let waiting = self.waiting.load(Relaxed);
        waiting.div_ceil(self.threads.saturating_sub(waiting).max(1))
    }

    /// Queues a task, best run by `home`, and returns the channel on which its result comes.
    pub fn spawn<T: Send + 'static>(
        &self,
        home: Option<ThreadId>,
        task: impl FnOnce(&mut TaskParser) -> T + Send + 'static,
    ) -> Receiver<T> {
        let (sender, receiver) = bounded(1);
        self.tasks.add(home, Box::new(move |parser| drop(sender.send(task(parser)))));
        receiver
    }

    /// Refuses work that comes after a failure. Work before it goes on, so that the error which is
    /// reported does not depend on timing.
    pub fn check(&self, rank: &Rank) -> Result<(), Stopped> {
        if self.cancellation.is_raised() || self.first_failure.supersedes(rank) {
            return Err(Stopped);
        }
        Ok(())
    }

    /// Drops the tasks that were never run. They may refer to the load, and would keep it alive.
    pub fn discard_tasks(&self) {
        self.tasks.clear();
    }
}

impl Spawner for Scheduler {
    fn spawn(&self, task: Box<dyn FnOnce() + Send>) {
        self.tasks.add(None, Box::new(|_| task()));
    }

    fn threads(&self) -> usize {
        self.threads
    }

    fn helpers(&self) -> usize {
        self.helpers()
    }
}
