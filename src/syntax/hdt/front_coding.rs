//! Decodes the blocks of a section of the dictionary.
//!
//! The first string of a block is stored whole. Each other is the length of the start that it shares
//! with the string before, and then its rest. All end with NUL.

use std::ops::Range;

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

pub(super) struct Decoder<'a> {
    bytes: BlockBytes<'a>,
    /// The numbers of the block's strings that are still to be decoded, and that of its first.
    numbers: Range<u64>,
    first: u64,
    /// The last string, as far as it fits in `longest` bytes.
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
            self.decode_next()?;
        }
        if self.numbers.is_empty() && !self.bytes.rest.is_empty() {
            return Err(self.bytes.broken());
        }
        Ok((self.length <= self.longest as u64).then_some(self.string))
    }

    #[inline]
    fn decode_next(&mut self) -> Result<()> {
        let is_first = self.numbers.start == self.first;
        self.numbers.start += 1;
        let shared = if is_first { Some(0) } else { read_vbyte(|| self.bytes.next_byte())? };
        self.length = shared.filter(|&it| it <= self.length).ok_or_else(|| self.bytes.broken())?;
        self.string.truncate(self.length.min(self.longest as u64) as usize);
        loop {
            let bytes = self.bytes.fill()?;
            let end = memchr::memchr(0, bytes);
            let count = end.unwrap_or(bytes.len());
            self.string.extend_from_slice(&bytes[..count.min(self.longest - self.string.len())]);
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
        let index = |offset: u64| (offset - self.loaded.start) as usize;
        let loaded = self.array.held.as_ref().unwrap_or(self.buffer);
        Ok(&loaded[index(self.rest.start)..index(self.rest.end.min(self.loaded.end))])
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
        self.loaded = start..end.min(start + LARGEST_READ);
        self.array.read(self.file, self.loaded.clone(), self.buffer).map(drop)
    }

    #[cold]
    fn broken(&self) -> Fault {
        damaged(format!("a block of {} cannot be decoded", self.array.name))
    }
}
