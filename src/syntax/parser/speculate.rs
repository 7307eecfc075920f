//! Parses a block of a stream before the text ahead of it is known.
//!
//! A parser guesses a place where a top-level element or a concatenated document begins, and reads
//! on to the last such place in the block. The parser that reads the stream in order adopts the
//! result only if it arrives at the guessed place in the state that was assumed. Whatever depends
//! on earlier text (repeated `rdf:ID`s, the expansion budget) is checked then, and any doubt means
//! that it reads the block itself.

use std::ops::Range;

use super::checkpoints::{Checkpoint, Checkpoints};
use super::gap::{self, Gap};
use super::{Notation, Parser, Phase, Step, Stream};
use crate::batch::{Batch, Builder, Document, FULL_WEIGHT, Mark};
use crate::syntax::Scope;
use crate::syntax::terms::ids::Key;
use crate::xml::{self, Context};

/// What it takes to begin reading at a guess, in bytes that could be parsed meanwhile.
const ATTEMPT_COST: usize = 4 << 10;

/// What a guess takes over from the parser that reads in order.
pub(crate) struct Snapshot {
    stream: Stream,
    root: Option<Root>,
}

/// An open `rdf:RDF` element.
struct Root {
    document: Document,
    offset: u64,
    context: Context,
    scope: Scope,
    /// How many blocks of RDF come before it in its host.
    block: u64,
}

/// The result of parsing a part of a block.
pub(crate) struct Guess {
    /// Within the block.
    pub range: Range<usize>,
    batch: Builder,
    /// The offset of the `rdf:RDF` that the part lies in, or `None` for whole documents.
    root: Option<u64>,
    document: Option<Document>,
    ids: Vec<Key>,
    spent: u64,
}

impl Snapshot {
    fn root_offset(&self) -> Option<u64> {
        self.root.as_ref().map(|root| root.offset)
    }
}

impl Parser {
    /// The offset of the `rdf:RDF` that the parser is inside.
    fn open_root(&self) -> Option<u64> {
        let dispatch = &self.state.dispatch;
        dispatch
            .root
            .filter(|_| self.state.phase == Phase::Inside && dispatch.rdfxml.root_scope().is_some())
    }

    /// Whether a guess from this snapshot could be adopted.
    pub fn is_described_by(&self, snapshot: &Snapshot) -> bool {
        self.open_root() == snapshot.root_offset()
    }

    /// `None` if there is nothing to guess from.
    pub fn snapshot(&self) -> Option<Snapshot> {
        let state = &self.state;
        if !matches!(self.notation, Notation::Xml) {
            let stream = state.stream.clone().filter(|_| self.has_independent_lines())?;
            return Some(Snapshot { stream, root: None });
        }
        let root = self.open_root().and_then(|offset| {
            Some(Root {
                document: state.document.clone()?,
                offset,
                context: state.reader.context(state.dispatch.host.depth)?,
                scope: state.dispatch.rdfxml.root_scope()?.clone(),
                block: state.dispatch.out.labels.block,
            })
        });
        let stream = state.stream.clone().filter(|_| root.is_some() || state.concatenated)?;
        Some(Snapshot { stream, root })
    }

    /// Parses what it can of a block that starts at `offset`.
    pub fn speculate(&mut self, snapshot: &Snapshot, block: &[u8], offset: u64) -> Option<Guess> {
        self.state.set_stream(snapshot.stream.clone());
        let boundary = self.state.concatenated.then(|| gap::guess(block)).flatten();
        let root = snapshot.root.as_ref().filter(|_| boundary.is_none());
        let found = match root {
            _ if self.has_independent_lines() => {
                self.speculate_on_lines(&snapshot.stream, block, offset)
            }
            Some(root) => self.read_elements(root, block, offset),
            None => {
                boundary.and_then(|start| Some((start, self.read_documents(block, start, offset)?)))
            }
        };
        let out = &mut self.state.dispatch.out;
        let mut ids = out.ids.deferred.take().unwrap_or_default();
        let Some((start, rest)) = found else {
            out.batch.roll_back(Mark::default());
            return None;
        };
        out.batch.roll_back(rest.mark);
        ids.truncate(rest.ids);
        Some(Guess {
            range: start..(rest.offset - offset) as usize,
            batch: std::mem::replace(&mut out.batch, Builder::new(&self.pool)),
            root: root.map(|root| root.offset),
            document: self.state.document.take(),
            ids,
            spent: rest.spent,
        })
    }

