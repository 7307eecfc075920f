//! Keeps lists of blocks in memory while there is room, and compressed in a temporary file after
//! that.
//!
//! A list is written once and read in order. Reading the last clone of a list frees it on the way,
//! so the output of a step takes the room of its input.

mod chain;
mod file;
mod front_coded;
mod key_block;
mod list;
mod rows;
mod split;
mod spool;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

pub(crate) use front_coded::{KeyReader, common_prefix};
pub(super) use front_coded::{KeyWriter, Threshold};
pub(crate) use key_block::Flags;
pub(super) use key_block::KeyBlock;
pub(crate) use list::List;
pub(super) use list::{Block, Fetched, ListReader, ListWriter};
pub(crate) use rows::{Quad, RowReader, RowWriter};
pub(super) use rows::{Rows, pack_rows, row_bound, row_of_bound};
pub(super) use split::{Interval, LONGEST_BOUND, split};
pub(crate) use spool::Spool;

use super::Handle;
use crate::fault::Result;
use crate::sync::lock;
use file::PageFile;

/// The room that all lists of a graph share.
pub(super) struct Room {
    /// Bytes of memory.
    free: AtomicUsize,
    spilled: AtomicU64,
    sizes: Sizes,
    directory: PathBuf,
    /// It is made when the memory first runs out.
    file: Mutex<Option<Arc<PageFile>>>,
    handle: Handle,
}

/// None of these depends on the amount of data.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// The bytes at which a block is full.
    pub block: usize,
    /// The unit in which the temporary file is written, read and used again.
    pub page: usize,
    /// The segments after which those of a store begin to grow.
    pub small_segments: u64,
}

/// Memory that is taken from a [`Room`] until this is dropped.
pub(super) struct Reservation {
    room: Arc<Room>,
    size: usize,
}

impl Room {
    pub fn new(memory: usize, sizes: Sizes, directory: PathBuf, handle: Handle) -> Self {
        let (free, spilled) = (memory.into(), 0.into());
        Self { free, spilled, sizes, directory, file: Mutex::default(), handle }
    }

    pub fn spilled_bytes(&self) -> u64 {
        self.spilled.load(Relaxed)
    }

    pub fn reserve(self: &Arc<Self>, size: usize) -> Option<Reservation> {
        self.free.try_update(Relaxed, Relaxed, |free| free.checked_sub(size)).ok()?;
        Some(Reservation { room: self.clone(), size })
    }

    /// Takes memory for good, or as much of it as is free.
    pub fn set_aside(&self, size: usize) {
        self.free.update(Relaxed, Relaxed, |free| free.saturating_sub(size));
    }

    fn file(&self) -> Result<Arc<PageFile>> {
        let mut file = lock(&self.file);
        if let Some(file) = &*file {
            return Ok(file.clone());
        }
        Ok(file.insert(Arc::new(PageFile::create(&self.directory, self.sizes.page)?)).clone())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.room.free.fetch_add(self.size, Relaxed);
    }
}

/// How the lists of a store will be read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// Always from the start, so a list in the file needs one entry in memory.
    Whole,
    /// Also from a key or a position, which takes an entry for each segment.
    InParts,
}

/// Takes the lists that one step of the work writes, from any thread.
///
/// All long work writes or reads lists, so this is where cancellation is noticed.
pub(crate) struct Store {
    room: Arc<Room>,
    access: Access,
    spilled: AtomicU64,
}

impl Store {
    /// A segment's last page is half empty, so a segment should have several.
    const LEAST_SEGMENT_PAGES: u64 = 4;

    pub(super) fn new(room: Arc<Room>, access: Access) -> Self {
        Self { room, access, spilled: 0.into() }
    }

    pub(super) fn block_size(&self) -> usize {
        self.room.sizes.block
    }

    /// The bytes at which a segment in the file is full. They grow with the data, so that the
    /// entries in memory grow only with its logarithm.
    fn segment_size(&self) -> u64 {
        let Sizes { page, small_segments, .. } = self.room.sizes;
        match self.access {
            Access::Whole => u64::MAX,
            Access::InParts => (self.spilled.load(Relaxed) / small_segments)
                .max(Self::LEAST_SEGMENT_PAGES * page as u64),
        }
    }

    fn note_spilled(&self, bytes: u64) {
        self.spilled.fetch_add(bytes, Relaxed);
        self.room.spilled.fetch_add(bytes, Relaxed);
    }
}

/// The eight bytes at `offset`, the first of them lowest.
#[inline]
pub(super) fn word_at(bytes: &[u8], offset: usize) -> u64 {
    u64::from_le_bytes(bytes[offset..offset + 8].try_into().expect("the range has eight bytes"))
}

/// Like [`slice::partition_point`], for items that are known by their index.
pub(super) fn partition_point(
    len: usize,
    mut is_below: impl FnMut(usize) -> Result<bool>,
) -> Result<usize> {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low.midpoint(high);
        if is_below(middle)? { low = middle + 1 } else { high = middle }
    }
    Ok(low)
}

#[cfg(test)]
impl Store {
    /// A store with tiny blocks and pages.
    pub(crate) fn for_tests(memory: usize) -> Self {
        let sizes = Sizes { block: 200, page: 64, small_segments: 16 };
        let room = Room::new(memory, sizes, std::env::temp_dir(), Handle::new());
        Self::new(Arc::new(room), Access::InParts)
    }
}
