//! Converts a stream to UTF-8.
//!
//! A malformed sequence becomes the byte 0xFF, which UTF-8 never holds, so the parser reports it
//! at its line and column and treats it like any other illegal byte.

use encoding_rs::{Decoder, DecoderResult, EUC_JP, Encoding, ISO_2022_JP};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::charset::{Charset, Correction};
use crate::fault::Result;
use crate::input::bytes::{LEAST_ROOM, Source, Stream};

const MALFORMED: u8 = 0xFF;
/// The tilde of JIS X 0212. Browsers decode the wave dash as the same character, but this one is
/// right and must not be corrected.
const EUC_JP_TILDE: &[u8] = b"\x8F\xA2\xB7";
const TILDE_SEARCH: usize = 1 << 10;

/// Converts the bytes that it reads from a stream.
pub struct Transcoder<'a, 'b> {
    input: &'a mut Stream<'b>,
    converter: Converter,
}

impl<'a, 'b> Transcoder<'a, 'b> {
    pub fn new(input: &'a mut Stream<'b>, charset: Charset) -> Self {
        Self { input, converter: Converter::new(charset) }
    }
}

impl Source for Transcoder<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        loop {
            self.input.peek(EUC_JP_TILDE.len());
            match self.converter.convert(self.input.buffered(), self.input.is_complete(), room) {
                (0, 0) => return self.input.check().map(|()| 0),
                (read, 0) => self.input.consume(read),
                (read, written) => {
                    self.input.consume(read);
                    return Ok(written);
                }
            }
        }
    }
}

/// Converts the bytes that it is given.
pub struct PushTranscoder {
    converter: Converter,
    /// The end of the last piece, if it could not be converted without more.
    held: Vec<u8>,
}

impl PushTranscoder {
    pub(in crate::input) fn new(charset: Charset) -> Self {
        Self { converter: Converter::new(charset), held: Vec::new() }
    }

    /// Appends the text of the next piece to `out`.
    pub fn push(&mut self, bytes: &[u8], is_last: bool, out: &mut Vec<u8>) {
        self.held.extend_from_slice(bytes);
        let mut room = [0; LEAST_ROOM];
        let mut start = 0;
        loop {
            let (read, written) = self.converter.convert(&self.held[start..], is_last, &mut room);
            if read + written == 0 {
                break;
            }
            start += read;
            out.extend_from_slice(&room[..written]);
        }
        self.held.drain(..start);
    }
}

enum Converter {
    /// The characters of the bytes from 0x80 up.
    Table(Box<[Option<char>; 128]>),
    Decoder(Decoder, &'static [Correction]),
    Finished,
}

impl Converter {
    fn new(charset: Charset) -> Self {
        match charset.in_browsers().filter(|encoding| !encoding.is_single_byte()) {
            Some(encoding) => {
                Self::Decoder(encoding.new_decoder_without_bom_handling(), charset.corrections())
            }
            None => {
                let character = |index| character(charset, 0x80 + index as u8);
                Self::Table(Box::new(std::array::from_fn(character)))
            }
        }
    }

    /// Returns the bytes read and written. Both are 0 only at the end, or if it needs more input.
    fn convert(&mut self, input: &[u8], is_last: bool, room: &mut [u8]) -> (usize, usize) {
        let (decoder, mut corrections) = match self {
            Self::Table(table) => return look_up(table, input, room),
            Self::Decoder(decoder, corrections) => (decoder, *corrections),
            Self::Finished => return (0, 0),
        };
        let capacity = if corrections.is_empty() { room.len() - 1 } else { room.len() / 2 };
        let mut piece = input;
        if decoder.encoding() == EUC_JP {
            if input.starts_with(EUC_JP_TILDE) {
                (piece, corrections) = (EUC_JP_TILDE, &[]);
            } else if EUC_JP_TILDE.starts_with(input) && !is_last {
                return (0, 0);
            } else {
                // Stop before what may be a tilde. A fault can stop the decoder long before that,
                // and the search is then repeated, so it must be short.
                piece = &input[..input.len().min(TILDE_SEARCH)];
                let next = memchr::memchr_iter(EUC_JP_TILDE[0], piece).find(|&at| at > 0);
                piece = &piece[..next.unwrap_or(piece.len())];
            }
        }
        let is_last = is_last && piece.len() == input.len();
        let (result, read, mut written) =
            decoder.decode_to_utf8_without_replacement(piece, &mut room[..capacity], is_last);
        if !corrections.is_empty() {
            written = correct(room, written, corrections);
        }
        match result {
            // Only browsers refuse one escape sequence straight after another.
            DecoderResult::Malformed(3, 3) if decoder.encoding() == ISO_2022_JP => {}
            DecoderResult::Malformed(..) => {
                room[written] = MALFORMED;
                written += 1;
            }
            DecoderResult::InputEmpty if is_last => *self = Self::Finished,
            DecoderResult::InputEmpty | DecoderResult::OutputFull => {}
        }
        (read, written)
    }
}

/// What a byte from 0x80 up means in an encoding of single bytes.
fn character(charset: Charset, byte: u8) -> Option<char> {
    match charset {
        Charset::Ascii => None,
        Charset::Iso(..) if byte < 0xA0 => Some(char::from(byte)),
        Charset::Dos(_, page) => DECODING_TABLE_CP_MAP.get(&page)?.decode_char_checked(byte),
        _ => {
            let mut decoder = charset.in_browsers()?.new_decoder_without_bom_handling();
            let mut units = [0; 2];
            let (_, _, count) =
                decoder.decode_to_utf16_without_replacement(&[byte], &mut units, true);
            let decoded = char::from_u32(u32::from(*units[..count].first()?))?;
            Some(corrected(decoded, charset.corrections()))
        }
    }
}

fn corrected(character: char, corrections: &[Correction]) -> char {
    corrections.iter().find(|(wrong, _)| *wrong == character).map_or(character, |(_, right)| *right)
}

/// Returns the bytes read and written.
fn look_up(table: &[Option<char>; 128], input: &[u8], room: &mut [u8]) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    while read < input.len() && room.len() - written >= char::MAX.len_utf8() {
        if let Some(index) = input[read].checked_sub(0x80) {
            room[written] = MALFORMED;
            let character = table[usize::from(index)];
            written += character.map_or(1, |c| c.encode_utf8(&mut room[written..]).len());
            read += 1;
        } else {
            let fitting = &input[read..input.len().min(read + room.len() - written)];
            let run = Encoding::ascii_valid_up_to(fitting);
            room[written..written + run].copy_from_slice(&fitting[..run]);
            (read, written) = (read + run, written + run);
        }
    }
    (read, written)
}

/// Applies corrections to the `length` bytes of UTF-8 at the start of `room`, and returns their new
/// length, which is at most half as much again.
fn correct(room: &mut [u8], length: usize, corrections: &[Correction]) -> usize {
    let Ok(text) = simdutf8::basic::from_utf8(&room[..length]) else {
        return length;
    };
    if !corrections.iter().any(|(wrong, _)| text.contains(&*wrong.encode_utf8(&mut [0; 4]))) {
        return length;
    }
    let text: String = text.chars().map(|c| corrected(c, corrections)).collect();
    room[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
}
