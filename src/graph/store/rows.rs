//! Lists of rows of numbers, such as triples of ids.
//!
//! A block stores each number as its distance from the least in its column, in as many bytes as the
//! column needs. Unlike a variable-length code, this is written and read without a branch.

use std::array;

use super::{Block, List, ListReader, ListWriter, Store, word_at};
use crate::fault::Result;
use crate::prefetch::prefetch;

/// Three ids, then the graph: 0 for none, or 1 more than its name's id. A sort may arrange the four
/// in another order.
pub(crate) type Quad = [u64; 4];

/// Lets the last number be written and read as a whole word.
const PADDING: usize = 8;

/// Appends the count of the rows, the least number and the width of each column, and the rows.
pub(in crate::graph) fn pack_rows<const N: usize, T>(rows: &[[T; N]], out: &mut Vec<u8>)
where
    T: Copy + Ord + Default + Into<u64>,
{
    let mut least = rows.first().copied().unwrap_or([T::default(); N]);
    let mut most = least;
    for row in rows {
        least = array::from_fn(|column| least[column].min(row[column]));
        most = array::from_fn(|column| most[column].max(row[column]));
    }
    let least = least.map(T::into);
    let widths: [usize; N] = array::from_fn(|column| {
        (u64::BITS - (most[column].into() - least[column]).leading_zeros()).div_ceil(8) as usize
    });
    out.extend((rows.len() as u64).to_le_bytes());
    for (least, width) in least.iter().zip(widths) {
        out.extend(least.to_le_bytes());
        out.push(width as u8);
    }
    let mut offset = out.len();
    out.resize(offset + rows.len() * widths.iter().sum::<usize>() + PADDING, 0);
    let out = &mut out[..];
    for row in rows {
        for column in 0..N {
            let distance = row[column].into() - least[column];
            out[offset..offset + 8].copy_from_slice(&distance.to_le_bytes());
            offset += widths[column];
        }
    }
}

/// An iterator over the rows that [`pack_rows`] has put at the start of a block.
pub(in crate::graph) struct Rows<const N: usize> {
    block: Block,
    offset: usize,
    left: usize,
    columns: [Column; N],
}

#[derive(Clone, Copy, Default)]
struct Column {
    least: u64,
    mask: u64,
    width: usize,
}

impl<const N: usize> Rows<N> {
    pub fn new(block: Block) -> Self {
        let columns = array::from_fn(|column| {
            let (least, width) = (word_at(&block, 8 + 9 * column), block[16 + 9 * column]);
            Column {
                least,
                mask: !u64::MAX.unbounded_shl(8 * u32::from(width)),
                width: width.into(),
            }
        });
        Self { left: word_at(&block, 0) as usize, offset: 8 + 9 * N, columns, block }
    }

    /// What the block holds after the rows.
    pub fn rest(&self) -> &[u8] {
        let width: usize = self.columns.iter().map(|column| column.width).sum();
        &self.block[self.offset + self.left * width + PADDING..]
    }
}

impl<const N: usize> Default for Rows<N> {
    fn default() -> Self {
        Self { block: Block::default(), offset: 0, left: 0, columns: [Column::default(); N] }
    }
}

impl<const N: usize> Iterator for Rows<N> {
    type Item = [u64; N];

    #[inline(always)]
    fn next(&mut self) -> Option<[u64; N]> {
        self.left = self.left.checked_sub(1)?;
        let (block, mut offset, mut row) = (&self.block[..], self.offset, [0; N]);
        for (number, Column { least, mask, width }) in row.iter_mut().zip(&self.columns) {
            *number = least + (word_at(block, offset) & mask);
            offset += width;
        }
        self.offset = offset;
        Some(row)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<const N: usize> ExactSizeIterator for Rows<N> {}

/// Bytes that sort as the row does.
pub(in crate::graph) fn row_bound<const N: usize>(row: [u64; N]) -> [[u8; 8]; N] {
    row.map(u64::to_be_bytes)
}

/// The least quad whose [`row_bound`] begins with these whole numbers.
pub(in crate::graph) fn row_of_bound(bound: &[u8]) -> Quad {
    let numbers = bound.as_chunks().0;
    array::from_fn(|column| numbers.get(column).map_or(0, |&bytes| u64::from_be_bytes(bytes)))
}

pub(crate) struct RowWriter<'a, const N: usize, T = u64> {
    list: ListWriter<'a>,
    rows: Vec<[T; N]>,
    full: usize,
}

impl<'a, const N: usize, T: Copy + Ord + Default + Into<u64>> RowWriter<'a, N, T> {
    pub fn new(store: &'a Store) -> Self {
        // A packed row of four columns takes about eight bytes. So does a row of one column before it
        // is packed, which matters since many such writers work at once.
        Self { list: ListWriter::new(store), rows: Vec::new(), full: store.block_size() / 8 + 1 }
    }

    #[inline]
    pub fn push(&mut self, row: [T; N]) -> Result<()> {
        if self.rows.len() == self.rows.capacity() {
            self.make_room()?;
        }
        self.rows.push(row);
        Ok(())
    }

    #[cold]
    fn make_room(&mut self) -> Result<()> {
        self.flush()?;
        self.rows.reserve_exact(self.full);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(first) = self.rows.first() {
            let mut block = Vec::new();
            pack_rows(&self.rows, &mut block);
            let bound = row_bound(first.map(T::into));
            self.list.push(bound.as_flattened(), self.rows.len(), &block)?;
            self.rows.clear();
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<List> {
        self.flush()?;
        self.list.finish()
    }
}

pub(crate) struct RowReader<const N: usize> {
    rows: Rows<N>,
    blocks: ListReader,
}

impl<const N: usize> RowReader<N> {
    pub fn new(list: List) -> Self {
        Self { rows: Rows::default(), blocks: list.into_reader() }
    }

    /// Visits all rows of a list.
    #[inline]
    pub fn visit(list: List, mut visit: impl FnMut([u64; N]) -> Result<()>) -> Result<()> {
        list.into_reader().try_for_each(|block| Rows::new(block?).try_for_each(&mut visit))
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<[u64; N]>> {
        if self.rows.left == 0 {
            self.open_block()?;
        }
        // A merge reads more lists at once than the processor can follow.
        prefetch(self.rows.block.get(self.rows.offset + 96));
        Ok(self.rows.next())
    }

    #[cold]
    fn open_block(&mut self) -> Result<()> {
        self.rows = self.blocks.next().transpose()?.map(Rows::new).unwrap_or_default();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_width_come_back() {
        let wide = (0..64).map(|bits| vec![7 << 32, (7 << 32) + (1 << bits), (7 << 32) + 1]);
        for numbers in wide.chain([vec![], vec![u64::MAX; 2], vec![u64::MAX, 0]]) {
            let rows: Vec<[u64; 3]> = numbers.iter().map(|&number| [number, 5, !number]).collect();
            let mut block = Vec::new();
            pack_rows(&rows, &mut block);
            block.extend(b"rest");
            let read = Rows::new(block.into());
            assert_eq!(read.rest(), b"rest");
            assert_eq!(read.collect::<Vec<_>>(), rows);
        }
    }
}
