//! A worker takes groups of entries, opens them, and sends the batches of their documents.

use std::ops::ControlFlow;
use std::sync::Arc;

use crossbeam_channel::TrySendError;

use super::Stopped;
use super::crew::{Call, Crew, Hand};
use super::delivery::{Message, Outlet};
use super::feeder::Feeder;
use super::listing::{Gathering, Group, Listing, Rank, branch};
use super::translated::Translated;
use crate::batch::{Batch, Source};
use crate::fault::{Code, Fault};
use crate::input::{Entries, Entry, Origin, Scratch, Text, Visitor};
use crate::options::Format;
use crate::syntax::{Parser, Stream};

pub(super) struct Worker {
    pub hand: Hand,
    /// Its caches serve every document that this worker reads.
    pub parser: Box<Parser>,
    /// One for each archive that is open.
    scratches: Vec<Scratch>,
}

impl Worker {
    /// Works until the load stops.
    pub fn run(crew: Arc<Crew>, inputs: Arc<Listing>) {
        let mut worker =
            Self { parser: crew.parser(), hand: Hand::new(crew), scratches: Vec::new() };
        worker.join(&inputs);
        while let Ok(call) = worker.hand.idle() {
            match call {
                Call::Drive(group) => worker.drive(group),
                Call::Join(listing) => {
                    listing.upgrade().iter().for_each(|listing| worker.share(listing))
                }
            }
        }
    }

    fn join(&mut self, listing: &Listing) {
        while let Some(group) = listing.next_group(&mut self.hand) {
            self.drive(group);
        }
    }

    /// Joins a listing, and passes the invitation on if there is work in it.
    fn share(&mut self, listing: &Arc<Listing>) {
        if let Some(group) = listing.next_group(&mut self.hand) {
            listing.invite(&self.hand.crew);
            self.drive(group);
            self.join(listing);
        }
    }

    fn drive(&mut self, Group { entries, mut rank, outlet }: Group) {
        let context = self.hand.crew.context.clone();
        let mut scratch = self.scratches.pop().unwrap_or_default();
        rank.push(0);
        let mut driver = Driver { worker: self, rank, outlet, held: Gathering::default() };
        let flow = entries
            .into_iter()
            .try_for_each(|entry| entry.open(&context, &mut scratch, &mut driver));
        if flow.is_continue() {
            let _ = driver.pass_on_held();
        }
        let _ = driver.flush();
        self.scratches.push(scratch);
    }
}

/// A worker at work on one group.
pub(super) struct Driver<'a> {
    pub worker: &'a mut Worker,
    /// Of the group's own documents. It moves on past each piece that is given away.
    rank: Rank,
    outlet: Outlet,
    /// Members of a tar archive that are still to be opened.
    held: Gathering,
}

impl Driver<'_> {
    pub fn check(&self) -> Result<(), Stopped> {
        self.worker.hand.crew.check(&self.rank)
    }

    pub fn flush(&mut self) -> Result<(), Stopped> {
        let batch = self.worker.parser.take_batch();
        self.deliver(batch)
    }

    pub fn deliver(&mut self, batch: Option<Batch>) -> Result<(), Stopped> {
        let Some(batch) = batch else {
            return Ok(());
        };
        let hand = &mut self.worker.hand;
        let crew = &hand.crew;
        if !crew.options().keep_going
            && let Some(fault) = batch.spans().iter().find_map(|span| span.outcome()?.err())
        {
            crew.note_failure(&self.rank, fault);
        }
        let message = if crew.finishing_is_costly && crew.helpers() > 0 {
            let home = Some(batch.maker());
            Message::Nested(crew.spawn(home, |hand| Message::Ready(hand.crew.finish(batch))))
        } else {
            Message::Ready(crew.finish(batch))
        };
        hand.send(&self.outlet, message)
    }

    /// Sets a place in rank and output aside for work that others may do.
    fn reserve(&mut self) -> Result<(Rank, Outlet), Stopped> {
        self.flush()?;
        self.check()?;
        let rank = self.rank.clone();
        self.rank.last_mut().into_iter().for_each(|number| *number += 1);
        Ok((rank, branch(&self.outlet, &mut self.worker.hand)?))
    }

    /// Gives the held members to an idle worker, or opens them here.
    fn pass_on_held(&mut self) -> Result<(), Stopped> {
        if self.held.entries.is_empty() {
            return Ok(());
        }
        let entries = std::mem::take(&mut self.held).entries;
        let (rank, outlet) = self.reserve()?;
        let offer =
            self.worker.hand.crew.hand_overs.sender.try_send(Group { entries, rank, outlet });
        if let Err(TrySendError::Full(group) | TrySendError::Disconnected(group)) = offer {
            self.worker.drive(group);
        }
        Ok(())
    }

    fn read(&mut self, origin: Origin, text: Result<Text<'_>, Fault>) -> Result<(), Stopped> {
        self.pass_on_held()?;
        self.check()?;
        let Origin { name, iri, base, format, identity } = origin;
        let source = Arc::new(Source { name, iri, base, identity });
        let encoding = text.as_ref().map_or("UTF-8", Text::encoding);
        let stream = Stream { source: source.clone(), format, encoding };
        self.worker.parser.begin(stream.clone());
        match text {
            Ok(text) => {
                let looks_like = text.looks_like();
                let outcome = match format {
                    Format::Zml => Translated::new(self, stream).read(text),
                    _ => Feeder::new(self).read(text),
                };
                outcome.inspect_err(|_| self.worker.parser.abandon())?;
                if !self.worker.parser.has_begun_a_document() {
                    self.note_no_document(looks_like, &source);
                }
            }
            Err(fault) => self.worker.parser.abort(fault),
        }
        let parser = &self.worker.parser;
        if parser.has_failed() && !self.worker.hand.crew.options().keep_going {
            return Err(Stopped);
        }
        if parser.is_full() { self.flush() } else { Ok(()) }
    }

    /// Dumps of concatenated documents come with notes in plain text, which are no failure.
    fn note_no_document(&mut self, looks_like: Option<&str>, source: &Source) {
        match looks_like.filter(|kind| !kind.contains("plain text") && !kind.contains("empty")) {
            Some(other) => {
                let message = format!("this looks like {other}, not RDF/XML");
                self.worker.parser.abort(Fault::new(Code::WrongFormat, message));
            }
            None => {
                let mut warning = Fault::new(Code::NoRdf, "the text holds no XML document");
                warning.set_document(&source.name);
                self.worker.parser.warn(warning);
            }
        }
    }
}

fn flow(outcome: Result<(), Stopped>) -> ControlFlow<()> {
    outcome.map_or(ControlFlow::Break(()), ControlFlow::Continue)
}

impl Visitor for Driver<'_> {
    fn document(&mut self, origin: Origin, text: Result<Text<'_>, Fault>) -> ControlFlow<()> {
        flow(self.read(origin, text))
    }

    fn entries(&mut self, entries: Entries) -> ControlFlow<()> {
        let reserved = self.pass_on_held().and_then(|()| self.reserve());
        flow(reserved.map(|(rank, outlet)| self.worker.share(&Listing::new(entries, rank, outlet))))
    }

    fn later(&mut self, entry: Entry) -> ControlFlow<()> {
        self.held.add(entry);
        flow(if self.held.is_full() { self.pass_on_held() } else { Ok(()) })
    }
}
