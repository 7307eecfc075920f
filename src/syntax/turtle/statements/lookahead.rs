//! Tells from the first terms of a line what it begins, where a punctuation mark is missing.

use super::Gap;
use crate::text::{Kind, Lexer, Place, Starved, Token};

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
        (OpenBracket | OpenList | OpenReified, _) => Role::Opening,
        (Dot | Comma | Semicolon | Tilde | OpenAnnotation, _) => Role::Punctuation,
        (CloseBracket | CloseAnnotation | CloseGraph, _) => Role::Punctuation,
        (OpenGraph, _) => Role::OpenGraph,
        (Word, word) if word.eq_ignore_ascii_case(b"graph") => Role::GraphKeyword,
        _ => Role::Other,
    }
}

/// What the line begins whose first token is at `at`.
pub(super) fn beginning(
    lexer: Lexer<'_>,
    mut at: usize,
    gap: Gap,
) -> Result<Option<Beginning>, Starved> {
    // The roles of the first tokens, and whether each is first on a line.
    let mut ahead = [(Role::Other, false); 4];
    for slot in &mut ahead {
        let (token, is_on_new_line) = lexer.next_token(at)?;
        let token = lexer.whole_term(token, Place::Verb)?;
        (*slot, at) = ((role(lexer, token), is_on_new_line), token.end);
        if !matches!(slot.0, Role::Iri | Role::Type | Role::Label | Role::GraphKeyword) {
            break;
        }
    }
    use Role::*;
    Ok(match ahead {
        // With an indent, it is more likely an object that lacks its comma.
        [(Opening, _), ..] if gap.ends_with_line_end => Some(Beginning::Statement),
        [(Iri | Label, _), (OpenGraph, _), ..] => Some(Beginning::Graph),
        [(GraphKeyword, _), (Opening, false), ..] => Some(Beginning::Graph),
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
