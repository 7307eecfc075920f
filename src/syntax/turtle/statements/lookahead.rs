//! Tells from the first terms of a line what it begins, where a punctuation mark is missing.

use super::Gap;
use crate::text::{Kind, Lexer, Place, Starved, Token};

/// The most bytes that are looked at, and so held in memory.
const REACH: usize = 16 << 10;

/// What a line begins, if there is only one reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Beginning {
    /// A predicate and its object.
    Predicate,
    /// A subject, a predicate and an object.
    Statement,
    /// The name of a graph, or its keyword, and a brace.
    Graph,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Iri,
    /// The keyword `a`.
    Type,
    Label,
    /// A literal or a triple term.
    OnlyObject,
    /// A bracket that can open a subject too.
    Opening,
    /// What can follow an object.
    Punctuation,
    OpenGraph,
    GraphKeyword,
    Other,
}

fn role(lexer: Lexer<'_>, token: Token) -> Role {
    use Kind::*;
    match (token.kind, lexer.bytes_of(token)) {
        (Iri | Name | UnescapedName, _) => Role::Iri,
        (Word, b"a") => Role::Type,
        (Label, _) => Role::Label,
        (Word, b"true" | b"false") | (String | LongString | Number(_), _) => Role::OnlyObject,
        (OpenTripleTerm, _) => Role::OnlyObject,
        (kind, _) if kind.opens_subject() => Role::Opening,
        (Dot | Comma | Semicolon | Tilde | OpenAnnotation, _) => Role::Punctuation,
        (CloseBracket | CloseAnnotation | CloseGraph, _) => Role::Punctuation,
        (OpenGraph, _) => Role::OpenGraph,
        (Word, word) if word.eq_ignore_ascii_case(b"graph") => Role::GraphKeyword,
        _ => Role::Other,
    }
}

/// Answers a question about the text near `at`, or gives `None` if the answer lies further on.
fn near<T>(
    lexer: Lexer<'_>,
    at: usize,
    answer: impl FnOnce(Lexer<'_>) -> Result<T, Starved>,
) -> Result<Option<T>, Starved> {
    match lexer.bytes.get(..at + REACH) {
        Some(bytes) => Ok(answer(Lexer { bytes, is_last: false }).ok()),
        None => answer(lexer).map(Some),
    }
}

/// The first token from `from` on, and whether it is first on its line. A string is known by its
/// quote, however long it is.
fn peek(lexer: Lexer<'_>, from: usize) -> Result<(Token, bool), Starved> {
    let (start, is_on_new_line) = lexer.after_gap(from)?;
    let token = match lexer.byte(start)? {
        b'"' | b'\'' => Token { kind: Kind::String, start, end: start + 1 },
        _ => lexer.token(start)?,
    };
    Ok((token, is_on_new_line))
}

/// The token after `token`, if it is near.
pub(super) fn next_token(lexer: Lexer<'_>, token: Token) -> Result<Option<Token>, Starved> {
    near(lexer, token.end, |lexer| Ok(peek(lexer, token.end)?.0))
}

/// The end of the line, or the furthest byte that is near.
pub(super) fn near_line_end(lexer: Lexer<'_>, at: usize) -> Result<usize, Starved> {
    Ok(near(lexer, at, |lexer| lexer.line_end(at))?.unwrap_or(at + REACH))
}

/// The roles of the first tokens, and whether each is first on a line.
fn roles(lexer: Lexer<'_>, mut at: usize) -> Result<[(Role, bool); 4], Starved> {
    let mut roles = [(Role::Other, false); 4];
    for slot in &mut roles {
        let (token, is_on_new_line) = peek(lexer, at)?;
        let token = lexer.whole_term(token, Place::Verb)?;
        (*slot, at) = ((role(lexer, token), is_on_new_line), token.end);
        if !matches!(slot.0, Role::Iri | Role::Type | Role::Label | Role::GraphKeyword) {
            break;
        }
    }
    Ok(roles)
}

/// Whether a subject, a predicate and an object start at `at`, on any lines.
pub(super) fn starts_triple(lexer: Lexer<'_>, at: usize) -> Result<bool, Starved> {
    use Role::*;
    let roles = near(lexer, at, |lexer| roles(lexer, at))?.map(|all| all.map(|(role, _)| role));
    Ok(matches!(roles, Some([Iri | Label, Iri | Type, Iri | Label | OnlyObject | Opening, _])))
}

/// Whether `[ ] {` follows the keyword at `at`.
fn is_before_anonymous_graph(lexer: Lexer<'_>, at: usize) -> Result<bool, Starved> {
    let mut token = lexer.token(at)?;
    for kind in [Kind::OpenBracket, Kind::CloseBracket, Kind::OpenGraph] {
        let Some(next) = next_token(lexer, token)?.filter(|it| it.kind == kind) else {
            return Ok(false);
        };
        token = next;
    }
    Ok(true)
}

/// What the line begins whose first token is at `at`.
pub(super) fn beginning(
    lexer: Lexer<'_>,
    at: usize,
    gap: Gap,
) -> Result<Option<Beginning>, Starved> {
    let Some(ahead) = near(lexer, at, |lexer| roles(lexer, at))? else { return Ok(None) };
    use Role::*;
    Ok(match ahead {
        // With an indent, it is more likely an object that lacks its comma.
        [(Opening, _), ..] if gap.ends_with_line_end => Some(Beginning::Statement),
        [(Iri | Label, _), (OpenGraph, _), ..] => Some(Beginning::Graph),
        [(GraphKeyword, _), (Opening, false), ..] => {
            is_before_anonymous_graph(lexer, at)?.then_some(Beginning::Graph)
        }
        [(GraphKeyword, _), (Iri | Label, _), (OpenGraph, _), _] => Some(Beginning::Graph),
        [(Iri | Type, _), (OnlyObject | Opening, false), ..] => Some(Beginning::Predicate),
        [(Iri | Type, _), (Iri | Label, false), (Punctuation, _), _] => Some(Beginning::Predicate),
        // The next line lacks its mark too, or has the object of a statement.
        [
            (Iri | Type, _),
            (Iri | Label, false),
            (Iri | Type, true),
            (OnlyObject | Opening | Iri, false),
        ] => Some(Beginning::Predicate),
        [(Iri | Label, _), (Iri | Type, _), (OnlyObject | Opening, false), _]
        | [(Iri | Label, _), (Iri | Type, false), (OnlyObject | Opening, true), _]
        | [(Iri | Label, _), (Iri | Type, _), (Iri | Label, false), (Punctuation, _) | (_, true)] => {
            Some(Beginning::Statement)
        }
        _ => None,
    })
}
