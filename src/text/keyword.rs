//! The keywords that start directives.

use super::{Kind, Lexer, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keyword {
    Prefix,
    Base,
    Version,
}

impl Keyword {
    /// In either form and any case.
    pub fn of(lexer: Lexer<'_>, token: Token) -> Option<Self> {
        let word = match token.kind {
            Kind::Word => lexer.bytes_of(token),
            Kind::AtWord => &lexer.bytes_of(token)[1..],
            _ => return None,
        };
        let all = [("prefix", Self::Prefix), ("base", Self::Base), ("version", Self::Version)];
        all.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes())).map(|it| it.1)
    }

    /// Whether `next` is the token that must follow it.
    pub fn takes(self, lexer: Lexer<'_>, next: Token) -> bool {
        match self {
            Self::Prefix => next.kind == Kind::Name && lexer.bytes_of(next).ends_with(b":"),
            Self::Base => next.kind == Kind::Iri,
            Self::Version => next.kind == Kind::String,
        }
    }
}
