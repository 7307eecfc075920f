//! The text that the plain lane reads, and the reasons why it stops.

use crate::fault::{Code, Fault, Quoted, Repair};
use crate::syntax::{Emitter, breach};
use crate::text::{BYTE_ORDER_MARK, Kind, Lexer, Starved, Token};

/// The bytes at hand.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub lexer: Lexer<'a>,
    /// Of the bytes within the stream.
    pub offset: u64,
}

/// Why a step was not taken. Unless it is a fault, the step can be tried again.
pub(super) enum Halt {
    Starved,
    /// A guess has met a prefix that may be declared before its text.
    UnknownPrefix(Box<str>),
    Fault(Fault),
}

impl From<Starved> for Halt {
    fn from(_: Starved) -> Self {
        Self::Starved
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// Whether this is what DOS put at the end of a file. It is stray text, but no half of a token.
pub(super) fn is_end_mark(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0x1A)
}

impl<'a> Source<'a> {
    /// The offset of a position in the bytes.
    #[inline]
    pub fn at(self, position: usize) -> u64 {
        self.offset + position as u64
    }

    #[inline]
    pub fn bytes_of(self, token: Token) -> &'a [u8] {
        self.lexer.bytes_of(token)
    }

    pub fn text_of(self, token: Token) -> Result<&'a str, Fault> {
        let bytes = self.bytes_of(token);
        str::from_utf8(bytes).map_err(|error| {
            let at = error.valid_up_to();
            let message = format!("the byte 0x{:02X} is not valid UTF-8", bytes[at]);
            Fault::new(Code::IllegalCharacter, message).at(self.at(token.start + at))
        })
    }

    /// Reports the byte-order marks at `start`, where files were joined. Returns where they end.
    #[cold]
    pub fn pass_over_marks(self, start: usize, out: &mut Emitter) -> Result<usize, Fault> {
        let fault = breach("a byte-order mark stands between two statements");
        out.repair(fault, Repair::Reinterpreted, "passes over it", self.at(start))?;
        let marks = self.lexer.bytes[start..].chunks(BYTE_ORDER_MARK.len());
        Ok(start + marks.take_while(|&it| it == BYTE_ORDER_MARK).count() * BYTE_ORDER_MARK.len())
    }

    #[cold]
    pub fn cut_off(self, what: &str) -> Fault {
        let fault = Fault::new(Code::Truncated, format!("the document ends inside {what}"));
        fault.at(self.at(self.lexer.bytes.len()))
    }

    /// The fault of a token that stands in the place of something else.
    #[cold]
    pub fn unexpected(self, token: Token, expected: &str) -> Fault {
        let message = match (token.kind, self.text_of(token)) {
            (Kind::End, _) => format!("the line ends where {expected} belongs"),
            (Kind::Unclosed, _) if self.bytes_of(token).starts_with(b"<") => {
                "an IRI lacks its closing '>'".to_owned()
            }
            (Kind::Unclosed, _) => "the line ends inside a string".to_owned(),
            (_, Ok(text)) => format!("{} stands where {expected} belongs", Quoted(text)),
            (_, Err(fault)) => return fault,
        };
        breach(message).at(self.at(token.start))
    }
}
