//! Decodes the escapes of strings, IRIs and local names.

/// The characters that a local name can hold after a backslash.
pub(super) const ESCAPABLE_IN_NAMES: &[u8] = b"_~.-!$&'()*+,;=/?#@%";

/// What a backslash starts.
#[derive(Clone, Copy)]
pub(crate) enum Escape {
    /// A character, with the length of its escape.
    Character(char, usize),
    /// A character that is written as two UTF-16 surrogates, in [`PAIR_LENGTH`] bytes.
    Pair(char),
    /// A number that is no character.
    NoCharacter,
    /// No escape at all.
    Nothing,
}

pub(crate) const PAIR_LENGTH: usize = 12;

/// The value of each hexadecimal digit. Any other byte sets a bit that no digit can.
const DIGITS: [u8; 256] = {
    let mut table = [0x80; 256];
    let mut byte = 0;
    while byte < 128 {
        if let Some(digit) = (byte as u8 as char).to_digit(16) {
            table[byte] = digit as u8;
        }
        byte += 1;
    }
    table
};

#[inline(always)]
fn hexadecimal<const N: usize>(bytes: &[u8]) -> Option<u32> {
    let digits = bytes.first_chunk::<N>()?.map(|byte| DIGITS[usize::from(byte)]);
    let value = digits.iter().fold(0, |value, &digit| value << 4 | u32::from(digit));
    (digits.iter().fold(0, |all, digit| all | digit) < 16).then_some(value)
}

/// The escape of an IRI that starts `bytes`.
#[inline(always)]
pub(crate) fn in_iri(bytes: &[u8]) -> Escape {
    let (code, length) = match bytes {
        [_, b'u', digits @ ..] => (hexadecimal::<4>(digits), 6),
        [_, b'U', digits @ ..] => (hexadecimal::<8>(digits), 10),
        _ => return Escape::Nothing,
    };
    match code.map(|code| (code, char::from_u32(code))) {
        None => Escape::Nothing,
        Some((_, Some(c))) => Escape::Character(c, length),
        Some((high, None)) if length == 6 => {
            pair(high, &bytes[length..]).map_or(Escape::NoCharacter, Escape::Pair)
        }
        Some((_, None)) => Escape::NoCharacter,
    }
}

#[cold]
fn pair(high: u32, after: &[u8]) -> Option<char> {
    let low = hexadecimal::<4>(after.strip_prefix(b"\\u")?)?;
    char::decode_utf16([high as u16, low as u16]).next()?.ok()
}

/// The escape of a string that starts `bytes`.
#[inline(always)]
pub(crate) fn in_string(bytes: &[u8]) -> Escape {
    let c = match bytes.get(1) {
        Some(b'u' | b'U') => return in_iri(bytes),
        Some(b't') => '\t',
        Some(b'b') => '\u{8}',
        Some(b'n') => '\n',
        Some(b'r') => '\r',
        Some(b'f') => '\u{C}',
        Some(&byte @ (b'"' | b'\'' | b'\\')) => char::from(byte),
        _ => return Escape::Nothing,
    };
    Escape::Character(c, 2)
}

/// The escape of a local name that starts `bytes`.
pub(crate) fn in_name(bytes: &[u8]) -> Escape {
    match bytes.get(1).filter(|byte| ESCAPABLE_IN_NAMES.contains(byte)) {
        Some(&byte) => Escape::Character(char::from(byte), 2),
        None => Escape::Nothing,
    }
}

/// Where the first escape of each wrong kind stands in a text.
#[derive(Default)]
pub(crate) struct Flaws {
    /// It was read as one character.
    pub pair: Option<usize>,
    /// The text is of no use.
    pub no_character: Option<usize>,
    /// It was read as a backslash.
    pub lone_backslash: Option<usize>,
}

impl Flaws {
    pub fn is_empty(&self) -> bool {
        self.pair.or(self.no_character).or(self.lone_backslash).is_none()
    }
}

/// Appends `written` with its escapes decoded.
pub(crate) fn decode(written: &str, escape: fn(&[u8]) -> Escape, text: &mut String) -> Flaws {
    let (mut flaws, mut copied) = (Flaws::default(), 0);
    while let Some(distance) = memchr::memchr(b'\\', &written.as_bytes()[copied..]) {
        let at = copied + distance;
        let (c, length, flaw) = match escape(&written.as_bytes()[at..]) {
            Escape::Character(c, length) => (c, length, &mut None),
            Escape::Pair(c) => (c, PAIR_LENGTH, &mut flaws.pair),
            Escape::NoCharacter => ('\\', 1, &mut flaws.no_character),
            Escape::Nothing => ('\\', 1, &mut flaws.lone_backslash),
        };
        flaw.get_or_insert(at);
        text.push_str(&written[copied..at]);
        text.push(c);
        copied = at + length;
    }
    text.push_str(&written[copied..]);
    flaws
}
