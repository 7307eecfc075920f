//! Calls idle workers to new groups.

use std::sync::{Arc, Weak};

use crossbeam_channel::{Receiver, Sender, TrySendError, bounded};

use super::listing::{Group, Listing};
use super::runner::Runner;
use crate::load::Stopped;

pub(in crate::load) enum Call {
    /// Take groups from this listing, if it still has any.
    Join(Weak<Listing>),
    Drive(Group),
}

pub(in crate::load) struct Calls {
    invitations: (Sender<Call>, Receiver<Call>),
    /// Holds nothing, so a group passes only to a worker that is idle.
    offers: (Sender<Call>, Receiver<Call>),
}

impl Calls {
    pub fn new(threads: usize) -> Self {
        Self { invitations: bounded(4 * threads), offers: bounded(0) }
    }

    /// Asks one more worker to join a listing when it is next idle.
    pub fn invite(&self, listing: &Arc<Listing>) {
        let (sender, receiver) = &self.invitations;
        let mut invitation = Call::Join(Arc::downgrade(listing));
        while let Err(TrySendError::Full(refused)) = sender.try_send(invitation) {
            // The oldest one is the likeliest to be out of date.
            drop(receiver.try_recv());
            invitation = refused;
        }
    }

    /// Gives a group to a worker that is idle now. If there is none, the call comes back.
    pub fn offer(&self, group: Group) -> Option<Call> {
        self.offers.0.try_send(Call::Drive(group)).err().map(TrySendError::into_inner)
    }

    pub fn next(&self, runner: &mut Runner) -> Result<Call, Stopped> {
        runner.idle([&self.invitations.1, &self.offers.1])
    }
}
