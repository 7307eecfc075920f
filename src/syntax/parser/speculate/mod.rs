//! Parses a block of a stream before the text ahead of it is known.
//!
//! A parser guesses a place where an element, a concatenated document or a line begins, and reads
//! on to near the end of the block. The parser that reads the stream in order adopts the result
//! only if it arrives at the guessed place in the state that was assumed. Whatever depends on
//! earlier text (repeated `rdf:ID`s, the expansion budget) is settled then, and any doubt means that
//! it reads the block itself.

mod elements;

use std::ops::Range;

use elements::{Elements, Root};

use super::checkpoints::{Checkpoint, Checkpoints};
use super::recovery::gap::{self, Gap};
use super::{Notation, Parser, Phase, Stream};
use crate::batch::{Batch, Builder, Document, Mark};

/// What a guess takes over from the parser that reads in order.
pub(crate) struct Snapshot {
    stream: Stream,
    root: Option<Root>,
}

/// The result of parsing a part of a block.
pub(crate) struct Guess {
    /// Within the block.
    pub range: Range<usize>,
    batch: Builder,
    content: Content,
}

enum Content {
    Elements(Box<Elements>),
    /// Whole documents of a concatenated stream, with the last of them.
    Documents(Option<Document>),
    Lines,
}

/// Whether a guess was right.
#[allow(clippy::large_enum_variant, reason = "it is returned, never stored")]
pub(crate) enum Adoption {
    /// The guess has become the batch at hand. This is the batch before it.
    Adopted(Option<Batch>),
    Refused,
}

impl Guess {
    /// Whether the snapshot's first choice of open elements did not fit the block.
    pub fn is_fallback(&self) -> bool {
        matches!(&self.content, Content::Elements(elements) if elements.is_fallback)
    }
}

impl Parser {
    /// Whether a guess from this snapshot could be adopted.
    pub fn is_described_by(&self, snapshot: &Snapshot) -> bool {
        self.open_root() == snapshot.root.as_ref().map(|root| root.offset)
    }

    /// `None` if there is nothing to guess from. Guesses expect the elements that are open now,
    /// except the `small` innermost ones, to be open in their blocks too.
    pub fn snapshot(&mut self, small: usize) -> Option<Snapshot> {
        let is_xml = matches!(self.notation, Notation::Xml);
        let root = is_xml.then(|| self.root_for_guesses(small)).flatten();
        let has_boundaries =
            if is_xml { self.state.concatenated } else { self.has_independent_lines() };
        let stream = self.state.stream.clone().filter(|_| root.is_some() || has_boundaries)?;
        Some(Snapshot { stream, root })
    }

    /// Parses what it can of a block that starts at `offset`.
    pub fn speculate(&mut self, snapshot: &Snapshot, block: &[u8], offset: u64) -> Option<Guess> {
        self.state.set_stream(snapshot.stream.clone());
        let boundary = self.state.concatenated.then(|| gap::guess(block)).flatten();
        let found = if self.has_independent_lines() {
            let lines = self.speculate_on_lines(&snapshot.stream, block, offset);
            lines.map(|(start, end)| (start, end, Content::Lines))
        } else if let Some(start) = boundary {
            let end = self.read_documents(block, start, offset);
            end.map(|end| (start, end, Content::Documents(self.state.document.take())))
        } else {
            let elements =
                snapshot.root.as_ref().and_then(|it| self.read_elements(it, block, offset));
            elements.map(|(start, end, elements)| (start, end, Content::Elements(elements)))
        };
        let batch = &mut self.state.dispatch.out.batch;
        batch.roll_back(found.as_ref().map_or(Mark::default(), |(_, end, _)| end.mark));
        let (start, end, content) = found?;
        let batch = std::mem::replace(batch, Builder::new(&self.pool));
        Some(Guess { range: start..(end.offset - offset) as usize, batch, content })
    }

    /// Reads from `start` on, and returns the end of the last whole document.
    fn read_documents(&mut self, block: &[u8], start: usize, offset: u64) -> Option<Checkpoint> {
        self.state.dispatch.checkpoints = Some(Checkpoints::for_block(block));
        self.read_xml(&block[start..], offset + start as u64, false);
        self.state.dispatch.checkpoints.take()?.last
    }

    /// Takes a guess that begins at `offset` as read, if that is where this parser stands.
    pub fn adopt(&mut self, Guess { mut batch, content, .. }: Guess, offset: u64) -> Adoption {
        match content {
            Content::Elements(elements) => {
                if self.adopt_elements(*elements, &mut batch, offset).is_none() {
                    return Adoption::Refused;
                }
                batch.continue_from(&self.state.dispatch.out.batch);
            }
            Content::Lines if self.state.phase == Phase::Inside => {
                batch.continue_from(&self.state.dispatch.out.batch);
            }
            Content::Documents(last) if self.state.phase == Phase::Between(Gap::Text) => {
                self.state.document = last;
            }
            Content::Lines | Content::Documents(_) => return Adoption::Refused,
        }
        let out = &mut self.state.dispatch.out;
        out.attention = 0;
        Adoption::Adopted(std::mem::replace(&mut out.batch, batch).finish())
    }
}
