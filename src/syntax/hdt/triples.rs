//! Bitmap triples, which are sorted by a first, a second and a third term.
//!
//! First terms are not stored, since their ids count up from 1. One sequence has the second terms
//! of each first term, and another the third terms of each such pair. A bitmap beside each sequence
//! marks the last entry of every list.

use std::ops::Range;

use super::array::{Array, Sequence};
use super::damaged;
use crate::fault::Result;
use crate::input::Binary;

/// Where the subject, the predicate and the object are among the three terms.
#[derive(Clone, Copy)]
pub(super) struct Order([usize; 3]);

impl Order {
    pub fn of_code(code: u64) -> Option<Self> {
        Some(Self(match code {
            1 => [0, 1, 2], // SPO
            2 => [0, 2, 1], // SOP
            3 => [1, 0, 2], // PSO
            4 => [2, 0, 1], // POS
            5 => [1, 2, 0], // OSP
            6 => [2, 1, 0], // OPS
            _ => return None,
        }))
    }
}

/// A place between two triples, with all that is needed to read on from there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor {
    /// The index of the next triple.
    pub triple: u64,
    /// The indices of its pair and of its first term.
    pair: u64,
    first: u64,
}

/// Each bitmap is at least as long as its sequence.
pub(super) struct Triples {
    pub order: Order,
    pub second_ends: Sequence,
    pub third_ends: Sequence,
    pub seconds: Sequence,
    pub thirds: Sequence,
}

impl Triples {
    pub fn count(&self) -> u64 {
        self.thirds.len
    }

    pub fn arrays(&self) -> impl Iterator<Item = &Array> {
        let Self { second_ends, third_ends, seconds, thirds, .. } = self;
        [second_ends, third_ends, seconds, thirds].into_iter().map(|sequence| &sequence.array)
    }

    /// Where in the file the third term of a triple is.
    pub fn offset_of(&self, index: u64) -> u64 {
        self.thirds.array.start + index * u64::from(self.thirds.width) / 8
    }

    /// Those of the `count` pairs from `first` on that exist.
    fn pairs(&self, first: u64, count: u64) -> Range<u64> {
        first.min(self.seconds.len)..(first + count).min(self.seconds.len)
    }

    pub fn skip(&self, file: &Binary, from: Cursor, count: u64) -> Result<Cursor> {
        let pairs = self.third_ends.count_ones(file, from.triple..from.triple + count)?;
        let firsts = self.second_ends.count_ones(file, self.pairs(from.pair, pairs))?;
        Ok(Cursor {
            triple: from.triple + count,
            pair: from.pair + pairs,
            first: from.first + firsts,
        })
    }

    pub fn check_end(&self, end: Cursor) -> Result<()> {
        if end.pair != self.seconds.len {
            return Err(damaged("the second sequence of the triples ends before the first"));
        }
        Ok(())
    }

    /// Gives `visit` the ids of the subject, predicate and object of `count` triples that exist.
    pub fn read(
        &self,
        file: &Binary,
        (from, count): (Cursor, u64),
        [a, b, c, d]: &mut [Vec<u8>; 4],
        mut visit: impl FnMut([u64; 3]) -> Result<()>,
    ) -> Result<()> {
        let (triples, pairs) = (from.triple..from.triple + count, self.pairs(from.pair, count));
        let second_ends = self.second_ends.read(file, pairs.clone(), a)?;
        let third_ends = self.third_ends.read(file, triples.clone(), b)?;
        let seconds = self.seconds.read(file, pairs.clone(), c)?;
        let thirds = self.thirds.read(file, triples.clone(), d)?;
        let Cursor { mut pair, mut first, .. } = from;
        for triple in triples {
            if pair >= pairs.end {
                return Err(damaged("the first sequence of the triples ends before the second"));
            }
            let ids = [first + 1, seconds.get(pair), thirds.get(triple)];
            visit(self.order.0.map(|place| ids[place]))?;
            // Without a branch, which the lengths of the lists would keep mispredicting.
            let ends_pair = third_ends.get(triple);
            first += ends_pair & second_ends.get(pair);
            pair += ends_pair;
        }
        Ok(())
    }
}
