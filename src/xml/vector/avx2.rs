//! The AVX2 back end of [`Masks`].

use std::arch::x86_64::*;

use super::masks::{Masks, Seen};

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
pub(super) fn classify(masks: &mut Masks, bytes: &[u8]) -> Seen {
    let (mut control, mut lead) = (_mm256_setzero_si256(), _mm256_setzero_si256());
    let mut half = |bytes: &[u8; 32]| {
        let bytes = load(bytes);
        let low = _mm256_cmpeq_epi8(_mm256_min_epu8(bytes, _mm256_set1_epi8(0x1F)), bytes);
        let space = member(bytes, &const { set(b" \t\n\r") });
        control = _mm256_or_si256(control, _mm256_andnot_si256(space, low));
        lead = _mm256_or_si256(lead, _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(0xEF_u8 as i8)));
        let bits = |class| u64::from(_mm256_movemask_epi8(class) as u32);
        [
            bits(member(bytes, &const { set(b"<&>\r") })),
            bits(_mm256_or_si256(member(bytes, &const { set(b"\"'<&") }), low)),
            bits(member(bytes, &const { set(b"\"'>") })),
            bits(space),
        ]
    };
    masks.fill(bytes, |block| {
        // The next window then arrives from memory while this one is worked on.
        _mm_prefetch::<_MM_HINT_T1>(block.as_ptr().wrapping_add(bytes.len()).cast());
        let (halves, _) = block.as_chunks::<32>();
        let ([a, b, c, d], [e, f, g, h]) = (half(&halves[0]), half(&halves[1]));
        [a | e << 32, b | f << 32, c | g << 32, !(d | h << 32)]
    });
    Seen {
        control: _mm256_movemask_epi8(control) != 0,
        lead_of_noncharacter: _mm256_movemask_epi8(lead) != 0,
    }
}
