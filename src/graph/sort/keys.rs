//! Sorts strings that share long prefixes, as IRIs do.
//!
//! Each string is stood in for by one number, which holds a few of its bytes and its index. The
//! numbers are sorted, and those that tie are given their strings' next bytes. So a shared prefix
//! is read once for each string, not once for each comparison.

use std::ops::Range;

use super::groups::{ID_BITS, MOST_RUN_TERMS};
use crate::graph::store::common_prefix;
use crate::prefetch::prefetch;

/// The bytes of a string that fit in a number, beside their count and the index.
const STEP: usize = 11;
const INDEX_BITS: u32 = 32;

/// The first bytes of a part of `text` as a number, padded with zeros.
#[inline]
fn leading_bytes(text: &[u8], part: Range<usize>) -> u128 {
    // Reading on into the next key and masking is faster than copying a few bytes.
    let bytes = text[part.start..].first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..text.len() - part.start].copy_from_slice(&text[part.start..]);
        padded
    });
    u128::from_be_bytes(bytes) & !u128::MAX.unbounded_shr(8 * part.len().min(16) as u32)
}

/// The count sets a string that ends here before one that goes on with NULs.
#[inline]
fn stand_in(text: &[u8], rest: Range<usize>, index: u32) -> u128 {
    let count = rest.len().min(STEP + 1) as u128;
    let bytes = leading_bytes(text, rest) >> (128 - 8 * STEP);
    (bytes << 8 | count) << INDEX_BITS | u128::from(index)
}

/// A string in its place: what it shares with the one before, above its index.
#[derive(Clone, Copy)]
pub(super) struct Sorted(u64);

impl Sorted {
    const DUPLICATE: u64 = u64::MAX >> ID_BITS;

    fn new(index: usize, shared: u64) -> Self {
        Self(shared << ID_BITS | index as u64)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize % MOST_RUN_TERMS
    }

    /// Whether it equals the string before it.
    #[inline]
    pub fn is_duplicate(self) -> bool {
        self.0 >> ID_BITS == Self::DUPLICATE
    }

    /// The bytes that it has in common with the string before it, unless it is a duplicate.
    #[inline]
    pub fn shared(self) -> usize {
        (self.0 >> ID_BITS) as usize
    }
}

/// The strings that lie in `text` between each two of `starts`, in their order.
pub(super) fn sorted(text: &[u8], starts: &[usize]) -> Vec<Sorted> {
    let index = |item: u128| item as u32 as usize;
    let span = |item, depth| starts[index(item)] + depth..starts[index(item) + 1];
    let rest = |item, depth| &text[span(item, depth)];
    let mut items: Vec<u128> = (0..starts.len() as u32 - 1).map(u128::from).collect();
    // Each is set by the step that parts the string from the one before.
    let mut shared = vec![Sorted(0); items.len()];
    let mut ties = vec![(0..items.len(), 0)];
    while let Some((range, mut depth)) = ties.pop() {
        let (start, group) = (range.start, &mut items[range.clone()]);
        let shared = &mut shared[range];
        group.iter().for_each(|&item| prefetch(text.get(starts[index(item)] + depth + STEP)));
        let Some(mut common) = group.first().map(|&item| rest(item, depth)) else { break };
        for &item in group[1..].iter().rev() {
            common = &common[..common_prefix(common, rest(item, depth))];
            if common.is_empty() {
                break;
            }
        }
        depth += common.len();
        group.iter_mut().for_each(|item| *item = stand_in(text, span(*item, depth), *item as u32));
        group.sort_unstable_by_key(|item| item >> INDEX_BITS);

        let mut tie_start = 0;
        for (place, pair) in (1..).zip(group.windows(2)) {
            let [count, next_count] = [0, 1].map(|it| usize::from((pair[it] >> INDEX_BITS) as u8));
            let difference = (pair[0] ^ pair[1]) >> INDEX_BITS << INDEX_BITS;
            if difference == 0 && count > STEP {
                continue;
            }
            let equal = (difference.leading_zeros() as usize / 8).min(count).min(next_count);
            let length = if difference == 0 { Sorted::DUPLICATE } else { (depth + equal) as u64 };
            shared[place] = Sorted::new(0, length);
            if place - tie_start > 1 {
                ties.push((start + tie_start..start + place, depth + STEP));
            }
            tie_start = place;
        }
        if group.len() - tie_start > 1 {
            ties.push((start + tie_start..start + group.len(), depth + STEP));
        }
    }
    shared.iter_mut().zip(items).for_each(|(key, item)| key.0 |= index(item) as u64);
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_sort() {
        let pieces: [&[u8]; 5] = [b"\0", b"a", b"\xFF", b"0123456789", &[0; 11]];
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut key = || -> Vec<u8> {
                (0..rng.usize(..8)).flat_map(|_| pieces[rng.usize(..5)]).copied().collect()
            };
            let mut keys: Vec<_> = (0..seed * 50).map(|_| key()).collect();
            let (mut text, mut starts) = (Vec::new(), vec![0]);
            for key in &keys {
                text.extend(key);
                starts.push(text.len());
            }
            let order = sorted(&text, &starts);
            let found: Vec<_> = order.iter().map(|key| keys[key.index()].clone()).collect();
            keys.sort();
            assert_eq!(found, keys, "seed {seed}");
            for (key, pair) in order.iter().skip(1).zip(keys.windows(2)) {
                assert_eq!(key.is_duplicate(), pair[0] == pair[1]);
                assert!(key.is_duplicate() || key.shared() == common_prefix(&pair[0], &pair[1]));
            }
        }
    }
}
