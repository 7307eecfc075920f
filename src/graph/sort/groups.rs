//! Sorts the triples of one run: by counting on the first column, and then each group by one number
//! that stands for the other columns.

use super::order::Columns;
use super::run::Run;
use crate::fault::Result;
use crate::graph::store::{Quad, Rows};

/// Three of a run's ids fit in one number.
pub(super) const ID_BITS: u32 = 21;
pub(in crate::graph) const MOST_RUN_TERMS: usize = 1 << ID_BITS;

pub(super) struct Groups {
    /// Where the group of each id ends.
    ends: Vec<u32>,
    rests: Vec<u64>,
}

impl Groups {
    /// `split` gives a quad's first column, and the number by which it is sorted in that group.
    pub fn new(run: Run, mut split: impl FnMut(Quad) -> (u64, u64)) -> Result<Self> {
        let count = run.quads.len() as usize;
        // A graph is one more than the id of its name.
        let mut ends = vec![0_u32; run.terms + 1];
        let (mut firsts, mut unsorted) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for block in run.quads.into_reader() {
            for (first, rest) in Rows::new(block?).map(&mut split) {
                ends[first as usize] += 1;
                firsts.push(first as u32);
                unsorted.push(rest);
            }
        }
        let mut total = 0;
        for place in &mut ends {
            (*place, total) = (total, total + *place);
        }
        let mut rests = vec![0; count];
        for (first, rest) in firsts.into_iter().zip(unsorted) {
            let place = &mut ends[first as usize];
            rests[*place as usize] = rest;
            *place += 1;
        }
        Ok(Self { ends, rests })
    }

    /// Visits the first column and the rest of each quad in order, with the run's own ids. A
    /// duplicate is left to the merge.
    #[inline]
    pub fn visit(
        &mut self,
        mut wants: impl FnMut(usize) -> bool,
        mut visit: impl FnMut(usize, u64) -> Result<()>,
    ) -> Result<()> {
        let mut start = 0;
        for (first, end) in self.ends.iter().map(|&end| end as usize).enumerate() {
            if start < end && wants(first) {
                let group = &mut self.rests[start..end];
                group.sort_unstable();
                group.iter().try_for_each(|&rest| visit(first, rest))?;
            }
            start = end;
        }
        Ok(())
    }
}

/// Visits a run's quads in the order of `columns`, arranged in those, with the run's own ids.
#[inline]
pub(super) fn visit_sorted(
    run: Run,
    columns: Columns,
    mut visit: impl FnMut(Quad) -> Result<()>,
) -> Result<()> {
    let mut groups = Groups::new(run, |quad| {
        let [a, b, c, d] = columns.map(|column| quad[column % 4]);
        (a, (b << ID_BITS | c) << ID_BITS | d)
    })?;
    let id = |rest: u64, place| (rest >> (place * ID_BITS)) % MOST_RUN_TERMS as u64;
    groups.visit(|_| true, |first, it| visit([first as u64, id(it, 2), id(it, 1), id(it, 0)]))
}
