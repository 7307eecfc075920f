//! Finds the blocks of a bzip2 stream, and starts a decoder at any of them.
//!
//! Blocks are independent, but start at any bit and do not state their length. They are found by
//! their 48-bit marker, which compressed data can also hold by chance. So a block start found here
//! is only a guess until [`confirms_block_end`] has agreed.

use super::backends::{Decoder, Failure, Step};
use crate::input::bytes::Stream;

const BLOCK_MARKER: u64 = 0x3141_5926_5359;
const END_MARKER: u64 = 0x1772_4538_5090;
pub const MARKER_BYTES: usize = 6;
const MARKER_BITS: usize = 48;
const CRC_BITS: usize = 32;
const CRC_POLYNOMIAL: u32 = 0x04C1_1DB7;
/// `BZh` and the level.
const HEADER_BITS: usize = 32;

/// No real block is longer: 900,000 symbols of at most 20 bits, and the tables.
const LONGEST_BLOCK: usize = 5 << 19;
const SEARCH_STEP: usize = 64 << 10;

/// All that a decoder knows when it reaches a block.
#[derive(Clone, Copy)]
pub struct BlockStart {
    /// The digit in the stream's header.
    level: u8,
    /// The CRCs of the earlier blocks, combined as the end of the stream states them.
    stream_crc: u32,
    /// The number of bits in the block's first byte that belong to the block before.
    bit: usize,
}

/// One block of a stream.
pub struct FoundBlock {
    /// The bytes before the one in which the next block or stream starts.
    pub length: usize,
    /// `None` if the stream ends after this block.
    pub next: Option<BlockStart>,
    pub decoder_memory: usize,
}

/// Finds the end of the block at the start of `input`. Without `start`, a header comes first.
pub fn find_block(input: &mut Stream<'_>, start: Option<BlockStart>) -> Option<FoundBlock> {
    let head = input.peek(16);
    let start = match (start, head) {
        (Some(start), _) => start,
        (None, &[b'B', b'Z', b'h', level @ b'1'..=b'9', ..]) => {
            BlockStart { level, stream_crc: 0, bit: HEADER_BITS }
        }
        (None, _) => return None,
    };
    let crc = bits(head, start.bit + MARKER_BITS, CRC_BITS)? as u32;
    let (marker, at) = match bits(head, start.bit, MARKER_BITS)? {
        BLOCK_MARKER => find_marker(input, start.bit + 1)?,
        END_MARKER => (END_MARKER, start.bit),
        _ => return None,
    };
    let decoder_memory = usize::from(start.level - b'0') * 400_000;
    Some(if marker == BLOCK_MARKER {
        let stream_crc = start.stream_crc.rotate_left(1) ^ crc;
        let next = Some(BlockStart { stream_crc, bit: at % 8, ..start });
        FoundBlock { length: at / 8, next, decoder_memory }
    } else {
        FoundBlock { length: (at + MARKER_BITS + CRC_BITS).div_ceil(8), next: None, decoder_memory }
    })
}

/// The number that `count` bits from bit `at` on spell; at most 56.
fn bits(bytes: &[u8], at: usize, count: usize) -> Option<u64> {
    let end = (at + count).div_ceil(8);
    let word = bytes.get(at / 8..end)?.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    Some(word >> (end * 8 - at - count) & ((1 << count) - 1))
}

/// For each value of a marker's second and third byte, the shifts at which a marker has that value.
const SHIFTS: [[u8; 256]; 2] = {
    let mut shifts = [[0; 256]; 2];
    let mut case = 0;
    while case < 16 {
        let shift = case % 8;
        let bytes = ([BLOCK_MARKER, END_MARKER][case / 8] << (16 - shift)).to_be_bytes();
        shifts[0][bytes[1] as usize] |= 1 << shift;
        shifts[1][bytes[2] as usize] |= 1 << shift;
        case += 1;
    }
    shifts
};

