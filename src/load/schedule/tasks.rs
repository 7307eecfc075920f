//! The queue of work that never waits, and that any idle or waiting worker may run.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use crossbeam_channel::{Receiver, Sender, unbounded};

use crate::sync::lock;

pub(super) struct Tasks<T> {
    /// Each message entitles its receiver to one [`Self::take`].
    pub tickets: Receiver<()>,
    issuer: Sender<()>,
    /// With the thread whose cache holds the task's data.
    queue: Mutex<VecDeque<(Option<ThreadId>, T)>>,
}

impl<T> Tasks<T> {
    pub fn new() -> Self {
        let (issuer, tickets) = unbounded();
        Self { tickets, issuer, queue: Mutex::default() }
    }

    pub fn add(&self, home: Option<ThreadId>, task: T) {
        lock(&self.queue).push_back((home, task));
        let _ = self.issuer.send(());
    }

    /// The oldest task of this thread, or else of no thread, or else of any.
    pub fn take(&self) -> Option<T> {
        let mut queue = lock(&self.queue);
        let oldest_of = |wanted| queue.iter().position(|(home, _)| *home == wanted);
        let index = oldest_of(Some(thread::current().id())).or_else(|| oldest_of(None));
        queue.remove(index.unwrap_or(0)).map(|(_, task)| task)
    }

    pub fn clear(&self) {
        let tasks = std::mem::take(&mut *lock(&self.queue));
        drop(tasks);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_takes_the_tasks_of_others_last() {
        let (me, other) = (thread::current().id(), thread::spawn(|| {}).thread().id());
        let tasks = Tasks::new();
        for (task, home) in [Some(other), None, Some(me), None, Some(me)].into_iter().enumerate() {
            tasks.add(home, task);
        }
        let order: Vec<_> = tasks.tickets.try_iter().filter_map(|()| tasks.take()).collect();
        assert_eq!(order, [2, 4, 1, 3, 0]);
    }
}
