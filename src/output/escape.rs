//! Escapes text for quoted strings and for XML, looking at sixteen bytes at a time.
//!
//! Control characters are escaped even where the syntax allows them, so that output is safe to
//! show on a terminal.

use wide::u8x16;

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

/// The length of the text's start in which `special` marks no byte.
#[inline(always)]
fn clean_length(text: &[u8], special: impl Fn(u8x16) -> u8x16) -> usize {
    let marks = |bytes: &[u8; 16]| special(u8x16::from_array(*bytes));
    let is_clean = |block: &&[u8; 64]| {
        let quarters = block.as_chunks::<16>().0.iter();
        quarters.fold(u8x16::ZERO, |all, quarter| all | marks(quarter)).to_bitmask() == 0
    };
    let mut at = 64 * text.as_chunks::<64>().0.iter().take_while(is_clean).count();
    while let Some(chunk) = text[at..].first_chunk() {
        let found = marks(chunk).to_bitmask();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += 16;
    }
    let left = text.len() - at;
    let found = match text.last_chunk() {
        Some(last) => marks(last).to_bitmask() >> (16 - left),
        None => {
            let mut padded = [b' '; 16];
            padded[..left].copy_from_slice(text);
            marks(&padded).to_bitmask()
        }
    };
    at + (found | 1 << left).trailing_zeros() as usize
}

fn hexadecimal(code: u8) -> [u8; 2] {
    [code >> 4, code & 15].map(|half| b"0123456789ABCDEF"[usize::from(half)])
}

/// Appends UTF-8 `text` as the content of a string of N-Triples, Turtle or ZML.
#[inline]
pub(super) fn string(mut text: &[u8], out: &mut Vec<u8>) {
    loop {
        let (clean, rest) = text.split_at(clean_length(text, special_in_string));
        out.extend_from_slice(clean);
        text = match rest {
            [] => return,
            [LEAD_OF_CONTROL, next @ 0xA0..=0xFF, rest @ ..] => {
                out.extend_from_slice(&[LEAD_OF_CONTROL, *next]);
                rest
            }
            [LEAD_OF_CONTROL, code, rest @ ..] | [code, rest @ ..] => {
                backslash_escape(*code, out);
                rest
            }
        };
    }
}

fn backslash_escape(code: u8, out: &mut Vec<u8>) {
    let letter = match code {
        b'"' | b'\\' => code,
        b'\t' => b't',
        b'\n' => b'n',
        b'\r' => b'r',
        _ => {
            out.extend_from_slice(b"\\u00");
            return out.extend_from_slice(&hexadecimal(code));
        }
    };
    out.extend_from_slice(&[b'\\', letter]);
}

/// Appends UTF-8 `text` as the content of an XML element. That is also right for an IRI in an
/// attribute, since the IRIs of a batch hold no quotes, tabs or line ends.
#[inline]
pub(super) fn xml(mut text: &[u8], out: &mut Vec<u8>) -> Result<(), ForbiddenCharacter> {
    loop {
        let (clean, rest) = text.split_at(clean_length(text, special_in_xml));
        out.extend_from_slice(clean);
        if rest.is_empty() {
            return Ok(());
        }
        text = xml_special(rest, out)?;
    }
}

/// Writes the byte or character at the start of `text`, and returns the rest.
fn xml_special<'a>(text: &'a [u8], out: &mut Vec<u8>) -> Result<&'a [u8], ForbiddenCharacter> {
    let length = match *text {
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
    Ok(&text[length..])
}

/// Appends what stands for one byte, and returns 1.
#[inline(always)]
fn append<const N: usize>(bytes: &[u8; N], out: &mut Vec<u8>) -> usize {
    out.extend_from_slice(bytes);
    1
}

/// Refuses what [`xml`] would refuse.
pub(super) fn check_xml(text: &str) -> Result<(), ForbiddenCharacter> {
    let is_allowed = |c| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..);
    text.chars().all(is_allowed).then_some(()).ok_or(ForbiddenCharacter)
}
