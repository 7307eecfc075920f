//! Finds the whole of a term that is written with characters that its token cannot hold.
//!
//! By the grammar, `e:AC/DC` is the name `e:AC` and then a fault, and `1.2.3` is two numbers. A
//! reader that took the first token for a term would make up a triple. So a token without
//! delimiters *runs on* if what touches it cannot follow it in any valid document.

use super::lexer::{Kind, Lexer, Starved, Token};
use crate::xml::is_space;

/// How many tokens after a punctuation mark are searched for a fault, as in `e:1,2,3-Triazole`.
const LOOKAHEAD: usize = 8;

/// Where a term stands, which decides what can follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Subject,
    Verb,
    Object,
    /// In a list.
    Item,
}

impl Lexer<'_> {
    /// The token, or all that it runs on into as an unescaped name or as stray bytes.
    pub fn whole_term(self, token: Token, place: Place) -> Result<Token, Starved> {
        let runs_on = match token.kind {
            Kind::Name | Kind::Label | Kind::Number(_) | Kind::Word => {
                self.runs_on(token, place)?
            }
            Kind::Stray | Kind::AtWord => true,
            _ => false,
        };
        let end = if runs_on { self.end_of_run(token.end, place)? } else { token.end };
        Ok(match token.kind {
            _ if end == token.end => token,
            Kind::Name => Token { kind: Kind::UnescapedName, end, ..token },
            _ => Token { kind: Kind::Stray, end, ..token },
        })
    }

    fn runs_on(self, token: Token, place: Place) -> Result<bool, Starved> {
        if is_space(self.byte(token.end)?) {
            return Ok(false);
        }
        let next = self.token(token.end)?;
        let takes_terms = matches!(place, Place::Verb | Place::Item);
        Ok(match next.kind {
            Kind::Dot => self.is_inner_dot(next.end, place)? || self.starts_fault(next.end)?,
            Kind::Comma | Kind::Semicolon | Kind::Tilde => self.starts_fault(next.end)?,
            Kind::OpenList if place == Place::Verb && self.is_remark(next.end)? => true,
            Kind::OpenList => !takes_terms || self.starts_fault(next.end)?,
            Kind::Name => place == Place::Object,
            Kind::Word => place == Place::Object || !self.is_keyword(next),
            Kind::String if place == Place::Verb && self.byte(next.end)? == b'\'' => true,
            Kind::String => !takes_terms || self.starts_fault(next.end)?,
            Kind::Label | Kind::Number(_) | Kind::LongString => !takes_terms,
            Kind::Stray | Kind::AtWord | Kind::Carets | Kind::Unclosed => true,
            _ => false,
        })
    }

    fn is_keyword(self, token: Token) -> bool {
        let word = self.bytes_of(token);
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        matches!(word, b"a" | b"true" | b"false" | [b'@', ..])
            || ["prefix", "base", "version", "graph"].into_iter().any(is)
    }

    /// Whether the text that touches a punctuation mark at `at` is wrong anywhere.
    fn starts_fault(self, mut at: usize) -> Result<bool, Starved> {
        for _ in 0..LOOKAHEAD {
            if matches!(self.byte(at)?, b'<' | b'"' | b'\'' | b'#') {
                break;
            }
            let token = self.token(at)?;
            match token.kind {
                Kind::Stray => return Ok(true),
                Kind::Word => return Ok(!self.is_keyword(token)),
                Kind::Number(_) | Kind::Comma | Kind::OpenList => at = token.end,
                _ => break,
            }
        }
        Ok(false)
    }

    /// Whether the rest of the line shows that the dot before `at` ends no statement, as in
    /// `e:Inc. ;`.
    fn is_inner_dot(self, at: usize, place: Place) -> Result<bool, Starved> {
        let next = self.byte(self.run(at, |byte| matches!(byte, b' ' | b'\t'))?)?;
        Ok(match place {
            Place::Subject => !matches!(next, b'\n' | b'\r' | b'#' | b'}'),
            Place::Verb | Place::Object | Place::Item => matches!(next, b'.' | b',' | b';'),
        })
    }

    /// Whether the parenthesis before `at` holds one word and an object follows it, as in
    /// `e:area(2020) 5`. Then it is no list.
    fn is_remark(self, at: usize) -> Result<bool, Starved> {
        let end = self.run(at, |byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))?;
        if self.byte(end)? != b')' {
            return Ok(false);
        }
        let next = self.byte(self.run(end + 1, |byte| matches!(byte, b' ' | b'\t'))?)?;
        Ok(next.is_ascii_alphanumeric() || b"<\"'[(:_".contains(&next))
    }

    fn end_of_run(self, mut at: usize, place: Place) -> Result<usize, Starved> {
        let mut parentheses = 0usize;
        loop {
            match self.byte(at)? {
                b' ' | b'\t' | b'\n' | b'\r' | b'<' | b'>' | b'"' => return Ok(at),
                b'[' | b']' | b'{' | b'}' | b'|' => return Ok(at),
                b'(' => parentheses += 1,
                b')' if parentheses == 0 => return Ok(at),
                b')' => parentheses -= 1,
                b',' | b';' if self.follows_separator(at + 1)? => return Ok(at),
                b'.' if self.is_final_dot(at + 1, place)? => return Ok(at),
                b'\\' if !is_space(self.byte(at + 1)?) => at += 1,
                _ => {}
            }
            at += 1;
        }
    }

    /// Whether the text at `at` shows that the comma or semicolon before it ends a term.
    fn follows_separator(self, at: usize) -> Result<bool, Starved> {
        let byte = self.byte(at)?;
        Ok(is_space(byte)
            || b"<\"[]}|".contains(&byte)
            || matches!(self.token(at)?.kind, Kind::Name | Kind::Label))
    }

    fn is_final_dot(self, after: usize, place: Place) -> Result<bool, Starved> {
        let byte = self.byte(after)?;
        Ok((is_space(byte) || b"<[]{}#".contains(&byte)) && !self.is_inner_dot(after, place)?)
    }
}
