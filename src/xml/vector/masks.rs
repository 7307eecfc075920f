//! Classifies a window once, 64 bytes at a time, into one bit for each byte and question.
//!
//! This is the only code that depends on the processor. Afterwards "where is the next quote?" is
//! a load, a shift and a count of zeros, with no loop for all but the longest tokens.

use wide::u8x16;

use crate::options::Lane;

#[derive(Default)]
pub(in crate::xml) struct Masks {
    /// `<`, `&`, `>` and CR.
    text_stops: Vec<[u8; 8]>,
    /// Quotes, `<`, `&` and control characters.
    value_stops: Vec<[u8; 8]>,
    /// Quotes and `>`.
    head_stops: Vec<[u8; 8]>,
    non_space: Vec<[u8; 8]>,
}

/// What classifying came across that calls for a closer look.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::xml) struct Seen {
    /// A control character other than white space.
    pub control: bool,
    /// The byte 0xEF, with which U+FFFE and U+FFFF begin.
    pub lead_of_noncharacter: bool,
}

/// The four masks of 64 bytes, in the order of the fields of [`Masks`].
type Words = [u64; 4];

/// One bit for each byte of a window, and set bits beyond its end.
#[derive(Clone, Copy)]
pub(super) struct Mask<'a>(&'a [u8]);

impl Mask<'_> {
    /// The first marked byte at or after `from`, or the window's length.
    #[inline(always)]
    pub fn next(self, mut from: usize) -> usize {
        // An unaligned load gives at least 57 bits from any position.
        while let Some(word) = self.0.get(from / 8..from / 8 + 8).and_then(<[u8]>::first_chunk) {
            let bits = u64::from_le_bytes(*word) >> (from % 8);
            if bits != 0 {
                return from + bits.trailing_zeros() as usize;
            }
            from = from / 8 * 8 + 64;
        }
        from
    }
}

impl Masks {
    pub fn classify(&mut self, bytes: &[u8], lane: Lane) -> Seen {
        #[cfg(target_arch = "x86_64")]
        if lane == Lane::Auto && is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2, as the line above found.
            return unsafe { super::avx2::classify(self, bytes) };
        }
        let _ = lane;
        let (mut control, mut lead) = (u8x16::ZERO, u8x16::ZERO);
        self.fill(bytes, |block| portable_words(block, &mut control, &mut lead));
        Seen { control: control.to_bitmask() != 0, lead_of_noncharacter: lead.to_bitmask() != 0 }
    }

    /// The last, partial block is copied, so nothing is read beyond the input.
    #[inline(always)]
    pub(super) fn fill(&mut self, bytes: &[u8], mut words_of: impl FnMut(&[u8; 64]) -> Words) {
        let (blocks, tail) = bytes.as_chunks::<64>();
        let count = blocks.len();
        let masks = [
            &mut self.text_stops,
            &mut self.value_stops,
            &mut self.head_stops,
            &mut self.non_space,
        ];
        let [a, b, c, d] = masks.map(|mask| {
            if mask.len() < count + 2 {
                mask.resize(count + 2, [0; 8]);
            }
            &mut mask[..count + 2]
        });
        let slots = a.iter_mut().zip(b.iter_mut()).zip(c.iter_mut().zip(d.iter_mut()));
        for (block, ((a, b), (c, d))) in blocks.iter().zip(slots) {
            [*a, *b, *c, *d] = words_of(block).map(u64::to_le_bytes);
        }
        let mut padded = [b' '; 64];
        padded[..tail.len()].copy_from_slice(tail);
        for (mask, word) in [a, b, c, d].into_iter().zip(words_of(&padded)) {
            mask[count] = (word | u64::MAX << tail.len()).to_le_bytes();
            mask[count + 1] = [0xFF; 8];
        }
    }

    #[inline]
    pub(super) fn text_stops(&self) -> Mask<'_> {
        Mask(self.text_stops.as_flattened())
    }

    #[inline]
    pub(super) fn value_stops(&self) -> Mask<'_> {
        Mask(self.value_stops.as_flattened())
    }

    #[inline]
    pub(super) fn head_stops(&self) -> Mask<'_> {
        Mask(self.head_stops.as_flattened())
    }

    #[inline]
    pub(super) fn non_space(&self) -> Mask<'_> {
        Mask(self.non_space.as_flattened())
    }
}

/// SSE2 on x86-64, NEON on aarch64.
#[inline(always)]
fn portable_words(block: &[u8; 64], control: &mut u8x16, lead: &mut u8x16) -> Words {
    let mut words = [0; 4];
    for (quarter, bytes) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = u8x16::from_array(*bytes);
        let is = |byte| bytes.simd_eq(u8x16::splat(byte));
        let low = bytes.min(u8x16::splat(0x1F)).simd_eq(bytes);
        let space = is(b' ') | is(b'\n') | is(b'\t') | is(b'\r');
        let opener = is(b'<') | is(b'&');
        let quote = is(b'"') | is(b'\'');
        *control |= low & !space;
        *lead |= is(0xEF);
        let classes =
            [opener | is(b'>') | is(b'\r'), opener | quote | low, quote | is(b'>'), !space];
        for (word, class) in words.iter_mut().zip(classes) {
            *word |= u64::from(class.to_bitmask()) << (16 * quarter);
        }
    }
    words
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
            let byte =
                |_| if round % 3 == 0 { rng.u8(..) } else { common[rng.usize(..common.len())] };
            let mut bytes: Vec<u8> = (0..round % 200).map(byte).collect();
            bytes.extend(std::iter::repeat_n(b'x', round % 7 * 40));
            for lane in [Lane::Auto, Lane::Portable] {
                let seen = masks.classify(&bytes, lane);
                let is_control = |byte: &u8| *byte < 32 && !b"\t\n\r".contains(byte);
                assert_eq!(seen.control, bytes.iter().any(is_control));
                assert_eq!(seen.lead_of_noncharacter, bytes.contains(&0xEF));
                let check = |mask: Mask<'_>, marks: fn(&u8) -> bool| {
                    for from in 0..=bytes.len() {
                        let found = bytes[from..].iter().position(marks);
                        assert_eq!(mask.next(from), found.map_or(bytes.len(), |at| from + at));
                    }
                };
                check(masks.text_stops(), |byte| b"<&>\r".contains(byte));
                check(masks.value_stops(), |byte| b"\"'<&".contains(byte) || *byte < 32);
                check(masks.head_stops(), |byte| b"\"'>".contains(byte));
                check(masks.non_space(), |byte| !b" \t\r\n".contains(byte));
            }
        }
    }
}
