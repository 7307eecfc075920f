//! Blocks of terms.

use std::mem;
use std::ops::{BitOr, BitOrAssign, Range};

use super::{Block, Column, List, Store};
use crate::fault::Result;
use crate::prefetch::prefetch;

/// What is known about a term beside its key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Flags(u8);

impl Flags {
    pub const SUBJECT: Self = Self(1);
    pub const PREDICATE: Self = Self(2);
    pub const OBJECT: Self = Self(4);
    /// It is or holds an IRI that a batch must call [irregular](crate::batch::Kind::IrregularIri).
    pub const IRREGULAR: Self = Self(8);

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

/// Sorted keys. A block's bound is as short as it can be, so that a long key is not held twice.
pub(in crate::graph) type KeyList = List<Box<[u8]>, KeyBlock>;

impl KeyBlock {
    #[inline]
    pub fn len(&self) -> usize {
        self.marks.len()
    }

    /// All keys, with nothing between them.
    pub fn text(&self) -> &str {
        &self.text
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

    /// Eight bytes of a key from `offset` on, padded with zeros, as a number that sorts as they do.
    #[inline]
    pub fn head(&self, index: usize, offset: usize) -> u64 {
        let span = self.span(index);
        (leading_bytes(self.text.as_bytes(), span.start + offset..span.end) >> 64) as u64
    }

    /// The number of keys that are less than `key`, if the block is sorted.
    pub fn count_below(&self, key: &[u8]) -> usize {
        super::partition_point(self.len(), |index| self.key(index).as_bytes() < key)
    }

    /// Takes the keys out in buffers that have no room to spare.
    pub fn take(&mut self) -> Self {
        if self.text.len() > LARGEST_COPIED {
            self.text.shrink_to_fit();
            return mem::take(self);
        }
        let block = self.clone();
        self.text.clear();
        self.marks.clear();
        block
    }
}

/// The first bytes of a part of `text` as a number, padded with zeros.
#[inline]
pub(in crate::graph) fn leading_bytes(text: &[u8], part: Range<usize>) -> u128 {
    // Reading on into the next key and masking is faster than copying a few bytes.
    let bytes = text[part.start..].first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..text.len() - part.start].copy_from_slice(&text[part.start..]);
        padded
    });
    u128::from_be_bytes(bytes) & !u128::MAX.unbounded_shr(8 * part.len().min(16) as u32)
}

/// A block that is larger holds a huge key, which should not be in memory once more.
const LARGEST_COPIED: usize = 1 << 20;

impl Block for KeyBlock {
    #[inline]
    fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.marks[..])
    }

    fn encode(&self, out: &mut Vec<u8>) {
        Column::new((0..self.len()).map(|index| self.span(index).len() as u64)).encode(out);
        out.extend(self.marks.iter().map(|&mark| mark as u8));
        out.extend_from_slice(self.text.as_bytes());
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let lengths = Column::decode(bytes)?;
        let flags = bytes.split_off(..lengths.len())?;
        let mut end = 0;
        let mark = |(length, &flags): (u64, &u8)| {
            end += length;
            end << 8 | u64::from(flags)
        };
        let marks = lengths.iter().zip(flags).map(mark).collect();
        let text = simdutf8::basic::from_utf8(bytes.split_off(..end as usize)?).ok()?;
        Some(Self { text: text.to_owned(), marks })
    }
}

/// Makes a list of keys that come in ascending order.
pub(in crate::graph) struct KeyWriter<'a> {
    store: &'a Store,
    block_size: usize,
    list: KeyList,
    block: KeyBlock,
    bound: Box<[u8]>,
}

impl<'a> KeyWriter<'a> {
    /// No key may be less than `bound`.
    pub fn new(store: &'a Store, block_size: usize, bound: Box<[u8]>) -> Self {
        Self { store, block_size, list: List::default(), block: KeyBlock::default(), bound }
    }

    #[inline]
    pub fn push(&mut self, key: &str, flags: Flags) -> Result<()> {
        if self.block.size() + key.len() > self.block_size && self.block.len() > 0 {
            self.cut_before(key.as_bytes())?;
        }
        self.block.push(key, flags);
        Ok(())
    }

    fn cut_before(&mut self, key: &[u8]) -> Result<()> {
        let last = self.block.key(self.block.len() - 1).as_bytes();
        let next_bound = key[..=super::common_prefix(last, key)].into();
        let bound = mem::replace(&mut self.bound, next_bound);
        self.list.push(bound, self.block.len(), self.store.put(self.block.take())?);
        Ok(())
    }

    pub fn finish(mut self) -> Result<KeyList> {
        if self.block.len() > 0 {
            self.list.push(self.bound, self.block.len(), self.store.put(self.block.take())?);
        }
        Ok(self.list)
    }
}
