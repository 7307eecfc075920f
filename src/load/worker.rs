//! A worker takes groups of entries, opens them, and sends the batches of their documents.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::Stopped;
use super::delivery::Outlet;
use super::outflow::{Outflow, Sink};
use super::read::{self, Feeder};
use super::schedule::{Call, Group, Listing, PendingGroup, Rank, Runner};
use super::shared::Shared;
use super::statistics::thread_cpu_time;
use crate::fault::Fault;
use crate::input::{Binary, Entries, Entry, Origin, Scratch, Text, Visitor};

pub(super) struct Worker {
    shared: Arc<Shared>,
    runner: Runner,
    /// Its parser's caches serve every document that this worker reads.
    feeder: Feeder,
    /// One for each archive that is open.
    scratches: Vec<Scratch>,
}

impl Worker {
    /// Works until the load stops.
    pub fn run(shared: Arc<Shared>, inputs: Arc<Listing>) {
        let mut worker = Self {
            runner: Runner::new(shared.scheduler.clone()),
            feeder: Feeder::new(shared.new_parser(), shared.options()),
            scratches: Vec::new(),
            shared,
        };
        worker.join(&inputs);
        while let Ok(call) = worker.shared.calls.next(&mut worker.runner) {
            worker.answer(call);
        }
        worker.shared.statistics.add_worker(thread_cpu_time());
    }

    fn answer(&mut self, call: Call) {
        match call {
            Call::Drive(group) => self.drive(group),
            Call::Join(listing) => listing.upgrade().iter().for_each(|listing| self.share(listing)),
        }
    }

    fn join(&mut self, listing: &Listing) {
        while let Some(group) = self.next_group(listing) {
            self.drive(group);
        }
    }

    /// Joins a listing, and passes the invitation on if there is work in it.
    fn share(&mut self, listing: &Arc<Listing>) {
        if let Some(group) = self.next_group(listing) {
            self.shared.calls.invite(listing);
            self.drive(group);
            self.join(listing);
        }
    }

    fn next_group(&mut self, listing: &Listing) -> Option<Group> {
        let (group, time) = self.timed(|worker| listing.next_group(&mut worker.runner));
        self.shared.statistics.add_listing(time);
        group
    }

    fn drive(&mut self, Group { entries, mut rank, outlet }: Group) {
        let context = self.shared.context.clone();
        let mut scratch = self.scratches.pop().unwrap_or_default();
        rank.push(0);
        let account = outlet.account.clone();
        let drive = |worker: &mut Self| {
            let mut driver = Driver { worker, rank, outlet, members: PendingGroup::default() };
            let open = |entry: Entry| entry.open(&context, &mut scratch, &mut driver);
            if entries.into_iter().try_for_each(open).is_continue() {
                let _ = driver.hand_over_members();
            }
            let _ = driver.flush();
        };
        let ((), time) = account.drive(|| self.timed(drive));
        self.shared.statistics.add_group(time);
        scratch.trim();
        self.scratches.push(scratch);
    }

    /// Also gives the CPU time of `work`, less that of the tasks and other timed work inside it.
    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Duration) {
        let own_time = |worker: &Self| thread_cpu_time() - worker.runner.parallel_time;
        let start = own_time(self);
        let result = work(self);
        let time = own_time(self) - start;
        self.runner.parallel_time += time;
        (result, time)
    }
}

/// A worker at work on one group.
struct Driver<'a> {
    worker: &'a mut Worker,
    /// Of the group's own documents. It moves on past each piece that is given away.
    rank: Rank,
    outlet: Outlet,
    /// Members of a sequential archive that are still to be opened.
    members: PendingGroup,
}

impl Driver<'_> {
    fn parts(&mut self) -> (&mut Feeder, Outflow<'_>) {
        let Worker { shared, runner, feeder, .. } = self.worker;
        let (rank, outlet) = (&self.rank, &self.outlet);
        (feeder, Outflow { shared, runner, rank, outlet, bundle: None, guard: None })
    }

    fn flush(&mut self) -> Result<(), Stopped> {
        let (feeder, mut outflow) = self.parts();
        feeder.flush(&mut outflow)
    }

    /// Sets a place in rank and output aside for work that others may do.
    fn reserve(&mut self) -> Result<(Rank, Outlet), Stopped> {
        self.flush()?;
        self.parts().1.check()?;
        let rank = self.rank.clone();
        self.rank.last_mut().into_iter().for_each(|number| *number += 1);
        Ok((rank, self.worker.runner.branch(&self.outlet)?))
    }

    /// Gives the waiting members to an idle worker, or opens them here.
    fn hand_over_members(&mut self) -> Result<(), Stopped> {
        if self.members.entries.is_empty() {
            return Ok(());
        }
        let entries = std::mem::take(&mut self.members).entries;
        let (rank, outlet) = self.reserve()?;
        if let Some(call) = self.worker.shared.calls.offer(Group { entries, rank, outlet }) {
            self.worker.answer(call);
        }
        Ok(())
    }

    /// Lets `read` take one text or HDT file through the parser.
    fn read(
        &mut self,
        read: impl FnOnce(&mut Feeder, &mut Outflow<'_>) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        self.hand_over_members()?;
        let (feeder, mut outflow) = self.parts();
        outflow.check()?;
        read(feeder, &mut outflow)?;
        if feeder.parser.has_failed() && !outflow.shared.options().keep_going {
            return Err(Stopped);
        }
        if feeder.parser.is_full() { feeder.flush(&mut outflow) } else { Ok(()) }
    }

    fn warn(&mut self, warning: Fault) -> Result<(), Stopped> {
        self.hand_over_members()?;
        let (feeder, mut outflow) = self.parts();
        outflow.check()?;
        feeder.parser.warn(warning);
        if feeder.parser.is_full() { feeder.flush(&mut outflow) } else { Ok(()) }
    }
}

fn flow(outcome: Result<(), Stopped>) -> ControlFlow<()> {
    outcome.map_or(ControlFlow::Break(()), ControlFlow::Continue)
}

impl Visitor for Driver<'_> {
    fn document(&mut self, origin: Origin, text: Result<Text<'_>, Fault>) -> ControlFlow<()> {
        flow(self.read(|feeder, outflow| read::read_text(feeder, origin, text, outflow)))
    }

    fn binary(&mut self, origin: Origin, bytes: Binary) -> ControlFlow<()> {
        flow(self.read(|feeder, outflow| read::read_hdt(feeder, origin, bytes, outflow)))
    }

    fn warning(&mut self, warning: Fault) -> ControlFlow<()> {
        flow(self.warn(warning))
    }

    fn is_stopped(&mut self) -> bool {
        self.parts().1.check().is_err()
    }

    fn entries(&mut self, entries: Entries) -> ControlFlow<()> {
        let reserved = self.hand_over_members().and_then(|()| self.reserve());
        flow(reserved.map(|(rank, outlet)| self.worker.share(&Listing::new(entries, rank, outlet))))
    }

    fn later(&mut self, entry: Entry) -> ControlFlow<()> {
        self.members.add(entry);
        flow(if self.members.is_full() { self.hand_over_members() } else { Ok(()) })
    }
}
