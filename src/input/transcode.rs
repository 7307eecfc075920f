//! Converts a stream to UTF-8.
//!
//! A malformed sequence becomes the byte 0xFF, which UTF-8 never holds, so the parser reports it
//! at its line and column and treats it like any other illegal byte.

use encoding_rs::{Decoder, DecoderResult, Encoding};

use super::encoding::Charset;
use super::stream::{Source, Stream};
use crate::fault::Result;

const MALFORMED: u8 = 0xFF;

pub(super) struct Transcoder<'a, 'b> {
    input: &'a mut Stream<'b>,
    method: Method,
    is_finished: bool,
}

enum Method {
    /// The characters of the bytes from 0x80 up.
    Table(Box<[Option<char>; 128]>),
    Decoder(Decoder),
}

impl<'a, 'b> Transcoder<'a, 'b> {
    pub fn new(input: &'a mut Stream<'b>, charset: Charset) -> Self {
        let decoder =
            |from: &'static Encoding| Method::Decoder(from.new_decoder_without_bom_handling());
        let method = match charset {
            Charset::Ascii => Method::Table(Box::new([None; 128])),
            Charset::Iso(_, page) => Method::Table(Box::new(iso_table(page))),
            Charset::Utf8 => decoder(encoding_rs::UTF_8),
            Charset::Utf16(encoding) | Charset::Legacy(encoding) => decoder(encoding),
        };
        Self { input, method, is_finished: false }
    }
}

fn iso_table(page: &'static Encoding) -> [Option<char>; 128] {
    let upper: [u8; 128] = std::array::from_fn(|index| 0x80 + index as u8);
    let (text, _) = page.decode_without_bom_handling(&upper);
    let mut characters = text.chars();
    upper.map(|byte| match characters.next() {
        _ if byte < 0xA0 => Some(char::from(byte)),
        character => character.filter(|&c| c != char::REPLACEMENT_CHARACTER),
    })
}

/// Returns the bytes read and written.
fn look_up(table: &[Option<char>; 128], input: &[u8], room: &mut [u8]) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    loop {
        let fitting = &input[read..input.len().min(read + room.len() - written)];
        let run = Encoding::ascii_valid_up_to(fitting);
        room[written..written + run].copy_from_slice(&fitting[..run]);
        (read, written) = (read + run, written + run);
        if read == input.len() || room.len() - written < char::MAX.len_utf8() {
            return (read, written);
        }
        room[written] = MALFORMED;
        written += table[usize::from(input[read] - 0x80)]
            .map_or(1, |c| c.encode_utf8(&mut room[written..]).len());
        read += 1;
    }
}

impl Source for Transcoder<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        while !self.is_finished {
            let input = self.input.fill()?;
            self.is_finished = input.is_empty();
            let (read, written) = match &mut self.method {
                Method::Table(table) => look_up(table, input, room),
                Method::Decoder(decoder) => {
                    let end = room.len() - 1;
                    let last = self.is_finished;
                    let (result, read, written) =
                        decoder.decode_to_utf8_without_replacement(input, &mut room[..end], last);
                    self.is_finished &= result == DecoderResult::InputEmpty;
                    room[written] = MALFORMED;
                    let is_malformed = matches!(result, DecoderResult::Malformed(..));
                    (read, written + usize::from(is_malformed))
                }
            };
            self.input.consume(read);
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
