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

    /// Loads the blocks that may hold items of `interval`. The outer two may hold others too.
    pub fn load_within(&self, interval: &Interval<K>) -> Result<Vec<Arc<B>>>
    where
        K: Ord,
    {
        let is_below =
            |entry: &Entry<K, B>| interval.high.as_ref().is_none_or(|h| entry.bound < *h);
        let entries = &self.entries[..self.entries.partition_point(is_below)];
        let after = entries.partition_point(|entry| entry.bound <= interval.low);
        entries[after.saturating_sub(1)..].iter().map(|entry| entry.block.load()).collect()
    }
}

/// Divides the merge of sorted lists into tasks of about equal size.
///
/// A block at the end of an interval is read by both neighbours, so a task has at least twice as
/// many blocks as there are lists.
pub(in crate::graph) fn intervals<K: Ord + Clone, B>(lists: &[&List<K, B>]) -> Vec<Interval<K>> {
    let entries = lists.iter().flat_map(|list| &list.entries);
    let mut bounds: Vec<&K> = entries.map(|entry| &entry.bound).collect();
    bounds.sort();
    let mut cuts: Vec<&K> = bounds.into_iter().step_by((2 * lists.len()).max(4)).collect();
    cuts.dedup();
    let interval = |index: usize| Interval {
        low: cuts[index].clone(),
        high: cuts.get(index + 1).map(|&high| high.clone()),
    };
    (0..cuts.len()).map(interval).collect()
}
