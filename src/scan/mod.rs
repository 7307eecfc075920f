//! What the vector lanes of XML and of the text syntaxes share. Each has stop bytes of its own.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
mod compare;
mod masks;
mod padded;

pub(crate) use compare::is_same;
pub(crate) use masks::{Mask, Masks};
pub(crate) use padded::Padded;
use wide::u8x16;

/// Marks the bytes that are in `set`.
#[inline(always)]
pub(crate) fn any_of(bytes: u8x16, set: &[u8]) -> u8x16 {
    set.iter().fold(u8x16::ZERO, |any, &byte| any | bytes.simd_eq(u8x16::splat(byte)))
}

/// Marks the bytes from `low` to `high`.
#[inline(always)]
pub(crate) fn within(bytes: u8x16, low: u8, high: u8) -> u8x16 {
    let distance = bytes - u8x16::splat(low);
    distance.min(u8x16::splat(high - low)).simd_eq(distance)
}

/// The text before the first byte that is not UTF-8.
pub(crate) fn valid_prefix(bytes: &[u8]) -> &str {
    simdutf8::basic::from_utf8(bytes)
        .or_else(|_| simdutf8::compat::from_utf8(bytes))
        .or_else(|error| simdutf8::compat::from_utf8(&bytes[..error.valid_up_to()]))
        .unwrap_or_default()
}

/// Leaves out the first bytes of a character whose other bytes are still to come.
pub(crate) fn without_cut_character(bytes: &[u8]) -> &[u8] {
    let continuations = bytes.iter().rev().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count();
    match bytes.len().checked_sub(continuations + 1) {
        Some(lead) if str::from_utf8(&bytes[lead..]).is_err_and(|e| e.error_len().is_none()) => {
            &bytes[..lead]
        }
        _ => bytes,
    }
}
