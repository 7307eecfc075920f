//! A long list in blocks, with an index in memory that finds a position or a sort key.

use std::borrow::Borrow;
use std::ops::Range;
use std::sync::Arc;

use super::{Block, Stored};
use crate::fault::Result;

pub(in crate::graph) struct List<K, B> {
    entries: Vec<Entry<K, B>>,
    len: u64,
}

pub(in crate::graph) struct Entry<K, B> {
    /// No more than the block's first item, and more than every item before it.
    pub bound: K,
    /// The position of the block's first item.
    pub start: u64,
    pub block: Stored<B>,
}

/// The sort keys from `low` up to, but not including, `high`.
pub(in crate::graph) struct Interval<K> {
    pub low: K,
    pub high: Option<K>,
}

impl<K, B> Default for List<K, B> {
    fn default() -> Self {
        Self { entries: Vec::new(), len: 0 }
    }
}

impl<K, B: Block> List<K, B> {
    /// The number of items.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn entries(&self) -> &[Entry<K, B>] {
        &self.entries
    }

    pub fn push(&mut self, bound: K, items: usize, block: Stored<B>) {
        self.entries.push(Entry { bound, start: self.len, block });
        self.len += items as u64;
    }

    pub fn append(&mut self, other: Self) {
        let moved = |entry: Entry<K, B>| Entry { start: self.len + entry.start, ..entry };
        self.entries.extend(other.entries.into_iter().map(moved));
        self.len += other.len;
    }

    pub fn concat(lists: Vec<Self>) -> Self {
        let mut whole = Self::default();
        whole.entries.reserve_exact(lists.iter().map(|list| list.entries.len()).sum());
        lists.into_iter().for_each(|list| whole.append(list));
        whole
    }

    /// The blocks that hold the items at `positions`.
    pub fn at(&self, positions: Range<u64>) -> &[Entry<K, B>] {
        let end = self.entries.partition_point(|entry| entry.start < positions.end);
        let after = self.entries[..end].partition_point(|entry| entry.start <= positions.start);
        &self.entries[after.saturating_sub(1)..end]
    }

    /// The block that holds `key` if any does.
    pub fn find<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&Entry<K, B>>
    where
        K: Borrow<Q>,
    {
        self.entries[..self.entries.partition_point(|entry| entry.bound.borrow() <= key)].last()
    }

    /// The bytes that the blocks take when they are in memory.
    pub fn size(&self) -> usize {
        self.entries.iter().map(|entry| entry.block.size()).sum()
    }

    /// The blocks that may hold items of `interval`. The outer two may hold others too.
    pub fn within(&self, interval: &Interval<K>) -> impl Iterator<Item = &Stored<B>>
    where
        K: Ord,
    {
        let is_below =
            |entry: &Entry<K, B>| interval.high.as_ref().is_none_or(|high| entry.bound < *high);
        let entries = &self.entries[..self.entries.partition_point(is_below)];
        let after = entries.partition_point(|entry| entry.bound <= interval.low);
        entries[after.saturating_sub(1)..].iter().map(|entry| &entry.block)
    }
}

impl<K: Clone, B> Clone for List<K, B> {
    fn clone(&self) -> Self {
        let clone = |Entry { bound, start, block }: &Entry<K, B>| Entry {
            bound: bound.clone(),
            start: *start,
            block: block.clone(),
        };
        Self { entries: self.entries.iter().map(clone).collect(), len: self.len }
    }
}

/// One interval of a merge.
pub(in crate::graph) struct Task<K, B> {
    pub interval: Interval<K>,
    /// The blocks that may hold its items, in order, each with the index of its list.
    blocks: Vec<(usize, Stored<B>)>,
}

impl<K, B: Block> Task<K, B> {
    pub fn load(&self) -> Result<Vec<Arc<B>>> {
        self.blocks.iter().map(|(_, block)| block.load()).collect()
    }

    /// The index of each block's list.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.blocks.iter().map(|&(input, _)| input)
    }
}

/// Divides the merge of sorted lists into tasks of about equal size. The tasks own the blocks, so
/// the output of a merge can take the room of its input as it goes.
///
/// A block at the end of an interval is read by both neighbours, so a task has at least twice as
/// many blocks as there are lists.
pub(in crate::graph) fn tasks<K: Ord + Clone, B: Block>(lists: Vec<List<K, B>>) -> Vec<Task<K, B>> {
    let entries = lists.iter().flat_map(|list| &list.entries);
    let mut bounds: Vec<&K> = entries.map(|entry| &entry.bound).collect();
    bounds.sort();
    let mut cuts: Vec<&K> = bounds.into_iter().step_by((2 * lists.len()).max(4)).collect();
    cuts.dedup();
    let task = |index: usize| {
        let high = cuts.get(index + 1).map(|&high| high.clone());
        let interval = Interval { low: cuts[index].clone(), high };
        let mut blocks = Vec::new();
        for (input, list) in lists.iter().enumerate() {
            blocks.extend(list.within(&interval).map(|block| (input, block.clone())));
        }
        Task { interval, blocks }
    };
    (0..cuts.len()).map(task).collect()
}
