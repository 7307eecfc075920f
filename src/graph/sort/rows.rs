//! Sorts rows of numbers that belong to no run, such as the entries of an index.

use super::quad_merge::{QuadMerge, merge_down};
use crate::fault::Result;
use crate::graph::Phase;
use crate::graph::store::{Access, List, Quad, RowWriter, Store};
use crate::graph::threads::Sorter;

impl Sorter {
    /// Sorts the rows that `read` makes of each source, and gives the distinct ones to `encode` in
    /// consecutive parts. Rows with the same first column are in one part.
    pub(crate) fn sort_rows<S: Send, R: Send>(
        &self,
        sources: Vec<S>,
        count: u64,
        read: impl Fn(S, &mut RowSorter) -> Result<()> + Sync,
        encode: impl Fn(QuadMerge) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        self.workspace.handle.begin(Phase::SortingTriples, count);
        let store = &self.workspace.store(Access::InParts);
        let full = self.workspace.run_size() / size_of::<Quad>();
        let sorted = self.map(
            sources,
            |_| self.workspace.run_size(),
            |source| {
                let mut sorter =
                    RowSorter { store, rows: Vec::with_capacity(full), lists: Vec::new() };
                read(source, &mut sorter)?;
                sorter.flush().map(|()| sorter.lists)
            },
        )?;
        merge_down(self, sorted.concat(), 1, encode)
    }
}

/// Cuts rows into sorted lists.
pub(crate) struct RowSorter<'a> {
    store: &'a Store,
    rows: Vec<[u64; 3]>,
    lists: Vec<List>,
}

impl RowSorter<'_> {
    #[inline]
    pub fn push(&mut self, row: [u64; 3]) -> Result<()> {
        if self.rows.len() == self.rows.capacity() {
            self.flush()?;
        }
        self.rows.push(row);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if !self.rows.is_empty() {
            self.rows.sort_unstable_by_key(|&[a, b, c]| (u128::from(a) << 64 | u128::from(b), c));
            let mut writer = RowWriter::new(self.store);
            self.rows.drain(..).try_for_each(|[a, b, c]| writer.push([a, b, c, 0]))?;
            self.lists.push(writer.finish()?);
        }
        Ok(())
    }
}
