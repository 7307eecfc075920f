//! Runs tasks on several threads, and yields what they make in the order of the tasks.
//!
//! The threads wait when the consumer is slow, so they are not those of the graph's pool: an
//! iterator that is put aside must not hold up another.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::fault::{Code, Fault, Result};
use crate::graph::Handle;
use crate::graph::threads::{Threads, guarded};
use crate::load::thread_cpu_time;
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
    /// Each task can be `queue_length` items ahead of the consumer.
    pub fn start<I: Iterator + Send + 'static>(
        tasks: I,
        (workers, queue_length): (usize, usize),
        handle: &Handle,
        run: impl Fn(I::Item, &Outlet<T>) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let (announcer, announced) = bounded(workers + 1);
        let (is_stopped, threads) = (Arc::default(), Threads::default());
        let mut ordered = Self { current: None, tasks: announced, is_stopped, threads };
        // Bound last, so that an early return drops it before `ordered` waits for the channel's end.
        let shared = Arc::new((Mutex::new((tasks, announcer)), run));
        for _ in 0..workers {
            let (shared, is_stopped) = (shared.clone(), ordered.is_stopped.clone());
            let handle = handle.clone();
            let work = move || {
                let ((queue, run), mut serial) = (&*shared, Duration::ZERO);
                // A task is taken and announced under one lock, which keeps the order.
                let mut take = || {
                    let ((tasks, announcer), start) = (&mut *lock(queue), thread_cpu_time());
                    let task = guarded(|| Ok(tasks.next())).transpose()?;
                    let (sender, receiver) = bounded(queue_length);
                    announcer.send(receiver).ok()?;
                    serial += thread_cpu_time() - start;
                    Some((task, Outlet(sender)))
                };
                while !is_stopped.load(Relaxed)
                    && let Some((task, outlet)) = take()
                {
                    if let Err(fault) = guarded(|| run(task?, &outlet)) {
                        return drop(outlet.0.send(Err(fault)));
                    }
                }
                handle.add_cpu_time(thread_cpu_time(), serial);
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
