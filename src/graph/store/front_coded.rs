//! Lists of keys in which each leaves out the start that it shares with the one before.
//!
//! A record is the length of that start, the length of the rest, the flags, and the rest. A block
//! begins with a whole key and has one at regular *restarts*, for look-ups. It ends with the offsets
//! of those, the length of all its keys together, and their number.

use std::cmp::Ordering;

use super::{Block, Flags, List, ListReader, ListWriter, Store, partition_point, word_at};
use crate::fault::Result;
use crate::prefetch::into_level;

const RESTART_INTERVAL: usize = 32;
const SHORT_HEADER: usize = 3;
/// Set in the flags if the two lengths do not fit in their bytes, and follow as words.
const IS_LONG: u8 = 0x80;
const TOTALS_SIZE: usize = 16;

/// The number of bytes with which both begin.
#[inline]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let mut length = 0;
    for (&a, &b) in words {
        let difference = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
}

pub(in crate::graph) struct KeyWriter<'a> {
    list: ListWriter<'a>,
    block: Vec<u8>,
    bound: Vec<u8>,
    restarts: Vec<u64>,
    count: usize,
    keys_length: usize,
    /// The block's first key comes on top of the usual size, so that a long start is shared.
    full: usize,
    last_flags: usize,
}

impl<'a> KeyWriter<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self {
            list: ListWriter::new(store),
            block: Vec::new(),
            bound: Vec::new(),
            restarts: Vec::new(),
            count: 0,
            keys_length: 0,
            full: 0,
            last_flags: 0,
        }
    }

    /// `key` has at least `shared` bytes in common with the one before. If the list is to be
    /// searched or merged, the keys ascend and that number is exact.
    #[inline]
    pub fn push(&mut self, key: &[u8], shared: usize, flags: Flags) -> Result<()> {
        let mut left_out = shared;
        if self.count.is_multiple_of(RESTART_INTERVAL)
            || self.block.len() + key.len() - shared > self.full
        {
            self.restart(key, shared)?;
            left_out = 0;
        }
        let suffix = &key[left_out..];
        self.last_flags = self.block.len() + 2;
        match (u8::try_from(left_out), u8::try_from(suffix.len())) {
            (Ok(left_out), Ok(length)) => self.block.extend([left_out, length, flags.0]),
            _ => {
                self.block.extend([0, 0, flags.0 | IS_LONG]);
                self.block.extend((left_out as u64).to_le_bytes());
                self.block.extend((suffix.len() as u64).to_le_bytes());
            }
        }
        self.block.extend_from_slice(suffix);
        self.count += 1;
        self.keys_length += key.len();
        Ok(())
    }

    /// Adds to the flags of the last key.
    #[inline]
    pub fn add_flags(&mut self, flags: Flags) {
        self.block[self.last_flags] |= flags.0;
    }

    fn restart(&mut self, key: &[u8], shared: usize) -> Result<()> {
        if self.block.len() + key.len() > self.full {
            // Nothing is known of what will stand before the first key of a list.
            let bound_length = if self.count == 0 { key.len() } else { shared + 1 };
            self.flush()?;
            self.bound = key[..bound_length.min(key.len()).min(super::LONGEST_BOUND)].to_vec();
            self.full = key.len() + self.list.store.block_size();
            self.block.shrink_to(0);
            self.block.reserve_exact(self.full + self.list.store.block_size() / 8);
        }
        self.restarts.push(self.block.len() as u64);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if self.count > 0 {
            let totals = [self.keys_length as u64, self.count as u64];
            self.block.extend(self.restarts.drain(..).chain(totals).flat_map(u64::to_le_bytes));
            self.list.push(&self.bound, self.count, &self.block)?;
            self.block.clear();
            (self.count, self.keys_length) = (0, 0);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<List> {
        self.flush()?;
        self.list.finish()
    }
}

/// A position in a list of keys. It begins before the first.
pub(crate) struct KeyReader {
    block: Block,
    /// Where the current key's suffix is. The next record follows it.
    suffix_start: usize,
    suffix_end: usize,
    records_end: usize,
    shared: usize,
    flags: Flags,
    blocks: ListReader,
}

impl KeyReader {
    pub(in crate::graph) fn new(list: List) -> Self {
        Self {
            block: Block::default(),
            suffix_start: 0,
            suffix_end: 0,
            records_end: 0,
            shared: 0,
            flags: Flags::default(),
            blocks: list.into_reader(),
        }
    }

    pub(in crate::graph) fn of_block(block: Block) -> Self {
        let mut reader = Self::new(List::default());
        reader.open(block);
        reader
    }

    fn open(&mut self, block: Block) {
        self.block = block;
        let restarts = self.block_totals().0.div_ceil(RESTART_INTERVAL);
        (self.suffix_end, self.records_end) = (0, self.block.len() - TOTALS_SIZE - 8 * restarts);
    }

    /// The number of keys in the current block, and their whole length.
    pub(in crate::graph) fn block_totals(&self) -> (usize, usize) {
        let total = |from_end| word_at(&self.block, self.block.len() - from_end) as usize;
        (total(8), total(TOTALS_SIZE))
    }

    /// Goes to the next key, if there is one.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<bool> {
        if self.suffix_end == self.records_end {
            self.open_next_block()?;
        }
        Ok(self.advance_in_block())
    }

    #[cold]
    fn open_next_block(&mut self) -> Result<()> {
        // A block may hold a huge key, so it goes before the next one comes.
        self.block = Block::default();
        self.blocks.next().transpose().map(|block| block.into_iter().for_each(|it| self.open(it)))
    }

    #[inline(always)]
    pub(in crate::graph) fn advance_in_block(&mut self) -> bool {
        if self.suffix_end == self.records_end {
            return false;
        }
        let [shared, length, flags, ..] = word_at(&self.block, self.suffix_end).to_le_bytes();
        let mut start = self.suffix_end + SHORT_HEADER;
        let mut lengths = (usize::from(shared), usize::from(length));
        if flags & IS_LONG != 0 {
            let word = |offset| word_at(&self.block, offset) as usize;
            (lengths, start) = ((word(start), word(start + 8)), start + 16);
        }
        (self.shared, self.flags) = (lengths.0, Flags(flags & !IS_LONG));
        (self.suffix_start, self.suffix_end) = (start, start + lengths.1);
        true
    }

    /// Asks for the rest of the key and for the next record. A merge reads more lists at once than
    /// the processor can follow.
    #[inline]
    pub(in crate::graph) fn prefetch(&self) {
        for offset in [self.suffix_start + 64, self.suffix_end - 1, self.suffix_end + 32] {
            into_level::<1, _>(self.block.as_ptr().wrapping_add(offset));
        }
    }

    /// The bytes that the key takes from the one before. At a restart they may share more.
    #[inline]
    pub fn shared(&self) -> usize {
        self.shared
    }

    #[inline]
    pub fn suffix(&self) -> &[u8] {
        &self.block[self.suffix_start..self.suffix_end]
    }

    #[inline]
    pub fn flags(&self) -> Flags {
        self.flags
    }

    #[inline]
    pub(in crate::graph) fn key_length(&self) -> usize {
        self.shared + self.suffix_end - self.suffix_start
    }

    /// Eight bytes from this offset in the key on, the first of them highest. The offset must be in
    /// the suffix or at its end, and the bytes after that end mean nothing.
    #[inline]
    pub(in crate::graph) fn word(&self, offset: usize) -> u64 {
        word_at(&self.block, self.suffix_start + offset - self.shared).swap_bytes()
    }

    /// The key from an offset in its suffix on.
    #[inline]
    pub(in crate::graph) fn rest(&self, offset: usize) -> &[u8] {
        &self.block[self.suffix_start + offset - self.shared..self.suffix_end]
    }

    /// Like [`rest`](Self::rest), with eight more bytes that mean nothing.
    #[inline]
    pub(in crate::graph) fn padded_rest(&self, offset: usize) -> &[u8] {
        &self.block[self.suffix_start + offset - self.shared..self.suffix_end + 8]
    }

    /// The exact number of bytes that the key shares with `previous`, the one before it.
    #[inline]
    pub fn shared_with(&self, previous: &[u8]) -> usize {
        if self.shared > 0 { self.shared } else { common_prefix(previous, self.suffix()) }
    }

    /// Turns the key before this one into this one.
    #[inline]
    pub fn update(&self, key: &mut Vec<u8>) {
        key.truncate(self.shared);
        key.extend_from_slice(self.suffix());
    }

    /// Goes to the place before a restart of the current block.
    fn go_to_restart(&mut self, restart: usize) {
        self.suffix_end = word_at(&self.block, self.records_end + 8 * restart) as usize;
    }

    /// The key at an index of the current block.
    pub(in crate::graph) fn key_at(&mut self, index: usize) -> Vec<u8> {
        self.go_to_restart(index / RESTART_INTERVAL);
        let mut key = Vec::new();
        for _ in 0..=index % RESTART_INTERVAL {
            self.advance_in_block();
            self.update(&mut key);
        }
        key
    }

    /// The index of the current block's first key that is not less than `key`, and whether it is
    /// equal.
    pub(in crate::graph) fn search(&mut self, key: &[u8]) -> Result<Option<(usize, bool)>> {
        let restarts = self.block_totals().0.div_ceil(RESTART_INTERVAL);
        let after = partition_point(restarts, |restart| {
            self.go_to_restart(restart);
            Ok(self.advance_in_block() && self.suffix() <= key)
        })?;
        let restart = after.saturating_sub(1);
        self.go_to_restart(restart);
        let (mut threshold, mut index) = (Threshold::new(key), restart * RESTART_INTERVAL);
        while self.advance_in_block() {
            match threshold.compare(self.shared, self.suffix()) {
                Ordering::Less => index += 1,
                order => return Ok(Some((index, order.is_eq()))),
            }
        }
        Ok(None)
    }
}

/// Compares ascending keys with a fixed one until they reach it. It needs only their suffixes.
pub(in crate::graph) struct Threshold<'a> {
    key: &'a [u8],
    /// The bytes that the last key shared with it.
    matched: usize,
}

impl<'a> Threshold<'a> {
    /// The first key must come whole.
    pub fn new(key: &'a [u8]) -> Self {
        Self { key, matched: 0 }
    }

    #[inline]
    pub fn compare(&mut self, shared: usize, suffix: &[u8]) -> Ordering {
        // The key then still has the byte that made the last one less.
        if shared > self.matched {
            return Ordering::Less;
        }
        let rest = &self.key[shared..];
        let equal = common_prefix(suffix, rest);
        self.matched = shared + equal;
        suffix.get(equal).cmp(&rest.get(equal))
    }
}