/// The first marker from bit `from` on, and its bit.
fn find_marker(input: &mut Stream<'_>, from: usize) -> Option<(u64, usize)> {
    for start in (from / 8..LONGEST_BLOCK).step_by(SEARCH_STEP) {
        let bytes = input.peek(start + SEARCH_STEP + MARKER_BYTES);
        let pairs = bytes.get(start + 1..)?.windows(2).take(SEARCH_STEP);
        for (byte, pair) in (start..).zip(pairs) {
            if SHIFTS[0][usize::from(pair[0])] & SHIFTS[1][usize::from(pair[1])] == 0 {
                continue;
            }
            for at in from.max(byte * 8)..byte * 8 + 8 {
                if let Some(marker @ (BLOCK_MARKER | END_MARKER)) = bits(bytes, at, MARKER_BITS) {
                    return Some((marker, at));
                }
            }
        }
    }
    None
}

impl BlockStart {
    /// The number of bytes that this block shares with the one before: 0 or 1.
    pub fn shared_bytes(self) -> usize {
        usize::from(self.bit > 0)
    }
}

/// Whether a block really ends at the marker that was found after it. `decoder` has read all of the
/// bits before that marker and has given the block's text; `marker` holds the bytes that follow.
///
/// The text shows that the block ended no later than the marker. Had it ended sooner, the decoder
/// would now read something that is no marker, since this one was the first, and would fail.
pub fn confirms_block_end(decoder: &mut dyn Decoder, marker: &[u8]) -> bool {
    let step = decoder.step(marker, &mut [0]);
    step.read == marker.len() && step.written == 0 && matches!(step.is_member_end, Ok(false))
}

/// A decoder that starts at a block in the middle of a stream.
///
/// The codec crate can only start at a header. So it first reads a made-up header and block, which
/// leave it as the real ones would: at the same bit of a byte, and with the same combined CRC. From
/// there on it reads the real bytes, and makes every check that it would have made.
pub struct Resumed {
    decoder: Box<dyn Decoder>,
    /// `None` once the made-up block is read.
    start: Option<BlockStart>,
}

impl Resumed {
    pub fn new(decoder: Box<dyn Decoder>, start: BlockStart) -> Self {
        Self { decoder, start: Some(start) }
    }
}

impl Decoder for Resumed {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step {
        let (Some(start), Some(first)) = (self.start, input.first()) else {
            return self.decoder.step(input, room);
        };
        self.start = None;
        let mut lead_in = lead_in(start);
        lead_in.push(u64::from(*first), 8 - start.bit);
        let (_, is_member_end) = decode_all(&mut *self.decoder, &lead_in.bytes);
        Step { read: 1, written: 0, is_member_end }
    }
}

/// Steps through a few bytes until the decoder needs more, ends or fails.
fn decode_all(decoder: &mut dyn Decoder, mut input: &[u8]) -> (Vec<u8>, Result<bool, Failure>) {
    let (mut text, mut room) = (Vec::new(), [0; 8]);
    loop {
        let step = decoder.step(input, &mut room);
        input = &input[step.read..];
        text.extend_from_slice(&room[..step.written]);
        if step.read + step.written == 0 || !matches!(step.is_member_end, Ok(false)) {
            return (text, step.is_member_end);
        }
    }
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    length: usize,
}

impl BitWriter {
    /// Appends the lowest `count` bits of `value`, the highest of them first.
    fn push(&mut self, value: u64, count: usize) {
        for bit in (0..count).rev() {
            self.bytes.resize(self.length / 8 + 1, 0);
            self.bytes[self.length / 8] |= ((value >> bit) as u8 & 1) << (7 - self.length % 8);
            self.length += 1;
        }
    }
}

