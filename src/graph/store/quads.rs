//! Blocks of triples as ids.

use std::ops::Range;

use super::{Block, Column, Interval, List, Store};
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

    #[inline]
    pub fn get(&self, index: usize) -> Quad {
        let [a, b, c, d] = &self.0;
        [a.get(index), b.get(index), c.get(index), d.get(index)]
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Quad> {
        self.at(0..self.len())
    }

    #[inline]
    fn at(&self, indices: Range<usize>) -> impl ExactSizeIterator<Item = Quad> {
        indices.map(|index| self.get(index))
    }

    fn count_below(&self, quad: &Quad) -> usize {
        super::partition_point(self.len(), |index| self.get(index) < *quad)
    }

    pub fn within(&self, interval: &Interval<Quad>) -> impl ExactSizeIterator<Item = Quad> {
        let end = interval.high.as_ref().map_or(self.len(), |high| self.count_below(high));
        self.at(self.count_below(&interval.low)..end)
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
        let blocks = self.load_within(interval)?;
        let mut quads = Vec::with_capacity(blocks.iter().map(|block| block.len()).sum());
        blocks.iter().for_each(|block| quads.extend(block.within(interval)));
        Ok(quads)
    }

    pub fn read(&self, positions: Range<u64>) -> Result<Vec<Quad>> {
        let mut quads = Vec::with_capacity((positions.end - positions.start) as usize);
        for entry in self.at(positions.clone()) {
            let block = entry.block.load()?;
            let index = |at: u64| at.saturating_sub(entry.start).min(block.len() as u64) as usize;
            quads.extend(block.at(index(positions.start)..index(positions.end)));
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
