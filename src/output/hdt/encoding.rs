//! The pieces of which HDT is made: numbers, checksums, bitmaps and packed sequences.

use crc::{CRC_8_SMBUS, CRC_16_ARC, Crc};

use crate::fault::Result;
use crate::graph::Spool;

static CRC_8: Crc<u8> = Crc::<u8>::new(&CRC_8_SMBUS);
static CRC_16: Crc<u16> = Crc::<u16>::new(&CRC_16_ARC);

/// The type codes that begin an array.
const PLAIN_BITMAP: u8 = 1;
const LOG_SEQUENCE: u8 = 1;

/// Takes the bytes of the file.
pub(super) type Out<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// What a block of control information introduces.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Global = 1,
    Header = 2,
    Dictionary = 3,
    Triples = 4,
}

pub(super) fn control_information(part: Part, format: &str, properties: &[(&str, u64)]) -> Vec<u8> {
    let properties: String =
        properties.iter().map(|(key, value)| format!("{key}={value};")).collect();
    let mut bytes = format!("$HDT{}{format}\0{properties}\0", char::from(part as u8)).into_bytes();
    bytes.extend(CRC_16.checksum(&bytes).to_le_bytes());
    bytes
}

/// Seven bits to a byte, the lowest first. Unlike in LEB128, the top bit marks the *last* byte.
#[inline]
pub(super) fn write_vbyte(mut number: u64, out: &mut Vec<u8>) {
    while number > 0x7F {
        out.push(number as u8 & 0x7F);
        number >>= 7;
    }
    out.push(number as u8 | 0x80);
}

/// What precedes an array: some single bytes, some numbers, and their checksum.
pub(super) fn preamble(bytes: &[u8], numbers: &[u64]) -> Vec<u8> {
    let mut preamble = bytes.to_vec();
    numbers.iter().for_each(|&number| write_vbyte(number, &mut preamble));
    preamble.push(CRC_8.checksum(&preamble));
    preamble
}

/// Writes `bytes`, `tail` and the checksum of both.
pub(super) fn write_checked(bytes: Spool, tail: &[u8], out: Out) -> Result<()> {
    let mut checksum = 0;
    let mut write = |piece: &[u8]| {
        checksum = crc32c::crc32c_append(checksum, piece);
        out(piece)
    };
    bytes.drain(&mut write)?;
    write(tail)?;
    out(&checksum.to_le_bytes())
}

/// An array of numbers of one width, packed from the lowest bit of each byte up.
pub(super) struct Packed {
    width: u32,
    len: u64,
    bytes: Spool,
    /// The bits that do not fill a word yet, and their number.
    pending: (u64, u32),
}

impl Packed {
    /// For numbers up to `largest`.
    pub fn new(largest: u64, bytes: Spool) -> Self {
        Self { width: largest.max(1).ilog2() + 1, len: 0, bytes, pending: (0, 0) }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// The bytes that the numbers take.
    pub fn size(&self) -> u64 {
        self.bytes.len() + u64::from(self.pending.1.div_ceil(8))
    }

    #[inline]
    pub fn push(&mut self, number: u64) -> Result<()> {
        debug_assert_eq!(number.unbounded_shr(self.width), 0);
        self.len += 1;
        let (bits, count) = self.pending;
        let word = bits | number << count;
        let Some(left) = (count + self.width).checked_sub(u64::BITS) else {
            self.pending = (word, count + self.width);
            return Ok(());
        };
        self.pending = (number.unbounded_shr(self.width - left), left);
        self.bytes.append(|bytes| bytes.extend_from_slice(&word.to_le_bytes()))
    }

    pub fn write_as_sequence(self, out: Out) -> Result<()> {
        out(&preamble(&[LOG_SEQUENCE, self.width as u8], &[self.len]))?;
        self.write_numbers(out)
    }

    /// The numbers must be one bit wide.
    pub fn write_as_bitmap(self, out: Out) -> Result<()> {
        out(&preamble(&[PLAIN_BITMAP], &[self.len]))?;
        self.write_numbers(out)
    }

    fn write_numbers(self, out: Out) -> Result<()> {
        let (bits, count) = self.pending;
        write_checked(self.bytes, &bits.to_le_bytes()[..count.div_ceil(8) as usize], out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Builder, GraphOptions};

    fn spool() -> Spool {
        let options = GraphOptions { threads: 1, ..GraphOptions::default() };
        Builder::new(&options).unwrap().finish().unwrap().spool()
    }

    fn written(write: impl FnOnce(Out) -> Result<()>) -> Vec<u8> {
        let mut bytes = Vec::new();
        write(&mut |piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        })
        .unwrap();
        bytes
    }

    #[test]
    fn vbytes_hold_all_64_bits() {
        let vbyte = |number| {
            let mut bytes = Vec::new();
            write_vbyte(number, &mut bytes);
            bytes
        };
        assert_eq!(vbyte(0), [0x80]);
        assert_eq!(vbyte(127), [0xFF]);
        assert_eq!(vbyte(128), [0, 0x81]);
        assert_eq!(vbyte((1 << 32) + 5), [5, 0, 0, 0, 0x90]);
        assert_eq!(vbyte(u64::MAX), [0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0x81]);
    }

    #[test]
    fn numbers_of_every_width_are_packed_bit_after_bit() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in 1..=64 {
            let largest = u64::MAX >> (64 - width);
            let numbers: Vec<_> = (0..66).map(|_| rng.u64(..=largest)).chain([largest]).collect();
            let mut packed = Packed::new(largest, spool());
            numbers.iter().for_each(|&number| packed.push(number).unwrap());

            let mut expected = vec![0; (67 * width as usize).div_ceil(8)];
            let bits = numbers.iter().flat_map(|n| (0..width).map(move |bit| (n >> bit & 1) as u8));
            bits.enumerate().for_each(|(at, bit)| expected[at / 8] |= bit << (at % 8));
            assert_eq!(packed.size(), expected.len() as u64);
            expected.extend(crc32c::crc32c(&expected).to_le_bytes());
            let bytes = written(|out| packed.write_as_sequence(out));
            assert_eq!(bytes[..3], [1, width, 0x80 | 67]);
            assert_eq!(bytes[4..], expected, "width {width}");
        }
    }

    #[test]
    fn lengths_beyond_32_bits_are_written_whole() {
        let long = |largest| Packed { len: 3 << 35, ..Packed::new(largest, spool()) };
        let sequence = written(|out| long(1 << 32).write_as_sequence(out));
        assert_eq!(sequence[..8], [1, 33, 0, 0, 0, 0, 0, 0x83]);
        assert_eq!(written(|out| long(1).write_as_bitmap(out))[..7], [1, 0, 0, 0, 0, 0, 0x83]);
        let control = control_information(Part::Dictionary, "f", &[("size", 5 << 32)]);
        assert!(control.starts_with(b"$HDT\x03f\0size=21474836480;\0"));
    }
}
