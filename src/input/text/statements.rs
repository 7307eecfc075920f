//! Tells from the start of a text whether it is in one of the text syntaxes, or XML.

use memchr::memmem;

use super::lines::{LineKind, Lines};
use super::roles::{Role, Tokens};
use super::sniff::{content, mentions_namespace, skip_comments};

/// How many lines are examined when the first statement leaves a doubt.
const FIRST_LINES: usize = 8;

/// The start of a document.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    text: &'a [u8],
    /// Nothing follows it.
    pub is_whole: bool,
    /// Its name or the options expect a page, whose bare tags and prose can look like Turtle.
    may_be_page: bool,
}

impl<'a> Sample<'a> {
    pub fn new(head: &'a [u8], is_whole: bool, may_be_page: bool) -> Self {
        Self { text: content(head), is_whole, may_be_page }
    }

    fn tokens(self) -> Tokens<'a> {
        Tokens::new(self.text, self.is_whole)
    }

    pub fn lines(self) -> Lines<'a> {
        Lines::new(self.text, self.is_whole)
    }

    pub fn has_only_comments(self) -> bool {
        skip_comments(self.text).is_empty()
    }

    pub fn has_brace(self) -> bool {
        memchr::memchr(b'{', self.text).is_some()
    }

    /// Whether it can only be meant as one of the text syntaxes. What may be XML is not.
    pub fn is_plainly_statements(self) -> bool {
        let code = skip_comments(self.text);
        let has_plain_subject = match code {
            [b'<', b'<', ..] | [b'_', b':', ..] => true,
            [b'<', rest @ ..] => cannot_be_tag(rest),
            _ => false,
        };
        match code {
            _ if has_plain_subject => !self.may_be_page || self.has_statements(),
            [] => !self.may_be_page && !self.is_whole && !self.text.is_empty(),
            [b'<', ..] if self.may_be_page => false,
            _ if self.may_be_page => self.has_statement_first(),
            // Spares most XML the work below.
            [b'<', rest @ ..] if !rest[name_length(rest)..].starts_with(b">") => false,
            [b'<', ..] => {
                let is_markup = |tag| has_attribute(tag) || self.closes(tag);
                (self.starts_without_fault() || self.goes_on_with_lines())
                    && !opening_tags(code).any(is_markup)
                    && !self.is_plainly_xml()
            }
            _ => self.has_statements(),
        }
    }

    /// Whether it can only be meant as XML. `<a> <b> <c> .` and `<?x> <b> <c> .` are Turtle.
    pub fn is_plainly_xml(self) -> bool {
        let text = self.text;
        let Some(first) = opening_tags(text).next() else {
            return text.starts_with(b"<!--") || text.starts_with(b"<!DOCTYPE ");
        };
        let is_declaration = matches!(first, [b'?' | b'!', ..]) && name_length(first) < first.len();
        let declares_namespace = |tag| has_attribute(tag) && mentions_namespace(tag);
        if is_declaration || opening_tags(text).any(declares_namespace) {
            return true;
        }
        if self.starts_without_fault() {
            return self.ends_with_token(&end_tag(first));
        }
        let has_markup = opening_tags(text).any(|tag| has_attribute(tag) || self.closes(tag));
        // A script that exports statements may have printed a warning in HTML before them. A page
        // that shows statements has markup after them too.
        let is_export = || {
            !first[..name_length(first)].eq_ignore_ascii_case(b"html")
                && is_mostly_statements(self.lines())
                && (!self.is_whole || self.lines().last().is_some_and(is_statement))
        };
        first.starts_with(b"!--") || (has_markup && !is_export())
    }

    /// Whether the end tag of `tag` stands outside what Turtle takes for strings and comments.
    fn closes(self, tag: &[u8]) -> bool {
        let end_tag = end_tag(tag);
        let holds_it = |text| memmem::find(text, &end_tag).is_some();
        let is_string = |role| matches!(role, Role::String | Role::Literal);
        holds_it(self.text) && self.tokens().any(|(role, text)| !is_string(role) && holds_it(text))
    }

    fn ends_with_token(self, token: &[u8]) -> bool {
        let tokens = self.tokens().filter(|&(role, _)| role != Role::LineEnd);
        self.is_whole
            && self.text.trim_ascii_end().ends_with(token)
            && tokens.last().is_some_and(|(_, text)| text == token)
    }

    /// Whether it has statements from its start, or from its second line on.
    pub fn has_statements(self) -> bool {
        self.has_statement_first() || self.goes_on_with_lines()
    }

    /// Whether it starts with no statement, and no line is a directive or a statement of N-Quads.
    pub fn has_no_statement(self) -> bool {
        !self.has_statement_first()
            && !self.lines().any(|kind| kind == LineKind::Directive || is_statement(kind))
    }

    /// Whether statements of N-Quads follow its first line, which a split by size may have cut.
    fn goes_on_with_lines(self) -> bool {
        is_mostly_statements(self.lines().skip(1).take(FIRST_LINES))
    }

    /// `<html><body>1. Intro` starts with a statement too, but does not go on like Turtle.
    fn starts_without_fault(self) -> bool {
        self.has_statement_first()
            && self.lines().take(FIRST_LINES).all(|kind| kind != LineKind::Broken)
    }

    /// Whether it starts with a directive, or with a statement as far as its first object.
    pub fn has_statement_first(self) -> bool {
        use Role::*;
        // No other text starts so, even if the directive is broken.
        let code = skip_comments(self.text);
        if ["@prefix", "@base", "@version"].iter().any(|word| code.starts_with(word.as_bytes())) {
            return true;
        }
        let (mut terms, mut depth, mut has_iri, mut has_only_iris) = (0, 0_u32, false, true);
        let mut has_brackets = false;
        for (role, _) in self.tokens().filter(|&(role, _)| role != LineEnd) {
            let is_iri = matches!(role, AbsoluteIri | RelativeIri);
            (has_iri, has_only_iris) = (has_iri || is_iri, has_only_iris && is_iri);
            match role {
                Directive | Version => return terms == 0,
                PrefixedName | Unclosed | Stray => return false,
                Open | OpenTripleTerm => {
                    terms += i32::from(depth == 0);
                    (depth, has_brackets) = (depth + 1, true);
                }
                Close | CloseTripleTerm if depth > 0 => depth -= 1,
                Dot | OpenGraph | CloseGraph if depth > 0 => return false,
                _ if depth > 0 => {}
                Close | CloseTripleTerm => return false,
                String | Literal if terms != 2 => return false,
                AbsoluteIri | RelativeIri | Label | String | Literal | Type => terms += 1,
                Datatype => terms -= 1,
                OpenGraph if terms > 1 => return false,
                OpenGraph => terms = 0,
                CloseGraph if terms == 0 => return has_iri,
                // `[ <p> <o> ] .` has its whole triple in one term.
                Dot | Separator | CloseGraph => {
                    return has_iri && (terms >= 3 || terms == 1 && has_brackets);
                }
                Graph | Language | LineEnd => {}
            }
            // A quad, or a triple and its annotation.
            if terms > 4 {
                return false;
            }
        }
        // The statement is cut off. IRIs alone may as well be the tags before a very long one.
        has_iri && !has_only_iris && !self.is_whole
    }
}

