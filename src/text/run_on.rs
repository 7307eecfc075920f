//! Finds the whole of a term that is written with characters that its token cannot hold.
//!
//! By the grammar, `e:AC/DC` is the name `e:AC` and then a fault, and `1.2.3` is two numbers. A
//! reader that took the first token for a term would make up a triple. So a token without
//! delimiters *runs on* if what touches it cannot follow it in any valid document.

use super::lexer::{Kind, Lexer, Starved, Token};
use crate::xml::is_space;

/// How many tokens after a punctuation mark are searched for a fault, as in `e:1,2,3-Triazole`.
const LOOKAHEAD: usize = 24;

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
            Kind::Dot if self.is_inner_dot(next.end, place)? => true,
            Kind::Dot if self.byte(next.end)? == b'(' && self.is_last_word(next.end + 1)? => true,
            Kind::Dot | Kind::Comma | Kind::Semicolon | Kind::Tilde => self.starts_fault(next)?,
            Kind::OpenGraph | Kind::CloseGraph => self.starts_fault(next)?,
            Kind::OpenList if place == Place::Verb && self.is_remark(next.end)? => true,
            Kind::OpenList => !takes_terms || self.starts_fault(next)?,
            Kind::Name => place == Place::Object,
            Kind::Word => !takes_terms || !self.can_follow(token.kind, next),
            Kind::String if place == Place::Verb && self.byte(next.end)? == b'\'' => true,
            Kind::String => !takes_terms || self.starts_fault(next)?,
            Kind::Label | Kind::Number(_) | Kind::LongString => !takes_terms,
            Kind::Stray | Kind::AtWord | Kind::Carets | Kind::Unclosed => true,
            _ => false,
        })
    }

    /// Whether a word is a keyword that can follow a token of this kind.
    fn can_follow(self, kind: Kind, word: Token) -> bool {
        let word = self.bytes_of(word);
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        match kind {
            Kind::Dot | Kind::CloseGraph => {
                ["prefix", "base", "version", "graph"].into_iter().any(is)
            }
            Kind::Semicolon => word == b"a",
            Kind::Tilde | Kind::OpenGraph => false,
            _ => matches!(word, b"true" | b"false"),
        }
    }

    /// Whether the text that touches the token `last` is wrong anywhere.
    fn starts_fault(self, mut last: Token) -> Result<bool, Starved> {
        for _ in 0..LOOKAHEAD {
            if matches!(self.byte(last.end)?, b'<' | b'"' | b'\'' | b'#') {
                break;
            }
            let token = self.token(last.end)?;
            match token.kind {
                Kind::Stray => return Ok(true),
                Kind::Word => return Ok(!self.can_follow(last.kind, token)),
                Kind::Number(_) | Kind::Comma | Kind::OpenList => last = token,
                _ => break,
            }
        }
        Ok(false)
    }

    /// Whether the rest of the line shows that the dot before `at` ends no statement, as in
    /// `e:Inc. ;`.
    fn is_inner_dot(self, at: usize, place: Place) -> Result<bool, Starved> {
        let next = self.after_blanks(at)?;
        Ok(match place {
            Place::Subject => !matches!(next, b'\n' | b'\r' | b'#' | b'}'),
            Place::Verb | Place::Object | Place::Item => matches!(next, b'.' | b',' | b';'),
        })
    }

    /// If the parenthesis before `at` holds one word, the byte that follows it after any blanks.
    fn after_remark(self, at: usize) -> Result<Option<u8>, Starved> {
        let end = self.run(at, |byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))?;
        (self.byte(end)? == b')').then(|| self.after_blanks(end + 1)).transpose()
    }

    /// Whether an object follows such a parenthesis, as in `e:area(2020) 5`. Then it is none itself.
    fn is_remark(self, at: usize) -> Result<bool, Starved> {
        let starts_term = |next: u8| next.is_ascii_alphanumeric() || b"<\"'[(:_".contains(&next);
        Ok(self.after_remark(at)?.is_some_and(starts_term))
    }

    /// Whether punctuation follows it, as in `e:Vol.(2020) ;`. Then it is no subject.
    fn is_last_word(self, at: usize) -> Result<bool, Starved> {
        Ok(matches!(self.after_remark(at)?, Some(b'.' | b',' | b';')))
    }

    fn end_of_run(self, mut at: usize, place: Place) -> Result<usize, Starved> {
        let mut parentheses = 0usize;
        loop {
            match self.byte(at)? {
                b' ' | b'\t' | b'\n' | b'\r' | b'<' | b'>' | b'"' => return Ok(at),
                b'[' | b']' | b'|' => return Ok(at),
                b'{' | b'}' if !self.starts_fault(self.token(at)?)? => return Ok(at),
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
            || (!b"#'".contains(&byte) && matches!(self.token(at)?.kind, Kind::Name | Kind::Label)))
    }

    fn is_final_dot(self, after: usize, place: Place) -> Result<bool, Starved> {
        let byte = self.byte(after)?;
        Ok((is_space(byte) || b"<[]{}#@".contains(&byte)) && !self.is_inner_dot(after, place)?)
    }
}
