//! Short texts in fixed-size blocks, which compare and hash without a branch on their length.

use wide::u64x2;

/// At most `16 * N` bytes, followed by zeros. No window holds a zero, so the length is implied.
#[derive(Clone, Copy)]
pub(in crate::xml) struct Short<const N: usize>([u64x2; N]);

const LONGEST: usize = 64;

/// Any part of this is a mask that keeps some first bytes.
static KEEP: [u8; 2 * LONGEST] = {
    let mut bytes = [0; 2 * LONGEST];
    bytes.split_at_mut(LONGEST).0.copy_from_slice(&[0xFF; LONGEST]);
    bytes
};

#[inline(always)]
fn vector(bytes: &[u8], index: usize) -> u64x2 {
    bytemuck::pod_read_unaligned(&bytes[16 * index..][..16])
}

impl<const N: usize> Short<N> {
    /// `None` if the text is too long.
    pub fn of(text: &[u8]) -> Option<Self> {
        let mut padded = [0; LONGEST];
        padded.get_mut(..text.len())?.copy_from_slice(text);
        Self::read(&padded, text.len())
    }

    /// The first `length` bytes. `None` if they are too many, or a whole block cannot be read.
    #[inline(always)]
    pub fn read(bytes: &[u8], length: usize) -> Option<Self> {
        let bytes = bytes.get(..16 * N).filter(|_| length <= 16 * N)?;
        let keep = &KEEP[LONGEST - length..][..16 * N];
        let mut parts = [u64x2::ZERO; N];
        for (index, part) in parts.iter_mut().enumerate() {
            *part = vector(bytes, index) & vector(keep, index);
        }
        Some(Self(parts))
    }

    #[inline(always)]
    pub fn equals(&self, other: &Self) -> bool {
        let differences =
            (0..N).fold(u64x2::ZERO, |all, index| all | (self.0[index] ^ other.0[index]));
        let differences: wide::u8x16 = bytemuck::cast(differences);
        differences.simd_eq(wide::u8x16::ZERO).to_bitmask() == 0xFFFF
    }

    /// Good in its high bits. It has no seed, so a collision must cost no more than a miss.
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        let [low, high] = self.0.iter().fold(u64x2::ZERO, |sum, &part| sum + sum + part).to_array();
        (low.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32) ^ high)
            .wrapping_mul(0xD6E8_FEB8_6659_FD93)
    }
}
