//! Decides which lists are merged at once. That depends on the memory and on the size of their
//! blocks, and not on their length.

use super::tournament::MOST_INPUTS;
use crate::fault::Result;
use crate::graph::store::{Interval, List, split};
use crate::graph::threads::Sorter;
use crate::graph::workspace::Workspace;

/// What a reader or a writer takes beside its block and its page.
const CURSOR_SIZE: usize = 512;
/// The copies of its largest block that a merge makes on the way to its output.
const OUTPUT_COPIES: usize = 4;
/// Inputs with huge terms get this many times their largest block, even if fewer threads can work.
const HUGE_BLOCKS: usize = 12;

/// One round of merges. Each takes some lists from the front, and their outputs go before the rest.
/// Lists with huge blocks should come first, so that they are merged with each other.
pub(super) struct Pass {
    /// The number of inputs of each merge.
    pub merges: Vec<usize>,
    /// Its only merge takes all lists.
    pub is_last: bool,
    /// About how many times an item is merged from now on.
    pub estimated_passes: u64,
    budget: Budget,
}

/// What the inputs of one merge may take.
#[derive(Clone, Copy)]
struct Budget {
    share: usize,
    working: usize,
    page: usize,
    usual_block: usize,
    /// The copies of its block that a reader holds.
    copies: usize,
}

/// The memory of some inputs.
#[derive(Clone, Copy, Default)]
struct Inputs {
    count: usize,
    bytes: usize,
    largest: usize,
}

impl Inputs {
    fn with(self, bytes: usize) -> Self {
        Self { count: self.count + 1, bytes: self.bytes + bytes, largest: self.largest.max(bytes) }
    }
}

impl Budget {
    fn reader_size(self, list: &List) -> usize {
        self.copies * list.largest_block().max(self.usual_block) + self.page + CURSOR_SIZE
    }

    /// The bytes for the readers of a merge. However huge the largest is, others fit beside it.
    fn for_readers(self, largest: usize) -> usize {
        let allowed = self.share.max(self.working.min(HUGE_BLOCKS * largest));
        let beside = if largest > self.share / 2 { largest + self.share / 2 } else { 0 };
        allowed.saturating_sub(OUTPUT_COPIES * largest).max(beside).max(self.share / 2)
    }

    fn fits(self, inputs: Inputs) -> bool {
        inputs.count <= 2
            || inputs.count <= MOST_INPUTS && inputs.bytes <= self.for_readers(inputs.largest)
    }

    /// The bytes that a task needs to merge these lists.
    fn weight(self, lists: &[List]) -> usize {
        let inputs =
            lists.iter().map(|it| self.reader_size(it)).fold(Inputs::default(), Inputs::with);
        inputs.bytes + OUTPUT_COPIES * inputs.largest
    }

    /// The number of inputs of each merge. No more is merged than it takes to make the next pass the
    /// last.
    fn merges(self, sizes: &[usize]) -> Vec<usize> {
        let mut left = sizes.iter().copied().fold(Inputs::default(), Inputs::with);
        if self.fits(left) {
            return vec![sizes.len()];
        }
        let (mut merges, mut rest) = (Vec::new(), sizes);
        while rest.len() >= 2 && !self.fits(left) {
            let mut group = Inputs::default().with(rest[0]);
            for &size in &rest[1..] {
                if self.fits(left) || !self.fits(group.with(size)) {
                    break;
                }
                // The output takes as much as the largest input, so the others are what is saved.
                (left.count, left.bytes) = (left.count - 1, left.bytes - size.min(group.largest));
                group = group.with(size);
            }
            merges.push(group.count);
            rest = &rest[group.count..];
        }
        merges
    }
}

impl Pass {
    /// A reader holds so many `copies` of its block.
    pub fn plan(workspace: &Workspace, lists: &[List], copies: usize) -> Self {
        let budget = Budget {
            share: workspace.share(),
            working: workspace.working,
            page: workspace.sizes.page,
            usual_block: workspace.sizes.block * 9 / 8,
            copies,
        };
        let merges = budget.merges(&Vec::from_iter(lists.iter().map(|it| budget.reader_size(it))));
        let fan_in = merges.iter().fold(2, |most, &inputs| inputs.max(most));
        Self {
            is_last: merges[0] == lists.len(),
            estimated_passes: u64::from(lists.len().saturating_sub(1).max(1).ilog(fan_in)) + 1,
            merges,
            budget,
        }
    }

    /// Takes the inputs out of `lists`, and gives the results of each merge's intervals, whose limits
    /// have at most `cut_length` bytes. `merge` is also told the bytes that it may need.
    pub fn run<R: Send>(
        &self,
        sorter: &Sorter,
        lists: &mut Vec<List>,
        cut_length: usize,
        merge: impl Fn(Interval, usize) -> Result<R> + Sync,
    ) -> Result<Vec<Vec<R>>> {
        let most = sorter.workspace.tasks().div_ceil(self.merges.len());
        let mut inputs = lists.drain(..self.merges.iter().sum::<usize>());
        let intervals = |&count| split(inputs.by_ref().take(count).collect(), most, cut_length);
        let intervals: Vec<_> = self.merges.iter().map(intervals).collect();
        let counts: Vec<_> = intervals.iter().map(Vec::len).collect();
        let weight = |interval: &Interval| self.budget.weight(&interval.lists);
        let results = sorter.map(intervals.into_iter().flatten(), weight, |interval| {
            let weight = weight(&interval);
            merge(interval, weight)
        });
        let mut results = results?.into_iter();
        Ok(counts.into_iter().map(|count| results.by_ref().take(count).collect()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It has room for 100 readers of one byte.
    const BUDGET: Budget = Budget { share: 104, working: 208, page: 0, usual_block: 0, copies: 1 };

    #[test]
    fn no_more_is_merged_than_needed() {
        assert_eq!(BUDGET.merges(&[]), [0]);
        assert_eq!(BUDGET.merges(&[1; 100]), [100]);
        assert_eq!(BUDGET.merges(&[1; 102]), [3]);
        assert_eq!(BUDGET.merges(&[1; 10_001]), [100; 100]);
    }

    #[test]
    fn huge_blocks_narrow_only_their_own_merges() {
        assert_eq!(BUDGET.merges(&[&[1000][..], &[1; 50]].concat()), [51]);
        assert_eq!(BUDGET.merges(&[&[1000; 4][..], &[1; 252]].concat()), [2, 2, 100, 100, 52]);
    }
}
