//! Shares a sequence of entries (the inputs, or an archive's members) among workers, a group at a time.

use std::iter::Peekable;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, bounded};

use super::failure::Rank;
use super::runner::Runner;
use crate::input::{Entries, Entry};
use crate::load::delivery::Outlet;

/// Small entries share a batch and one visit to the listing, up to these bounds.
const GROUP_BYTES: u64 = 1 << 20;
const GROUP_ENTRIES: usize = 256;
/// A compressed entry may hold much more work than its size says, so few share a group.
const LARGEST_SHARING: u64 = 64 << 10;

/// Entries that one worker opens in turn.
pub(in crate::load) struct Group {
    pub entries: Vec<Entry>,
    pub rank: Rank,
    pub outlet: Outlet,
}

/// Entries on their way to becoming a group.
#[derive(Default)]
pub(in crate::load) struct PendingGroup {
    pub entries: Vec<Entry>,
    bytes: u64,
}

impl PendingGroup {
    pub fn add(&mut self, entry: Entry) {
        self.bytes = self.bytes.saturating_add(entry.size());
        self.entries.push(entry);
    }

    pub fn is_full(&self) -> bool {
        self.bytes >= GROUP_BYTES || self.entries.len() >= GROUP_ENTRIES
    }
}

/// The cursor is passed round in a channel, so that a worker that waits for it can run tasks.
pub(in crate::load) struct Listing {
    sender: Sender<Option<Cursor>>,
    receiver: Receiver<Option<Cursor>>,
}

struct Cursor {
    entries: Peekable<Entries>,
    /// Of the next group.
    rank: Rank,
    outlet: Outlet,
}

impl Listing {
    pub fn new(entries: Entries, mut rank: Rank, outlet: Outlet) -> Arc<Self> {
        rank.push(0);
        let (sender, receiver) = bounded(1);
        let _ = sender.send(Some(Cursor { entries: entries.peekable(), rank, outlet }));
        Arc::new(Self { sender, receiver })
    }

    pub fn next_group(&self, runner: &mut Runner) -> Option<Group> {
        let mut cursor = runner.receive(&self.receiver).ok()?;
        let group = cursor.as_mut().and_then(|cursor| cursor.next_group(runner));
        // Dropping the cursor closes its outlet, which tells the consumer of the end.
        let _ = self.sender.send(cursor.filter(|_| group.is_some()));
        group
    }
}

impl Cursor {
    fn next_group(&mut self, runner: &mut Runner) -> Option<Group> {
        runner.scheduler.check(&self.rank).ok()?;
        let first = self.entries.next()?;
        let shares = |entry: &Entry| entry.size() <= LARGEST_SHARING;
        let is_shared = shares(&first);
        let mut group = PendingGroup::default();
        group.add(first);
        while is_shared
            && !group.is_full()
            && let Some(entry) = self.entries.next_if(shares)
        {
            group.add(entry);
        }
        let rank = self.rank.clone();
        *self.rank.last_mut()? += 1;
        Some(Group { entries: group.entries, rank, outlet: runner.branch(&self.outlet).ok()? })
    }
}
