//! Sorts strings that share long prefixes, as IRIs do.
//!
//! Each string is stood in for by one number, which holds a few of its bytes and its index. The
//! numbers are sorted, and those that tie are given their strings' next bytes. So a shared prefix
//! is read once for each string, not once for each comparison.

use std::ops::Range;

use crate::graph::store::common_prefix;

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

/// The indices of strings in their order. They must be distinct, and lie in `text` between each two
/// of `starts`.
pub(super) fn sorted(text: &[u8], starts: &[usize]) -> Vec<u32> {
    let count = starts.len() as u32 - 1;
    let span =
        |item: u128, depth| starts[item as u32 as usize] + depth..starts[item as u32 as usize + 1];
    let rest = |item, depth| &text[span(item, depth)];
    let mut items: Vec<u128> = (0..count).map(u128::from).collect();
    let mut ties = vec![(0..items.len(), 0)];
    while let Some((range, mut depth)) = ties.pop() {
        let mut start = range.start;
        let group = &mut items[range];
        if group.len() <= 4 {
            group.sort_unstable_by_key(|&item| rest(item, depth));
            continue;
        }
        let mut shared = rest(group[0], depth);
        for &item in group.iter().rev() {
            shared = &shared[..common_prefix(shared, rest(item, depth))];
            if shared.is_empty() {
                break;
            }
        }
        depth += shared.len();
        group.iter_mut().for_each(|item| *item = stand_in(text, span(*item, depth), *item as u32));
        group.sort_unstable_by_key(|item| item >> INDEX_BITS);
        for tie in group.chunk_by(|a, b| (a ^ b) >> INDEX_BITS == 0) {
            if tie.len() > 1 {
                ties.push((start..start + tie.len(), depth + STEP));
            }
            start += tie.len();
        }
    }
    items.iter().map(|&item| item as u32).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn agrees_with_the_standard_sort() {
        let pieces: [&[u8]; 5] = [b"\0", b"a", b"\xFF", b"0123456789", &[0; 11]];
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut key = || -> Vec<u8> {
                (0..rng.usize(..8)).flat_map(|_| pieces[rng.usize(..5)]).copied().collect()
            };
            let expected: BTreeSet<_> = (0..seed * 50).map(|_| key()).collect();
            let mut keys: Vec<_> = expected.iter().collect();
            rng.shuffle(&mut keys);
            let (mut text, mut starts) = (Vec::new(), vec![0]);
            for &key in &keys {
                text.extend(key);
                starts.push(text.len());
            }
            let order = sorted(&text, &starts);
            assert!(order.iter().map(|&index| keys[index as usize]).eq(&expected), "seed {seed}");
        }
    }
}
