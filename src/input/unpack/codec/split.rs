//! Cuts a compressed stream into segments, each from one [`Checkpoint`] to another, without
//! decoding it. Nothing is checked here: the decoder of a segment proves that it ends where it should.

use super::checkpoint::Checkpoint;
use super::{Codec, LOOKAHEAD, bgzf, bzip2, xz};
use crate::input::bytes::Stream;

/// A longer block or frame is decoded as it is read.
const LONGEST_SEGMENT: usize = 32 << 20;

pub struct Segment {
    pub start: Checkpoint,
    pub end: Checkpoint,
    /// After a bzip2 block, these go on to the end of the next one's marker.
    pub bytes: Vec<u8>,
    /// How many of `bytes` come before the next segment.
    pub length: usize,
    /// About what its decoder will allocate and use.
    pub decoder_memory: usize,
}

/// The end of one block, frame or member.
struct Boundary {
    offset: usize,
    checkpoint: Checkpoint,
    decoder_memory: usize,
}

/// Takes the next segment from `input`, which stands at `start`. Small blocks are joined until they
/// have `least` bytes. It consumes nothing if it finds no end.
pub fn next_segment(
    input: &mut Stream<'_>,
    codec: Codec,
    start: &Checkpoint,
    least: usize,
) -> Option<Segment> {
    let mut last = Boundary { offset: 0, checkpoint: start.clone(), decoder_memory: 0 };
    // Only the end of a single bzip2 block can be confirmed.
    while (last.offset == 0 || last.offset < least && codec != Codec::Bzip2)
        && let Some(next) = next_boundary(input, codec, &last)
        && next.offset <= LONGEST_SEGMENT
        && next.offset > last.offset
        && input.peek(next.offset).len() >= next.offset
    {
        last = Boundary { decoder_memory: next.decoder_memory.max(last.decoder_memory), ..next };
    }
    let Boundary { offset: length, checkpoint: end, decoder_memory } = last;
    let overlap = match end {
        _ if length == 0 => return None,
        Checkpoint::Bzip2Block(next) => next.shared_bytes() + bzip2::MARKER_BYTES,
        Checkpoint::Member | Checkpoint::XzBlock(_) => 0,
    };
    let bytes = input.buffered().get(..length + overlap)?.to_vec();
    input.consume(length);
    Some(Segment { start: start.clone(), end, bytes, length, decoder_memory })
}

fn next_boundary(input: &mut Stream<'_>, codec: Codec, from: &Boundary) -> Option<Boundary> {
    match &from.checkpoint {
        Checkpoint::Bzip2Block(start) => bzip2_block(input, Some(*start)),
        Checkpoint::XzBlock(cursor) => xz_block(input, from.offset, cursor.clone()),
        Checkpoint::Member => match Codec::of(look(input, from.offset, LOOKAHEAD)?)? {
            other if other != codec => None,
            Codec::Bzip2 => bzip2_block(input, None),
            Codec::Xz => xz_block(input, from.offset, xz::Cursor::default()),
            Codec::Zstd => zstd_frame(input, from.offset),
            Codec::Gzip => bgzip_member(input, from.offset),
            Codec::Deflate | Codec::Deflate64 => None,
        },
    }
}

/// The bytes from `offset` on: at least `wanted`, unless the input ends first.
fn look<'a>(input: &'a mut Stream<'_>, offset: usize, wanted: usize) -> Option<&'a [u8]> {
    if offset > LONGEST_SEGMENT {
        return None;
    }
    input.peek(offset + wanted).get(offset..)
}

fn bzip2_block(input: &mut Stream<'_>, start: Option<bzip2::BlockStart>) -> Option<Boundary> {
    let bzip2::FoundBlock { length, next, decoder_memory } = bzip2::find_block(input, start)?;
    let checkpoint = next.map_or(Checkpoint::Member, Checkpoint::Bzip2Block);
    Some(Boundary { offset: length, checkpoint, decoder_memory })
}

/// The end of the next block, or of the stream if no other block follows that one.
fn xz_block(input: &mut Stream<'_>, mut offset: usize, mut cursor: xz::Cursor) -> Option<Boundary> {
    let mut decoder_memory = 0;
    loop {
        match cursor.advance(look(input, offset, LOOKAHEAD)?)? {
            xz::Structure::StreamHeader(length) | xz::Structure::Chunk(length) => offset += length,
            xz::Structure::BlockHeader(length) => {
                let header = look(input, offset, length)?.get(..length)?;
                decoder_memory = xz::dictionary_of_sized_block(header)?;
                offset += length;
            }
            xz::Structure::BlockEnd(length) => {
                offset += length;
                if *look(input, offset, 1)?.first()? != 0 {
                    let checkpoint = Checkpoint::XzBlock(cursor);
                    return Some(Boundary { offset, checkpoint, decoder_memory });
                }
            }
            xz::Structure::Index(length) => {
                let offset = offset.checked_add(length.try_into().ok()?)?;
                return Some(Boundary { offset, checkpoint: Checkpoint::Member, decoder_memory });
            }
            xz::Structure::Invalid => return None,
        }
    }
}

/// Follows the block headers of a frame (RFC 8878, section 3.1).
fn zstd_frame(input: &mut Stream<'_>, mut offset: usize) -> Option<Boundary> {
    const LARGEST_BLOCK: usize = 128 << 10;
    let head: [u8; 8] = *look(input, offset, 8)?.first_chunk()?;
    let [magic, _, _, _, descriptor, window, ..] = head;
    if magic & 0xF0 == 0x50 {
        let skipped = u32::from_le_bytes(*head.last_chunk()?) as usize;
        let offset = offset.checked_add(skipped)?.checked_add(head.len())?;
        return Some(Boundary { offset, checkpoint: Checkpoint::Member, decoder_memory: 0 });
    }
    let (has_window, has_checksum) = (descriptor & 0x20 == 0, descriptor & 4 != 0);
    let dictionary_id = [0, 1, 2, 4][usize::from(descriptor & 3)];
    let content_size = [usize::from(!has_window), 2, 4, 8][usize::from(descriptor >> 6)];
    offset += 5 + usize::from(has_window) + dictionary_id + content_size;
    // The decoder keeps a window of the content, or all of it if the frame states no window.
    let window = if has_window { 1 << (10 + window / 8).min(30) } else { usize::MAX };
    let mut decoder_memory = 0_usize;
    loop {
        let [low, middle, high] = *look(input, offset, 3)?.first_chunk()?;
        let header = u32::from_le_bytes([low, middle, high, 0]) as usize;
        let (is_last, is_one_repeated_byte) = (header & 1 == 1, header >> 1 & 3 == 1);
        offset += 3 + if is_one_repeated_byte { 1 } else { header >> 3 };
        decoder_memory = decoder_memory.saturating_add(LARGEST_BLOCK).min(window);
        if is_last {
            let offset = offset + if has_checksum { 4 } else { 0 };
            return Some(Boundary { offset, checkpoint: Checkpoint::Member, decoder_memory });
        }
    }
}

fn bgzip_member(input: &mut Stream<'_>, offset: usize) -> Option<Boundary> {
    let offset = offset + bgzf::member_size(look(input, offset, bgzf::HEADER_SIZE)?)?;
    Some(Boundary { offset, checkpoint: Checkpoint::Member, decoder_memory: 64 << 10 })
}
