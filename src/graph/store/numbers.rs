//! Lists of numbers that are read by position.

use std::ops::Range;

use super::{Column, List};
use crate::fault::Result;

/// A number for each term of a list of keys.
pub(in crate::graph) type Numbers = List<(), Column>;

impl Numbers {
    pub fn read(&self, positions: Range<u64>) -> Result<Vec<u64>> {
        let mut numbers = Vec::with_capacity((positions.end - positions.start) as usize);
        for entry in self.at(positions.clone()) {
            let skipped = positions.start.saturating_sub(entry.start) as usize;
            let column = entry.block.load()?;
            let end = (positions.end - entry.start).min(column.len() as u64) as usize;
            let start = numbers.len();
            numbers.resize(start + end - skipped, 0);
            column.unpack(skipped..end, numbers[start..].iter_mut());
        }
        Ok(numbers)
    }

    pub fn read_all(&self) -> Result<Vec<u64>> {
        self.read(0..self.len())
    }
}
