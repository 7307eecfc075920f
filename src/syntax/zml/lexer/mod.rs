//! Cuts ZML into tokens. An element's name and all its attributes are one token.

mod head;

use crate::fault::{Code, Fault, Quoted};
use crate::syntax::breach;
use crate::text::BYTE_ORDER_MARK;

const TAB_WIDTH: u64 = 8;

pub(super) enum Halt {
    /// The token may go on beyond the bytes at hand.
    Cut,
    Fault(Fault),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

pub(super) type Lexed<T> = Result<T, Halt>;

/// A stretch of the source, without any quotes or braces.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub bytes: &'a [u8],
    pub offset: u64,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Has no escapes: a name, a number, or the rest of a line.
    Plain,
    /// `{IRI}`.
    Expanded,
    Quoted,
    /// A quoted string that is XML markup.
    Raw,
}

pub(super) struct Head<'a> {
    pub offset: u64,
    pub name: Piece<'a>,
    pub attributes: Vec<(Piece<'a>, Piece<'a>)>,
}

/// How a physical line begins.
pub(super) enum Line<'a> {
    /// White space, or an internal comment.
    Ignored,
    /// What follows `#?`.
    Directive(Piece<'a>),
    Indented {
        column: u64,
        has_bracket: bool,
    },
}

pub(super) enum Token<'a> {
    LineEnd,
    Semicolon,
    Comment(Piece<'a>),
    Text(Piece<'a>),
    Element(Head<'a>),
}

pub(super) struct Lexer<'a> {
    pub bytes: &'a [u8],
    /// Of `bytes` in the text.
    pub offset: u64,
    /// The text ends with `bytes`.
    pub is_last: bool,
    pub most_attributes: u64,
    pub at: usize,
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Which bytes beyond ASCII make a name is checked once the name is whole.
fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'+' | b'.' | b':' | 0x80..)
}

impl<'a> Lexer<'a> {
    pub fn here(&self) -> u64 {
        self.offset + self.at as u64
    }

    fn ahead(&self, distance: usize) -> Lexed<Option<u8>> {
        match self.bytes.get(self.at + distance) {
            None if !self.is_last => Err(Halt::Cut),
            byte => Ok(byte.copied()),
        }
    }

    pub fn sees(&self, text: &[u8]) -> Lexed<bool> {
        for (distance, &byte) in text.iter().enumerate() {
            if self.ahead(distance)? != Some(byte) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn takes(&mut self, text: &[u8]) -> Lexed<bool> {
        let is_there = self.sees(text)?;
        self.at += if is_there { text.len() } else { 0 };
        Ok(is_there)
    }

    fn takes_line_end(&mut self) -> Lexed<bool> {
        Ok(self.takes(b"\r\n")? || self.takes(b"\n")? || self.takes(b"\r")?)
    }

    fn since(&self, start: usize, kind: Kind) -> Piece<'a> {
        Piece { bytes: &self.bytes[start..self.at], offset: self.offset + start as u64, kind }
    }

    fn run(&mut self, belongs: impl Fn(u8) -> bool) -> Lexed<Piece<'a>> {
        let start = self.at;
        self.at += self.bytes[start..].iter().take_while(|&&byte| belongs(byte)).count();
        self.ahead(0)?;
        Ok(self.since(start, Kind::Plain))
    }

