//! Shares a sequence of entries (the inputs, or a zip's members) among workers, a group at a time.

use std::iter::Peekable;
use std::sync::Arc;

use crossbeam_channel::{TrySendError, bounded};

use super::Stopped;
use super::crew::{Channel, Crew, Hand};
use super::delivery::{Message, Outlet};
use crate::input::{Entries, Entry};

/// Small entries share a batch and one visit to the listing, up to these bounds.
const GROUP_BYTES: u64 = 1 << 20;
const GROUP_ENTRIES: usize = 256;
/// A compressed entry may hold much more work than its size says, so few share a group.
const LARGEST_SHARING: u64 = 64 << 10;

/// A place in input order: the place of the enclosing work, then a number within it.
pub(super) type Rank = Vec<u64>;

/// Entries that one worker opens in turn.
pub(super) struct Group {
    pub entries: Vec<Entry>,
    pub rank: Rank,
    pub outlet: Outlet,
}

/// Entries on their way to becoming a group.
#[derive(Default)]
pub(super) struct Gathering {
    pub entries: Vec<Entry>,
    bytes: u64,
}

impl Gathering {
    pub fn add(&mut self, entry: Entry) {
        self.bytes = self.bytes.saturating_add(entry.size());
        self.entries.push(entry);
    }

    pub fn is_full(&self) -> bool {
        self.bytes >= GROUP_BYTES || self.entries.len() >= GROUP_ENTRIES
    }
}

/// The cursor is passed round in a channel, so that a worker that waits for it can run tasks.
pub(super) struct Listing(Channel<Option<Cursor>>);

struct Cursor {
    entries: Peekable<Entries>,
    /// Of the next group.
    rank: Rank,
    outlet: Outlet,
}

/// The outlet for a piece of work whose output belongs at this point of `outlet`.
pub(super) fn branch(outlet: &Outlet, hand: &mut Hand) -> Result<Outlet, Stopped> {
    if !hand.crew.options().ordered {
        return Ok(outlet.clone());
    }
    let (sender, receiver) = bounded(hand.crew.queue_length());
    hand.send(outlet, Message::Nested(receiver))?;
    Ok(sender)
}

impl Listing {
    pub fn new(entries: Entries, mut rank: Rank, outlet: Outlet) -> Arc<Self> {
        rank.push(0);
        let channel = Channel::from(bounded(1));
        let _ = channel.sender.send(Some(Cursor { entries: entries.peekable(), rank, outlet }));
        Arc::new(Self(channel))
    }

    /// Asks one more worker to join when it is next idle.
    pub fn invite(self: &Arc<Self>, crew: &Crew) {
        let mut invitation = Arc::downgrade(self);
        while let Err(TrySendError::Full(refused)) = crew.invitations.sender.try_send(invitation) {
            // The oldest one is the likeliest to be out of date.
            drop(crew.invitations.receiver.try_recv());
            invitation = refused;
        }
    }

    pub fn next_group(&self, hand: &mut Hand) -> Option<Group> {
        let mut cursor = hand.receive(&self.0.receiver).ok()?;
        let group = cursor.as_mut().and_then(|cursor| cursor.next_group(hand));
        // Dropping the cursor closes its outlet, which tells the consumer of the end.
        let _ = self.0.sender.send(cursor.filter(|_| group.is_some()));
        group
    }
}

impl Cursor {
    fn next_group(&mut self, hand: &mut Hand) -> Option<Group> {
        hand.crew.check(&self.rank).ok()?;
        let first = self.entries.next()?;
        let shares = |entry: &Entry| entry.size() <= LARGEST_SHARING;
        let is_shared = shares(&first);
        let mut gathering = Gathering::default();
        gathering.add(first);
        while is_shared
            && !gathering.is_full()
            && let Some(entry) = self.entries.next_if(shares)
        {
            gathering.add(entry);
        }
        let rank = self.rank.clone();
        *self.rank.last_mut()? += 1;
        Some(Group { entries: gathering.entries, rank, outlet: branch(&self.outlet, hand).ok()? })
    }
}
