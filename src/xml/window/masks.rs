//! Classifies a window once, 64 bytes at a time, into one bit for each byte and question.
//!
//! Only this step has a back end for each processor. Afterwards "where is the next quote?" is
//! a load, a shift and a count of zeros, with no loop for all but the longest tokens.

use wide::u8x16;

use crate::options::Lane;

/// The bytes at which character data ends or needs a closer look.
pub(super) const TEXT_STOPS: &[u8] = b"<>&\r";
/// The same for tags and their attribute values.
pub(super) const TAG_STOPS: &[u8] = b"<>&\r\n\t\"'";

/// The words of set bits after a mask, so that a search stops there and may load whole vectors.
const PADDING: usize = 6;

#[derive(Default)]
pub(in crate::xml) struct Masks {
    text_stops: Vec<[u8; 8]>,
    tag_stops: Vec<[u8; 8]>,
}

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

/// One bit for each byte of a window, and set bits beyond its end.
#[derive(Clone, Copy)]
pub(in crate::xml) struct Mask<'a>(&'a [u8]);

impl Mask<'_> {
    /// The first marked byte at or after `from`, or the window's length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(self, from: usize) -> usize {
        // An unaligned load gives at least 57 bits from any position.
        let bits = self.word(from / 8) >> (from % 8);
        if bits != 0 { from + bits.trailing_zeros() as usize } else { self.far(from / 8 + 8) }
    }

    #[inline(always)]
    fn word(self, index: usize) -> u64 {
        u64::from_le_bytes(bytemuck::pod_read_unaligned(&self.0[index..index + 8]))
    }

    /// Searches from the byte `index` of the mask on. A step covers 256 bytes of text, so the
    /// number of steps is nearly always the same and the processor predicts it.
    #[inline(always)]
    fn far(self, mut index: usize) -> usize {
        loop {
            let halves: [u8x16; 2] = bytemuck::pod_read_unaligned(&self.0[index..index + 32]);
            let zeros = |half: u8x16| half.simd_eq(u8x16::ZERO).to_bitmask();
            let marked = !(zeros(halves[0]) | zeros(halves[1]) << 16);
            if marked != 0 {
                index += marked.trailing_zeros() as usize;
                return 8 * index + self.0[index].trailing_zeros() as usize;
            }
            index += 32;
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
        self.fill(bytes, |block| portable_words(block, &mut lowest, &mut highest));
        Findings::of(&lowest.to_array(), &highest.to_array())
    }

    /// `words_of` gives the text stops and the tag stops of a block. The last, partial block is
    /// copied, so nothing is read beyond the input.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        bytes: &[u8],
        mut words_of: impl FnMut(&[u8; 64]) -> [[u8; 8]; 2],
    ) {
        let (blocks, tail) = bytes.as_chunks::<64>();
        let count = blocks.len();
        let [text, tag] = [&mut self.text_stops, &mut self.tag_stops].map(|mask| {
            if mask.len() < count + 1 + PADDING {
                mask.resize(count + 1 + PADDING, [0; 8]);
            }
            &mut mask[..count + 1 + PADDING]
        });
        for (block, (text, tag)) in blocks.iter().zip(text.iter_mut().zip(tag.iter_mut())) {
            [*text, *tag] = words_of(block);
        }
        let mut padded = [b' '; 64];
        padded[..tail.len()].copy_from_slice(tail);
        for (mask, word) in [text, tag].into_iter().zip(words_of(&padded)) {
            mask[count] = (u64::from_le_bytes(word) | u64::MAX << tail.len()).to_le_bytes();
            mask[count + 1..].fill([0xFF; 8]);
        }
    }

    /// Marks the [`TEXT_STOPS`].
    #[inline]
    pub fn text_stops(&self) -> Mask<'_> {
        Mask(self.text_stops.as_flattened())
    }

    /// Marks the [`TAG_STOPS`].
    #[inline]
    pub fn tag_stops(&self) -> Mask<'_> {
        Mask(self.tag_stops.as_flattened())
    }
}

/// SSE2 on x86-64, NEON on aarch64.
#[inline(always)]
fn portable_words(block: &[u8; 64], lowest: &mut u8x16, highest: &mut u8x16) -> [[u8; 8]; 2] {
    let mut words = [0u64; 2];
    for (quarter, bytes) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = u8x16::from_array(*bytes);
        let any_of = |set: &[u8]| {
            set.iter().fold(u8x16::ZERO, |any, &byte| any | bytes.simd_eq(u8x16::splat(byte)))
        };
        let (text, tag) = (any_of(TEXT_STOPS), any_of(TAG_STOPS));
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
