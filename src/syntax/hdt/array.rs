//! The arrays of a file, and the numbers that are packed into them.

use std::ops::Range;

use crate::fault::Result;
use crate::input::Binary;

/// Bytes that lie within the file, and have a checksum.
pub(super) struct Array {
    /// What messages call it.
    pub name: String,
    /// Its offset in the file.
    pub start: u64,
    pub len: u64,
    pub checksum: u32,
    /// A copy of the bytes.
    pub held: Option<Vec<u8>>,
}

impl Array {
    pub fn hold(&mut self, file: &Binary) -> Result<()> {
        let mut bytes = vec![0; self.len as usize];
        file.read(&mut bytes, self.start)?;
        self.held = Some(bytes);
        Ok(())
    }

    /// The bytes of a short range within the array. `buffer` only grows, so none is zeroed twice.
    pub fn read<'a>(
        &'a self,
        file: &Binary,
        range: Range<u64>,
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8]> {
        debug_assert!(range.end <= self.len);
        if let Some(held) = &self.held {
            return Ok(&held[range.start as usize..range.end as usize]);
        }
        let length = (range.end - range.start) as usize;
        if buffer.len() < length {
            buffer.resize(length, 0);
        }
        file.read(&mut buffer[..length], self.start + range.start)?;
        Ok(&buffer[..length])
    }
}

/// Numbers of one width, packed from the lowest bit of each byte up. Those of a bitmap have one bit.
pub(super) struct Sequence {
    pub array: Array,
    /// At most 64.
    pub width: u32,
    pub len: u64,
}

impl Sequence {
    /// The numbers at a short range of indices within the sequence.
    pub fn read<'a>(
        &'a self,
        file: &Binary,
        indices: Range<u64>,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Numbers<'a>> {
        let width = u64::from(self.width);
        let first_byte = indices.start * width / 8;
        let bytes = self.array.read(file, first_byte..(indices.end * width).div_ceil(8), buffer)?;
        Ok(Numbers { bytes, first_byte, width: self.width })
    }

    /// How many bits are set in a short range of a bitmap.
    pub fn count_ones(&self, file: &Binary, indices: Range<u64>) -> Result<u64> {
        let mut buffer = Vec::new();
        let bits = self.read(file, indices.clone(), &mut buffer)?;
        let word = |at: u64| bits.bits(at, (indices.end - at).min(64) as u32);
        Ok(indices.clone().step_by(64).map(|at| u64::from(word(at).count_ones())).sum())
    }
}

/// A part of a sequence that is in memory.
pub(super) struct Numbers<'a> {
    bytes: &'a [u8],
    /// Where they are in the array.
    first_byte: u64,
    width: u32,
}

impl Numbers<'_> {
    /// The number at an index of the whole sequence.
    #[inline]
    pub fn get(&self, index: u64) -> u64 {
        self.bits(index * u64::from(self.width), self.width)
    }

    #[inline]
    fn bits(&self, start: u64, count: u32) -> u64 {
        let rest = &self.bytes[(start / 8 - self.first_byte) as usize..];
        let word = match rest.first_chunk() {
            Some(&bytes) => u128::from_le_bytes(bytes),
            None => rest.iter().rfold(0, |word, &byte| word << 8 | u128::from(byte)),
        };
        (word >> (start % 8)) as u64 & u64::MAX.unbounded_shr(u64::BITS - count)
    }
}
