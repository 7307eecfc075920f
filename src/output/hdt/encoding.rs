//! The pieces of which HDT is made: numbers, checksums, bitmaps and packed sequences.
//!
//! Workers pack the parts of an array, each from bit 0. They are joined as the file is written.

use super::file::File;
use crate::fault::Result;
use crate::graph::{List, Spool, Store};
use crate::hdt::{
    COOKIE, LOG_SEQUENCE, PLAIN_BITMAP, Part, control_checksum, preamble_checksum, write_vbyte,
};

pub(super) fn control_information(part: Part, format: &str, properties: &[(&str, u64)]) -> Vec<u8> {
    let properties: String =
        properties.iter().map(|(key, value)| format!("{key}={value};")).collect();
    let part = char::from(part as u8);
    let mut bytes = format!("{COOKIE}{part}{format}\0{properties}\0").into_bytes();
    bytes.extend(control_checksum(&bytes).to_le_bytes());
    bytes
}

/// What precedes an array: some single bytes, some numbers, and their checksum.
pub(super) fn preamble(bytes: &[u8], numbers: &[u64]) -> Vec<u8> {
    let mut preamble = bytes.to_vec();
    numbers.iter().for_each(|&number| write_vbyte(number, &mut preamble));
    preamble.push(preamble_checksum(&preamble));
    preamble
}

/// The bits that each number of a sequence takes.
pub(super) fn width_for(largest: u64) -> u32 {
    largest.max(1).ilog2() + 1
}

/// Bits that do not fill a word yet. Bits are packed from the lowest of each byte up.
#[derive(Clone, Copy, Default)]
struct Pending {
    bits: u64,
    count: u32,
}

impl Pending {
    /// Appends the low `width` bits of a number that has no others. Gives the word that they fill.
    #[inline]
    fn push(&mut self, number: u64, width: u32) -> Option<u64> {
        debug_assert_eq!(number.unbounded_shr(width), 0);
        let word = self.bits | number << self.count;
        let Some(left) = (self.count + width).checked_sub(u64::BITS) else {
            *self = Self { bits: word, count: self.count + width };
            return None;
        };
        *self = Self { bits: number.unbounded_shr(width - left), count: left };
        Some(word)
    }
}

/// Packs a part of an array of numbers of one width.
pub(super) struct Packer<'a> {
    width: u32,
    words: Spool<'a>,
    pending: Pending,
}

/// What a [`Packer`] has made.
pub(super) struct PackedPart {
    words: List,
    pending: Pending,
}

impl<'a> Packer<'a> {
    pub fn new(width: u32, store: &'a Store) -> Self {
        Self { width, words: Spool::new(store), pending: Pending::default() }
    }

    #[inline]
    pub fn push(&mut self, number: u64) -> Result<()> {
        match self.pending.push(number, self.width) {
            Some(word) => self.words.append(|bytes| bytes.extend(word.to_le_bytes())),
            None => Ok(()),
        }
    }

    pub fn finish(self) -> Result<PackedPart> {
        Ok(PackedPart { words: self.words.finish()?, pending: self.pending })
    }
}

/// An array of numbers of one width.
pub(super) struct Packed {
    width: u32,
    bits: u64,
    parts: Vec<PackedPart>,
}

impl Packed {
    pub fn new(width: u32) -> Self {
        Self { width, bits: 0, parts: Vec::new() }
    }

    pub fn append(&mut self, part: PackedPart) {
        self.bits += 8 * part.words.size() + u64::from(part.pending.count);
        self.parts.push(part);
    }

    /// Gives the bitmap of an empty graph a bit: hdt-cpp writes one, and refuses a file without.
    pub fn end_bitmap(&mut self) {
        if self.bits == 0 {
            let pending = Pending { bits: 1, count: 1 };
            self.append(PackedPart { words: List::default(), pending });
        }
    }

    pub fn len(&self) -> u64 {
        self.bits / u64::from(self.width)
    }

    /// The bytes that the numbers take.
    pub fn size(&self) -> u64 {
        self.bits.div_ceil(8)
    }

    pub fn write_as_sequence(self, file: &mut File<'_>) -> Result<()> {
        let array = ArrayWriter::sequence(self.width, self.len(), file)?;
        self.write(array)
    }

    /// The numbers must be one bit wide.
    pub fn write_as_bitmap(self, file: &mut File<'_>) -> Result<()> {
        file.write(&preamble(&[PLAIN_BITMAP], &[self.len()]))?;
        self.write(ArrayWriter::new(file))
    }

    fn write(self, mut array: ArrayWriter<'_, '_>) -> Result<()> {
        for PackedPart { words, pending } in self.parts {
            words.drain(|bytes| array.push_words(bytes.as_chunks().0))?;
            array.push(pending.bits, pending.count)?;
        }
        array.finish()
    }
}

