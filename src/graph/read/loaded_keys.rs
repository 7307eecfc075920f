//! A whole dictionary in memory, whose keys can be read at random.

use std::ops::Range;

use crate::fault::Result;
use crate::graph::store::{KeyBlock, List, Reservation};
use crate::graph::{Census, Numbered, Sorter};

pub(super) struct LoadedKeys {
    /// Each block with the range of its ids.
    blocks: Vec<(Range<u64>, KeyBlock)>,
    /// The block that holds each multiple of [`Self::STRIDE`], which saves a binary search.
    shortcuts: Vec<usize>,
    _reservation: Reservation,
}

impl LoadedKeys {
    const STRIDE: u64 = 128;

    /// Room for the keys, if there is enough. Half of the working memory counts towards it, since
    /// nothing is being sorted while they are read.
    pub fn reserve(graph: &Numbered) -> Option<Reservation> {
        let (Census { terms, key_bytes, .. }, workspace) =
            (graph.census(), &graph.sorter.workspace);
        let size = usize::try_from(key_bytes + key_bytes / 8 + 9 * terms).ok()?;
        workspace.reserve(size.saturating_sub(workspace.working / 2))
    }

    pub fn new(
        sorter: &Sorter,
        parts: impl Iterator<Item = List>,
        reservation: Reservation,
    ) -> Result<Self> {
        let expand = |part: List| part.into_reader().map(|it| it.map(KeyBlock::expand)).collect();
        let parts: Vec<Vec<KeyBlock>> = sorter.map(parts, |_| 0, expand)?;
        let (mut blocks, mut shortcuts, mut end) = (Vec::new(), Vec::new(), 0);
        for block in parts.into_iter().flatten() {
            let ids = end..end + block.len() as u64;
            end = ids.end;
            shortcuts.resize(end.div_ceil(Self::STRIDE) as usize, blocks.len());
            blocks.push((ids, block));
        }
        Ok(Self { blocks, shortcuts, _reservation: reservation })
    }

    /// The block that has a term's key, and its index there.
    #[inline]
    pub fn find(&self, id: u64) -> (&KeyBlock, usize) {
        let mut index = self.shortcuts[(id / Self::STRIDE) as usize];
        while self.blocks[index].0.end <= id {
            index += 1;
        }
        let (ids, block) = &self.blocks[index];
        (block, (id - ids.start) as usize)
    }
}