    fn rest_of_line(&mut self) -> Lexed<Piece<'a>> {
        self.run(|byte| !is_line_end(byte))
    }

    fn unexpected(&mut self, expected: &str) -> Halt {
        let offset = self.here();
        let found = match self.rest_of_line().map(|rest| String::from_utf8_lossy(rest.bytes)) {
            Ok(rest) if rest.is_empty() => "the line ends".to_owned(),
            Ok(rest) => format!("{} stands", Quoted(&rest)),
            Err(halt) => return halt,
        };
        breach(format!("{found} where {expected} belongs")).at(offset).into()
    }

    pub fn line(&mut self) -> Lexed<Line<'a>> {
        self.takes(BYTE_ORDER_MARK)?;
        if self.takes(b"#?")? {
            return self.rest_of_line().map(Line::Directive);
        }
        if self.takes(b"#!")? {
            return self.rest_of_line().map(|_| Line::Ignored);
        }
        let space = self.run(|byte| matches!(byte, b' ' | b'\t' | b'<' | b'\x0C'))?.bytes;
        if self.ahead(0)?.is_none() || self.takes_line_end()? {
            return Ok(Line::Ignored);
        }
        let column = space.iter().fold(0, |column, byte| match byte {
            b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
            b'\x0C' => 0,
            _ => column + 1,
        });
        Ok(Line::Indented { column, has_bracket: space.first() == Some(&b'<') })
    }

    /// Passes over white space and joined line ends.
    pub fn space(&mut self) -> Lexed<()> {
        loop {
            self.run(|byte| matches!(byte, b' ' | b'\t' | b'\x0C'))?;
            let backslash = self.here();
            if !self.takes(b"\\")? {
                return Ok(());
            }
            if !self.takes_line_end()? && self.ahead(0)?.is_some() {
                return Err(self.unexpected("the end of a line that is joined with '\\'"));
            }
            if self.ahead(0)?.is_none() {
                return Err(cut_off("a line that ends with '\\'", backslash));
            }
        }
    }

    /// Takes the token that begins here.
    pub fn token(&mut self) -> Lexed<Token<'a>> {
        Ok(if self.ahead(0)?.is_none() || self.takes_line_end()? {
            Token::LineEnd
        } else if self.takes(b";")? {
            Token::Semicolon
        } else if self.takes(b"#")? {
            Token::Comment(self.rest_of_line()?)
        } else if self.takes(b"`")? {
            Token::Text(self.rest_of_line()?)
        } else if let Some(string) = self.string()? {
            Token::Text(string)
        } else if let Some(number) = self.number()? {
            Token::Text(number)
        } else {
            Token::Element(self.head()?)
        })
    }

    fn string(&mut self) -> Lexed<Option<Piece<'a>>> {
        let (start, offset) = (self.at, self.here());
        let prefix = self.run(|byte| b"pPrR".contains(&byte))?.bytes;
        let is_prefix = prefix.len() < 2 || (prefix.len() == 2 && prefix[0] | 32 != prefix[1] | 32);
        let (Some(mark @ (b'"' | b'\'')), true) = (self.ahead(0)?, is_prefix) else {
            self.at = start;
            return Ok(None);
        };
        let marks = [mark; 3];
        let quote = &marks[..if self.sees(&marks)? { 3 } else { 1 }];
        self.at += quote.len();
        let start = self.at;
        while !self.sees(quote)? {
            match self.ahead(0)? {
                None => return Err(cut_off("a string", offset)),
                Some(byte) if is_line_end(byte) && quote.len() == 1 => {
                    let fault = breach("the line ends inside a string");
                    return Err(fault.and("three quotes let it go on").at(offset).into());
                }
                Some(b'\\') if self.sees(b"\\\r\n")? => self.at += 3,
                Some(b'\\') if self.ahead(1)?.is_some() => self.at += 2,
                Some(_) => self.at += 1,
            }
        }
        let is_raw = prefix.iter().any(|letter| letter.eq_ignore_ascii_case(&b'r'));
        let content = self.since(start, if is_raw { Kind::Raw } else { Kind::Quoted });
        self.at += quote.len();
        Ok(Some(content))
    }

    /// A decimal number, with an optional sign, fraction and exponent.
    fn number(&mut self) -> Lexed<Option<Piece<'a>>> {
        let start = self.at;
        let word = self.run(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte))?;
        let is_whole_word = !self.ahead(0)?.is_some_and(is_word_byte);
        if is_whole_word && str::from_utf8(word.bytes).is_ok_and(|it| it.parse::<f64>().is_ok()) {
            return Ok(Some(word));
        }
        self.at = start;
        Ok(None)
    }
}

fn cut_off(what: &str, offset: u64) -> Halt {
    Fault::new(Code::Truncated, format!("the document ends inside {what}")).at(offset).into()
}
