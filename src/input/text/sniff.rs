//! Says what a text looks like when it is not XML.
//!
//! A guess here refuses the document, so anything that may be well-formed XML is left to the
//! parser. The one exception is HTML outside the XHTML namespace, which is never RDF.

use memchr::memmem;

use super::other_format::OtherFormat::{self, Turtle, Unsupported};

/// How much of a document decides its encoding and format.
pub const HEAD: usize = 64 << 10;
pub(super) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"version https://git-lfs", "a Git LFS pointer"),
    (b"/annex/objects/", "a git-annex pointer"),
    (b"%PDF-", "a PDF file"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"7z\xBC\xAF\x27\x1C", "a 7z archive"),
    (b"Rar!\x1A\x07", "a RAR archive"),
    (b"\x04\x22\x4D\x18", "LZ4-compressed data"),
    (b"LZIP", "lzip-compressed data"),
    (b"\x5D\0\0", "LZMA-compressed data"),
    (b"\x1F\x9D", "the output of compress (.Z)"),
    (b"$HDT", "an HDT file"),
    (b"PAR1", "a Parquet file"),
    (b"SQLite format 3", "an SQLite database"),
];

/// Matched in any letter case, after comments.
const KEYWORDS: &[(&str, OtherFormat)] = &[
    ("@prefix", Turtle),
    ("@base", Turtle),
    ("@version", Turtle),
    ("prefix ", Turtle),
    ("base <", Turtle),
    ("version \"", Turtle),
    ("<<", Turtle),
    ("prefix(", Unsupported("OWL functional syntax")),
    ("ontology(", Unsupported("OWL functional syntax")),
    ("prefix:", Unsupported("OWL Manchester syntax")),
    ("ontology:", Unsupported("OWL Manchester syntax")),
    ("format-version:", Unsupported("an OBO file")),
];

pub fn head(start: &[u8]) -> &[u8] {
    &start[..start.len().min(HEAD)]
}

/// Passes over XML's white space.
pub(super) fn skip_space(text: &[u8]) -> &[u8] {
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r' | b'\n');
    &text[text.iter().take_while(is_space).count()..]
}

fn content(head: &[u8]) -> &[u8] {
    skip_space(head.strip_prefix(UTF8_MARK).unwrap_or(head))
}

fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())]
}

fn skip_lines<'a>(mut text: &'a [u8], opening: &[u8]) -> &'a [u8] {
    while text.starts_with(opening) {
        text = skip_space(&text[first_line(text).len()..]);
    }
    text
}

fn contains(text: &[u8], part: &str) -> bool {
    memmem::find(text, part.as_bytes()).is_some()
}

fn starts_in_any_case(text: &[u8], start: &str) -> bool {
    let found = text.get(..start.len());
    found.is_some_and(|found| found.eq_ignore_ascii_case(start.as_bytes()))
}

pub fn is_zml(head: &[u8]) -> bool {
    skip_lines(content(head), b"#!").starts_with(b"#?zml")
}

pub fn starts_with_markup(head: &[u8]) -> bool {
    content(head).starts_with(b"<")
}

/// Whether it starts like a format that is known and cannot be read.
pub fn has_signature(head: &[u8]) -> bool {
    by_signature(head).is_some()
}

fn by_signature(text: &[u8]) -> Option<OtherFormat> {
    SIGNATURES.iter().find(|(start, _)| text.starts_with(start)).map(|(_, name)| Unsupported(name))
}

/// Whether it starts with markup that cannot be the IRI at the start of a Turtle statement.
pub(super) fn is_plainly_xml(head: &[u8]) -> bool {
    let text = content(head);
    let tag = &text[..memchr::memchr(b'>', text).unwrap_or(text.len())];
    let mut words = tag.split(u8::is_ascii_whitespace);
    let name = words.next().unwrap_or_default();
    let has_space = name.len() < tag.len();
    match name {
        [b'<', b'!', b'-', b'-', ..] => true,
        [b'<', b'?' | b'!', ..] => has_space,
        [b'<', ..] => words.any(|word| word.starts_with(b"xmlns")),
        _ => false,
    }
}

/// Whether it starts with the document type or one of the outer elements of HTML.
pub(super) fn may_be_html(head: &[u8]) -> bool {
    let text = content(head);
    let mut starts = ["<!doctype html", "<html", "<head", "<meta"].into_iter();
    starts.any(|start| starts_in_any_case(text, start)) || is_html(text)
}

/// What the text looks like, if that is surely not Turtle.
pub(super) fn instead_of_turtle(head: &[u8]) -> Option<OtherFormat> {
    let text = content(head);
    // `<html>` alone is also a relative IRI.
    let is_page = || text.starts_with(b"<") && is_html(text) && contains(text, "</");
    by_signature(text).or_else(|| is_page().then_some(OtherFormat::Html { mentions_rdf: false }))
}

