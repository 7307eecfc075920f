//! The AVX2 back end of the masks of a [`Window`](super::Window).

use std::arch::x86_64::*;

use super::NAME_BYTES;
use super::window::{SPACES, STRING_STOPS};
use crate::scan::Masks;
use crate::scan::avx2::{large_set, load, member, outside, set};

/// Returns whether all bytes are ASCII.
#[target_feature(enable = "avx2")]
pub(super) fn classify(masks: &mut Masks<4>, bytes: &[u8]) -> bool {
    let mut all = _mm256_setzero_si256();
    masks.fill(bytes, |block| {
        let mut words = [[0; 2]; 4];
        for (index, half) in block.as_chunks::<32>().0.iter().enumerate() {
            let half = load(half);
            all = _mm256_or_si256(all, half);
            let iri_ends = _mm256_cmpeq_epi8(half, _mm256_set1_epi8(b'>' as i8));
            words[0][index] = _mm256_movemask_epi8(iri_ends);
            words[1][index] = _mm256_movemask_epi8(member(half, &const { set(STRING_STOPS) }));
            words[2][index] =
                _mm256_movemask_epi8(outside(half, &const { large_set(&NAME_BYTES) }));
            words[3][index] = !_mm256_movemask_epi8(member(half, &const { set(SPACES) }));
        }
        bytemuck::cast(words)
    });
    _mm256_movemask_epi8(all) == 0
}
