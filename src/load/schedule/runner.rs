//! How a worker waits: it runs tasks in the meantime.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crossbeam_channel::{Receiver, bounded, select_biased};

use super::{Scheduler, TaskParser};
use crate::load::Stopped;
use crate::load::delivery::{Message, Outlet};
use crate::load::statistics::thread_cpu_time;

/// One worker's access to the scheduler.
pub(in crate::load) struct Runner {
    pub scheduler: Arc<Scheduler>,
    /// The CPU time that this worker has spent on work that any other could have done.
    pub parallel_time: Duration,
    parser: TaskParser,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaited {
    Work,
    Consumer,
}

/// What ended a wait.
enum Wake<T> {
    Ready(T),
    Task,
    Stopped,
}

impl<T, E> From<Result<T, E>> for Wake<T> {
    fn from(outcome: Result<T, E>) -> Self {
        outcome.map_or(Self::Stopped, Self::Ready)
    }
}

impl Runner {
    pub fn new(scheduler: Arc<Scheduler>) -> Self {
        Self { scheduler, parallel_time: Duration::ZERO, parser: None }
    }

    fn run_tasks_until<T>(
        &mut self,
        awaited: Awaited,
        mut wait: impl FnMut(&Scheduler) -> Wake<T>,
    ) -> Result<T, Stopped> {
        // Without order, all groups wait for the same consumer. If each counted on the others as
        // helpers, each would work ahead for all threads.
        let helper = usize::from(awaited == Awaited::Work || self.scheduler.is_ordered);
        self.scheduler.waiting.fetch_add(helper, Relaxed);
        let outcome = loop {
            match wait(&self.scheduler) {
                Wake::Ready(value) => break Ok(value),
                Wake::Stopped => break Err(Stopped),
                Wake::Task => self.run_task(),
            }
        };
        self.scheduler.waiting.fetch_sub(helper, Relaxed);
        outcome
    }

    fn run_task(&mut self) {
        if let Some(task) = self.scheduler.tasks.take() {
            let start = thread_cpu_time();
            task(&mut self.parser);
            self.parallel_time += thread_cpu_time() - start;
        }
    }

    pub fn send(&mut self, Outlet { sender, .. }: &Outlet, value: Message) -> Result<(), Stopped> {
        let mut value = match sender.try_send(value) {
            Ok(()) => return Ok(()),
            Err(error) => Some(error.into_inner()),
        };
        self.run_tasks_until(Awaited::Consumer, |scheduler| {
            select_biased! {
                recv(scheduler.cancellation.signal) -> _ => Wake::Stopped,
                send(sender, value.take().expect("a value is sent once")) -> sent => sent.into(),
                recv(scheduler.tasks.tickets) -> _ => Wake::Task,
            }
        })
    }

    pub fn receive<T>(&mut self, receiver: &Receiver<T>) -> Result<T, Stopped> {
        self.receive_from(Awaited::Work, receiver)
    }

    pub fn wait_for_room(&mut self, grant: &Receiver<()>) -> Result<(), Stopped> {
        self.receive_from(Awaited::Consumer, grant)
    }

    fn receive_from<T>(&mut self, awaited: Awaited, receiver: &Receiver<T>) -> Result<T, Stopped> {
        receiver.try_recv().or_else(|_| {
            self.run_tasks_until(awaited, |scheduler| {
                select_biased! {
                    recv(scheduler.cancellation.signal) -> _ => Wake::Stopped,
                    recv(receiver) -> value => value.into(),
                    recv(scheduler.tasks.tickets) -> _ => Wake::Task,
                }
            })
        })
    }

    /// Waits for new work on either channel. Tasks come first, as someone is waiting for them.
    pub fn idle<T>(&mut self, [first, second]: [&Receiver<T>; 2]) -> Result<T, Stopped> {
        self.run_tasks_until(Awaited::Work, |scheduler| {
            select_biased! {
                recv(scheduler.cancellation.signal) -> _ => Wake::Stopped,
                recv(scheduler.tasks.tickets) -> _ => Wake::Task,
                recv(first) -> work => work.into(),
                recv(second) -> work => work.into(),
            }
        })
    }

    /// The outlet for a piece of work whose output belongs at this point of `outlet`.
    pub fn branch(&mut self, outlet: &Outlet) -> Result<Outlet, Stopped> {
        if !self.scheduler.is_ordered {
            return Ok(outlet.clone());
        }
        let (sender, receiver) = bounded(self.scheduler.queue_length());
        let account = outlet.account.branch();
        self.send(outlet, Message::Branch(receiver, account.clone()))?;
        Ok(Outlet { sender, account })
    }
}
