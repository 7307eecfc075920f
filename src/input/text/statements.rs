//! Tells from the start of a text whether it is in one of the text syntaxes, and in which.

use memchr::memmem;

use super::sniff::{content, skip_comments};
use super::tokens::{Token, Tokens};
use crate::format::Format;

/// The start of a document.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    text: &'a [u8],
    /// Nothing follows it.
    pub is_whole: bool,
}

impl<'a> Sample<'a> {
    pub fn new(head: &'a [u8], is_whole: bool) -> Self {
        Self { text: content(head), is_whole }
    }

    fn tokens(self) -> Tokens<'a> {
        Tokens::new(self.text, self.is_whole)
    }

    /// Whether it can only be meant as one of the text syntaxes. What may be XML is not.
    pub fn is_plainly_statements(self) -> bool {
        let code = skip_comments(self.text);
        match code {
            [] => !self.is_whole && !self.text.is_empty(),
            [b'<', b'<', ..] | [b'_', b':', ..] => true,
            [b'<', rest @ ..] if cannot_be_tag(rest) => true,
            // Spares most XML the work below.
            [b'<', rest @ ..] if !rest[name_length(rest)..].starts_with(b">") => false,
            _ => self.has_statement_first() && !opening_tags(code).any(|tag| is_closed(tag, code)),
        }
    }

    /// Whether it can only be meant as XML. `<a> <b> <c> .` and `<?x> <b> <c> .` are Turtle.
    pub fn is_plainly_xml(self) -> bool {
        let text = self.text;
        let Some(first) = opening_tags(text).next() else {
            return text.starts_with(b"<!--") || text.starts_with(b"<!DOCTYPE ");
        };
        let is_declaration = matches!(first, [b'?' | b'!', ..]) && name_length(first) < first.len();
        if is_declaration || opening_tags(text).any(has_attribute) {
            return true;
        }
        if self.has_statement_first() {
            return self.is_whole && text.trim_ascii_end().ends_with(&end_tag(first));
        }
        first.starts_with(b"!--") || opening_tags(text).any(|tag| is_closed(tag, text))
    }

    /// Whether it starts with a directive, or with a statement as far as its first object.
    pub fn has_statement_first(self) -> bool {
        use Token::*;
        let mut tokens = self.tokens().filter(|&token| token != LineEnd).peekable();
        match tokens.next_if(|token| matches!(token, Prefix | Base | Version)) {
            Some(_) if skip_comments(self.text).starts_with(b"@") => return true,
            Some(Prefix) => return tokens.next() == Some(PrefixedName),
            Some(Base) => return matches!(tokens.next(), Some(AbsoluteIri | RelativeIri)),
            Some(_) => return matches!(tokens.next(), Some(String | Literal)),
            None => {}
        }
        let (mut terms, mut depth, mut has_iri, mut has_only_iris) = (0, 0_u32, false, true);
        for token in tokens {
            let is_iri = matches!(token, AbsoluteIri | RelativeIri);
            (has_iri, has_only_iris) = (has_iri || is_iri, has_only_iris && is_iri);
            match token {
                AbsoluteIri | RelativeIri | Blank | String | Literal | Type | Datatype => {
                    terms += i32::from(depth == 0) * if token == Datatype { -1 } else { 1 };
                }
                Open | OpenTriple => (terms, depth) = (terms + i32::from(depth == 0), depth + 1),
                Close | CloseTriple if depth > 0 => depth -= 1,
                Separator if depth > 0 => {}
                Dot | Separator | CloseGraph | Prefix | Base | Version => return has_iri,
                OpenGraph => terms = 0,
                Graph | Reifier | Tag | LineEnd => {}
                Close | CloseTriple | PrefixedName | Other => return false,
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

fn is_closed(tag: &[u8], text: &[u8]) -> bool {
    memmem::find(text, &end_tag(tag)).is_some()
}

/// What the lines of a sample are.
#[derive(Default)]
pub(super) struct Census {
    triples: usize,
    quads: usize,
    /// Lines with what only Turtle and TriG have.
    abbreviated: usize,
    /// Lines with what no text syntax has.
    broken: usize,
    /// Lines that may be parts of a statement.
    others: usize,
    has_directive: bool,
    /// It has a relative IRI, a version or only comments. Turtle is then the safer choice.
    needs_turtle: bool,
    has_graph_block: bool,
}

impl Census {
    pub fn of(sample: Sample<'_>) -> Self {
        let (mut census, mut line) = (Self::default(), Line::default());
        census.needs_turtle = skip_comments(sample.text).is_empty();
        let has_brace = memchr::memchr(b'{', sample.text).is_some();
        for token in sample.tokens() {
            if token != Token::LineEnd {
                line.add(token);
                continue;
            }
            census.add(std::mem::take(&mut line));
            let is_settled = if census.has_directive {
                census.has_graph_block || !has_brace
            } else {
                census.quads > 0 && census.unlike_lines() == 0
            };
            if is_settled {
                return census;
            }
        }
        if sample.is_whole || !line.may_become_statement() {
            census.add(line);
        }
        census
    }

    fn add(&mut self, line: Line) {
        self.has_directive |= line.has_directive && !line.is_broken;
        self.has_graph_block |= line.has_graph_block;
        self.needs_turtle |= line.has_relative_iri || line.has_version;
        match (line.terms, line.has_ended) {
            _ if line.is_broken => self.broken += 1,
            _ if line.is_abbreviated => self.abbreviated += 1,
            _ if line.is_irregular => self.others += 1,
            _ if line.has_version => {}
            (0, false) => {}
            (3, true) => self.triples += 1,
            (4, true) => self.quads += 1,
            _ => self.others += 1,
        }
    }

    fn unlike_lines(&self) -> usize {
        self.abbreviated + self.broken + self.others
    }

    /// The syntax with the fewest features that fits the sample.
    pub fn narrowest(&self) -> Format {
        if self.quads > 0 && self.quads >= self.unlike_lines() && !self.has_directive {
            Format::NQuads
        } else if self.has_graph_block {
            Format::TriG
        } else if self.unlike_lines() > 0 || self.needs_turtle {
            Format::Turtle
        } else {
            Format::NTriples
        }
    }

    /// Whether the sample is more than a document in the `named` syntax with some broken lines.
    pub fn contradicts(&self, named: Format, accepts_graphs: bool) -> bool {
        match self.narrowest() {
            shown if named.includes(shown) => false,
            // Where a graph name would end the load, a stray one is rather a broken line.
            Format::NQuads => accepts_graphs || self.quads > self.triples,
            _ if !named.is_line_based() => self.broken == 0,
            _ => self.has_directive || self.abbreviated > self.triples + self.quads,
        }
    }
}

/// What the tokens of one line show. A long string does not end the line.
#[derive(Default)]
struct Line {
    /// Those outside triple terms.
    terms: i32,
    /// Open triple terms.
    depth: u32,
    has_ended: bool,
    has_relative_iri: bool,
    has_version: bool,
    has_directive: bool,
    has_graph_block: bool,
    is_abbreviated: bool,
    /// It is not one statement of N-Quads, although it has only such tokens.
    is_irregular: bool,
    is_broken: bool,
}

impl Line {
    fn add(&mut self, token: Token) {
        use Token::*;
        self.is_irregular |= self.has_ended;
        let outermost = i32::from(self.depth == 0);
        match token {
            AbsoluteIri | RelativeIri | Blank => self.terms += outermost,
            String => {
                self.is_irregular |= self.terms > 2 && self.depth == 0;
                self.terms += outermost;
            }
            Datatype => self.terms -= outermost,
            OpenTriple => (self.terms, self.depth) = (self.terms + outermost, self.depth + 1),
            CloseTriple => self.depth = self.depth.saturating_sub(1),
            Dot => self.has_ended = true,
            Version => self.has_version = true,
            Prefix | Base => (self.has_directive, self.is_abbreviated) = (true, true),
            OpenGraph => (self.has_graph_block, self.is_abbreviated) = (!self.is_broken, true),
            Type | Graph | Separator | Open | Close | CloseGraph => self.is_abbreviated = true,
            PrefixedName | Literal | Reifier => self.is_irregular = true,
            Other => self.is_broken = true,
            Tag | LineEnd => {}
        }
        self.has_relative_iri |= token == RelativeIri;
        self.is_irregular |= self.has_version && self.terms > 1;
    }

    /// Whether a line that is cut off can be the start of one of N-Quads.
    fn may_become_statement(&self) -> bool {
        !(self.is_abbreviated || self.is_irregular || self.has_relative_iri) && self.terms <= 4
    }
}
