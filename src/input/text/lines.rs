//! Says of each line at the start of a text which syntaxes it could belong to.

use super::roles::{Role, Tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineKind {
    /// A statement of N-Triples.
    Triple,
    /// The same, but with a relative IRI.
    RelativeTriple,
    /// A statement with four terms.
    Quad,
    Directive,
    /// It opens a graph of TriG.
    Graph,
    /// It has Turtle's `a`, separators or brackets.
    Abbreviated,
    /// It has a prefixed name, a literal of Turtle or a second statement. Writers of N-Triples make
    /// these mistakes too.
    Irregular,
    /// Too few or too many terms, or no dot: a part of a statement of Turtle, or a broken line.
    Fragment,
    /// No text syntax allows it.
    Broken,
}

/// Gives the kind of each line that is not empty. A long string does not end a line.
pub(super) struct Lines<'a> {
    tokens: Tokens<'a>,
    is_whole: bool,
    /// The terms since a statement last ended, on any line.
    terms_in_statement: usize,
    /// An earlier line has left a string open, so this one may be the text of that literal.
    is_in_string: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8], is_whole: bool) -> Self {
        let tokens = Tokens::new(text, is_whole);
        Self { tokens, is_whole, terms_in_statement: 0, is_in_string: false }
    }

    /// `role`, unless such a token cannot stand at this place in a statement.
    fn placed(&mut self, role: Role) -> Role {
        use Role::*;
        let terms = self.terms_in_statement;
        self.terms_in_statement = match role {
            Dot | Directive | Version | OpenGraph | CloseGraph => 0,
            Graph | Open | Close => terms,
            _ => terms + 1,
        };
        match role {
            Directive | Version if terms > 0 => Stray,
            OpenGraph if terms > 1 => Stray,
            _ => role,
        }
    }

    fn end(&mut self, line: &Line) -> Option<LineKind> {
        let kind = line.kind()?;
        let is_text = self.is_in_string
            && !matches!(kind, LineKind::Triple | LineKind::Quad | LineKind::Graph);
        self.is_in_string = is_text != line.has_unclosed_string;
        Some(if is_text { LineKind::Broken } else { kind })
    }
}

impl Iterator for Lines<'_> {
    type Item = LineKind;

    fn next(&mut self) -> Option<LineKind> {
        let mut line = Line::default();
        while let Some((role, _)) = self.tokens.next() {
            if role != Role::LineEnd {
                line.add(self.placed(role));
            } else if let Some(kind) = self.end(&line) {
                return Some(kind);
            }
        }
        // The rest of a line that is cut off may make it a statement of N-Quads.
        let may_become_statement = !self.is_whole && !line.has_relative_iri && line.terms <= 4;
        self.end(&line).filter(|&kind| !(kind == LineKind::Fragment && may_become_statement))
    }
}

/// What the tokens of one line show.
#[derive(Default)]
struct Line {
    /// Those outside triple terms.
    terms: i32,
    /// Open triple terms.
    depth: u32,
    has_dot: bool,
    has_relative_iri: bool,
    has_directive: bool,
    has_unclosed_string: bool,
    opens_graph: bool,
    is_abbreviated: bool,
    is_irregular: bool,
    is_broken: bool,
}

impl Line {
    fn add(&mut self, role: Role) {
        use Role::*;
        self.is_irregular |= self.has_dot;
        let is_after_object = self.terms >= 3 && self.depth == 0;
        // The usual cause is a quote that lacks its escape.
        self.is_broken |= is_after_object
            && !(self.is_abbreviated || self.is_irregular)
            && matches!(role, String | Literal | Type | PrefixedName);
        self.has_relative_iri |= role == RelativeIri;
        let outermost = i32::from(self.depth == 0);
        match role {
            AbsoluteIri | RelativeIri | Label | String => self.terms += outermost,
            Datatype => self.terms -= outermost,
            OpenTripleTerm => (self.terms, self.depth) = (self.terms + outermost, self.depth + 1),
            CloseTripleTerm => self.depth = self.depth.saturating_sub(1),
            Dot => self.has_dot = true,
            Directive => self.has_directive = true,
            OpenGraph => (self.opens_graph, self.is_abbreviated) = (true, true),
            Type | Graph | Separator | Open | Close | CloseGraph => self.is_abbreviated = true,
            PrefixedName | Literal => self.is_irregular = true,
            Unclosed => (self.has_unclosed_string, self.is_broken) = (true, true),
            Stray => self.is_broken = true,
            Version | Language | LineEnd => {}
        }
    }

    /// `None` for a line that says nothing about the syntax.
    fn kind(&self) -> Option<LineKind> {
        Some(match (self.terms, self.has_dot) {
            _ if self.is_broken => LineKind::Broken,
            _ if self.opens_graph => LineKind::Graph,
            _ if self.has_directive => LineKind::Directive,
            _ if self.is_abbreviated => LineKind::Abbreviated,
            _ if self.is_irregular => LineKind::Irregular,
            (0, false) => return None,
            (3, true) if self.has_relative_iri => LineKind::RelativeTriple,
            (3, true) => LineKind::Triple,
            (4, true) => LineKind::Quad,
            _ => LineKind::Fragment,
        })
    }
}
