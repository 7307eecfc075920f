//! Classifies a window once, 64 bytes at a time, into one bit for each byte and question.
//!
//! Only this step has a back end for each processor. Afterwards "where is the next quote?" is
//! a load, a shift and a count of zeros, with no loop for all but the longest tokens.

use wide::u8x16;

/// The words of set bits after a mask, so that a search stops there and may load whole vectors.
const PADDING: usize = 6;

/// The masks of one window, for `N` questions.
pub(crate) struct Masks<const N: usize>([Vec<[u8; 8]>; N]);

impl<const N: usize> Default for Masks<N> {
    fn default() -> Self {
        Self([const { Vec::new() }; N])
    }
}

impl<const N: usize> Masks<N> {
    /// `words_of` gives a block's bits for each mask. The last, partial block is copied and filled
    /// with spaces, so nothing is read beyond the input.
    #[inline(always)]
    pub fn fill(&mut self, bytes: &[u8], mut words_of: impl FnMut(&[u8; 64]) -> [[u8; 8]; N]) {
        let (blocks, tail) = bytes.as_chunks::<64>();
        let count = blocks.len();
        for mask in &mut self.0 {
            if mask.len() < count + 1 + PADDING {
                mask.resize(count + 1 + PADDING, [0; 8]);
            }
        }
        let mut masks = self.0.each_mut().map(|mask| &mut mask[..count]);
        for (index, block) in blocks.iter().enumerate() {
            for (mask, word) in masks.iter_mut().zip(words_of(block)) {
                mask[index] = word;
            }
        }
        let mut padded = [b' '; 64];
        padded[..tail.len()].copy_from_slice(tail);
        for (mask, word) in self.0.iter_mut().zip(words_of(&padded)) {
            mask[count] = (u64::from_le_bytes(word) | u64::MAX << tail.len()).to_le_bytes();
            mask[count + 1..][..PADDING].fill([0xFF; 8]);
        }
    }

    #[inline(always)]
    pub fn get(&self, question: usize) -> Mask<'_> {
        Mask(self.0[question].as_flattened())
    }
}

/// One bit for each byte of a window, and set bits beyond its end.
#[derive(Clone, Copy)]
pub(crate) struct Mask<'a>(&'a [u8]);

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