/// What the text looks like, or `None` if the XML parser should have its say.
pub(super) fn instead_of_xml(head: &[u8]) -> Option<OtherFormat> {
    let text = content(head);
    match text {
        [] if head.is_empty() => Some(OtherFormat::Empty),
        [] => (head.len() < HEAD).then_some(OtherFormat::WhiteSpace),
        [b'<', b'?', ..] => None,
        [b'<', next, ..] if *next != b'<' => statement(text).or_else(|| {
            let mentions_rdf = || contains(text, "22-rdf-syntax-ns#");
            is_html(text).then(|| OtherFormat::Html { mentions_rdf: mentions_rdf() })
        }),
        _ => without_markup(text),
    }
}

fn without_markup(text: &[u8]) -> Option<OtherFormat> {
    if let Some(format) = by_signature(text) {
        return Some(format);
    }
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    if text.iter().take(1024).filter(is_control).count() > 2 {
        return Some(Unsupported("binary data"));
    }
    if is_zml(text) {
        return Some(OtherFormat::Zml);
    }
    let code = skip_lines(text, b"#");
    let mut keywords = KEYWORDS.iter();
    if let Some((_, format)) = keywords.find(|(start, _)| starts_in_any_case(code, start)) {
        return Some(*format);
    }
    match code {
        [b'[', rest @ ..] if !skip_space(rest).starts_with(b"{") && contains(rest, "<") => {
            Some(Turtle)
        }
        [b'{' | b'[', ..] if contains(code, "\"@") => Some(Unsupported("JSON-LD")),
        [b'{' | b'[', ..] => Some(Unsupported("JSON")),
        [b'_', b':', ..] => Some(line_based_or_turtle(code)),
        [b'<', ..] => statement(code),
        _ if contains(text, "<") => None,
        _ => Some(OtherFormat::PlainText),
    }
}

/// Recognises a statement whose subject is an IRI that cannot be the start tag of a root.
fn statement(text: &[u8]) -> Option<OtherFormat> {
    let end = text.iter().position(|byte| b"> \t\r\n\"".contains(byte))?;
    let (subject, rest) = (&text[1..end], text[end..].strip_prefix(b">")?);
    if subject.starts_with(b"!") || subject.starts_with(b"/") || skip_space(rest).is_empty() {
        return None;
    }
    let name = subject.strip_suffix(b"/").unwrap_or(subject);
    let is_no_tag = name.is_empty() || name.contains(&b'/') || name.contains(&b'#');
    // `<urn:a>` could be a tag, but not in a line that ends as a statement does and closes nothing.
    let line = first_line(rest).trim_ascii_end();
    let is_urn = name.contains(&b':')
        && !name.starts_with(b"xml:")
        && matches!(line.last(), Some(b'.' | b';' | b','))
        && !contains(line, "</");
    (is_no_tag || is_urn).then(|| line_based_or_turtle(text))
}

fn line_based_or_turtle(text: &[u8]) -> OtherFormat {
    let line = first_line(text).trim_ascii_end();
    let predicate = line.split(u8::is_ascii_whitespace).nth(1);
    let is_iri = |term: &[u8]| term.is_empty() || term.starts_with(b"<");
    match line.strip_suffix(b".").filter(|_| predicate.is_none_or(is_iri)) {
        Some(terms) if has_graph_name(terms) => Unsupported("N-Quads"),
        Some(_) => OtherFormat::NTriples,
        None => Turtle,
    }
}

/// Whether a fourth term follows the object of a line-based statement.
fn has_graph_name(terms: &[u8]) -> bool {
    let words =
        |text: &[u8]| text.split(u8::is_ascii_whitespace).filter(|it| !it.is_empty()).count();
    // Count from the end of a literal or triple term, which may hold spaces.
    match terms.iter().rposition(|&byte| byte == b'"').max(memmem::rfind(terms, b")>>")) {
        Some(end) => words(&terms[end..]) == 2,
        None => words(terms) == 4,
    }
}

/// Whether it is a page that the XML parser would refuse, or in which it would find no namespace.
fn is_html(mut text: &[u8]) -> bool {
    let mut has_doctype = false;
    loop {
        let closing = if text.starts_with(b"<!--") { "-->" } else { ">" };
        let Some(end) = memmem::find(text, closing.as_bytes()) else {
            return false;
        };
        let tag = &text[..end];
        if starts_in_any_case(tag, "<!doctype html") {
            // XML knows the keyword in capitals only. A subset may declare namespaces.
            if !tag.starts_with(b"<!DOCTYPE") || tag.contains(&b'[') {
                return !tag.starts_with(b"<!DOCTYPE");
            }
            has_doctype = true;
        } else if closing == ">" {
            let name = tag.split(u8::is_ascii_whitespace).next().unwrap_or(tag);
            let is_page = has_doctype || name.eq_ignore_ascii_case(b"<html");
            // A `>` in an attribute value would hide the rest of the tag.
            let quotes = |quote| tag.iter().filter(|&&byte| byte == quote).count();
            let is_whole_tag = quotes(b'"') % 2 == 0 && quotes(b'\'') % 2 == 0;
            let has_namespace = contains(tag, "xmlns=")
                || contains(tag, "xmlns ")
                || contains(tag, "22-rdf-syntax-ns#")
                || name.contains(&b':');
            return is_page && is_whole_tag && !has_namespace && !name.starts_with(b"<?");
        }
        text = skip_space(&text[end + closing.len()..]);
    }
}
