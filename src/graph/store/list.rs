//! A long list of items in blocks of bytes.
//!
//! The blocks are grouped into *segments*, and reading can begin at any segment. A segment is one
//! block in memory or many in the file.

use std::ops::Range;
use std::sync::Arc;
use std::{mem, vec};

use super::chain::{Chain, ChainReader, ChainWriter, Frame};
use super::{Access, LONGEST_BOUND, Reservation, Store};
use crate::fault::Result;
use crate::graph::Handle;

pub(in crate::graph) type Block = Arc<[u8]>;

/// Clones share the data.
#[derive(Clone, Default)]
pub(crate) struct List {
    pub(super) segments: Vec<Arc<Segment>>,
}

pub(super) struct Segment {
    /// In a sorted list, a sort key between the item before the segment and its first item, cut to
    /// [`LONGEST_BOUND`] bytes.
    pub bound: Box<[u8]>,
    pub items: u64,
    /// The bytes of its blocks, not compressed.
    pub size: u64,
    largest_block: usize,
    place: Place,
}

enum Place {
    Memory { block: Block, reservation: Reservation },
    File { chain: Chain, handle: Handle },
}

/// What a segment takes in memory beside its block.
const SEGMENT_OVERHEAD: usize = size_of::<Segment>() + 64;

impl List {
    /// The number of items.
    pub fn len(&self) -> u64 {
        self.segments.iter().map(|segment| segment.items).sum()
    }

    /// The bytes of all blocks, not compressed.
    pub fn size(&self) -> u64 {
        self.segments.iter().map(|segment| segment.size).sum()
    }

    pub(in crate::graph) fn largest_block(&self) -> usize {
        self.segments.iter().map(|segment| segment.largest_block).max().unwrap_or(0)
    }

    pub(in crate::graph) fn concat(lists: impl IntoIterator<Item = Self>) -> Self {
        Self { segments: lists.into_iter().flat_map(|list| list.segments).collect() }
    }

    pub(in crate::graph) fn append(&mut self, other: Self) {
        if self.segments.is_empty() { *self = other } else { self.segments.extend(other.segments) }
    }

    /// The position of each segment's first item.
    pub(in crate::graph) fn starts(&self) -> Vec<u64> {
        let start = |next: &mut u64, segment: &Arc<Segment>| {
            Some(mem::replace(next, *next + segment.items))
        };
        self.segments.iter().scan(0, start).collect()
    }

    pub(in crate::graph) fn bound(&self, segment: usize) -> &[u8] {
        &self.segments[segment].bound
    }

    /// The segments that hold the items at `positions`, and the items in them before those.
    pub(in crate::graph) fn at(&self, starts: &[u64], positions: Range<u64>) -> (Self, u64) {
        let end = starts.partition_point(|&start| start < positions.end);
        let after = starts[..end].partition_point(|&start| start <= positions.start);
        match after.checked_sub(1).filter(|_| !positions.is_empty()) {
            Some(first) => (self.slice(first..end), positions.start - starts[first]),
            None => (Self::default(), 0),
        }
    }

    /// The list of some of the segments.
    pub(in crate::graph) fn slice(&self, segments: Range<usize>) -> Self {
        Self { segments: self.segments[segments].to_vec() }
    }

    pub(in crate::graph) fn into_reader(self) -> ListReader {
        ListReader { segments: self.segments.into_iter(), open: None }
    }
}

/// An iterator over the blocks of a list.
pub(in crate::graph) struct ListReader {
    segments: vec::IntoIter<Arc<Segment>>,
    /// The segment in the file that is being read.
    open: Option<(Arc<Segment>, ChainReader)>,
}

/// A block that has been taken from its list. Any thread can do the rest of the work.
pub(in crate::graph) enum Fetched {
    Plain(Block),
    Compressed(Frame),
}

impl Fetched {
    pub fn size(&self) -> usize {
        match self {
            Self::Plain(block) => block.len(),
            Self::Compressed(frame) => frame.size(),
        }
    }

    pub fn open(self) -> Result<Block> {
        match self {
            Self::Plain(block) => Ok(block),
            Self::Compressed(frame) => frame.open(),
        }
    }
}

impl ListReader {
    pub fn fetch(&mut self) -> Option<Result<Fetched>> {
        let (segment, reader) = match self.open.take() {
            Some((segment, reader)) => (segment, Some(reader)),
            None => (self.segments.next()?, None),
        };
        Some(self.read(segment, reader))
    }

