//! Brings triples together with the keys of their terms when the dictionary is not in memory.
//!
//! Looking each object up in a temporary file would read a block for every triple. But a run's own
//! keys do fit in memory. So each run is sorted into blocks that carry the keys which their triples
//! use, and those are merged. All reading is sequential.

use super::Layout;
use super::groups::visit_sorted;
use super::order::{Columns, G};
use super::quad_merge::{Cursor, QuadMerge, merge_all};
use super::run::Run;
use super::triples::{global, read_numbers, sort_each};
use crate::fault::Result;
use crate::graph::store::{
    Block, Flags, KeyBlock, List, ListReader, ListWriter, Quad, Rows, Store, pack_rows, row_bound,
};
use crate::graph::threads::Sorter;

const KNOWN_KEYS: usize = 256;

/// The distinct quads in text blocks. Each run comes with the ids and the keys of its terms.
pub(in crate::graph) fn with_text(
    sorter: &Sorter,
    runs: Vec<((Run, List), List)>,
    layout: Layout,
) -> Result<List> {
    let columns: Columns = layout.columns();
    let sorted = sort_each(
        sorter,
        runs,
        |((run, _), _)| run,
        |((run, ids), keys), store| {
            let ids = read_numbers(ids)?;
            let blocks = keys.into_reader().map(|block| block.map(KeyBlock::expand));
            let blocks = blocks.collect::<Result<Vec<_>>>()?;
            let keys: Vec<_> = blocks.iter().flat_map(KeyBlock::iter).collect();
            let mut writer = TextWriter::new(store);
            visit_sorted(run, columns, |quad| {
                writer.push(global(quad, columns, &ids), |place| {
                    let term = quad[place].checked_sub(u64::from(columns[place] == G))?;
                    Some(keys[term as usize])
                })
            })?;
            writer.finish()
        },
    )?;
    merge_all::<TextCursor>(sorter, sorted)
}

/// Sorted quads, with their terms.
#[derive(Default)]
pub(in crate::graph) struct TextBlock {
    /// Each quad, and then for each of its columns 1 more than the index of the key, or 0 for the
    /// default graph.
    pub rows: Rows<8>,
    pub keys: KeyBlock,
}

impl TextBlock {
    pub fn new(block: Block) -> Self {
        let rows = Rows::new(block);
        Self { keys: KeyBlock::decode(rows.rest()), rows }
    }
}

struct TextCursor {
    blocks: ListReader,
    block: TextBlock,
    /// The second half of the current row.
    places: Quad,
}

impl Cursor for TextCursor {
    const COPIES: usize = 2;

    fn new(list: List) -> Self {
        Self { blocks: list.into_reader(), block: TextBlock::default(), places: [0; 4] }
    }

    #[inline]
    fn next(&mut self) -> Result<Option<Quad>> {
        if self.block.rows.len() == 0 {
            // A block may hold a huge key, so it goes before the next one comes.
            self.block = TextBlock::default();
            self.block = self.blocks.next().transpose()?.map(TextBlock::new).unwrap_or_default();
        }
        Ok(self.block.rows.next().map(|[a, b, c, d, places @ ..]| {
            self.places = places;
            [a, b, c, d]
        }))
    }

    fn copy(merge: QuadMerge<Self>, store: &Store) -> Result<List> {
        let mut writer = TextWriter::new(store);
        merge.visit(|quad, Self { block, places, .. }| {
            writer.push(quad, |place| Some(block.keys.get(places[place].checked_sub(1)? as usize)))
        })?;
        writer.finish()
    }
}

/// Makes a list of quads that come in ascending order.
struct TextWriter<'a> {
    list: ListWriter<'a>,
    block_size: usize,
    /// The bytes at which the current block is full.
    full: usize,
    last: Quad,
    rows: Vec<[u64; 8]>,
    keys: KeyBlock,
    /// For each column, numbers whose keys the block has, with their places, by their low bits. A
    /// collision only stores a key twice.
    known: Vec<[(u64, u64); 4]>,
}

impl<'a> TextWriter<'a> {
    const UNKNOWN: [(u64, u64); 4] = [(u64::MAX, 0); 4];

    fn new(store: &'a Store) -> Self {
        Self {
            list: ListWriter::new(store),
            block_size: store.block_size(),
            full: store.block_size(),
            last: [u64::MAX; 4],
            rows: Vec::new(),
            keys: KeyBlock::default(),
            known: vec![Self::UNKNOWN; KNOWN_KEYS.min(store.block_size() / 64)],
        }
    }

    /// `key` gives the term in a column of the quad, unless that is the default graph.
    #[inline]
    fn push<'k>(
        &mut self,
        quad: Quad,
        key: impl Fn(usize) -> Option<(&'k str, Flags)>,
    ) -> Result<()> {
        let mut row = [0; 8];
        for (column, number) in quad.into_iter().enumerate() {
            let slot = number as usize & (self.known.len() - 1);
            let known = &mut self.known[slot][column];
            if known.0 != number {
                let place = key(column).map_or(0, |(key, flags)| {
                    // The previous triple had this key too. The block grows by more than its length,
                    // so that a long subject is not stored again with each of its triples.
                    if number == self.last[column] {
                        self.full += 2 * key.len();
                    }
                    self.keys.push(key, flags);
                    self.keys.len() as u64
                });
                *known = (number, place);
            }
            (row[column], row[4 + column]) = *known;
        }
        self.rows.push(row);
        self.last = quad;
        // Packed, a row takes about this many bytes.
        if self.keys.size() + 12 * self.rows.len() >= self.full { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(&[a, b, c, d, ..]) = self.rows.first() {
            let mut block = Vec::new();
            pack_rows(&self.rows, &mut block);
            self.keys.encode(&mut block);
            self.list.push(row_bound([a, b, c, d]).as_flattened(), self.rows.len(), &block)?;
            self.rows.clear();
            self.full = self.block_size;
            self.known.fill(Self::UNKNOWN);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<List> {
        self.flush()?;
        self.list.finish()
    }
}
