//! What the reader and the writer of HDT share: its names, type codes, numbers and checksums.

use crc::{CRC_8_SMBUS, CRC_16_ARC, Crc};

/// Begins each block of control information, and so the file.
pub const COOKIE: &str = "$HDT";

/// The formats that control information names.
pub const CONTAINER: &str = "<http://purl.org/HDT/hdt#HDTv1>";
pub const FOUR_SECTIONS: &str = "<http://purl.org/HDT/hdt#dictionaryFour>";
pub const BITMAP_TRIPLES: &str = "<http://purl.org/HDT/hdt#triplesBitmap>";

/// The type codes that begin a bitmap, a sequence of numbers and a section of the dictionary.
pub const PLAIN_BITMAP: u8 = 1;
pub const LOG_SEQUENCE: u8 = 1;
pub const FRONT_CODED: u8 = 2;

/// What a block of control information introduces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Global = 1,
    Header = 2,
    Dictionary = 3,
    Triples = 4,
    /// A file of its own, which readers keep beside the HDT file.
    Index = 5,
}

/// The checksum of the type code and the lengths that precede an array.
pub fn preamble_checksum(bytes: &[u8]) -> u8 {
    static CRC: Crc<u8> = Crc::<u8>::new(&CRC_8_SMBUS);
    CRC.checksum(bytes)
}

/// The checksum of control information. That of an array is CRC-32C.
pub fn control_checksum(bytes: &[u8]) -> u16 {
    static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_ARC);
    CRC.checksum(bytes)
}

/// Reads a *vbyte*: seven bits to a byte, the lowest first. Unlike in LEB128, the top bit marks the
/// *last* byte. It is `None` if the number has more than 64 bits.
#[inline]
pub fn read_vbyte<E>(mut next_byte: impl FnMut() -> Result<u8, E>) -> Result<Option<u64>, E> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = next_byte()?;
        number |= u128::from(byte & 0x7F) << shift;
        if byte & 0x80 != 0 {
            return Ok(number.try_into().ok());
        }
    }
    Ok(None)
}

#[cfg(feature = "graph")]
#[inline]
pub fn write_vbyte(mut number: u64, out: &mut Vec<u8>) {
    while number > 0x7F {
        out.push(number as u8 & 0x7F);
        number >>= 7;
    }
    out.push(number as u8 | 0x80);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vbyte_holds_64_bits_and_no_more() {
        let read = |bytes: &[u8]| {
            let mut bytes = bytes.iter().copied();
            read_vbyte(|| bytes.next().ok_or("cut off"))
        };
        assert_eq!(read(&[0x80]), Ok(Some(0)));
        assert_eq!(read(&[5, 0, 0, 0, 0x90]), Ok(Some((1 << 32) + 5)));
        assert_eq!(read(&[&[0x7F; 9][..], &[0x81]].concat()), Ok(Some(u64::MAX)));
        assert_eq!(read(&[&[0x7F; 9][..], &[0x82]].concat()), Ok(None));
        assert_eq!(read(&[0; 11]), Ok(None));
        assert_eq!(read(&[0x7F]), Err("cut off"));
        #[cfg(feature = "graph")]
        for number in [0, 127, 128, (1 << 32) + 5, u64::MAX] {
            let mut bytes = Vec::new();
            write_vbyte(number, &mut bytes);
            assert_eq!(read(&bytes), Ok(Some(number)));
            assert_eq!(read(&bytes[..bytes.len() - 1]), Err("cut off"));
        }
    }
}
