//! Compares texts as long as most IRIs without a call, and without a branch on their exact length.

use wide::u8x16;

#[inline(always)]
pub(crate) fn is_same(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    match left.len() {
        16..=96 => is_same_in_vectors::<6>(left, right),
        _ => left == right,
    }
}

/// For texts of one length, from 16 to `16 * N`. The vectors overlap where the texts are shorter.
#[inline(always)]
fn is_same_in_vectors<const N: usize>(left: &[u8], right: &[u8]) -> bool {
    let mut differences = u8x16::ZERO;
    for index in 0..N {
        let at = (16 * index).min(left.len() - 16);
        let load = |bytes: &[u8]| bytemuck::pod_read_unaligned::<u8x16>(&bytes[at..at + 16]);
        differences |= load(left) ^ load(right);
    }
    differences.simd_eq(u8x16::ZERO).to_bitmask() == 0xFFFF
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_counts_at_every_place_and_length() {
        for length in 0..140 {
            let text: Vec<u8> = (0..length).collect();
            assert!(is_same(&text, &text.clone()));
            assert!(!is_same(&text, &[&text[..], &[0]].concat()));
            for place in 0..text.len() {
                let mut other = text.clone();
                other[place] ^= 1;
                assert!(!is_same(&text, &other), "{place} of {length}");
            }
        }
    }
}
