//! Short texts padded to a fixed size, which compare and hash without a branch on their length.

use wide::{u8x16, u64x2};

/// At most `16 * N` bytes, followed by zeros. No text ends in a zero, so the length is implied.
#[derive(Clone, Copy)]
pub(crate) struct Padded<const N: usize>([u64x2; N]);

const LONGEST: usize = 64;

/// For each length, a mask that keeps that many bytes.
static KEEP: [[u64x2; 4]; LONGEST + 1] = {
    /// The mask of the eight bytes from `start` on.
    const fn word(length: usize, start: usize) -> u64 {
        let bits = 8 * length.saturating_sub(start) as u32;
        (!u64::MAX.unbounded_shl(bits)).to_le()
    }
    let mut masks = [[u64x2::ZERO; 4]; LONGEST + 1];
    let mut index = 0;
    while index < 4 * masks.len() {
        let (length, start) = (index / 4, index % 4 * 16);
        masks[length][index % 4] =
            u64x2::from_array([word(length, start), word(length, start + 8)]);
        index += 1;
    }
    masks
};

impl<const N: usize> Padded<N> {
    /// Equal to no text, since 0xFF is never part of UTF-8.
    pub const UNEQUAL: Self = Self([u64x2::from_array([u64::MAX; 2]); N]);

    /// `None` if the text is too long.
    pub fn of(text: &[u8]) -> Option<Self> {
        let mut padded = [0; LONGEST];
        padded.get_mut(..text.len())?.copy_from_slice(text);
        Self::read(&padded, text.len())
    }

    /// The first `length` bytes. `None` if they are too many, or if fewer than `16 * N` are given.
    #[inline(always)]
    pub fn read(bytes: &[u8], length: usize) -> Option<Self> {
        let bytes = bytes.get(..16 * N).filter(|_| length <= 16 * N)?;
        let mut vectors = [u64x2::ZERO; N];
        for (index, vector) in vectors.iter_mut().enumerate() {
            let loaded: u64x2 = bytemuck::pod_read_unaligned(&bytes[16 * index..][..16]);
            *vector = loaded & KEEP[length][index];
        }
        Some(Self(vectors))
    }

    #[inline(always)]
    pub fn equals(&self, other: &Self) -> bool {
        let differences =
            (0..N).fold(u64x2::ZERO, |all, index| all | (self.0[index] ^ other.0[index]));
        bytemuck::cast::<_, u8x16>(differences).simd_eq(u8x16::ZERO).to_bitmask() == 0xFFFF
    }

    /// Good in its high bits. It has no seed, so a collision must cost no more than a miss.
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        let [low, high] = self.0.iter().fold(u64x2::ZERO, |sum, &vector| sum + vector).to_array();
        low.wrapping_add(high.rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }
}
