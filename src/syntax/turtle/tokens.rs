//! Cuts Turtle into tokens, without decoding them.
//!
//! oxttl tells neither where a triple stands nor how deep it is inside brackets. Giving it one token
//! at a time supplies both, and shows where to go on after a broken statement.

use memchr::{memchr2, memchr3};

/// The most bytes after a token that can change where it ends.
const LOOKAHEAD: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// White space or a comment.
    Space,
    Iri,
    /// A prefixed name, with the place of its colon.
    Name(usize),
    BlankLabel,
    /// A keyword, a language tag or a number.
    Word,
    String,
    Open,
    Close,
    OpenReified,
    CloseReified,
    OpenTriple,
    CloseTriple,
    Dot,
    /// Any other punctuation, or a stray byte.
    Other,
    /// An IRI or a string that is still open at the end of its line.
    Unclosed,
    /// An IRI or a string that is still open at the end of the text.
    CutOff,
}

/// The kind and length of the token that starts `bytes`. `None` if it may go on beyond them.
pub(super) fn next(bytes: &[u8], last: bool) -> Option<(Kind, usize)> {
    let (kind, length) = match bytes {
        [] => return None,
        [b' ' | b'\t' | b'\n' | b'\r', ..] => {
            return Some((Kind::Space, run(bytes, 0, |byte| b" \t\n\r".contains(&byte))));
        }
        [b'#', ..] => (Kind::Space, memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())),
        [b'<', b'<', b'(', ..] => (Kind::OpenTriple, 3),
        [b')', b'>', b'>', ..] => (Kind::CloseTriple, 3),
        [b'<', b'<', ..] => (Kind::OpenReified, 2),
        [b'>', b'>', ..] => (Kind::CloseReified, 2),
        [b'{', b'|', ..] => (Kind::Open, 2),
        [b'|', b'}', ..] => (Kind::Close, 2),
        [b'(' | b'[', ..] => (Kind::Open, 1),
        [b')' | b']', ..] => (Kind::Close, 1),
        [b'^', b'^', ..] => (Kind::Other, 2),
        [b'<', ..] => match memchr3(b'>', b'\n', b'\r', bytes) {
            Some(end) if bytes[end] == b'>' => (Kind::Iri, end + 1),
            Some(end) => (Kind::Unclosed, end),
            None => (Kind::CutOff, bytes.len()),
        },
        [quote @ (b'"' | b'\''), ..] => string(bytes, *quote),
        [b'@', ..] => {
            (Kind::Word, run(bytes, 1, |byte| byte.is_ascii_alphanumeric() || byte == b'-'))
        }
        [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Word, number(bytes)),
        [b'.', ..] => (Kind::Dot, 1),
        [b'_', b':', ..] => {
            return without_dots(Kind::BlankLabel, bytes, run(bytes, 2, is_name_byte), last);
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b':' | 0x80.., ..] => return name(bytes, last),
        _ => (Kind::Other, 1),
    };
    is_settled(&bytes[length..], last).then_some((kind, length))
}

/// Whether the bytes after a token show that it has ended.
fn is_settled(after: &[u8], last: bool) -> bool {
    last || after.len() >= LOOKAHEAD || after.iter().any(u8::is_ascii_whitespace)
}

/// The end of the bytes from `start` on that belong together.
fn run(bytes: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|&&byte| belongs(byte)).count()
}

/// Which characters beyond ASCII a name may have is checked later.
fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | 0x80..)
}

fn name(bytes: &[u8], last: bool) -> Option<(Kind, usize)> {
    let colon = run(bytes, 0, is_name_byte);
    if bytes.get(colon) != Some(&b':') || bytes[..colon].ends_with(b".") {
        return without_dots(Kind::Word, bytes, colon, last);
    }
    let mut end = colon + 1;
    if !matches!(bytes.get(end), Some(b'.' | b'-')) {
        loop {
            end = run(bytes, end, |byte| is_name_byte(byte) || matches!(byte, b':' | b'%'));
            match bytes[end..] {
                [b'\\', b'!'..=b'~', ..] => end += 2,
                _ => break,
            }
        }
    }
    without_dots(Kind::Name(colon), bytes, end, last)
}

/// A name cannot end in a dot, unless that is escaped.
fn without_dots(kind: Kind, bytes: &[u8], end: usize, last: bool) -> Option<(Kind, usize)> {
    let dots = bytes[..end].iter().rev().take_while(|&&byte| byte == b'.').count();
    let is_escaped = dots > 0 && bytes[..end - dots].ends_with(b"\\");
    is_settled(&bytes[end..], last).then_some((kind, end - dots + usize::from(is_escaped)))
}

fn number(bytes: &[u8]) -> usize {
    let digits = |start| run(bytes, start, |byte| byte.is_ascii_digit());
    let exponent = |at: usize| match bytes[at..] {
        [b'e' | b'E', b'0'..=b'9', ..] => Some(digits(at + 1)),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => Some(digits(at + 2)),
        _ => None,
    };
    let whole = digits(usize::from(matches!(bytes[0], b'+' | b'-')));
    match bytes[whole..] {
        [b'.', b'0'..=b'9', ..] => exponent(digits(whole + 1)).unwrap_or(digits(whole + 1)),
        // The exponent may be cut off, so this dot is not known to end a statement yet.
        [b'.', b'e' | b'E', b'+' | b'-'] => whole + 3,
        [b'.', ..] => exponent(whole + 1).unwrap_or(whole),
        _ => exponent(whole).unwrap_or(whole),
    }
}

pub(super) fn is_long_string(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\"\"\"") || bytes.starts_with(b"'''")
}

/// The content of a long string, escaped for a short one in double quotes.
pub(super) fn shortened(string: &[u8]) -> Vec<u8> {
    let (mut short, mut is_escaped) = (Vec::new(), false);
    for &byte in &string[3..string.len() - 3] {
        match byte {
            b'"' if !is_escaped => short.extend(b"\\\""),
            b'\n' if !is_escaped => short.extend(b"\\n"),
            b'\r' if !is_escaped => short.extend(b"\\r"),
            _ => short.push(byte),
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    short
}

fn string(bytes: &[u8], quote: u8) -> (Kind, usize) {
    let is_long = is_long_string(bytes);
    let delimiter = &bytes[..if is_long { 3 } else { 1 }];
    let mut at = delimiter.len();
    loop {
        let rest = &bytes[at.min(bytes.len())..];
        let found = match is_long {
            true => memchr2(quote, b'\\', rest),
            false => rest.iter().position(|byte| [quote, b'\\', b'\n', b'\r'].contains(byte)),
        };
        let Some(distance) = found else {
            return (Kind::CutOff, bytes.len());
        };
        at += distance;
        match bytes[at..] {
            [b'\n' | b'\r', ..] => return (Kind::Unclosed, at),
            [b'\\', b'\n' | b'\r', ..] => at += 1,
            [b'\\', ..] => at += 2,
            _ if bytes[at..].starts_with(delimiter) => return (Kind::String, at + delimiter.len()),
            _ => at += 1,
        }
    }
}

/// The kinds of all the tokens of a whole text, but for white space and comments.
pub(super) fn kinds(mut bytes: &[u8]) -> impl Iterator<Item = Kind> {
    let all = std::iter::from_fn(move || {
        let (kind, length) = next(bytes, true)?;
        bytes = &bytes[length..];
        Some(kind)
    });
    all.filter(|&kind| kind != Kind::Space)
}
