//! Numbers stored as their distance from the least of them, each in the same few bytes.
//!
//! Unlike a variable-length code, this is written and read without a branch, and in any order.

use std::ops::Range;

use super::Block;

/// Lets the last number be read as a whole word.
const PADDING: usize = 8;

pub(in crate::graph) struct Column {
    least: u64,
    /// Bytes for each number, from 0 to 4, or 8.
    width: usize,
    mask: u64,
    len: usize,
    bytes: Box<[u8]>,
}

impl Column {
    pub fn new(numbers: impl ExactSizeIterator<Item = u64> + Clone) -> Self {
        let bounds = |(least, most): (u64, u64), number| (least.min(number), most.max(number));
        let (least, most) = numbers.clone().fold((u64::MAX, 0), bounds);
        let width = match (u64::BITS - most.saturating_sub(least).leading_zeros()).div_ceil(8) {
            narrow @ ..=4 => narrow as usize,
            _ => 8,
        };
        let len = numbers.len();
        let mut bytes = vec![0; len * width + PADDING];
        let distances = numbers.map(|number| number - least);
        // A loop for each width has no bounds to check.
        match width {
            0 => {}
            1 => pack::<1>(distances, &mut bytes),
            2 => pack::<2>(distances, &mut bytes),
            3 => pack::<3>(distances, &mut bytes),
            4 => pack::<4>(distances, &mut bytes),
            _ => pack::<8>(distances, &mut bytes),
        }
        Self::of_parts(least, width, len, bytes.into())
    }

    fn of_parts(least: u64, width: usize, len: usize, bytes: Box<[u8]>) -> Self {
        let mask = !u64::MAX.unbounded_shl(8 * width as u32);
        Self { least, width, mask, len, bytes }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, index: usize) -> u64 {
        let word = self.bytes[index * self.width..].first_chunk().expect("the bytes are padded");
        self.least + (u64::from_le_bytes(*word) & self.mask)
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        (0..self.len).map(|index| self.get(index))
    }

    /// Writes the numbers at `indices` to `places`. It is faster than [`get`](Self::get).
    #[inline]
    pub fn unpack<'a>(&self, indices: Range<usize>, places: impl Iterator<Item = &'a mut u64>) {
        let bytes = &self.bytes[indices.start * self.width..indices.end * self.width];
        match self.width {
            0 => places.take(indices.len()).for_each(|place| *place = self.least),
            1 => unpack::<1>(bytes, self.least, places),
            2 => unpack::<2>(bytes, self.least, places),
            3 => unpack::<3>(bytes, self.least, places),
            4 => unpack::<4>(bytes, self.least, places),
            _ => unpack::<8>(bytes, self.least, places),
        }
    }
}

#[inline]
fn pack<const WIDTH: usize>(numbers: impl Iterator<Item = u64>, bytes: &mut [u8]) {
    for (place, number) in bytes.as_chunks_mut::<WIDTH>().0.iter_mut().zip(numbers) {
        place.copy_from_slice(&number.to_le_bytes()[..WIDTH]);
    }
}

#[inline]
fn unpack<'a, const WIDTH: usize>(
    bytes: &[u8],
    least: u64,
    places: impl Iterator<Item = &'a mut u64>,
) {
    for (place, bytes) in places.zip(bytes.as_chunks::<WIDTH>().0) {
        let mut word = [0; 8];
        word[..WIDTH].copy_from_slice(bytes);
        *place = least + u64::from_le_bytes(word);
    }
}

impl Block for Column {
    fn size(&self) -> usize {
        self.bytes.len()
    }

    fn encode(&self, out: &mut Vec<u8>) {
        for word in [self.least, self.width as u64, self.len as u64] {
            out.extend_from_slice(&word.to_le_bytes());
        }
        out.extend_from_slice(&self.bytes);
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        let mut word = || Some(u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?));
        let (least, width, len) = (word()?, word()? as usize, word()? as usize);
        let numbers = bytes.split_off(..len.checked_mul(width)?.checked_add(PADDING)?)?;
        Some(Self::of_parts(least, width, len, numbers.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_width_come_back() {
        let wide = (0..64).map(|bits| vec![7 << 32, (7 << 32) + (1 << bits), (7 << 32) + 1]);
        for numbers in wide.chain([vec![], vec![u64::MAX; 2], vec![u64::MAX, 0]]) {
            let mut bytes = Vec::new();
            Column::new(numbers.iter().copied()).encode(&mut bytes);
            let column = Column::decode(&mut &bytes[..]).unwrap();
            assert_eq!(column.iter().collect::<Vec<_>>(), numbers);
            let mut unpacked = vec![0; numbers.len()];
            column.unpack(0..numbers.len(), unpacked.iter_mut());
            assert_eq!(unpacked, numbers);
            assert!(Column::decode(&mut &bytes[..bytes.len() - 1]).is_none());
        }
    }
}
