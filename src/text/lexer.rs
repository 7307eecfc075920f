//! Cuts text into tokens, without decoding them. Any byte is part of some token.

use memchr::memchr2;
use wide::u8x16;

use super::NAME_BYTES;
use super::escapes::ESCAPABLE_IN_NAMES;
use crate::scan::any_of;
use crate::xml::{is_name_char, is_name_start, is_space};

/// The answer depends on bytes that are still to come.
#[derive(Debug)]
pub(crate) struct Starved;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Integer,
    Decimal,
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Space,
    Comment,
    Iri,
    /// A prefixed name.
    Name,
    /// A prefixed name that holds characters that need an escape.
    UnescapedName,
    /// `_:label`.
    Label,
    String,
    LongString,
    Number(Number),
    /// A keyword, or any other name without a colon.
    Word,
    /// A language tag or a directive.
    AtWord,
    Dot,
    Comma,
    Semicolon,
    Carets,
    Tilde,
    OpenBracket,
    CloseBracket,
    OpenList,
    CloseList,
    OpenGraph,
    CloseGraph,
    OpenAnnotation,
    CloseAnnotation,
    OpenReified,
    CloseReified,
    OpenTripleTerm,
    CloseTripleTerm,
    /// An IRI or a string that is still open where it must end.
    Unclosed,
    /// Bytes that start no token, or that spoil the one they follow.
    Stray,
    /// The end of the text, which is empty.
    End,
}

impl Kind {
    /// Whether it is a bracket with which a subject can start.
    pub fn opens_subject(self) -> bool {
        matches!(self, Self::OpenBracket | Self::OpenList | Self::OpenReified)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    pub bytes: &'a [u8],
    /// The text ends with these bytes.
    pub is_last: bool,
}

impl<'a> Lexer<'a> {
    #[inline]
    pub fn bytes_of(self, token: Token) -> &'a [u8] {
        &self.bytes[token.start..token.end]
    }

    /// The end of the text reads as a line end.
    #[inline]
    pub fn byte(self, at: usize) -> Result<u8, Starved> {
        self.bytes.get(at).copied().or(self.is_last.then_some(b'\n')).ok_or(Starved)
    }

    /// The position of what a search from `from` on has found, or of the end of the text.
    #[inline]
    fn found(self, from: usize, distance: Option<usize>) -> Result<usize, Starved> {
        distance.map(|it| from + it).or(self.is_last.then_some(self.bytes.len())).ok_or(Starved)
    }

    /// The end of the bytes from `from` on that belong together.
    #[inline]
    pub fn run(self, from: usize, belongs: impl Fn(u8) -> bool) -> Result<usize, Starved> {
        self.found(from, self.bytes[from..].iter().position(|&byte| !belongs(byte)))
    }

    /// The first of these bytes from `at` on.
    #[inline(always)]
    fn find(self, mut at: usize, stops: &[u8]) -> Result<usize, Starved> {
        while let Some(&chunk) = self.bytes[at..].first_chunk() {
            match any_of(u8x16::from_array(chunk), stops).to_bitmask() {
                0 => at += chunk.len(),
                found => return Ok(at + found.trailing_zeros() as usize),
            }
        }
        self.run(at, |byte| !stops.contains(&byte))
    }

    pub fn line_end(self, from: usize) -> Result<usize, Starved> {
        self.found(from, memchr2(b'\n', b'\r', &self.bytes[from..]))
    }

