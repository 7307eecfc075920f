//! Blocks of triples as ids.

use std::ops::Range;

use super::{Block, Column, Interval, List, Store, Stored};
use crate::fault::Result;

/// Three ids in the order of sorting, then the graph: 0 for none, or 1 more than its name's id.
pub(crate) type Quad = [u64; 4];

pub(in crate::graph) struct QuadBlock([Column; 4]);

/// Sorted quads. A block's bound is its first.
pub(in crate::graph) type QuadList = List<Quad, QuadBlock>;

impl QuadBlock {
    pub fn new<N: Copy + Into<u64>>(quads: &[[N; 4]]) -> Self {
        Self([0, 1, 2, 3].map(|column| Column::new(quads.iter().map(|quad| quad[column].into()))))
    }

    pub fn len(&self) -> usize {
        self.0[0].len()
    }

    fn get(&self, index: usize) -> Quad {
        self.0.each_ref().map(|column| column.get(index))
    }

    pub fn unpack(&self) -> Vec<Quad> {
        let mut quads = Vec::new();
        self.append_at(0..self.len(), &mut quads);
        quads
    }

    fn append_at(&self, indices: Range<usize>, quads: &mut Vec<Quad>) {
        let start = quads.len();
        quads.resize(start + indices.len(), [0; 4]);
        for (position, column) in self.0.iter().enumerate() {
            column
                .unpack(indices.clone(), quads[start..].iter_mut().map(|quad| &mut quad[position]));
        }
    }

    fn count_below(&self, quad: &Quad) -> usize {
        super::partition_point(self.len(), |index| self.get(index) < *quad)
    }

    /// What the blocks have in `interval`, one block after the other.
    pub fn unpack_within<'a>(
        blocks: impl Iterator<Item = &'a Self>,
        interval: &Interval<Quad>,
    ) -> Vec<Quad> {
        let indices = |block: &Self| {
            let end = interval.high.as_ref().map_or(block.len(), |high| block.count_below(high));
            block.count_below(&interval.low)..end
        };
        let parts: Vec<_> = blocks.map(|block| (block, indices(block))).collect();
        let mut quads = Vec::with_capacity(parts.iter().map(|(_, indices)| indices.len()).sum());
        parts.into_iter().for_each(|(block, indices)| block.append_at(indices, &mut quads));
        quads
    }
}

impl Block for QuadBlock {
    fn size(&self) -> usize {
        self.0.iter().map(Block::size).sum()
    }

    fn encode(&self, out: &mut Vec<u8>) {
        self.0.iter().for_each(|column| column.encode(out));
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let mut column = || Column::decode(bytes);
        Some(Self([column()?, column()?, column()?, column()?]))
    }
}

impl QuadList {
    pub fn read_within(&self, interval: &Interval<Quad>) -> Result<Vec<Quad>> {
        let blocks = self.within(interval).map(Stored::load).collect::<Result<Vec<_>>>()?;
        Ok(QuadBlock::unpack_within(blocks.iter().map(|block| &**block), interval))
    }

    pub fn read(&self, positions: Range<u64>) -> Result<Vec<Quad>> {
        let mut quads = Vec::with_capacity((positions.end - positions.start) as usize);
        for entry in self.at(positions.clone()) {
            let block = entry.block.load()?;
            let index = |at: u64| at.saturating_sub(entry.start).min(block.len() as u64) as usize;
            block.append_at(index(positions.start)..index(positions.end), &mut quads);
        }
        Ok(quads)
    }
}

/// Appends sorted quads to a list, in blocks that take about `block_size` bytes once unpacked.
pub(in crate::graph) fn write_quads<N: Copy + Into<u64>>(
    list: &mut QuadList,
    quads: &[[N; 4]],
    store: &Store,
    block_size: usize,
) -> Result<()> {
    for chunk in quads.chunks(block_size.div_ceil(size_of::<Quad>())) {
        list.push(chunk[0].map(N::into), chunk.len(), store.put(QuadBlock::new(chunk))?);
    }
    Ok(())
}
