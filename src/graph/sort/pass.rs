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
pub(super) struct Pass {
    /// The number of inputs of each merge.
    pub merges: Vec<usize>,
    /// The bytes that a task needs.
    pub weight: usize,
    /// Its only merge takes all lists.
    pub is_last: bool,
    /// About how many times an item is merged from now on.
    pub estimated_passes: u64,
}

impl Pass {
    /// A reader holds so many `copies` of its block.
    pub fn plan(workspace: &Workspace, lists: &[List], copies: usize) -> Self {
        let sizes = workspace.sizes;
        let blocks =
            lists.iter().map(|list| copies * list.largest_block().max(sizes.block * 9 / 8));
        let largest = blocks.clone().max().unwrap_or(0);
        let allowed = workspace.share().max(workspace.working.min(HUGE_BLOCKS * largest));
        let room = allowed.saturating_sub(OUTPUT_COPIES * largest);
        let weight_of =
            |block: usize| (block + sizes.page + CURSOR_SIZE).max(room.div_ceil(MOST_INPUTS));
        let weights: Vec<usize> = blocks.map(weight_of).collect();

        let (merges, heaviest) = groups(&weights, room);
        let fan_in = merges[0].max(2) as u64;
        Self {
            is_last: merges[0] == lists.len(),
            estimated_passes: (lists.len() as u64).saturating_sub(1).max(1).ilog(fan_in) as u64 + 1,
            weight: heaviest + OUTPUT_COPIES * largest,
            merges,
        }
    }

    /// Takes the inputs out of `lists`, and gives the results of each merge's intervals, whose limits
    /// have at most `cut_length` bytes.
    pub fn run<R: Send>(
        &self,
        sorter: &Sorter,
        lists: &mut Vec<List>,
        cut_length: usize,
        merge: impl Fn(Interval) -> Result<R> + Sync,
    ) -> Result<Vec<Vec<R>>> {
        let most = sorter.workspace.tasks().div_ceil(self.merges.len());
        let mut inputs = lists.drain(..self.merges.iter().sum::<usize>());
        let intervals = |&count| split(inputs.by_ref().take(count).collect(), most, cut_length);
        let intervals: Vec<_> = self.merges.iter().map(intervals).collect();
        let counts: Vec<_> = intervals.iter().map(Vec::len).collect();
        let mut results =
            sorter.map(intervals.into_iter().flatten(), self.weight, merge)?.into_iter();
        Ok(counts.into_iter().map(|count| results.by_ref().take(count).collect()).collect())
    }
}

/// The sizes of consecutive groups that each fit in `room` or have two members, and the weight of
/// the heaviest. No more is grouped than it takes to make the next pass the last.
fn groups(weights: &[usize], room: usize) -> (Vec<usize>, usize) {
    let total: usize = weights.iter().sum();
    if total <= room || weights.len() <= 2 {
        return (vec![weights.len()], total);
    }
    let (mut sizes, mut heaviest, mut excess, mut rest) = (Vec::new(), 0, total - room, weights);
    while excess > 0 && rest.len() >= 2 {
        // The output weighs as much as the heaviest input, so the others are what is saved.
        let (mut size, mut sum, mut most) = (0, 0, 0);
        for &weight in rest {
            if size >= 2 && (sum + weight > room || sum - most >= excess) {
                break;
            }
            (size, sum, most) = (size + 1, sum + weight, weight.max(most));
        }
        sizes.push(size);
        (heaviest, excess) = (heaviest.max(sum), excess.saturating_sub(sum - most));
        rest = &rest[size..];
    }
    (sizes, heaviest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_are_sized_in_bytes_and_no_more_is_merged_than_needed() {
        assert_eq!(groups(&[], 10), (vec![0], 0));
        assert_eq!(groups(&[1; 10], 10), (vec![10], 10));
        assert_eq!(groups(&[1; 12], 10), (vec![3], 3));
        assert_eq!(groups(&[1; 101], 10), (vec![10; 10], 10));
        assert_eq!(groups(&[1, 1, 1, 8, 8, 8, 1, 1], 10), (vec![3, 2, 3], 16));
    }
}
