//! Production 67, `Reference`: what follows a `&`.

use super::chars::{Version, is_name_char, is_ncname};
use super::repair::Repairs;
use super::{Handler, ill_formed};
use crate::fault::{Code, Fault, Quoted, Result};

#[derive(Clone, Copy)]
pub(super) enum Reference<'a> {
    /// A character reference, or one of the five predefined entities.
    Character(char),
    Entity(&'a str),
    Faulty(Faulty<'a>),
}

/// A `&` that XML does not allow.
#[derive(Clone, Copy)]
pub(super) enum Faulty<'a> {
    /// A reference to a number that is no legal character.
    Illegal(u32),
    /// `&#X41;`, which only HTML allows.
    CapitalX(&'a str, char),
    /// `&#xZ;`. Only its `&` is consumed.
    NoNumber(&'a str),
    /// A `&` that no name and `;` follow.
    Bare,
}

impl<'a> Reference<'a> {
    /// Reads the text after a `&`, and returns the reference and the text after that. `None` means
    /// that the text ends too early to tell.
    ///
    /// It looks no further than a name could reach, so many `&` in a row take linear time.
    #[inline]
    pub fn parse(text: &'a str, version: Version) -> Option<(Self, &'a str)> {
        let (c, length) = match text.as_bytes() {
            [b'a', b'm', b'p', b';', ..] => ('&', 4),
            [b'l', b't', b';', ..] => ('<', 3),
            [b'g', b't', b';', ..] => ('>', 3),
            [b'q', b'u', b'o', b't', b';', ..] => ('"', 5),
            [b'a', b'p', b'o', b's', b';', ..] => ('\'', 5),
            [b'#', ..] => return Self::parse_number(text, version),
            _ => return Self::parse_name(text),
        };
        Some((Self::Character(c), &text[length..]))
    }

    /// Like [`Self::parse`], for a text that has no continuation.
    pub fn parse_whole(text: &'a str, version: Version) -> (Self, &'a str) {
        Self::parse(text, version).unwrap_or((Self::Faulty(Faulty::Bare), text))
    }

    fn parse_name(text: &'a str) -> Option<(Self, &'a str)> {
        let (name, rest) = text.split_at(text.find(|c| !is_name_char(c))?);
        Some(match rest.strip_prefix(';') {
            Some(rest) if is_ncname(name) => (Self::Entity(name), rest),
            _ => (Self::Faulty(Faulty::Bare), text),
        })
    }

    fn parse_number(text: &'a str, version: Version) -> Option<(Self, &'a str)> {
        let length = 1 + text.bytes().skip(1).position(|byte| !byte.is_ascii_alphanumeric())?;
        let (name, rest) = text.split_at(length);
        let Some(rest) = rest.strip_prefix(';') else {
            return Some((Self::Faulty(Faulty::Bare), text));
        };
        let (digits, radix) = match &name.as_bytes()[1..] {
            [b'x' | b'X', digits @ ..] => (digits, 16),
            digits => (digits, 10),
        };
        let number = digits.iter().try_fold(0u32, |number, &digit| {
            Some(number.saturating_mul(radix).saturating_add(char::from(digit).to_digit(radix)?))
        });
        let Some(number) = number.filter(|_| !digits.is_empty()) else {
            return Some((Self::Faulty(Faulty::NoNumber(name)), text));
        };
        let reference = match char::from_u32(number).filter(|&c| version.allows_reference_to(c)) {
            Some(c) if name.starts_with("#X") => Self::Faulty(Faulty::CapitalX(name, c)),
            Some(c) => Self::Character(c),
            None => Self::Faulty(Faulty::Illegal(number)),
        };
        Some((reference, rest))
    }
}

impl Faulty<'_> {
    /// Reports the fault, and gives the character that a lenient load reads instead.
    #[cold]
    pub fn repair(self, repairs: &mut Repairs, handler: &mut impl Handler) -> Result<char> {
        let no_number = |name| format!("{} is not a character's number", Quoted(name));
        let (cause, meaning, c) = match self {
            Self::Illegal(number) => {
                let cause = "is not a legal XML character, even as a reference";
                let fault = Fault::new(Code::IllegalCharacter, format!("U+{number:04X} {cause}"));
                return repairs.replace(fault, handler);
            }
            Self::CapitalX(name, c) => (no_number(name), "hexadecimal", c),
            Self::NoNumber(name) => (no_number(name), "text", '&'),
            Self::Bare => ("'&' begins no reference; write it as &amp;".to_owned(), "that", '&'),
        };
        repairs.read_as(meaning, ill_formed(cause), handler).map(|()| c)
    }
}

/// The text of one of HTML's named character references, such as `nbsp`.
pub(super) fn html_entity(name: &str) -> Option<&'static str> {
    let text = htmlize::ENTITIES.get(["&", name, ";"].concat().as_bytes())?;
    str::from_utf8(text).ok()
}
