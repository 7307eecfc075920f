//! Follows the structure of an xz stream, so that a decoder can start at any block.
//!
//! The codec crate decodes and checks the blocks. The index at the end lists all of them, which a
//! decoder that started in the middle has not seen, so the index is checked here.

use crc32fast::Hasher;

use super::backends::{Decoder, Failure, Step};

const HEADER_SIZE: usize = 12;
/// The stream flags, which the footer repeats. The second one is the type of check.
const FLAGS: std::ops::Range<usize> = 6..8;
/// The CRC of the index, and the stream's footer.
const TRAILER_SIZE: usize = 4 + 12;
const HAS_PACKED_SIZE: u8 = 0x40;

/// A position in a stream, and what the index must say of the blocks before it.
#[derive(Clone, Default)]
pub struct Cursor {
    /// `None` at the start of the stream.
    header: Option<[u8; HEADER_SIZE]>,
    /// The packed and unpacked size of the current block so far; `None` between blocks.
    block: Option<(u64, u64)>,
    blocks: u64,
    /// The CRC and length of the index's records.
    records: (Hasher, u64),
}

/// What comes next in a stream, and its length.
pub enum Structure {
    StreamHeader(usize),
    BlockHeader(usize),
    /// A chunk of LZMA2 data.
    Chunk(usize),
    /// The end mark of the data, the padding and the check.
    BlockEnd(usize),
    /// The index and the footer.
    Index(u64),
    Invalid,
}

impl Cursor {
    /// Moves over the structure that starts with `ahead`; `None` if that is too short to tell.
    pub fn advance(&mut self, ahead: &[u8]) -> Option<Structure> {
        let Some(header) = self.header else {
            self.header = Some(*ahead.first_chunk()?);
            return Some(Structure::StreamHeader(HEADER_SIZE));
        };
        let first = *ahead.first()?;
        let Some((packed, unpacked)) = self.block else {
            if first == 0 {
                return Some(Structure::Index(self.index().0 + TRAILER_SIZE as u64));
            }
            let length = (usize::from(first) + 1) * 4;
            self.block = Some((length as u64, 0));
            return Some(Structure::BlockHeader(length));
        };
        let size_at =
            |at| Some(usize::from(u16::from_be_bytes(*ahead.get(at..)?.first_chunk()?)) + 1);
        let (length, content) = match first {
            0 => return Some(self.end_block(packed + 1, unpacked, header[FLAGS][1])),
            // A chunk that is stored as it is.
            1 | 2 => (3 + size_at(1)?, size_at(1)?),
            3..0x80 => return Some(Structure::Invalid),
            // From 0xC0 on, the chunk's header has a byte of new properties.
            _ => (
                5 + usize::from(first >= 0xC0) + size_at(3)?,
                (usize::from(first & 0x1F) << 16) + size_at(1)?,
            ),
        };
        self.block = Some((packed + length as u64, unpacked + content as u64));
        Some(Structure::Chunk(length))
    }

    fn end_block(&mut self, packed: u64, unpacked: u64, check_type: u8) -> Structure {
        let check_size = match check_type & 15 {
            0 => 0,
            check_type => 4 << ((check_type - 1) / 3),
        };
        for number in [packed + check_size, unpacked].map(variable_length) {
            self.records.0.update(&number);
            self.records.1 += number.len() as u64;
        }
        (self.block, self.blocks) = (None, self.blocks + 1);
        Structure::BlockEnd((1 + packed.wrapping_neg() % 4 + check_size) as usize)
    }

    /// The length and CRC of the only valid index for the blocks so far.
    fn index(&self) -> (u64, u32) {
        let start = [vec![0], variable_length(self.blocks)].concat();
        let length = start.len() as u64 + self.records.1;
        let mut crc = Hasher::new();
        crc.update(&start);
        crc.combine(&self.records.0);
        crc.update(&[0; 3][..(length.wrapping_neg() % 4) as usize]);
        (length.next_multiple_of(4), crc.finalize())
    }

    /// What must follow the index.
    fn trailer(&self) -> Vec<u8> {
        let (length, crc) = self.index();
        let header = self.header.unwrap_or_default();
        let fields = [&((length / 4) as u32).to_le_bytes(), &header[FLAGS]].concat();
        [&crc.to_le_bytes()[..], &crc32fast::hash(&fields).to_le_bytes(), &fields, b"YZ"].concat()
    }
}

fn variable_length(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

/// The size of the dictionary that a block's header asks for, if the header also states the block's
/// size. Only encoders that write many blocks do that; any other block may be the whole file.
pub fn dictionary_of_sized_block(header: &[u8]) -> Option<usize> {
    let [_, flags, fields @ .., _, _, _, _] = header else {
        return None;
    };
    // The size is the one property of the last filter, and only padding comes after it.
    let code = fields.iter().rfind(|&&byte| byte != 0)?.min(&38);
    (flags & HAS_PACKED_SIZE != 0).then(|| usize::from(2 | code & 1) << (code / 2 + 11))
}

/// Decodes a stream from a [`Cursor`] between two blocks, or at its start, to its end.
pub struct StreamDecoder {
    blocks: Box<dyn Decoder>,
    cursor: Cursor,
    /// The bytes left of the current structure.
    left: u64,
    /// The CRC of the index so far, once that is being read.
    index_crc: Option<Hasher>,
}

impl StreamDecoder {
    pub fn new(mut blocks: Box<dyn Decoder>, cursor: Cursor) -> Result<Self, Failure> {
        if let Some(header) = &cursor.header {
            blocks.step(header, &mut [0]).is_member_end?;
        }
        Ok(Self { blocks, cursor, left: 0, index_crc: None })
    }

    fn step_in_index(&mut self, input: &[u8], mut crc: Hasher) -> Step {
        let read = input.len().min(usize::try_from(self.left).unwrap_or(usize::MAX));
        crc.update(&input[..read]);
        self.left -= read as u64;
        self.index_crc = Some(crc.clone());
        match input.get(..TRAILER_SIZE).filter(|_| read == 0) {
            Some(trailer) => {
                let is_right =
                    crc.finalize() == self.cursor.index().1 && trailer == self.cursor.trailer();
                let wrong = || Failure::Damaged("its index does not match its blocks".into());
                let is_member_end = if is_right { Ok(true) } else { Err(wrong()) };
                Step { read: TRAILER_SIZE, written: 0, is_member_end }
            }
            None => Step { read, written: 0, is_member_end: Ok(false) },
        }
    }
}

impl Decoder for StreamDecoder {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step {
        if let Some(crc) = self.index_crc.take() {
            return self.step_in_index(input, crc);
        }
        if self.left == 0 {
            self.left = match self.cursor.advance(input) {
                Some(
                    Structure::StreamHeader(length)
                    | Structure::BlockHeader(length)
                    | Structure::Chunk(length)
                    | Structure::BlockEnd(length),
                ) => length as u64,
                // The codec crate will say what is wrong.
                Some(Structure::Invalid) => u64::MAX,
                Some(Structure::Index(length)) => {
                    // A filter may still hold the last bytes of the last block.
                    let rest = self.blocks.step(&[], room);
                    if rest.written > 0 || rest.is_member_end.is_err() {
                        return rest;
                    }
                    self.left = length - TRAILER_SIZE as u64;
                    return self.step_in_index(input, Hasher::new());
                }
                None => 0,
            };
        }
        let length = input.len().min(usize::try_from(self.left).unwrap_or(usize::MAX));
        let step = self.blocks.step(&input[..length], room);
        self.left -= step.read as u64;
        step
    }
}
