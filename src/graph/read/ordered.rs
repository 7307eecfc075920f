//! Runs numbered tasks on several threads, and yields what they make in the order of the tasks.
//!
//! The threads wait when the consumer is slow, so they are not those of the graph's pool: an
//! iterator that is put aside must not hold up another.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::fault::{Code, Fault, Result};
use crate::graph::threads::{Threads, guarded};
use crate::sync::lock;

pub(super) struct Ordered<T> {
    current: Option<Receiver<Result<T>>>,
    tasks: Receiver<Receiver<Result<T>>>,
    is_stopped: Arc<AtomicBool>,
    threads: Threads,
}

/// Where a task sends what it makes.
pub(super) struct Outlet<T>(Sender<Result<T>>);

impl<T> Outlet<T> {
    pub fn send(&self, item: T) -> Result<()> {
        self.0.send(Ok(item)).map_err(|_| Fault::new(Code::Cancelled, "the reader has gone"))
    }
}

impl<T: Send + 'static> Ordered<T> {
    /// Runs tasks `0..count`. Each can be `queue_length` items ahead of the consumer.
    pub fn start(
        count: usize,
        workers: usize,
        queue_length: usize,
        task: impl Fn(usize, &Outlet<T>) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let (announcer, tasks) = bounded(workers + 1);
        let mut ordered =
            Self { current: None, tasks, is_stopped: Arc::default(), threads: Threads::default() };
        // Bound last, so that an early return drops it before `ordered` waits for the channel's end.
        let shared = Arc::new((Mutex::new((0..count, announcer)), task));
        for _ in 0..workers.min(count) {
            let (shared, is_stopped) = (shared.clone(), ordered.is_stopped.clone());
            let work = move || {
                let (queue, task) = &*shared;
                // A task is taken and announced under one lock, which keeps the order.
                let take = || {
                    let (numbers, announcer) = &mut *lock(queue);
                    let (number, (sender, receiver)) = (numbers.next()?, bounded(queue_length));
                    announcer.send(receiver).ok().map(|()| (number, Outlet(sender)))
                };
                while !is_stopped.load(Relaxed)
                    && let Some((number, outlet)) = take()
                {
                    if let Err(fault) = guarded(|| task(number, &outlet)) {
                        return drop(outlet.0.send(Err(fault)));
                    }
                }
            };
            ordered.threads.spawn(work).map_err(|e| Fault::io("cannot start a thread", e))?;
        }
        Ok(ordered)
    }
}

impl<T> Iterator for Ordered<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        loop {
            if let Some(item) = self.current.as_ref().and_then(|items| items.recv().ok()) {
                return Some(item);
            }
            self.current = Some(self.tasks.recv().ok()?);
        }
    }
}

impl<T> Drop for Ordered<T> {
    /// Dropping a task's receiver ends its wait. The channel of tasks ends with the last thread.
    fn drop(&mut self) {
        self.is_stopped.store(true, Relaxed);
        self.current = None;
        self.tasks.iter().for_each(drop);
    }
}
