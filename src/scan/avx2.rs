//! Tests 32 bytes at a time for being in a set.

use std::arch::x86_64::*;

/// A table for [`member`]. The bytes must differ in their low four bits.
pub(crate) const fn set(bytes: &[u8]) -> [u8; 32] {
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
pub(crate) fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the reference covers 32 bytes, and this load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

/// Tests for up to sixteen values in two instructions: a byte is in the set if looking up its low
/// four bits gives the byte back.
#[target_feature(enable = "avx2")]
#[inline]
pub(crate) fn member(bytes: __m256i, table: &[u8; 32]) -> __m256i {
    _mm256_cmpeq_epi8(_mm256_shuffle_epi8(load(table), bytes), bytes)
}

/// A table for [`outside`], of any set of ASCII bytes: for each value of the low four bits, one
/// bit for each value of the high four.
pub(crate) const fn large_set(is_member: &[bool; 256]) -> [u8; 32] {
    let mut table = [0; 32];
    let mut byte = 0;
    while byte < 128 {
        table[byte & 15] |= (is_member[byte] as u8) << (byte >> 4);
        table[16 + (byte & 15)] = table[byte & 15];
        byte += 1;
    }
    table
}

/// Marks the bytes that are not in a [`large_set`].
#[target_feature(enable = "avx2")]
#[inline]
pub(crate) fn outside(bytes: __m256i, table: &[u8; 32]) -> __m256i {
    let high_bits = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
    let powers_of_two = _mm256_set1_epi64x(i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]));
    let row = _mm256_shuffle_epi8(powers_of_two, high_bits);
    let rows = _mm256_shuffle_epi8(load(table), bytes);
    _mm256_cmpeq_epi8(_mm256_and_si256(row, rows), _mm256_setzero_si256())
}
