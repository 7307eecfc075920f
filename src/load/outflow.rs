//! Takes the batches of one group to the consumer.

use std::sync::Arc;

use crossbeam_channel::bounded;

use super::Stopped;
use super::delivery::{Message, Outlet};
use super::schedule::{Charge, Rank, Runner};
use super::shared::Shared;
use crate::batch::{Batch, Document};
use crate::input::WatchedFile;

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
    /// Set while batches are sent in bundles.
    pub bundle: Option<Vec<Message>>,
    /// Set while a mapped file is read.
    pub guard: Option<Guard>,
}

/// Stops the batches of a mapped file once it has changed, since they may be made of anything.
pub(super) struct Guard {
    pub file: Arc<WatchedFile>,
    /// The document that the batches so far have begun and not ended.
    pub open: Option<Document>,
}

impl Guard {
    fn admit(&mut self, batch: &Batch) -> Result<(), Stopped> {
        self.file.check().map_err(|_| Stopped)?;
        if let Some(last) = batch.spans().last() {
            self.open = last.outcome().is_none().then(|| last.document().clone());
        }
        Ok(())
    }
}

/// Waking the consumer is most of what a driver does for a batch, so it does that for several.
const BUNDLE_LENGTH: usize = 4;

impl Outflow<'_> {
    /// Runs `read`, which must never wait for its input, with its batches sent in bundles.
    pub fn bundled(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        self.bundle = Some(Vec::new());
        let outcome = read(self);
        let sent = self.send_bundle();
        self.bundle = None;
        outcome.and(sent)
    }

    fn send_bundle(&mut self) -> Result<(), Stopped> {
        let Some(bundle) = self.bundle.as_mut().filter(|bundle| !bundle.is_empty()) else {
            return Ok(());
        };
        let (sender, receiver) = bounded(bundle.len());
        bundle.drain(..).for_each(|message| drop(sender.send(message)));
        drop(sender);
        self.runner.send(self.outlet, Message::Nested(receiver))
    }

    /// Waits until the consumer is not too far behind for one more delivery.
    fn make_room(&mut self, bytes: usize) -> Result<Charge, Stopped> {
        self.outlet.account.charge(bytes, |grant| {
            // The room may be taken by the bundle.
            self.send_bundle()?;
            self.runner.wait_for_room(grant)
        })
    }

    fn send(&mut self, message: Message) -> Result<(), Stopped> {
        // A consumer with batches to take is awake. A lone worker needs its buffers back while
        // they are in its cache, and so does one that converts.
        let Shared { scheduler, finisher, .. } = &**self.shared;
        let pays =
            || self.outlet.sender.is_empty() && scheduler.helpers() > 0 && !finisher.is_costly();
        let Some(bundle) = self.bundle.as_mut().filter(|it| !it.is_empty() || pays()) else {
            return self.runner.send(self.outlet, message);
        };
        bundle.push(message);
        if bundle.len() < BUNDLE_LENGTH { Ok(()) } else { self.send_bundle() }
    }
}

impl Sink for Outflow<'_> {
    fn deliver(&mut self, batch: Batch) -> Result<(), Stopped> {
        self.guard.iter_mut().try_for_each(|guard| guard.admit(&batch))?;
        let Shared { scheduler, finisher, .. } = &**self.shared;
        if !self.shared.options().keep_going
            && let Some(fault) = batch.first_failure()
        {
            scheduler.first_failure.note(self.rank, fault);
        }
        let charge = self.make_room(finisher.expected_size(&batch))?;
        let message = if finisher.is_costly() && scheduler.helpers() > 0 {
            let (home, shared) = (Some(batch.maker()), self.shared.clone());
            let finish = move |_: &mut _| shared.finisher.finish(batch, charge);
            Message::Nested(scheduler.spawn(home, finish))
        } else {
            finisher.finish(batch, charge)
        };
        self.send(message)
    }

    fn check(&self) -> Result<(), Stopped> {
        self.shared.scheduler.check(self.rank)
    }
}
