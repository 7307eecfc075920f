//! One section of the dictionary, in plain front coding.
//!
//! The first string of each block is whole. Each other one is the length of the start that it shares
//! with the one before, and its rest. Workers encode parts of a section, all but the first string of
//! each, which depends on the part before.

use std::ops::Range;

use super::encoding::{ArrayWriter, preamble, width_for};
use super::file::File;
use crate::fault::Result;
use crate::graph::{List, RowReader, RowWriter, Spool, Store, common_prefix};
use crate::hdt::{FRONT_CODED, write_vbyte};

/// The strings in a block.
pub(super) const BLOCK_SIZE: u64 = 16;

/// `shared` matters only if the string at this position does not begin a block.
#[inline]
fn write_string(position: u64, key: &[u8], mut shared: usize, out: &mut Vec<u8>) {
    if position.is_multiple_of(BLOCK_SIZE) {
        shared = 0;
    } else {
        write_vbyte(shared as u64, out);
    }
    out.reserve(key.len() - shared + 1);
    out.extend_from_slice(&key[shared..]);
    out.push(0);
}

pub(super) struct SectionEncoder<'a> {
    store: &'a Store,
    positions: Range<u64>,
    next: u64,
    first: List,
    last: List,
    strings: Spool<'a>,
    offsets: RowWriter<'a, 1>,
}

/// The strings at some positions of a section.
pub(super) struct SectionPart {
    positions: Range<u64>,
    /// These two keys may be huge, so they wait in the store.
    first: List,
    last: List,
    /// The strings after the first, and where blocks start in those.
    strings: List,
    offsets: List,
}

fn stored(store: &Store, write: impl FnOnce(&mut Vec<u8>)) -> Result<List> {
    let mut spool = Spool::new(store);
    spool.append(write)?;
    spool.finish()
}

fn loaded(list: List) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    list.drain(|piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    })?;
    Ok(bytes)
}

impl<'a> SectionEncoder<'a> {
    pub fn new(positions: Range<u64>, store: &'a Store) -> Self {
        Self {
            store,
            next: positions.start,
            positions,
            first: List::default(),
            last: List::default(),
            strings: Spool::new(store),
            offsets: RowWriter::new(store),
        }
    }

    /// `key` has `shared` bytes in common with the one before it in this part.
    #[inline]
    pub fn push(&mut self, key: &[u8], shared: usize) -> Result<()> {
        let position = self.next;
        self.next += 1;
        if self.next == self.positions.end {
            self.last = stored(self.store, |bytes| bytes.extend(key))?;
        }
        if position == self.positions.start {
            let is_last = self.next == self.positions.end;
            let store = || stored(self.store, |bytes| bytes.extend(key));
            self.first = if is_last { self.last.clone() } else { store()? };
            return Ok(());
        }
        if position.is_multiple_of(BLOCK_SIZE) {
            self.offsets.push([self.strings.len()])?;
        }
        self.strings.append(|bytes| write_string(position, key, shared, bytes))
    }

    pub fn finish(self) -> Result<Option<SectionPart>> {
        let Self { positions, first, last, .. } = self;
        let (strings, offsets) = (self.strings.finish()?, self.offsets.finish()?);
        Ok((!positions.is_empty()).then_some(SectionPart {
            positions,
            first,
            last,
            strings,
            offsets,
        }))
    }
}

#[derive(Default)]
pub(super) struct Section {
    len: u64,
    strings: Vec<List>,
    strings_size: u64,
    /// Where blocks start, each list with the offset from which it counts.
    offsets: Vec<(u64, List)>,
}

impl Section {
    pub fn join(parts: Vec<SectionPart>, store: &Store) -> Result<Self> {
        let (mut section, mut previous) = (Self::default(), List::default());
        for SectionPart { positions, first, last, strings, offsets } in parts {
            let key = loaded(first)?;
            let shared = common_prefix(&loaded(std::mem::replace(&mut previous, last))?, &key);
            let first = stored(store, |bytes| write_string(positions.start, &key, shared, bytes))?;
            let mut first_offset = RowWriter::new(store);
            if positions.start.is_multiple_of(BLOCK_SIZE) {
                first_offset.push([0_u64])?;
            }
            section.append(first, first_offset.finish()?);
            section.append(strings, offsets);
            section.len = positions.end;
        }
        Ok(section)
    }

    fn append(&mut self, strings: List, offsets: List) {
        self.offsets.push((self.strings_size, offsets));
        self.strings_size += strings.size();
        self.strings.push(strings);
    }

    /// The number of strings.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// The width and the number of the offsets: those of the blocks, and that of the end.
    fn offsets_shape(&self) -> (u32, u64) {
        (width_for(self.strings_size), self.len.div_ceil(BLOCK_SIZE) + 1)
    }

    /// The bytes of its two arrays.
    pub fn size(&self) -> u64 {
        let (width, count) = self.offsets_shape();
        self.strings_size + (u64::from(width) * count).div_ceil(8)
    }

    pub fn write(self, file: &mut File<'_>) -> Result<()> {
        file.write(&preamble(&[FRONT_CODED], &[self.len, self.strings_size, BLOCK_SIZE]))?;
        let (width, count) = self.offsets_shape();
        let mut array = ArrayWriter::sequence(width, count, file)?;
        for (start, offsets) in self.offsets {
            RowReader::visit(offsets, |[offset]| array.push(start + offset, width))?;
        }
        array.push(self.strings_size, width)?;
        array.finish()?;

        let mut array = ArrayWriter::new(file);
        for strings in self.strings {
            strings.drain(|bytes| array.push_bytes(bytes))?;
        }
        array.finish()
    }
}
