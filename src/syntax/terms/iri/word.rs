//! Recognises the plain ASCII that most identifiers and relative references are made of, sixteen
//! bytes at a time.

use wide::u8x16;

use crate::scan::within;

/// Whether the text holds only letters, digits, `_`, `-` and `.`, and so is a valid fragment.
#[inline(always)]
pub(crate) fn is_dotted_word(text: &str) -> bool {
    is_word_with::<b'.'>(text.as_bytes())
}

/// Whether it holds only letters, digits, `_`, `-` and `/`, and so is a path without dot segments.
#[inline(always)]
pub(crate) fn is_plain_path(text: &str) -> bool {
    is_word_with::<b'/'>(text.as_bytes())
}

/// Whether it holds only letters, digits, `_` and `-`.
#[inline(always)]
pub(crate) fn is_word(text: &str) -> bool {
    is_word_with::<b'_'>(text.as_bytes())
}

#[inline(always)]
fn is_word_with<const EXTRA: u8>(bytes: &[u8]) -> bool {
    let allowed = |bytes: &[u8; 16]| {
        let bytes = u8x16::from_array(*bytes);
        let is = |byte| bytes.simd_eq(u8x16::splat(byte));
        let letter = within(bytes | u8x16::splat(0x20), b'a', b'z');
        letter | within(bytes, b'0', b'9') | is(b'_') | is(b'-') | is(EXTRA)
    };
    let found = match bytes.last_chunk() {
        Some(last) => bytes.as_chunks().0.iter().fold(allowed(last), |all, it| all & allowed(it)),
        None => allowed(&spread(bytes)),
    };
    found.to_bitmask() == 0xFFFF
}

/// Fills a vector with fewer than sixteen bytes, each at least once, without a loop.
#[inline(always)]
fn spread(bytes: &[u8]) -> [u8; 16] {
    if let (Some(&first), Some(&last)) = (bytes.first_chunk::<8>(), bytes.last_chunk::<8>()) {
        return bytemuck::cast([first, last]);
    }
    if let (Some(&first), Some(&last)) = (bytes.first_chunk::<4>(), bytes.last_chunk::<4>()) {
        return bytemuck::cast([first, last, first, last]);
    }
    match *bytes {
        [first, .., last] => bytemuck::cast([[first, bytes[1], last, last]; 4]),
        [only] => [only; 16],
        [] => [b'a'; 16],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_counts_at_every_place() {
        for length in 1..36 {
            for (place, byte) in (0..length).flat_map(|place| (0..=255).map(move |b| (place, b))) {
                let mut bytes = vec![b'x'; length];
                bytes[place] = byte;
                let expected = byte.is_ascii_alphanumeric() || b"_-/".contains(&byte);
                assert_eq!(is_word_with::<b'/'>(&bytes), expected, "{bytes:?}");
            }
        }
    }
}
