//! Escapes quotes, backslashes and control characters, looking at sixteen bytes at a time.

use wide::u8x16;

/// The first byte of U+0080 to U+00BF, of which the lower half are controls.
const LEAD_OF_CONTROL: u8 = 0xC2;

/// Marks each byte that may need an escape.
#[inline(always)]
fn suspects(bytes: &[u8; 16]) -> u8x16 {
    let bytes = u8x16::from_array(*bytes);
    let is = |byte| bytes.simd_eq(u8x16::splat(byte));
    let low = bytes.min(u8x16::splat(0x1F)).simd_eq(bytes);
    low | is(b'"') | is(b'\\') | is(0x7F) | is(LEAD_OF_CONTROL)
}

/// The length of the text's start that needs no escape.
#[inline(always)]
fn clean_length(text: &[u8]) -> usize {
    let is_clean = |block: &&[u8; 64]| {
        let quarters = block.as_chunks::<16>().0.iter();
        quarters.fold(u8x16::ZERO, |all, quarter| all | suspects(quarter)).to_bitmask() == 0
    };
    let mut at = 64 * text.as_chunks::<64>().0.iter().take_while(is_clean).count();
    while let Some(chunk) = text[at..].first_chunk() {
        let found = suspects(chunk).to_bitmask();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += 16;
    }
    let left = text.len() - at;
    let found = match text.last_chunk() {
        Some(last) => suspects(last).to_bitmask() >> (16 - left),
        None => {
            let mut padded = [b' '; 16];
            padded[..left].copy_from_slice(text);
            suspects(&padded).to_bitmask()
        }
    };
    at + (found | 1 << left).trailing_zeros() as usize
}

/// Appends UTF-8 `text` as the content of a literal.
#[inline]
pub(super) fn write(mut text: &[u8], out: &mut Vec<u8>) {
    loop {
        let (clean, rest) = text.split_at(clean_length(text));
        out.extend_from_slice(clean);
        text = match rest {
            [] => return,
            [LEAD_OF_CONTROL, next @ 0xA0..=0xFF, rest @ ..] => {
                out.extend_from_slice(&[LEAD_OF_CONTROL, *next]);
                rest
            }
            [LEAD_OF_CONTROL, code, rest @ ..] | [code, rest @ ..] => {
                write_escape(*code, out);
                rest
            }
        };
    }
}

fn write_escape(code: u8, out: &mut Vec<u8>) {
    let hex = |half: u8| b"0123456789ABCDEF"[usize::from(half)];
    let letter = match code {
        b'"' | b'\\' => code,
        b'\t' => b't',
        b'\n' => b'n',
        b'\r' => b'r',
        _ => {
            return out.extend_from_slice(&[
                b'\\',
                b'u',
                b'0',
                b'0',
                hex(code >> 4),
                hex(code & 15),
            ]);
        }
    };
    out.extend_from_slice(&[b'\\', letter]);
}
