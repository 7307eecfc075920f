//! Terms whose keys can be read at random.

use std::ops::{BitOr, BitOrAssign, Range};

use super::{Block, KeyReader, word_at};
use crate::prefetch::prefetch;

/// What is known about a term beside its key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Flags(pub(in crate::graph) u8);

impl Flags {
    pub const SUBJECT: Self = Self(1);
    pub const PREDICATE: Self = Self(2);
    pub const OBJECT: Self = Self(4);
    /// It is or holds an IRI that a batch must call [irregular](crate::batch::Kind::IrregularIri).
    pub const IRREGULAR: Self = Self(8);

    /// The bits that the flags take.
    pub(in crate::graph) const BITS: u32 = 4;

    /// Whether all of `flags` are set.
    #[inline]
    pub fn has(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }
}

impl BitOr for Flags {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Keys with their flags.
#[derive(Clone, Default)]
pub(in crate::graph) struct KeyBlock {
    text: String,
    /// For each key, its end in the text, and its flags in the lowest byte.
    marks: Vec<u64>,
}

impl KeyBlock {
    #[inline]
    pub fn len(&self) -> usize {
        self.marks.len()
    }

    /// Its bytes in memory.
    #[inline]
    pub fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.marks[..])
    }

    #[inline]
    pub fn push(&mut self, key: &str, flags: Flags) {
        self.text.push_str(key);
        self.marks.push((self.text.len() as u64) << 8 | u64::from(flags.0));
    }

    #[inline]
    fn span(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.marks[before] >> 8);
        start as usize..(self.marks[index] >> 8) as usize
    }

    #[inline]
    pub fn key(&self, index: usize) -> &str {
        &self.text[self.span(index)]
    }

    #[inline]
    pub fn flags(&self, index: usize) -> Flags {
        Flags(self.marks[index] as u8)
    }

    #[inline]
    pub fn get(&self, index: usize) -> (&str, Flags) {
        (self.key(index), self.flags(index))
    }

    /// The first of two steps that prepare for [`get`](Self::get).
    #[inline]
    pub fn prefetch_mark(&self, index: usize) {
        prefetch(self.marks.get(index));
    }

    /// The second step, which reads the mark.
    #[inline]
    pub fn prefetch_key(&self, index: usize) {
        let span = self.span(index);
        prefetch(self.text.as_bytes().get(span.start));
        prefetch(self.text.as_bytes().get(span.end));
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, Flags)> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The keys of a block that a [`KeyWriter`](super::KeyWriter) has made.
    pub fn expand(block: Block) -> Self {
        let mut reader = KeyReader::of_block(block);
        let (count, size) = reader.block_totals();
        let (mut text, mut marks) = (Vec::with_capacity(size), Vec::with_capacity(count));
        let mut start = 0;
        while reader.advance_in_block() {
            let earlier = start..start + reader.shared();
            start = text.len();
            text.extend_from_within(earlier);
            text.extend_from_slice(reader.suffix());
            marks.push((text.len() as u64) << 8 | u64::from(reader.flags().0));
        }
        Self { text: String::from_utf8(text).expect("keys are UTF-8"), marks }
    }

    /// Moves the keys to the end of a block.
    pub fn encode(&mut self, out: &mut Vec<u8>) {
        out.extend((self.len() as u64).to_le_bytes());
        out.extend(self.marks.drain(..).flat_map(u64::to_le_bytes));
        out.extend_from_slice(self.text.as_bytes());
        self.text.clear();
    }

    pub fn decode(bytes: &[u8]) -> Self {
        let (marks, text) = bytes[8..].split_at(8 * word_at(bytes, 0) as usize);
        let marks = marks.as_chunks().0.iter().map(|&mark| u64::from_le_bytes(mark)).collect();
        Self { text: simdutf8::basic::from_utf8(text).expect("keys are UTF-8").to_owned(), marks }
    }
}