/// A header and a block whose CRC is `start.stream_crc`, which end at the bit `start.bit` of a byte.
fn lead_in(start: BlockStart) -> BitWriter {
    const SYMBOLS: usize = 258;
    const CODE_BITS: usize = 9;
    let (origin, symbols) = encode(&text_with_crc(start.stream_crc));
    let mut out = BitWriter::default();
    out.push(u32::from_be_bytes([b'B', b'Z', b'h', start.level]).into(), HEADER_BITS);
    out.push(BLOCK_MARKER, MARKER_BITS);
    out.push(start.stream_crc.into(), CRC_BITS);
    // One bit says that the block is not randomised.
    out.push(origin as u64, 1 + 24);
    // All 16 ranges of 16 byte values are in use.
    (0..17).for_each(|_| out.push(0xFFFF, 16));
    // There are two code tables. Only one selector is needed, and each further one takes a bit.
    out.push(2, 3);
    let without_selectors = out.length + 15 + 2 * (5 + SYMBOLS) + symbols.len() * CODE_BITS;
    let selectors = 8 + start.bit - without_selectors % 8;
    out.push(selectors as u64, 15);
    out.push(0, selectors);
    // In both tables every code has the same length, so a symbol is its own code.
    for _ in 0..2 {
        out.push(CODE_BITS as u64, 5);
        (0..SYMBOLS).for_each(|_| out.push(0, 1));
    }
    symbols.into_iter().for_each(|symbol| out.push(symbol as u64, CODE_BITS));
    out
}

/// The four bytes that have this CRC, found by running the CRC backwards.
fn text_with_crc(crc: u32) -> Vec<u8> {
    let undo = |state: u32, _| match state & 1 {
        1 => (state ^ CRC_POLYNOMIAL) >> 1 | 1 << 31,
        _ => state >> 1,
    };
    let mut text = (!(0..CRC_BITS).fold(!crc, undo)).to_be_bytes().to_vec();
    // Four equal bytes are followed by the number of further ones.
    if text.iter().all(|&byte| byte == text[0]) {
        text.push(0);
    }
    text
}

/// The Burrows-Wheeler transform of a short text: the row of the text, and the move-to-front symbols.
fn encode(text: &[u8]) -> (usize, Vec<usize>) {
    const END_OF_BLOCK: usize = 257;
    let mut rows = Vec::from_iter((0..text.len()).map(|at| [&text[at..], &text[..at]].concat()));
    rows.sort();
    let mut recent = Vec::from_iter(0..=u8::MAX);
    let mut symbols = Vec::new();
    let mut repeats = 0;
    for byte in rows.iter().map(|row| row.last()).chain([None]) {
        let rank = recent.iter().position(|known| Some(known) == byte);
        if rank == Some(0) {
            repeats += 1;
            continue;
        }
        // The symbols 0 and 1 are the digits 1 and 2 of the number of repeats, the lowest first.
        while repeats > 0 {
            symbols.push((repeats - 1) % 2);
            repeats = (repeats - 1) / 2;
        }
        symbols.push(rank.map_or(END_OF_BLOCK, |rank| rank + 1));
        recent[..=rank.unwrap_or(0)].rotate_right(1);
    }
    (rows.partition_point(|row| &row[..] < text), symbols)
}

#[cfg(all(test, feature = "bzip2"))]
mod tests {
    use super::*;
    use crate::input::unpack::codec::{Codec, backends};

    #[test]
    fn the_lead_in_is_a_valid_block_for_any_crc_and_bit() {
        let crc_of = |text: [u8; 4]| {
            let step = |state: u32, _| (state << 1) ^ ((state >> 31) * CRC_POLYNOMIAL);
            !(0..32).fold(!u32::from_be_bytes(text), step)
        };
        // Every pattern of equal and unequal bytes.
        let texts = (0..256).map(|n| [0, 2, 4, 6].map(|shift| [0, 1, 97, 255][n >> shift & 3]));
        for (case, text) in texts.enumerate() {
            let start = BlockStart { level: b'1', stream_crc: crc_of(text), bit: case % 8 };
            let mut stream = lead_in(start);
            assert_eq!(stream.length % 8, start.bit);
            stream.push(END_MARKER, MARKER_BITS);
            stream.push(start.stream_crc.into(), CRC_BITS);
            let mut decoder = backends::start(Codec::Bzip2, 0).ok().unwrap();
            let (decoded, is_member_end) = decode_all(&mut *decoder, &stream.bytes);
            assert!(matches!(is_member_end, Ok(true)), "{text:?}");
            assert_eq!(decoded, text);
        }
    }
}
