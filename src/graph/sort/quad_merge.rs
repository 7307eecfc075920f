//! Merges sorted lists of quads, and drops duplicates.

use std::cmp::Reverse;

use super::pass::Pass;
use super::tournament::{Entry, Tournament};
use crate::fault::Result;
use crate::graph::Handle;
use crate::graph::store::{
    Access, Interval, List, Quad, RowReader, RowWriter, Store, row_of_bound,
};
use crate::graph::threads::Sorter;

/// A code holds the first two columns of a quad.
const COLUMN_BITS: u32 = 58;
/// Quads between two reports of progress.
const REPORT_INTERVAL: u64 = 1 << 16;

/// Reads a list whose items are sorted by a quad.
pub(crate) trait Cursor: Sized {
    /// The copies of a block that it holds.
    const COPIES: usize;

    fn new(list: List) -> Self;
    fn next(&mut self) -> Result<Option<Quad>>;
    /// Writes a list of the same kind.
    fn copy(merge: QuadMerge<Self>, store: &Store) -> Result<List>;
}

impl Cursor for RowReader<4> {
    const COPIES: usize = 1;

    fn new(list: List) -> Self {
        Self::new(list)
    }

    #[inline(always)]
    fn next(&mut self) -> Result<Option<Quad>> {
        self.next()
    }

    fn copy(merge: QuadMerge<Self>, store: &Store) -> Result<List> {
        let mut writer = RowWriter::new(store);
        merge.visit(|quad, _| writer.push(quad))?;
        writer.finish()
    }
}

/// One interval of a merge.
pub(crate) struct QuadMerge<C = RowReader<4>> {
    cursors: Vec<C>,
    low: Quad,
    high: Quad,
    handle: Handle,
}

#[inline]
fn code(quad: Option<Quad>) -> u128 {
    quad.map_or(Entry::ENDED, |[a, b, ..]| u128::from(a) << COLUMN_BITS | u128::from(b))
}

#[inline]
fn is_less([a, b, c, d]: Quad, [e, f, g, h]: Quad) -> bool {
    (a, b, c, d) < (e, f, g, h)
}

#[inline]
fn break_tie(heads: &[Quad], a: Entry, b: Entry) -> [Entry; 2] {
    if is_less(heads[a.input()], heads[b.input()]) { [a, b] } else { [b, a] }
}

impl<C: Cursor> QuadMerge<C> {
    fn new(Interval { low, high, lists }: Interval, handle: &Handle) -> Self {
        Self {
            cursors: lists.into_iter().map(C::new).collect(),
            low: row_of_bound(&low),
            high: high.map_or([u64::MAX; 4], |high| row_of_bound(&high)),
            handle: handle.clone(),
        }
    }

    /// Visits each distinct quad in order, with a cursor that stands at it.
    #[inline]
    pub fn visit(self, mut visit: impl FnMut(Quad, &C) -> Result<()>) -> Result<()> {
        let Self { mut cursors, low, high, handle } = self;
        let (mut heads, mut codes) = (Vec::new(), Vec::new());
        for cursor in &mut cursors {
            let mut head = cursor.next()?;
            while head.is_some_and(|quad| is_less(quad, low)) {
                head = cursor.next()?;
            }
            heads.push(head.unwrap_or_default());
            codes.push(code(head));
        }
        let mut tournament = Tournament::new(codes, |a, b| break_tie(&heads, a, b));
        let (mut last, mut taken) = ([u64::MAX; 4], 0);
        while let Some(input) = tournament.winner().map(Entry::input) {
            let (cursor, quad) = (&mut cursors[input], heads[input]);
            if !is_less(quad, high) {
                break;
            }
            if (0..4).fold(0, |bits, column| bits | (quad[column] ^ last[column])) != 0 {
                visit(quad, cursor)?;
            }
            (last, taken) = (quad, taken + 1);
            let next = cursor.next()?;
            heads[input] = next.unwrap_or_default();
            // The triples of a subject are usually all in one list.
            if heads[input][0] == quad[0] {
                tournament.expect_stretch();
            }
            tournament.replace(Entry::new(code(next), input), |a, b| break_tie(&heads, a, b));
            if taken >= REPORT_INTERVAL {
                handle.advance(std::mem::take(&mut taken));
            }
        }
        handle.advance(taken);
        Ok(())
    }
}

/// Merges lists in as many passes as it takes, and gives the intervals of the last one to `finish`.
/// They are cut by the first `cut_columns` of a quad.
pub(super) fn merge_down<C: Cursor, R: Send>(
    sorter: &Sorter,
    mut lists: Vec<List>,
    cut_columns: usize,
    finish: impl Fn(QuadMerge<C>) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let workspace = &*sorter.workspace;
    let open = |interval| QuadMerge::new(interval, &workspace.handle);
    loop {
        lists.sort_by_cached_key(|list| Reverse(list.largest_block()));
        let pass = Pass::plan(workspace, &lists, C::COPIES);
        if pass.is_last {
            let mut results =
                pass.run(sorter, &mut lists, 8 * cut_columns, |it, _| finish(open(it)))?;
            workspace.handle.end_phase();
            return Ok(results.remove(0));
        }
        let store = workspace.store(Access::InParts);
        let copy = |interval, _| C::copy(open(interval), &store);
        let results = pass.run(sorter, &mut lists, size_of::<Quad>(), copy)?;
        lists.splice(..0, results.into_iter().map(List::concat));
    }
}

/// Merges lists into one.
pub(super) fn merge_all<C: Cursor>(sorter: &Sorter, lists: Vec<List>) -> Result<List> {
    let store = sorter.workspace.store(Access::Whole);
    merge_down(sorter, lists, 4, |merge| C::copy(merge, &store)).map(List::concat)
}