    /// The token at `start`. White space may be cut anywhere, so that it is never held back.
    pub fn token(self, start: usize) -> Result<Token, Starved> {
        let Some(&first) = self.bytes.get(start) else {
            return self.found(start, None).map(|end| Token { kind: Kind::End, start, end });
        };
        let is = |distance, byte| Ok(self.byte(start + distance)? == byte);
        let (kind, end) = match first {
            b' ' | b'\t' | b'\n' | b'\r' => {
                (Kind::Space, self.run(start, is_space).unwrap_or(self.bytes.len()))
            }
            b'#' => (Kind::Comment, self.line_end(start)?),
            b'<' if is(1, b'<')? && is(2, b'(')? => (Kind::OpenTripleTerm, start + 3),
            b'<' if is(1, b'<')? => (Kind::OpenReified, start + 2),
            b'<' => self.iri(start)?,
            b'"' | b'\'' if is(1, first)? && is(2, first)? => self.long_string(start, first)?,
            b'"' | b'\'' => self.string(start, first)?,
            b'@' => (Kind::AtWord, self.at_word(start)?),
            b'_' if is(1, b':')? => self.label(start)?,
            b'0'..=b'9' | b'+' | b'-' => self.number(start)?,
            b'.' if self.byte(start + 1)?.is_ascii_digit() => self.number(start)?,
            b'.' => (Kind::Dot, start + 1),
            b',' => (Kind::Comma, start + 1),
            b';' => (Kind::Semicolon, start + 1),
            b'~' => (Kind::Tilde, start + 1),
            b'^' if is(1, b'^')? => (Kind::Carets, start + 2),
            b'[' => (Kind::OpenBracket, start + 1),
            b']' => (Kind::CloseBracket, start + 1),
            b'(' => (Kind::OpenList, start + 1),
            b')' if is(1, b'>')? && is(2, b'>')? => (Kind::CloseTripleTerm, start + 3),
            b')' if is(1, b'>')? => (Kind::Stray, start + 2),
            b')' => (Kind::CloseList, start + 1),
            b'{' if is(1, b'|')? => (Kind::OpenAnnotation, start + 2),
            b'{' => (Kind::OpenGraph, start + 1),
            b'}' => (Kind::CloseGraph, start + 1),
            b'|' if is(1, b'}')? => (Kind::CloseAnnotation, start + 2),
            b'>' if is(1, b'>')? => (Kind::CloseReified, start + 2),
            _ => self.name(start)?,
        };
        Ok(Token { kind, start, end })
    }

    /// Where the next token starts that is neither white space nor a comment, and whether a line
    /// ends before it.
    pub fn after_gap(self, mut at: usize) -> Result<(usize, bool), Starved> {
        let mut has_line_end = false;
        while at < self.bytes.len() {
            match self.bytes[at] {
                b' ' | b'\t' => at += 1,
                b'\n' | b'\r' => (at, has_line_end) = (at + 1, true),
                b'#' => at = self.line_end(at)?,
                _ => return Ok((at, has_line_end)),
            }
        }
        self.found(at, None).map(|end| (end, has_line_end))
    }

    /// The token after that gap, and whether a line ends before it.
    pub fn next_token(self, from: usize) -> Result<(Token, bool), Starved> {
        let (start, has_line_end) = self.after_gap(from)?;
        Ok((self.token(start)?, has_line_end))
    }

    /// The first byte from `at` on that is neither a space nor a tab.
    pub fn after_blanks(self, at: usize) -> Result<u8, Starved> {
        self.byte(self.run(at, |byte| matches!(byte, b' ' | b'\t'))?)
    }

