//! The tokens of N-Triples, N-Quads, Turtle and TriG.
//!
//! The [`Lexer`] is the plain lane: it cuts any bytes into tokens, broken ones too. A [`Window`] is
//! what the vector lane reads: valid UTF-8, with masks that find the ends of usual tokens.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod decoded;
pub(crate) mod escapes;
mod keyword;
mod lexer;
mod run_on;
mod window;

pub(crate) use decoded::Decoded;
pub(crate) use keyword::Keyword;
pub(crate) use lexer::{Kind, Lexer, Number, Starved, Token};
pub(crate) use run_on::Place;
pub(crate) use window::{Classifier, Window};

pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The ASCII bytes that a prefixed name can hold without an escape.
const NAME_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b':');
        byte += 1;
    }
    table
};
