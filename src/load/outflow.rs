//! Takes the batches of one group to the consumer.

use std::sync::Arc;

use super::Stopped;
use super::delivery::{Message, Outlet};
use super::schedule::{Rank, Runner};
use super::shared::Shared;
use crate::batch::Batch;

/// Where the batches of a text go.
pub(super) trait Sink {
    fn deliver(&mut self, batch: Batch) -> Result<(), Stopped>;

    /// Fails once no more batches are wanted.
    fn check(&self) -> Result<(), Stopped>;
}

pub(super) struct Outflow<'a> {
    pub shared: &'a Arc<Shared>,
    pub runner: &'a mut Runner,
    pub rank: &'a Rank,
    pub outlet: &'a Outlet,
}

impl Sink for Outflow<'_> {
    fn deliver(&mut self, batch: Batch) -> Result<(), Stopped> {
        let Shared { scheduler, finisher, .. } = &**self.shared;
        if !self.shared.options().keep_going
            && let Some(fault) = batch.first_failure()
        {
            scheduler.first_failure.note(self.rank, fault);
        }
        let message = if finisher.is_costly() && scheduler.helpers() > 0 {
            let (home, shared) = (Some(batch.maker()), self.shared.clone());
            let finish = move |_: &mut _| Message::Ready(shared.finisher.finish(batch));
            Message::Nested(scheduler.spawn(home, finish))
        } else {
            Message::Ready(finisher.finish(batch))
        };
        self.runner.send(self.outlet, message)
    }

    fn check(&self) -> Result<(), Stopped> {
        self.shared.scheduler.check(self.rank)
    }
}