fn is_statement(kind: LineKind) -> bool {
    matches!(kind, LineKind::Triple | LineKind::Quad)
}

fn is_mostly_statements(lines: impl Iterator<Item = LineKind>) -> bool {
    lines.map(|kind| if is_statement(kind) { 1 } else { -1 }).sum::<i32>() > 0
}

/// The length of the name that a tag would have. `tag` follows its `<`.
fn name_length(tag: &[u8]) -> usize {
    tag.iter().position(|byte| b"> \t\r\n\"".contains(byte)).unwrap_or(tag.len())
}

/// Whether what follows a `<` makes it the start of an IRI.
fn cannot_be_tag(tag: &[u8]) -> bool {
    let name = &tag[..name_length(tag)];
    match name.strip_suffix(b"/").unwrap_or(name) {
        [] => tag.starts_with(b">"),
        [b'!' | b'?' | b'/', ..] => false,
        name => name.contains(&b'/') || name.contains(&b'#'),
    }
}

/// The first few of what may be tags at the start of a text, without their angle brackets.
fn opening_tags(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let next = move || {
        let rest = text.strip_prefix(b"<").filter(|rest| !rest.starts_with(b"<"))?;
        let end = memchr::memchr(b'>', rest).filter(|_| !cannot_be_tag(rest))?;
        text = rest[end + 1..].trim_ascii_start();
        Some(&rest[..end])
    };
    std::iter::from_fn(next).take(8)
}

fn has_attribute(tag: &[u8]) -> bool {
    let mut values = tag[name_length(tag)..].split(|&byte| byte == b'=').skip(1);
    values.any(|value| matches!(value.trim_ascii_start(), [b'"' | b'\'', ..]))
}

fn end_tag(tag: &[u8]) -> Vec<u8> {
    [b"</", &tag[..name_length(tag)], b">"].concat()
}
