//! Divides the merge of sorted lists into intervals of sort keys, which are independent tasks.

use super::List;

/// Bounds are cut to this length, so that keys with a long common start cost no more memory. Such
/// keys then fall into one interval.
pub(in crate::graph) const LONGEST_BOUND: usize = 128;

/// A segment at the end of an interval is read by both neighbours, so an interval should have
/// several segments of each list.
const LEAST_SEGMENTS: usize = 2;
/// An item costs about as much time as this many bytes.
const ITEM_COST: u64 = 64;

/// The sort keys from `low` up to, but not including, `high`.
pub(in crate::graph) struct Interval {
    pub low: Box<[u8]>,
    pub high: Option<Box<[u8]>>,
    /// The segments of each list that may hold its items. The outer two may hold others too.
    pub lists: Vec<List>,
}

/// Makes at least one interval and at most `most`, of about equal size, with limits of at most
/// `cut_length` bytes. They own the segments, so each is freed when it has been read.
pub(in crate::graph) fn split(lists: Vec<List>, most: usize, cut_length: usize) -> Vec<Interval> {
    let cuts = cuts(&lists, most, cut_length);
    let interval = |index: usize| {
        let (low, high) = (cuts[index], cuts.get(index + 1).copied());
        let lists = lists.iter().map(|list| within(list, low, high)).collect();
        Interval { low: low.into(), high: high.map(Box::from), lists }
    };
    (0..cuts.len()).map(interval).collect()
}

/// The low limit of each interval.
fn cuts(lists: &[List], most: usize, cut_length: usize) -> Vec<&[u8]> {
    let segments = || lists.iter().flat_map(|list| &list.segments);
    let count = most.min(segments().count() / (LEAST_SEGMENTS * lists.len()).max(1)) as u64;
    let mut cuts: Vec<&[u8]> = vec![&[]];
    if count > 1 {
        let costs = segments().map(|it| (&it.bound[..], it.size + ITEM_COST * it.items));
        let mut costs: Vec<_> = costs.collect();
        costs.sort_unstable_by_key(|&(bound, _)| bound);
        let step = costs.iter().map(|(_, cost)| cost).sum::<u64>().div_ceil(count);
        let mut below = 0;
        for (bound, cost) in costs {
            if below >= step * cuts.len() as u64 {
                cuts.push(&bound[..bound.len().min(cut_length)]);
            }
            below += cost;
        }
        cuts.dedup();
    }
    cuts
}

fn within(list: &List, low: &[u8], high: Option<&[u8]>) -> List {
    let below = |cut: &[u8]| list.segments.partition_point(|segment| *segment.bound < *cut);
    list.slice(below(low).saturating_sub(1)..high.map_or(list.segments.len(), below))
}