/// Writes the bits or bytes of an array, and then their checksum.
pub(super) struct ArrayWriter<'a, 'b> {
    file: &'a mut File<'b>,
    checksum: u32,
    words: Vec<[u8; 8]>,
    pending: Pending,
}

impl<'a, 'b> ArrayWriter<'a, 'b> {
    const MOST_WORDS: usize = 2048;

    pub fn new(file: &'a mut File<'b>) -> Self {
        Self { file, checksum: 0, words: Vec::new(), pending: Pending::default() }
    }

    /// Begins a sequence of `len` numbers.
    pub fn sequence(width: u32, len: u64, file: &'a mut File<'b>) -> Result<Self> {
        file.write(&preamble(&[LOG_SEQUENCE, width as u8], &[len]))?;
        Ok(Self::new(file))
    }

    #[inline]
    pub fn push(&mut self, number: u64, width: u32) -> Result<()> {
        self.words.extend(self.pending.push(number, width).map(u64::to_le_bytes));
        if self.words.len() >= Self::MOST_WORDS { self.flush() } else { Ok(()) }
    }

    fn push_words(&mut self, words: &[[u8; 8]]) -> Result<()> {
        let Pending { mut bits, count } = self.pending;
        self.words.extend(words.iter().map(|&bytes| {
            let word = u64::from_le_bytes(bytes);
            let joined = bits | word << count;
            bits = word.unbounded_shr(u64::BITS - count);
            joined.to_le_bytes()
        }));
        self.pending.bits = bits;
        self.flush()
    }

    /// An array has either bytes or bits.
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.checksum = crc32c::crc32c_append(self.checksum, bytes);
        self.file.write(bytes)
    }

    fn flush(&mut self) -> Result<()> {
        let mut words = std::mem::take(&mut self.words);
        self.push_bytes(words.as_flattened())?;
        words.clear();
        self.words = words;
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        let Pending { bits, count } = self.pending;
        self.push_bytes(&bits.to_le_bytes()[..count.div_ceil(8) as usize])?;
        self.file.write(&self.checksum.to_le_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Builder, GraphOptions};
    use crate::output::destination::Stream;

    fn written(write: impl FnOnce(&mut File<'_>) -> Result<()>) -> Vec<u8> {
        let handle = Builder::new(&GraphOptions::default()).unwrap().handle();
        let mut stream = Stream(Vec::new());
        let mut file = File::new(&mut stream, handle, 0);
        write(&mut file).unwrap();
        file.finish().unwrap();
        stream.0
    }

    #[test]
    fn parts_of_every_width_are_packed_bit_after_bit() {
        let (mut rng, store) = (fastrand::Rng::with_seed(1), Store::for_tests(1000));
        for width in 1..=64 {
            let largest = u64::MAX >> (64 - width);
            let numbers: Vec<_> = (0..126).map(|_| rng.u64(..=largest)).chain([largest]).collect();
            let mut packed = Packed::new(width_for(largest));
            for part in [0..0, 0..3, 3..67, 67..68, 68..127] {
                let mut packer = Packer::new(width_for(largest), &store);
                numbers[part].iter().for_each(|&number| packer.push(number).unwrap());
                packed.append(packer.finish().unwrap());
            }

            let mut expected = vec![0; (127 * width as usize).div_ceil(8)];
            let bits = numbers.iter().flat_map(|n| (0..width).map(move |bit| (n >> bit & 1) as u8));
            bits.enumerate().for_each(|(at, bit)| expected[at / 8] |= bit << (at % 8));
            assert_eq!(packed.size(), expected.len() as u64);
            expected.extend(crc32c::crc32c(&expected).to_le_bytes());
            let bytes = written(|file| packed.write_as_sequence(file));
            assert_eq!(bytes[..3], [1, width, 0x80 | 127]);
            assert_eq!(bytes[4..], expected, "width {width}");
        }
    }

    #[test]
    fn lengths_beyond_32_bits_are_written_whole() {
        let long = |width| Packed { bits: u64::from(width) * (3 << 35), ..Packed::new(width) };
        let sequence = written(|file| long(33).write_as_sequence(file));
        assert_eq!(sequence[..8], [1, 33, 0, 0, 0, 0, 0, 0x83]);
        assert_eq!(written(|file| long(1).write_as_bitmap(file))[..7], [1, 0, 0, 0, 0, 0, 0x83]);
        let control = control_information(Part::Dictionary, "f", &[("size", 5 << 32)]);
        assert!(control.starts_with(b"$HDT\x03f\0size=21474836480;\0"));
    }
}
