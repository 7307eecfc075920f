//! The AVX2 back end of [`Masks`].

use std::arch::x86_64::*;

use super::masks::{Findings, Masks, TAG_STOPS, TEXT_STOPS};

/// A table for [`member`]. The bytes must differ in their low four bits.
const fn set(bytes: &[u8]) -> [u8; 32] {
    // No ASCII byte equals the filler, and for other bytes the shuffle gives zero.
    let mut table = [0x80; 32];
    let mut index = 0;
    while index < bytes.len() {
        let slot = (bytes[index] & 15) as usize;
        assert!(table[slot] == 0x80);
        (table[slot], table[slot + 16]) = (bytes[index], bytes[index]);
        index += 1;
    }
    table
}

#[target_feature(enable = "avx2")]
#[inline]
fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the reference covers 32 bytes, and this load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

/// Tests for up to sixteen values in two instructions: a byte is in the set if looking up its low
/// four bits gives the byte back.
#[target_feature(enable = "avx2")]
#[inline]
fn member(bytes: __m256i, table: &[u8; 32]) -> __m256i {
    _mm256_cmpeq_epi8(_mm256_shuffle_epi8(load(table), bytes), bytes)
}

#[target_feature(enable = "avx2")]
pub(super) fn classify(masks: &mut Masks, bytes: &[u8]) -> Findings {
    let (mut lowest, mut highest) = (_mm256_set1_epi8(-1), _mm256_setzero_si256());
    masks.fill(bytes, |block| {
        let mut words = [[0; 2]; 2];
        for (index, half) in block.as_chunks::<32>().0.iter().enumerate() {
            let half = load(half);
            let text = member(half, &const { set(TEXT_STOPS) });
            let tag = member(half, &const { set(TAG_STOPS) });
            // The legal control characters are all tag stops, which this turns into 0xFF.
            lowest = _mm256_min_epu8(lowest, _mm256_or_si256(half, tag));
            highest = _mm256_max_epu8(highest, half);
            words[0][index] = _mm256_movemask_epi8(text);
            words[1][index] = _mm256_movemask_epi8(tag);
        }
        bytemuck::cast(words)
    });
    Findings::of(bytemuck::bytes_of(&lowest), bytemuck::bytes_of(&highest))
}
