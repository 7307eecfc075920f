//! Copies short texts in whole chunks.
//!
//! Most terms have a few dozen bytes, and a copy of a varying length spends its time on mispredicted
//! branches. Copying a fixed number of bytes and then dropping the surplus has none. A term is part
//! of its batch's one buffer, so the bytes after it can nearly always be read.

use std::ops::Range;

use wide::u8x16;

use crate::batch::{Batch, Record};

pub(super) const CHUNK: usize = 64;

/// UTF-8 text that is the start of a longer slice.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    buffer: &'a [u8],
    length: usize,
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self { buffer: text.as_bytes(), length: text.len() }
    }
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn within(buffer: &'a [u8], range: Range<usize>) -> Self {
        Self { buffer: &buffer[range.start..], length: range.end - range.start }
    }

    /// An IRI, the label of a blank node or the text of a literal.
    #[inline(always)]
    pub fn of(batch: &'a Batch, record: &Record) -> Self {
        Self::within(batch.text(), record.text())
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        &self.buffer[..self.length]
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self { buffer: &self.buffer[count..], length: self.length - count }
    }

    #[inline(always)]
    pub fn copy(self, out: &mut Vec<u8>) {
        match self.buffer.first_chunk() {
            Some(chunk) if self.length <= CHUNK => append_start(chunk, self.length, out),
            _ => out.extend_from_slice(self.bytes()),
        }
    }

    /// Copies up to the first byte that `marks` sets, and returns the rest.
    #[inline(always)]
    pub fn copy_until(mut self, marks: impl Fn(u8x16) -> u8x16, out: &mut Vec<u8>) -> Self {
        loop {
            let padded;
            let chunk = match self.buffer.first_chunk::<CHUNK>() {
                Some(chunk) => chunk,
                None => {
                    padded = pad(self.buffer);
                    &padded
                }
            };
            let quarters = chunk.as_chunks().0;
            let bits = |index: usize| {
                u64::from(marks(u8x16::from_array(quarters[index])).to_bitmask()) << (16 * index)
            };
            let marked = bits(0) | bits(1) | bits(2) | bits(3);
            if marked == 0 && self.length > CHUNK {
                out.extend_from_slice(chunk);
                self = self.skip(CHUNK);
                continue;
            }
            let count = self.length.min(marked.trailing_zeros() as usize);
            append_start(chunk, count, out);
            return self.skip(count);
        }
    }
}

#[cold]
fn pad(bytes: &[u8]) -> [u8; CHUNK] {
    let mut padded = [0; CHUNK];
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}

#[inline(always)]
fn append_start(chunk: &[u8; CHUNK], count: usize, out: &mut Vec<u8>) {
    let end = out.len() + count;
    out.extend_from_slice(chunk);
    out.truncate(end);
}

/// Appends a part of `out` to it once more.
#[inline(always)]
pub(super) fn repeat(range: Range<usize>, out: &mut Vec<u8>) {
    match out[range.start..].first_chunk().copied() {
        Some(chunk) if range.len() <= CHUNK => append_start(&chunk, range.len(), out),
        _ => out.extend_from_within(range),
    }
}
