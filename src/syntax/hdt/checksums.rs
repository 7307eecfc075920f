//! Verifies the checksums of a file's arrays, in pieces that any thread can read.

use std::ops::Range;

use super::array::Array;
use super::{File, damaged};
use crate::fault::Result;

/// Small enough to stay in the cache between being read and being summed.
const BUFFER_SIZE: u64 = 128 << 10;

#[derive(Clone)]
pub(crate) struct Piece {
    /// The index among the file's arrays.
    array: usize,
    pub range: Range<u64>,
}

impl File {
    /// In the order of the file.
    fn arrays(&self) -> impl Iterator<Item = &Array> {
        self.dictionary.arrays().chain(self.triples.arrays())
    }

    fn array_of(&self, piece: &Piece) -> &Array {
        self.arrays().nth(piece.array).expect("a piece is of this file")
    }

    /// Cuts all arrays into pieces of at most `size` bytes. An empty array is one piece.
    pub fn pieces(&self, size: u64) -> impl Iterator<Item = Piece> {
        self.arrays().enumerate().flat_map(move |(array, &Array { len, .. })| {
            let starts = (0..len.div_ceil(size).max(1)).map(move |index| index * size);
            starts.map(move |start| Piece { array, range: start..len.min(start + size) })
        })
    }

    pub fn checksum(&self, piece: &Piece) -> Result<u32> {
        let (array, mut buffer) = (self.array_of(piece), Vec::new());
        piece.range.clone().step_by(BUFFER_SIZE as usize).try_fold(0, |checksum, start| {
            let range = start..piece.range.end.min(start + BUFFER_SIZE);
            Ok(crc32c::crc32c_append(checksum, array.read(&self.bytes, range, &mut buffer)?))
        })
    }
}

/// Joins the checksums of all pieces, which it must be given in order.
#[derive(Default)]
pub(crate) struct Verifier {
    /// Of the array at hand, up to the next piece.
    checksum: u32,
}

impl Verifier {
    /// Fails if the piece completes an array that is damaged.
    pub fn add(&mut self, file: &File, piece: &Piece, checksum: u32) -> Result<()> {
        self.checksum = match piece.range {
            Range { start: 0, .. } => checksum,
            Range { start, end } => {
                crc32c::crc32c_combine(self.checksum, checksum, (end - start) as usize)
            }
        };
        let Array { name, start, len, checksum: expected, .. } = file.array_of(piece);
        if piece.range.end == *len && self.checksum != *expected {
            file.bytes.check()?;
            return Err(damaged(format!("the checksum of {name}, from byte {start} on, is wrong")));
        }
        Ok(())
    }
}