    fn read(&mut self, mut segment: Arc<Segment>, reader: Option<ChainReader>) -> Result<Fetched> {
        let (chain, handle) = match &segment.place {
            Place::Memory { block, reservation } => {
                return reservation.room.handle.check().map(|()| Fetched::Plain(block.clone()));
            }
            Place::File { chain, handle } => (chain, handle),
        };
        handle.check()?;
        let mut reader = reader.unwrap_or_else(|| ChainReader::new(chain));
        let frame = reader.next(chain, segment.largest_block)?;
        if !reader.is_at_end() {
            let unshared = Arc::get_mut(&mut segment).map(|segment| &mut segment.place);
            if let Some(Place::File { chain, .. }) = unshared {
                reader.release_behind(chain);
            }
            self.open = Some((segment, reader));
        }
        Ok(Fetched::Compressed(frame))
    }
}

impl Iterator for ListReader {
    type Item = Result<Block>;

    fn next(&mut self) -> Option<Result<Block>> {
        Some(self.fetch()?.and_then(Fetched::open))
    }
}

pub(in crate::graph) struct ListWriter<'a> {
    pub(super) store: &'a Store,
    list: List,
    open: Option<OpenSegment>,
}

/// A segment in the file that takes more blocks.
struct OpenSegment {
    bound: Box<[u8]>,
    items: u64,
    size: u64,
    largest_block: usize,
    chain: ChainWriter,
}

impl<'a> ListWriter<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self { store, list: List::default(), open: None }
    }

    /// If the list is sorted, `bound` lies between the block's first item and the one before, and
    /// may equal the first.
    pub fn push(&mut self, bound: &[u8], items: usize, block: &[u8]) -> Result<()> {
        let Store { room, access, .. } = self.store;
        room.handle.check()?;
        let open = match &mut self.open {
            Some(open) => open,
            None => {
                let kept = if *access == Access::InParts { LONGEST_BOUND } else { 0 };
                let bound: Box<[u8]> = bound[..bound.len().min(kept)].into();
                let size = block.len();
                if let Some(reservation) = room.reserve(size + bound.len() + SEGMENT_OVERHEAD) {
                    self.list.segments.push(Arc::new(Segment {
                        bound,
                        items: items as u64,
                        size: size as u64,
                        largest_block: size,
                        place: Place::Memory { block: block.into(), reservation },
                    }));
                    return Ok(());
                }
                let chain = ChainWriter::new(room.file()?)?;
                self.open.insert(OpenSegment { bound, items: 0, size: 0, largest_block: 0, chain })
            }
        };
        self.store.note_spilled(open.chain.push(block)?);
        open.items += items as u64;
        open.size += block.len() as u64;
        open.largest_block = open.largest_block.max(block.len());
        if open.chain.length() >= self.store.segment_size() { self.close() } else { Ok(()) }
    }

    fn close(&mut self) -> Result<()> {
        if let Some(OpenSegment { bound, items, size, largest_block, chain }) = self.open.take() {
            let handle = self.store.room.handle.clone();
            let place = Place::File { chain: chain.finish()?, handle };
            self.list.segments.push(Arc::new(Segment { bound, items, size, largest_block, place }));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<List> {
        self.close()?;
        self.list.segments.shrink_to_fit();
        Ok(self.list)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list_of(store: &Store, blocks: impl Iterator<Item = Vec<u8>>) -> List {
        let mut writer = ListWriter::new(store);
        blocks.for_each(|block| writer.push(&[], 1, &block).unwrap());
        writer.finish().unwrap()
    }

    fn noise(count: u64) -> impl Iterator<Item = Vec<u8>> {
        (0..count).map(|seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            (0..rng.usize(..300)).map(|_| rng.u8(..)).collect()
        })
    }

    #[test]
    fn the_entries_in_memory_grow_with_the_logarithm_of_the_data() {
        let segments = |blocks| list_of(&Store::for_tests(0), noise(blocks)).segments.len();
        assert!(segments(30_000) < 2 * segments(1000));
    }

    #[test]
    fn a_copy_takes_the_room_of_the_list_that_is_read() {
        for access in [Access::Whole, Access::InParts] {
            let store = Store { access, ..Store::for_tests(2000) };
            let mut list = list_of(&store, noise(2000));
            let file = store.room.file().unwrap();
            let pages = file.allocate().unwrap();
            for _ in 0..3 {
                list = list_of(&store, list.into_reader().map(|block| block.unwrap().to_vec()));
            }
            let highest = (0..pages / 2).map(|_| file.allocate().unwrap()).max().unwrap();
            assert!(highest < pages * 7 / 4, "{highest} after {pages}");
            assert!(list.into_reader().map(|block| block.unwrap().to_vec()).eq(noise(2000)));
        }
    }

    #[test]
    fn a_list_stays_whole_when_its_clone_is_read() {
        let store = Store { access: Access::Whole, ..Store::for_tests(0) };
        let list = list_of(&store, noise(500));
        let copy = list_of(&store, list.clone().into_reader().map(|it| it.unwrap().to_vec()));
        for list in [list, copy] {
            assert!(list.into_reader().map(|block| block.unwrap().to_vec()).eq(noise(500)));
        }
    }
}