    /// Reads from `start` on, and returns the last place of rest and where and why reading ended.
    fn watch(
        &mut self,
        block: &[u8],
        start: usize,
        offset: u64,
        is_in_document: bool,
    ) -> (Option<Checkpoint>, usize, Step) {
        let heaviest = 4 * (block.len() + FULL_WEIGHT);
        self.state.dispatch.checkpoints = Some(Checkpoints::new(is_in_document, heaviest));
        let (consumed, step) = self.read_xml(&block[start..], offset + start as u64, false);
        (self.state.dispatch.checkpoints.take().and_then(|it| it.last), start + consumed, step)
    }

    fn read_documents(&mut self, block: &[u8], start: usize, offset: u64) -> Option<Checkpoint> {
        self.watch(block, start, offset, false).0
    }

    /// A wrong guess shows as a fault. The next one lies beyond it, and all of them together may
    /// cost a few times the block, so the time stays linear.
    fn read_elements(
        &mut self,
        root: &Root,
        block: &[u8],
        offset: u64,
    ) -> Option<(usize, Checkpoint)> {
        let mut start = xml::next_start_tag(block, 0)?;
        let mut spent = 0;
        let mut allowance = 4 * block.len().max(64 << 10);
        loop {
            allowance = allowance.checked_sub(ATTEMPT_COST + root.context.size())?;
            let state = &mut self.state;
            state.reader.enter(&root.context).ok()?;
            state.dispatch.reset();
            state.dispatch.rdfxml.enter(root.scope.clone());
            state.dispatch.root = Some(root.offset);
            let out = &mut state.dispatch.out;
            out.begin(&root.document, offset, false);
            out.labels.block = root.block;
            out.budget.add(spent);
            out.ids.deferred = Some(Vec::new());
            (state.phase, state.has_failed, state.stops_at_root) = (Phase::Inside, false, true);
            let (rest, end, _) = self.watch(block, start, offset, true);
            self.state.stops_at_root = false;
            if !self.state.has_failed {
                return rest.map(|rest| (start, Checkpoint { spent: rest.spent - spent, ..rest }));
            }
            let out = &mut self.state.dispatch.out;
            out.batch.roll_back(Mark::default());
            spent = out.budget.spent();
            start = xml::next_start_tag(block, xml::after_parent_end(block, end)?)?;
        }
    }

    /// Takes a guess that begins at `offset` as read, if that is where this parser stands. Returns
    /// the batch so far; the guess becomes the batch at hand.
    pub fn adopt(&mut self, mut guess: Guess, offset: u64) -> Result<Option<Batch>, ()> {
        let is_lines = self.has_independent_lines();
        let is_there = match guess.root {
            None if is_lines => self.state.phase == Phase::Inside,
            Some(_) => {
                self.open_root() == guess.root && self.state.dispatch.rdfxml.is_at_top_level()
            }
            None => self.state.phase == Phase::Between(Gap::Text),
        };
        let dispatch = &mut self.state.dispatch;
        let out = &mut dispatch.out;
        if !is_there
            || (guess.root.is_some()
                && !(out.budget.allows(guess.spent, offset) && out.ids.adopt(&guess.ids)))
        {
            return Err(());
        }
        out.budget.add(guess.spent);
        if guess.root.is_none() && !is_lines {
            self.state.document = guess.document;
        } else {
            guess.batch.continue_from(&out.batch);
        }
        Ok(dispatch
            .rdfxml
            .across_batches(out, |out| std::mem::replace(&mut out.batch, guess.batch).finish()))
    }
}
