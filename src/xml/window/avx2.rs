//! The AVX2 back end of [`Masks`].

use std::arch::x86_64::*;

use super::masks::{Findings, Masks, TAG_STOPS, TEXT_STOPS};
use crate::scan::avx2::{load, member, set};

#[target_feature(enable = "avx2")]
pub(super) fn classify(masks: &mut Masks, bytes: &[u8]) -> Findings {
    let (mut lowest, mut highest) = (_mm256_set1_epi8(-1), _mm256_setzero_si256());
    masks.0.fill(bytes, |block| {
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
