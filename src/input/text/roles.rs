//! The start of a text as the [`Lexer`] cuts it, reduced to what tells the syntaxes apart.

use crate::text::{self, BYTE_ORDER_MARK, Keyword, Kind, Lexer};

/// What a token is for. A valid document has neither [`Role::Unclosed`] nor [`Role::Stray`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    AbsoluteIri,
    RelativeIri,
    Label,
    PrefixedName,
    /// A string as N-Triples writes it.
    String,
    /// A number, a boolean, or a string in quotes that only Turtle has.
    Literal,
    Language,
    /// `^^`
    Datatype,
    /// The keyword `a`.
    Type,
    /// A whole directive that only Turtle and TriG have.
    Directive,
    /// `VERSION` and its string, as all four syntaxes allow them.
    Version,
    /// The keyword `GRAPH`.
    Graph,
    Dot,
    /// `;`, `,` or `~`
    Separator,
    OpenTripleTerm,
    CloseTripleTerm,
    /// `[`, `(`, `<<` or `{|`
    Open,
    Close,
    OpenGraph,
    CloseGraph,
    LineEnd,
    /// A string without its closing quote.
    Unclosed,
    Stray,
}

/// Gives the role and the text of each token, but no comments.
pub(super) struct Tokens<'a> {
    lexer: Lexer<'a>,
    at: usize,
}

impl<'a> Tokens<'a> {
    /// Unless the text `is_whole`, a last token that may be the start of another is left out.
    pub fn new(text: &'a [u8], is_whole: bool) -> Self {
        Self { lexer: Lexer { bytes: text, is_last: is_whole }, at: 0 }
    }

    /// The role and the end of the directive that starts with `first`, if all its parts follow.
    fn directive(&self, first: text::Token) -> Option<(Role, usize)> {
        let lexer = self.lexer;
        let after = |token: text::Token, kind| {
            lexer.next_token(token.end).ok().map(|(next, _)| next).filter(|next| next.kind == kind)
        };
        let word = lexer.bytes_of(first);
        let is_misspelt = word.starts_with(b"@") && word.iter().any(u8::is_ascii_uppercase);
        let keyword = Keyword::of(lexer, first).filter(|_| !is_misspelt)?;
        let (next, _) = lexer.next_token(first.end).ok().filter(|it| keyword.takes(lexer, it.0))?;
        let last = if keyword == Keyword::Prefix { after(next, Kind::Iri)? } else { next };
        let is_in_all_syntaxes = word == b"VERSION" && lexer.bytes[last.start] == b'"';
        let role = if is_in_all_syntaxes { Role::Version } else { Role::Directive };
        Some((role, after(last, Kind::Dot).unwrap_or(last).end))
    }

    fn token(&self) -> Option<text::Token> {
        let (start, end) = (self.at, self.lexer.bytes.len());
        self.lexer.token(start).ok().or_else(|| {
            // A string that is cut off is known by its start.
            let kind = match self.lexer.bytes[start..] {
                [b'"', b'"', b'"', ..] => Kind::LongString,
                [b'"' | b'\'', ..] => Kind::String,
                _ => return None,
            };
            Some(text::Token { kind, start, end })
        })
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (Role, &'a [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if self.lexer.bytes[self.at..].starts_with(BYTE_ORDER_MARK) {
                self.at += BYTE_ORDER_MARK.len();
            }
            let token = self.token()?;
            let text = self.lexer.bytes_of(token);
            self.at = token.end;
            let role = match token.kind {
                Kind::End => return None,
                Kind::Space if self.lexer.holds_line_end(token) => Role::LineEnd,
                Kind::Space | Kind::Comment => continue,
                Kind::Word | Kind::AtWord if let Some((role, end)) = self.directive(token) => {
                    self.at = end;
                    role
                }
                Kind::Word if text == b"a" => Role::Type,
                Kind::Word if matches!(text, b"true" | b"false") => Role::Literal,
                Kind::Word if text.eq_ignore_ascii_case(b"graph") => Role::Graph,
                Kind::AtWord => Role::Language,
                Kind::Iri if has_scheme(text) => Role::AbsoluteIri,
                Kind::Iri => Role::RelativeIri,
                Kind::Name | Kind::UnescapedName => Role::PrefixedName,
                Kind::Label => Role::Label,
                Kind::String if text[0] == b'"' => Role::String,
                Kind::String | Kind::LongString | Kind::Number(_) => Role::Literal,
                Kind::Carets => Role::Datatype,
                Kind::Dot => Role::Dot,
                Kind::Comma | Kind::Semicolon | Kind::Tilde => Role::Separator,
                Kind::OpenTripleTerm => Role::OpenTripleTerm,
                Kind::CloseTripleTerm => Role::CloseTripleTerm,
                Kind::OpenBracket | Kind::OpenList => Role::Open,
                Kind::OpenReified | Kind::OpenAnnotation => Role::Open,
                Kind::CloseBracket | Kind::CloseList => Role::Close,
                Kind::CloseReified | Kind::CloseAnnotation => Role::Close,
                Kind::OpenGraph => Role::OpenGraph,
                Kind::CloseGraph => Role::CloseGraph,
                Kind::Unclosed if text[0] != b'<' => Role::Unclosed,
                Kind::Unclosed | Kind::Word | Kind::Stray => Role::Stray,
            };
            return Some((role, text));
        }
    }
}

fn has_scheme(iri: &[u8]) -> bool {
    iri.iter().find(|byte| b":/?#>".contains(byte)) == Some(&b':')
}
