//! Parses a block of a stream before the text ahead of it is known.
//!
//! A parser guesses a place where an element, a concatenated document or a statement begins, and reads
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
use crate::batch::{Batch, Builder, Document, FULL_WEIGHT, Mark};
use crate::format::Dialect;
use crate::syntax::turtle::{Basis, Guessed};

/// What a guess takes over from the parser that reads in order.
pub(crate) struct Snapshot {
    stream: Stream,
    root: Option<Root>,
    /// Set in a text syntax.
    text: Option<(Dialect, Basis)>,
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
    Statements(Box<Guessed>),
}

/// Whether a guess was right.
#[allow(clippy::large_enum_variant, reason = "it is returned, never stored")]
pub(crate) enum Adoption {
    /// The guess has become the batch at hand. This is the batch before it.
    Adopted(Option<Batch>),
    Refused,
}

impl Guess {
    /// How much of such text makes a batch and a half. A small guess does not tell.
    pub fn largest_block(&self) -> Option<usize> {
        let weight = Some(self.batch.weight()).filter(|&it| it >= FULL_WEIGHT / 4)? as u64;
        (self.range.len() as u64 * (FULL_WEIGHT as u64 * 3 / 2) / weight).try_into().ok()
    }

    /// The bytes that its batch has allocated.
    pub fn footprint(&self) -> usize {
        self.batch.footprint()
    }

    /// Whether the snapshot's first choice of open elements did not fit the block.
    pub fn is_fallback(&self) -> bool {
        matches!(&self.content, Content::Elements(elements) if elements.is_fallback)
    }
}

impl Parser {
    /// The size of a block that makes about one batch, which fits the second-level cache.
    pub fn block_size(&self) -> usize {
        match self.notation {
            // Prefixes and shared subjects make Turtle about twice as dense as the others.
            Notation::Statements(Dialect { is_line_based: false, .. }) => FULL_WEIGHT / 2,
            Notation::Statements(_)
            | Notation::Xml
            | Notation::XmlOrHtml
            | Notation::Html(_)
            | Notation::Zml(_)
            | Notation::Hdt => FULL_WEIGHT,
        }
    }

    /// Whether a guess from this snapshot could be adopted.
    pub fn is_described_by(&self, snapshot: &Snapshot) -> bool {
        if let (Some((_, basis)), Some(reader)) = (&snapshot.text, &self.text_reader) {
            return reader.is_described_by(basis);
        }
        self.open_root() == snapshot.root.as_ref().map(|root| root.offset)
    }

    /// `None` if there is nothing to guess from. Guesses expect the elements that are open now,
    /// except the `small` innermost ones, to be open in their blocks too.
    pub fn snapshot(&mut self, small: usize) -> Option<Snapshot> {
        let (root, text) = match self.notation {
            Notation::Xml => (self.root_for_guesses(small), None),
            Notation::Statements(dialect) => (None, Some((dialect, self.open_text()?.0.basis()))),
            Notation::XmlOrHtml | Notation::Html(_) | Notation::Zml(_) | Notation::Hdt => {
                return None;
            }
        };
        let has_boundaries = root.is_some() || text.is_some() || self.state.concatenated;
        Some(Snapshot { stream: self.state.stream.clone().filter(|_| has_boundaries)?, root, text })
    }

    /// Parses what it can of a block that starts at `offset`. `earlier` are the blocks before it
    /// that may not have been read yet, nearest first.
    pub fn speculate(
        &mut self,
        snapshot: &Snapshot,
        block: &[u8],
        offset: u64,
        earlier: &[&[u8]],
    ) -> Option<Guess> {
        let found = match &snapshot.text {
            Some((dialect, basis)) => self
                .speculate_on_statements(
                    &snapshot.stream,
                    (*dialect, basis),
                    (block, offset),
                    earlier,
                )
                .map(|(range, guessed)| (range, Content::Statements(Box::new(guessed)))),
            None => self.speculate_on_xml(snapshot, block, offset),
        };
        let batch = &mut self.state.dispatch.out.batch;
        let Some((range, content)) = found else {
            batch.roll_back(Mark::default());
            return None;
        };
        let next = Builder::after(batch, &self.pool);
        Some(Guess { range, batch: std::mem::replace(batch, next), content })
    }

    fn speculate_on_xml(
        &mut self,
        snapshot: &Snapshot,
        block: &[u8],
        offset: u64,
    ) -> Option<(Range<usize>, Content)> {
        self.state.set_stream(snapshot.stream.clone());
        let boundary = self.state.concatenated.then(|| gap::guess(block)).flatten();
        let found = if let Some(start) = boundary {
            let end = self.read_documents(block, start, offset);
            end.map(|end| (start, end, Content::Documents(self.state.document.take())))
        } else {
            let elements =
                snapshot.root.as_ref().and_then(|it| self.read_elements(it, block, offset));
            elements.map(|(start, end, elements)| (start, end, Content::Elements(elements)))
        };
        let (start, end, content) = found?;
        self.state.dispatch.out.batch.roll_back(end.mark);
        Some((start..(end.offset - offset) as usize, content))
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
            Content::Statements(guessed) => {
                let Some((reader, out)) = self.open_text() else { return Adoption::Refused };
                return match reader.fits(&guessed, out) {
                    true => Adoption::Adopted(reader.adopt(*guessed, batch, out).finish()),
                    false => Adoption::Refused,
                };
            }
            Content::Documents(last) if self.state.phase == Phase::Between(Gap::Text) => {
                self.state.document = last;
            }
            Content::Documents(_) => return Adoption::Refused,
        }
        let out = &mut self.state.dispatch.out;
        out.attention = 0;
        Adoption::Adopted(std::mem::replace(&mut out.batch, batch).finish())
    }
}
