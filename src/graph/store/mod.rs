//! Keeps blocks in memory while there is room, and compressed in a temporary file after that.
//!
//! The files have no names, so they vanish however the process ends.

mod column;
mod file;
mod keys;
mod list;
mod numbers;
mod quads;
mod spool;

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub(super) use column::Column;
pub(super) use file::check_directory;
pub(crate) use keys::Flags;
pub(super) use keys::{KeyBlock, KeyList, KeyWriter, leading_bytes};
pub(super) use list::{Interval, List, Task, tasks};
pub(super) use numbers::Numbers;
pub(super) use quads::{Quad, QuadBlock, QuadList, write_quads};
pub(crate) use spool::Spool;

use super::Handle;
use crate::fault::Result;
use file::{Extent, TempFile};

/// Something that can go to a file and come back.
pub(super) trait Block: Sized {
    /// Its bytes in memory.
    fn size(&self) -> usize;
    fn encode(&self, out: &mut Vec<u8>);
    /// Takes a block from the start of `bytes`, or gives `None` if they are not one.
    fn decode(bytes: &mut &[u8]) -> Option<Self>;
}

/// The room that all stores of a graph share.
pub(super) struct Budget {
    free: AtomicUsize,
    spilled: AtomicU64,
    directory: PathBuf,
    handle: Handle,
}

impl Budget {
    pub fn new(memory: usize, directory: PathBuf, handle: Handle) -> Self {
        Self { free: memory.into(), spilled: 0.into(), directory, handle }
    }

    pub fn spilled_bytes(&self) -> u64 {
        self.spilled.load(Relaxed)
    }
}

/// Takes blocks from any thread. Its file is freed when the last of them is dropped.
///
/// All long work puts or loads blocks, so this is where cancellation is noticed.
pub(super) struct Store {
    budget: Arc<Budget>,
    file: OnceLock<Result<Arc<TempFile>>>,
}

/// A block that a store has taken. Its room is freed with the last clone.
pub(super) struct Stored<B>(Arc<Held<B>>);

struct Held<B> {
    place: Place<B>,
    size: usize,
    budget: Arc<Budget>,
}

enum Place<B> {
    Memory(Arc<B>),
    File(Extent),
}

impl Store {
    pub fn new(budget: Arc<Budget>) -> Self {
        Self { budget, file: OnceLock::new() }
    }

    pub fn put<B: Block>(&self, block: B) -> Result<Stored<B>> {
        let Budget { free, spilled, directory, handle } = &*self.budget;
        handle.check()?;
        let size = block.size() + size_of::<B>();
        let place = if free.try_update(Relaxed, Relaxed, |free| free.checked_sub(size)).is_ok() {
            Place::Memory(Arc::new(block))
        } else {
            let mut bytes = Vec::with_capacity(size);
            block.encode(&mut bytes);
            drop(block);
            let file = self.file.get_or_init(|| TempFile::create(directory).map(Arc::new));
            let extent = file.clone()?.append(&bytes)?;
            spilled.fetch_add(extent.length() as u64, Relaxed);
            Place::File(extent)
        };
        Ok(Stored(Arc::new(Held { place, size, budget: self.budget.clone() })))
    }
}

impl<B: Block> Stored<B> {
    pub fn load(&self) -> Result<Arc<B>> {
        self.0.budget.handle.check()?;
        match &self.0.place {
            Place::Memory(block) => Ok(block.clone()),
            Place::File(extent) => extent.read(|mut bytes| B::decode(&mut bytes)).map(Arc::new),
        }
    }

    /// Its bytes when it is in memory.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn is_in_memory(&self) -> bool {
        matches!(self.0.place, Place::Memory(_))
    }
}

impl<B> Clone for Stored<B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<B> Drop for Held<B> {
    fn drop(&mut self) {
        if let Place::Memory(_) = self.place {
            self.budget.free.fetch_add(self.size, Relaxed);
        }
    }
}

/// Like [`slice::partition_point`], for items that are known by their index.
fn partition_point(len: usize, is_below: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low.midpoint(high);
        if is_below(middle) { low = middle + 1 } else { high = middle }
    }
    low
}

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
