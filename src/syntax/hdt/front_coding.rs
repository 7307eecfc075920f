//! Decodes the blocks of a section of the dictionary.
//!
//! The first string of a block is stored whole. Each other is the length of the start that it shares
//! with the string before, and then its rest. All end with NUL.

use std::ops::Range;

use wide::u8x16;

use super::array::Array;
use super::damaged;
use super::dictionary::Block;
use crate::fault::{Fault, Result};
use crate::hdt::read_vbyte;
use crate::input::Binary;

/// Copying this many unwanted bytes costs about as much as one more system call.
const LARGEST_GAP: u64 = 2 << 10;
/// A block can be of any size, and is then read in pieces.
const LARGEST_READ: u64 = 64 << 10;
/// Beyond this length, a string is better searched and copied by calls.
const SHORT: usize = 1 << 10;

pub(super) struct Decoder<'a> {
    bytes: BlockBytes<'a>,
    /// The numbers of the block's strings that are still to be decoded, and that of its first.
    numbers: Range<u64>,
    first: u64,
    /// Starts with the last string, as far as that fits in `longest` bytes.
    string: &'a mut Vec<u8>,
    longest: usize,
    /// Its whole length.
    length: u64,
}

impl<'a> Decoder<'a> {
    pub fn new(
        file: &'a Binary,
        array: &'a Array,
        buffer: &'a mut Vec<u8>,
        string: &'a mut Vec<u8>,
        longest: usize,
    ) -> Self {
        string.resize(string.len().max(SHORT), 0);
        let loaded = if array.held.is_some() { 0..array.len } else { 0..0 };
        let bytes = BlockBytes { file, array, buffer, loaded, rest: 0..0, later: &[] };
        Self { bytes, numbers: 0..0, first: 0, string, longest, length: 0 }
    }

    /// Starts on a block. The `later` ones will follow.
    pub fn begin(&mut self, block: &Block, later: &'a [Block]) {
        (self.bytes.rest, self.bytes.later) = (block.bytes.clone(), later);
        (self.numbers, self.first) = (block.numbers.clone(), block.numbers.start);
    }

    /// A string of the block, further on than the last. It is `None` if it is too long.
    #[inline]
    pub fn string(&mut self, number: u64) -> Result<Option<&[u8]>> {
        while self.numbers.start <= number {
            self.bytes.fill()?;
            if self.decode_short_strings(number).is_none() {
                self.decode_next()?;
            }
        }
        if self.numbers.is_empty() && !self.bytes.rest.is_empty() {
            return Err(self.bytes.broken());
        }
        Ok((self.length <= self.longest as u64).then(|| &self.string[..self.length as usize]))
    }

    /// Decodes up to the string `last`, or stops with `None` before one that is not short, whole and
    /// right. Most strings are only on the way to another, so it copies whole vectors and looks for
    /// the NUL in the same step, which takes no call.
    #[inline]
    fn decode_short_strings(&mut self, last: u64) -> Option<()> {
        let (bytes, room) = (self.bytes.loaded_from_rest(), &mut self.string[..SHORT]);
        let (start, mut at) = (self.bytes.rest.start, 0);
        let mut decode = || {
            while self.numbers.start <= last {
                let (mut from, mut to) = match self.numbers.start == self.first {
                    true => (at, 0),
                    false => (at + 1, usize::from(bytes.get(at)?.checked_sub(0x80)?)),
                };
                (to as u64 <= self.length).then_some(())?;
                let before_nul = loop {
                    let vector = *bytes.get(from..)?.first_chunk()?;
                    *room.get_mut(to..)?.first_chunk_mut()? = vector;
                    match u8x16::from(vector).simd_eq(u8x16::ZERO).to_bitmask() {
                        0 => (from, to) = (from + vector.len(), to + vector.len()),
                        nuls => break nuls.trailing_zeros() as usize,
                    }
                };
                let end = from + before_nul + 1;
                (start + end as u64 <= self.bytes.rest.end).then_some(())?;
                (at, self.length) = (end, (to + before_nul) as u64);
                self.numbers.start += 1;
            }
            Some(())
        };
        let outcome = decode();
        self.bytes.rest.start += at as u64;
        outcome
    }

    /// Decodes any string, and finds every fault.
    #[inline(never)]
    fn decode_next(&mut self) -> Result<()> {
        let is_first = self.numbers.start == self.first;
        self.numbers.start += 1;
        let shared = if is_first { Some(0) } else { read_vbyte(|| self.bytes.next_byte())? };
        self.length = shared.filter(|&it| it <= self.length).ok_or_else(|| self.bytes.broken())?;
        loop {
            let bytes = self.bytes.fill()?;
            let end = memchr::memchr(0, bytes);
            let count = end.unwrap_or(bytes.len());
            let start = self.length.min(self.longest as u64) as usize;
            let kept = count.min(self.longest - start);
            self.string.resize(self.string.len().max(start + kept), 0);
            self.string[start..][..kept].copy_from_slice(&bytes[..kept]);
            self.length += count as u64;
            self.bytes.rest.start += count as u64;
            if end.is_some() {
                self.bytes.rest.start += 1;
                return Ok(());
            }
        }
    }
}

/// Reads the bytes of one block after another, and those of neighbours in one call.
struct BlockBytes<'a> {
    file: &'a Binary,
    array: &'a Array,
    buffer: &'a mut Vec<u8>,
    /// The part of the array that is in memory.
    loaded: Range<u64>,
    /// What is left of the block at hand.
    rest: Range<u64>,
    later: &'a [Block],
}

impl BlockBytes<'_> {
    /// At least one byte of the rest.
    #[inline]
    fn fill(&mut self) -> Result<&[u8]> {
        if self.rest.is_empty() {
            return Err(self.broken());
        }
        if !self.loaded.contains(&self.rest.start) {
            self.load()?;
        }
        let count = self.rest.end.min(self.loaded.end) - self.rest.start;
        Ok(&self.loaded_from_rest()[..count as usize])
    }

    /// After [`Self::fill`], its bytes and any that are in memory behind them.
    #[inline]
    fn loaded_from_rest(&self) -> &[u8] {
        let index = |offset: u64| (offset - self.loaded.start) as usize;
        let loaded = self.array.held.as_ref().unwrap_or(self.buffer);
        &loaded[index(self.rest.start)..index(self.loaded.end)]
    }

    #[inline]
    fn next_byte(&mut self) -> Result<u8> {
        let byte = self.fill()?[0];
        self.rest.start += 1;
        Ok(byte)
    }

    #[inline(never)]
    fn load(&mut self) -> Result<()> {
        let Range { start, mut end } = self.rest;
        for Block { bytes, .. } in self.later {
            if !(end..=end + LARGEST_GAP).contains(&bytes.start) || bytes.end > start + LARGEST_READ
            {
                break;
            }
            end = bytes.end;
        }
        // A little more, so that the last string can be read in whole vectors too.
        self.loaded = start..(end + 16).min(start + LARGEST_READ).min(self.array.len);
        self.array.read(self.file, self.loaded.clone(), self.buffer).map(drop)
    }

    #[cold]
    fn broken(&self) -> Fault {
        damaged(format!("a block of {} cannot be decoded", self.array.name))
    }
}
