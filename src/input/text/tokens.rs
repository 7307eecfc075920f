//! Cuts the start of a text into the tokens of TriG, closely enough to tell the text syntaxes
//! apart. It validates nothing, but a valid document never has [`Token::Other`].

use memchr::{memchr2, memchr3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    AbsoluteIri,
    RelativeIri,
    Blank,
    PrefixedName,
    /// A string as N-Triples writes it, with its language tag.
    String,
    /// A number, a boolean, or a string in quotes that only Turtle has.
    Literal,
    /// The keyword `a`.
    Type,
    /// `^^`
    Datatype,
    /// The keyword of a directive, with or without `@`.
    Prefix,
    Base,
    Version,
    /// The keyword `GRAPH`.
    Graph,
    Dot,
    /// `;` or `,`
    Separator,
    /// `<<(`
    OpenTriple,
    /// `)>>`
    CloseTriple,
    /// `[`, `(`, `<<` or `{|`
    Open,
    Close,
    /// `{`
    OpenGraph,
    CloseGraph,
    /// `~`
    Reifier,
    /// A language tag that stands apart from its string.
    Tag,
    LineEnd,
    Other,
}

pub(super) struct Tokens<'a> {
    rest: &'a [u8],
    is_whole: bool,
}

impl<'a> Tokens<'a> {
    /// Unless the text `is_whole`, a last token that may be the start of another is left out.
    pub fn new(text: &'a [u8], is_whole: bool) -> Self {
        Self { rest: text, is_whole }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let (token, length) = loop {
            let text = self.rest;
            break match text {
                [] => return None,
                [b' ' | b'\t', rest @ ..] | [0xEF, 0xBB, 0xBF, rest @ ..] => {
                    self.rest = rest;
                    continue;
                }
                [b'#', ..] => {
                    self.rest = &text[line_length(text)..];
                    continue;
                }
                [b'\n' | b'\r', ..] => (Token::LineEnd, 1),
                [b'<', b'<', b'(', ..] => (Token::OpenTriple, 3),
                [b')', b'>', b'>', ..] => (Token::CloseTriple, 3),
                [b'<', b'<', ..] | [b'{', b'|', ..] => (Token::Open, 2),
                [b'>', b'>', ..] | [b'|', b'}', ..] => (Token::Close, 2),
                [b'^', b'^', ..] => (Token::Datatype, 2),
                [b'<', ..] => iri(text),
                [b'"' | b'\'', ..] => string(text),
                [b'[' | b'(', ..] => (Token::Open, 1),
                [b']' | b')', ..] => (Token::Close, 1),
                [b'{', ..] => (Token::OpenGraph, 1),
                [b'}', ..] => (Token::CloseGraph, 1),
                [b';' | b',', ..] => (Token::Separator, 1),
                [b'~', ..] => (Token::Reifier, 1),
                [b'.', digit, ..] if digit.is_ascii_digit() => word(text),
                [b'.', ..] => (Token::Dot, 1),
                _ => word(text),
            };
        };
        let is_string = token != Token::Other && matches!(self.rest[0], b'"' | b'\'');
        self.rest = &self.rest[length..];
        // A string is known by its start, and any other token by at most two further bytes.
        (self.is_whole || self.rest.len() >= 2 || is_string).then_some(token)
    }
}

fn line_length(text: &[u8]) -> usize {
    memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

fn iri(text: &[u8]) -> (Token, usize) {
    let Some(end) = memchr3(b'>', b'\n', b'\r', text).filter(|&end| text[end] == b'>') else {
        return (Token::Other, line_length(text));
    };
    let has_scheme = text.iter().find(|byte| b":/?#>".contains(byte)) == Some(&b':');
    (if has_scheme { Token::AbsoluteIri } else { Token::RelativeIri }, end + 1)
}

fn string(text: &[u8]) -> (Token, usize) {
    let quote = text[0];
    let is_long = text.starts_with(&[quote; 3]);
    let quotes = &text[..if is_long { 3 } else { 1 }];
    let token = if quotes == b"\"" { Token::String } else { Token::Literal };
    let mut at = quotes.len();
    while let Some(distance) = text.get(at..).and_then(|rest| memchr3(quote, b'\\', b'\n', rest)) {
        at += distance;
        match text[at] {
            b'\\' => at += 2,
            b'\n' if !is_long => return (Token::Other, at),
            _ if text[at..].starts_with(quotes) => {
                let end = at + quotes.len();
                return (token, end + tag_length(&text[end..]));
            }
            _ => at += 1,
        }
    }
    (token, text.len())
}

/// The length of the `@` and the word at the start, if there is one.
fn tag_length(text: &[u8]) -> usize {
    let is_in_tag = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
    text.strip_prefix(b"@").map_or(0, |tag| 1 + tag.iter().take_while(is_in_tag).count())
}

fn word(text: &[u8]) -> (Token, usize) {
    let length = if text[0] == b'@' { tag_length(text) } else { name_length(text) };
    let word = &text[..length];
    let is = |keyword: &[u8]| match word {
        [b'@', rest @ ..] => rest == keyword,
        _ => word.eq_ignore_ascii_case(keyword),
    };
    let token = match word {
        [b'_', b':', ..] => Token::Blank,
        _ if word.contains(&b':') => Token::PrefixedName,
        b"a" => Token::Type,
        b"true" | b"false" => Token::Literal,
        _ if is(b"prefix") => Token::Prefix,
        _ if is(b"base") => Token::Base,
        _ if is(b"version") => Token::Version,
        [b'@', _, ..] => Token::Tag,
        _ if is(b"graph") => Token::Graph,
        _ if word.iter().all(|byte| b"0123456789+-.eE".contains(byte)) => Token::Literal,
        _ => Token::Other,
    };
    (token, length)
}

/// At least 1. A name can hold dots, but does not end with one.
fn name_length(text: &[u8]) -> usize {
    let (mut at, mut length) = (1, 1);
    while let Some(byte) = text.get(at).filter(|byte| !b" \t\r\n<>\"'()[]{},;#^|~@".contains(byte))
    {
        at = text.len().min(at + if *byte == b'\\' { 2 } else { 1 });
        if *byte != b'.' {
            length = at;
        }
    }
    length
}
