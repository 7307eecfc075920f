//! Escapes text for quoted strings and for XML, looking at a whole chunk at a time.
//!
//! Control characters are escaped even where the syntax allows them, so that output is safe to
//! show on a terminal.

use std::fmt;

use wide::u8x16;

use super::text::{CHUNK, Text};
use crate::xml::chars;

/// The first byte of U+0080 to U+00BF, of which the lower half are controls.
const LEAD_OF_CONTROL: u8 = 0xC2;
/// The first byte of U+F000 to U+FFFF, of which XML forbids the last two.
const LEAD_OF_NONCHARACTER: u8 = 0xEF;

/// A character that XML forbids, even as a reference.
pub(super) struct ForbiddenCharacter;

#[inline(always)]
fn equal(bytes: u8x16, byte: u8) -> u8x16 {
    bytes.simd_eq(u8x16::splat(byte))
}

/// Marks each byte that may begin a control character.
#[inline(always)]
fn controls(bytes: u8x16) -> u8x16 {
    let low = bytes.min(u8x16::splat(0x1F)).simd_eq(bytes);
    low | equal(bytes, 0x7F) | equal(bytes, LEAD_OF_CONTROL)
}

/// Marks each byte that may need an escape in a quoted string.
#[inline(always)]
fn special_in_string(bytes: u8x16) -> u8x16 {
    controls(bytes) | equal(bytes, b'"') | equal(bytes, b'\\')
}

/// Marks each byte that may need an escape in XML.
#[inline(always)]
fn special_in_xml(bytes: u8x16) -> u8x16 {
    // `<` and `>` differ in one bit.
    let brackets = equal(bytes | u8x16::splat(2), b'>');
    controls(bytes) | brackets | equal(bytes, b'&') | equal(bytes, LEAD_OF_NONCHARACTER)
}

fn hexadecimal(code: u8) -> [u8; 2] {
    [code >> 4, code & 15].map(|half| b"0123456789ABCDEF"[usize::from(half)])
}

/// Appends the content of a string of N-Triples, Turtle or ZML.
#[inline(always)]
pub(super) fn string(text: Text<'_>, out: &mut Vec<u8>) {
    let rest = text.copy_until(special_in_string, out);
    if !rest.is_empty() {
        string_from_special(rest, out);
    }
}

/// Displays as [`string`] writes it.
pub(super) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut escaped = Vec::with_capacity(self.0.len() + CHUNK);
        string(self.0.into(), &mut escaped);
        f.write_str(str::from_utf8(&escaped).expect("an escape replaces a whole character"))
    }
}

#[inline(never)]
fn string_from_special(mut text: Text<'_>, out: &mut Vec<u8>) {
    loop {
        let length = match *text.bytes() {
            [] => return,
            [LEAD_OF_CONTROL, 0xA0..=0xFF, ..] => append(&[LEAD_OF_CONTROL], out),
            [LEAD_OF_CONTROL, code, ..] => 1 + backslash_escape(code, out),
            [code, ..] => backslash_escape(code, out),
        };
        text = text.skip(length).copy_until(special_in_string, out);
    }
}

fn backslash_escape(code: u8, out: &mut Vec<u8>) -> usize {
    let letter = match code {
        b'"' | b'\\' => code,
        b'\t' => b't',
        b'\n' => b'n',
        b'\r' => b'r',
        _ => {
            let [high, low] = hexadecimal(code);
            return append(&[b'\\', b'u', b'0', b'0', high, low], out);
        }
    };
    append(&[b'\\', letter], out)
}

/// Appends the content of an XML element. That is also right for an IRI in an attribute, since the
/// IRIs of a batch hold no quotes, tabs or line ends.
#[inline(always)]
pub(super) fn xml(text: Text<'_>, out: &mut Vec<u8>) -> Result<(), ForbiddenCharacter> {
    let rest = text.copy_until(special_in_xml, out);
    if rest.is_empty() { Ok(()) } else { xml_from_special(rest, out) }
}

/// The same for a valid IRI, in which only `&` can need an escape.
#[inline(always)]
pub(super) fn valid_iri_in_xml(iri: Text<'_>, out: &mut Vec<u8>) -> Result<(), ForbiddenCharacter> {
    let rest = iri.copy_until(|bytes| equal(bytes, b'&'), out);
    if rest.is_empty() { Ok(()) } else { xml_from_special(rest, out) }
}

#[inline(never)]
fn xml_from_special(mut text: Text<'_>, out: &mut Vec<u8>) -> Result<(), ForbiddenCharacter> {
    loop {
        let length = match *text.bytes() {
            [] => return Ok(()),
            [b'&', ..] => append(b"&amp;", out),
            [b'<', ..] => append(b"&lt;", out),
            [b'>', ..] => append(b"&gt;", out),
            // A reader would turn a raw one into a line feed.
            [b'\r', ..] => append(b"&#xD;", out),
            [0x7F, ..] => append(b"&#x7F;", out),
            [LEAD_OF_CONTROL, code @ ..0xA0, ..] => {
                let [high, low] = hexadecimal(code);
                1 + append(&[b'&', b'#', b'x', high, low, b';'], out)
            }
            [LEAD_OF_NONCHARACTER, 0xBF, 0xBE | 0xBF, ..] => return Err(ForbiddenCharacter),
            [byte @ (b'\t' | b'\n' | b' '..), ..] => append(&[byte], out),
            _ => return Err(ForbiddenCharacter),
        };
        text = text.skip(length).copy_until(special_in_xml, out);
    }
}

/// Appends what stands for one byte, and returns 1.
#[inline(always)]
fn append<const N: usize>(bytes: &[u8; N], out: &mut Vec<u8>) -> usize {
    out.extend_from_slice(bytes);
    1
}

/// Refuses what [`xml`] would refuse.
pub(super) fn check_xml(text: &str) -> Result<(), ForbiddenCharacter> {
    text.chars().all(chars::is_char).then_some(()).ok_or(ForbiddenCharacter)
}
