//! The bytes at which the vector lane stops in XML, and the portable way to mark them.

use wide::u8x16;

use crate::options::Lane;
use crate::scan::{self, Mask, any_of};

/// The bytes at which character data ends or needs a closer look.
pub(super) const TEXT_STOPS: &[u8] = b"<>&\r";
/// The same for tags and their attribute values.
pub(super) const TAG_STOPS: &[u8] = b"<>&\r\n\t\"'";

#[derive(Default)]
pub(in crate::xml) struct Masks(pub(super) scan::Masks<2>);

/// What classifying came across that calls for a closer look.
#[derive(Clone, Copy)]
pub(super) struct Findings {
    /// There is a control character other than white space.
    pub has_control: bool,
    /// The highest byte, but at least a space.
    pub highest_byte: u8,
}

impl Findings {
    /// From the lowest bytes other than white space, and the highest bytes.
    pub fn of(lowest: &[u8], highest: &[u8]) -> Self {
        Self {
            has_control: lowest.iter().copied().fold(u8::MAX, u8::min) < b' ',
            highest_byte: highest.iter().copied().fold(0, u8::max),
        }
    }
}

impl Masks {
    pub(super) fn classify(&mut self, bytes: &[u8], lane: Lane) -> Findings {
        #[cfg(target_arch = "x86_64")]
        if lane == Lane::Auto && is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2, as the line above found.
            return unsafe { super::avx2::classify(self, bytes) };
        }
        let _ = lane;
        let (mut lowest, mut highest) = (u8x16::splat(0xFF), u8x16::ZERO);
        self.0.fill(bytes, |block| portable_words(block, &mut lowest, &mut highest));
        Findings::of(&lowest.to_array(), &highest.to_array())
    }

    /// Marks the [`TEXT_STOPS`].
    #[inline]
    pub fn text_stops(&self) -> Mask<'_> {
        self.0.get(0)
    }

    /// Marks the [`TAG_STOPS`].
    #[inline]
    pub fn tag_stops(&self) -> Mask<'_> {
        self.0.get(1)
    }
}

/// SSE2 on x86-64, NEON on aarch64.
#[inline(always)]
fn portable_words(block: &[u8; 64], lowest: &mut u8x16, highest: &mut u8x16) -> [[u8; 8]; 2] {
    let mut words = [0u64; 2];
    for (quarter, bytes) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = u8x16::from_array(*bytes);
        let (text, tag) = (any_of(bytes, TEXT_STOPS), any_of(bytes, TAG_STOPS));
        // The legal control characters are all tag stops, which this turns into 0xFF.
        *lowest = lowest.min(bytes | tag);
        *highest = highest.max(bytes);
        for (word, class) in words.iter_mut().zip([text, tag]) {
            *word |= u64::from(class.to_bitmask()) << (16 * quarter);
        }
    }
    words.map(u64::to_le_bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_back_ends_mark_what_a_plain_search_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut masks = Masks::default();
        for round in 0..600 {
            let common = b"<>&\"' \t\r\nab=/";
            let mut bytes = vec![b'x'; round % 11 * 60];
            let byte =
                |_| if round % 3 == 0 { rng.u8(..) } else { common[rng.usize(..common.len())] };
            bytes.extend((0..round % 200).map(byte));
            bytes.extend(std::iter::repeat_n(b'x', round % 7 * 60));
            for lane in [Lane::Auto, Lane::Portable] {
                let found = masks.classify(&bytes, lane);
                let is_control = |byte: &u8| *byte < 32 && !b"\t\n\r".contains(byte);
                assert_eq!(found.has_control, bytes.iter().any(is_control));
                assert_eq!(found.highest_byte, bytes.iter().copied().fold(b' ', u8::max));
                for (mask, set) in
                    [(masks.text_stops(), TEXT_STOPS), (masks.tag_stops(), TAG_STOPS)]
                {
                    let mut expected = bytes.len();
                    for from in (0..=bytes.len()).rev() {
                        if bytes.get(from).is_some_and(|byte| set.contains(byte)) {
                            expected = from;
                        }
                        assert_eq!(mask.next(from), expected);
                    }
                }
            }
        }
    }
}
