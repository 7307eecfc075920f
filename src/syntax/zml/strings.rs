//! Writes ZML's strings as XML. Their escapes are those of Python's Unicode literals.

use super::Translation;
use super::lexer::{Kind, Piece};
use crate::fault::Result;
use crate::syntax::breach;

/// What an escape stands for.
enum Meaning {
    /// Left to the XML reader to check.
    Character(u32),
    Markup(&'static str),
}

/// Writes the content of an element, or of an attribute that is in double quotes.
pub(super) fn write(piece: Piece<'_>, in_attribute: bool, xml: &mut Translation) -> Result<()> {
    let Piece { mut bytes, mut offset, kind } = piece;
    let is_special = |byte: &u8| match byte {
        b'"' => in_attribute,
        // No `]]>` can arise.
        b'<' | b'&' | b']' => kind != Kind::Raw,
        b'\\' => matches!(kind, Kind::Quoted | Kind::Raw),
        _ => false,
    };
    if bytes.first().is_some_and(is_special) {
        xml.mark(offset);
    }
    loop {
        let (run, rest) = bytes.split_at(bytes.iter().position(is_special).unwrap_or(bytes.len()));
        if !run.is_empty() {
            xml.copy(run, offset);
        }
        offset += run.len() as u64;
        let (length, meaning) = match rest {
            [] => return Ok(()),
            [b'\\', ..] => escape(rest, kind == Kind::Raw).map_err(|fault| fault.at(offset))?,
            [byte, ..] => (1, Meaning::Character((*byte).into())),
        };
        match meaning {
            Meaning::Character(code) => xml.push(["&#", itoa::Buffer::new().format(code), ";"]),
            Meaning::Markup(text) => xml.push([text]),
        }
        (bytes, offset) = (&rest[length..], offset + length as u64);
    }
}

/// The length and meaning of the escape that `text` begins with.
fn escape(text: &[u8], is_raw: bool) -> Result<(usize, Meaning)> {
    let character = |byte: u8| (2, Meaning::Character(byte.into()));
    Ok(match &text[1..] {
        [b'u', ..] => unicode(text)?,
        [b'U', ..] => (10, Meaning::Character(hexadecimal(text, 8)?)),
        [b'\\', ..] if is_raw => (2, Meaning::Markup("\\\\")),
        _ if is_raw => (1, Meaning::Markup("\\")),
        [b'x', ..] => (4, Meaning::Character(hexadecimal(text, 2)?)),
        digits @ [b'0'..=b'7', ..] => {
            let digits = digits.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7'));
            let code = digits.clone().fold(0, |code, digit| 8 * code + u32::from(digit - b'0'));
            (1 + digits.count(), Meaning::Character(code))
        }
        [b'N', ..] => {
            return Err(breach("characters cannot be given by name, with \\N").and("use \\u"));
        }
        [b'\r', b'\n', ..] => (3, Meaning::Markup("")),
        [b'\r' | b'\n', ..] => (2, Meaning::Markup("")),
        [b'<', ..] => (2, Meaning::Markup("<")),
        [b'&', ..] => (2, Meaning::Markup("&")),
        [byte @ (b'\\' | b'\'' | b'"'), ..] => character(*byte),
        [b'a', ..] => character(7),
        [b'b', ..] => character(8),
        [b't', ..] => character(b'\t'),
        [b'n', ..] => character(b'\n'),
        [b'v', ..] => character(11),
        [b'f', ..] => character(12),
        [b'r', ..] => character(b'\r'),
        _ => (1, Meaning::Markup("\\")),
    })
}

/// Python 2 wrote a character beyond U+FFFF as two surrogates.
fn unicode(text: &[u8]) -> Result<(usize, Meaning)> {
    let first = hexadecimal(text, 4)?;
    let second = text[6..].starts_with(b"\\u").then(|| hexadecimal(&text[6..], 4).ok()).flatten();
    Ok(match (first, second) {
        (0xD800..0xDC00, Some(second @ 0xDC00..0xE000)) => {
            (12, Meaning::Character(0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00)))
        }
        _ => (6, Meaning::Character(first)),
    })
}

fn hexadecimal(escape: &[u8], count: usize) -> Result<u32> {
    let add = |code: u32, &digit: &u8| Some(16 * code + char::from(digit).to_digit(16)?);
    let code = escape.get(2..2 + count).and_then(|digits| digits.iter().try_fold(0, add));
    code.ok_or_else(|| {
        breach(format!("\\{} needs {count} hexadecimal digits", char::from(escape[1])))
    })
}