    pub fn holds_line_end(self, token: Token) -> bool {
        self.bytes_of(token).iter().any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    /// Takes characters that no IRI may hold too, since they can be mended. But a line end, or
    /// another `<` after white space, shows that it has lost its `>`. Then it ends at its first white space.
    fn iri(self, start: usize) -> Result<(Kind, usize), Starved> {
        let space = self.find(start, b"> \t\n\r")?;
        let end = self.find(space, b"<>\n\r")?;
        Ok(if self.byte(end)? == b'>' { (Kind::Iri, end + 1) } else { (Kind::Unclosed, space) })
    }

    fn string(self, start: usize, quote: u8) -> Result<(Kind, usize), Starved> {
        let mut at = start + 1;
        loop {
            at = self.find(at, &[quote, b'\\', b'\n', b'\r'])?;
            match self.byte(at)? {
                b'\n' | b'\r' => return Ok((Kind::Unclosed, at)),
                b'\\' => at += 1 + usize::from(!matches!(self.byte(at + 1)?, b'\n' | b'\r')),
                _ => return Ok((Kind::String, at + 1)),
            }
        }
    }

    fn long_string(self, start: usize, quote: u8) -> Result<(Kind, usize), Starved> {
        let mut at = start + 3;
        loop {
            at = at.min(self.bytes.len());
            at = self.found(at, memchr2(quote, b'\\', &self.bytes[at..]))?;
            match self.bytes.get(at) {
                None => return Ok((Kind::Unclosed, at)),
                Some(b'\\') => at += 2,
                Some(_) if self.byte(at + 1)? == quote && self.byte(at + 2)? == quote => {
                    return Ok((Kind::LongString, at + 3));
                }
                Some(_) => at += 1,
            }
        }
    }

    /// Takes the `_` of a tag such as `en_GB` too, unless that starts a label.
    fn at_word(self, start: usize) -> Result<usize, Starved> {
        let end = self.run(start + 1, |it| it.is_ascii_alphanumeric() || b"-_".contains(&it))?;
        Ok(end - usize::from(self.bytes[end - 1] == b'_' && self.byte(end)? == b':'))
    }

    /// At a digit, a sign or a dot.
    #[inline]
    pub fn number(self, start: usize) -> Result<(Kind, usize), Starved> {
        let digits = |from| self.run(from, |byte| byte.is_ascii_digit());
        let exponent = |at: usize| {
            if !matches!(self.byte(at)?, b'e' | b'E') {
                return Ok(None);
            }
            let first = at + 1 + usize::from(matches!(self.byte(at + 1)?, b'+' | b'-'));
            digits(first).map(|end| (end > first).then_some(end))
        };
        let first = start + usize::from(matches!(self.bytes[start], b'+' | b'-'));
        let whole = digits(first)?;
        let fraction = if self.byte(whole)? == b'.' { digits(whole + 1)? } else { whole };
        let has_fraction = fraction > whole + 1;
        Ok(match exponent(fraction)? {
            _ if whole == first && !has_fraction => (Kind::Stray, first),
            Some(end) => (Kind::Number(Number::Double), end),
            None if has_fraction => (Kind::Number(Number::Decimal), fraction),
            None => (Kind::Number(Number::Integer), whole),
        })
    }

    /// The character at `at`, unless the bytes are not UTF-8.
    fn character(self, at: usize) -> Result<Option<char>, Starved> {
        let first = self.byte(at)?;
        if first.is_ascii() {
            return Ok(Some(char::from(first)));
        }
        let end = at + first.leading_ones().min(4) as usize;
        self.byte(end - 1)?;
        let text = self.bytes.get(at..end).and_then(|bytes| str::from_utf8(bytes).ok());
        Ok(text.and_then(|text| text.chars().next()))
    }

    /// The end of the name characters from `start` on, without the dots at their end. A local name
    /// has colons and escapes too.
    fn name_end(self, start: usize, is_local: bool) -> Result<usize, Starved> {
        let (mut at, mut end) = (start, start);
        loop {
            let byte = self.byte(at)?;
            let is_hex = |distance| Ok(self.byte(at + distance)?.is_ascii_hexdigit());
            at += match byte {
                b':' if !is_local => return Ok(end),
                _ if NAME_BYTES[usize::from(byte)] => 1,
                b'%' if is_local && is_hex(1)? && is_hex(2)? => 3,
                b'\\' if is_local && ESCAPABLE_IN_NAMES.contains(&self.byte(at + 1)?) => 2,
                0x80.. if let Some(c) = self.character(at)?.filter(|&c| is_name_char(c)) => {
                    c.len_utf8()
                }
                _ => return Ok(end),
            };
            if byte != b'.' {
                end = at;
            }
        }
    }

    fn starts_label(self, at: usize) -> Result<bool, Starved> {
        Ok(self.character(at)?.is_some_and(|c| is_name_start(c) || c.is_ascii_digit()))
    }

    fn label(self, start: usize) -> Result<(Kind, usize), Starved> {
        let kind = if self.starts_label(start + 2)? { Kind::Label } else { Kind::Stray };
        Ok((kind, self.name_end(start + 2, false)?))
    }

    fn name(self, start: usize) -> Result<(Kind, usize), Starved> {
        let colon = match self.character(start)? {
            Some(':') => start,
            Some('_') => return Ok((Kind::Stray, self.name_end(start, false)?)),
            Some(c) if is_name_start(c) => self.name_end(start, false)?,
            other => return Ok((Kind::Stray, start + other.map_or(1, char::len_utf8))),
        };
        if self.byte(colon)? != b':' {
            return Ok((Kind::Word, colon));
        }
        let local = colon + 1;
        let has_local = b":%\\".contains(&self.byte(local)?) || self.starts_label(local)?;
        Ok((Kind::Name, if has_local { self.name_end(local, true)? } else { local }))
    }
}
