//! Says what a text looks like when it is not XML.
//!
//! A guess here refuses the document, so anything that may be well-formed XML is left to the
//! parser. The one exception is HTML outside the XHTML namespace, which is never RDF.

use memchr::memmem;

/// How much of a document decides its encoding and format.
pub(super) const HEAD: usize = 64 << 10;
pub(super) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

const TURTLE: &str = "Turtle";
const N_TRIPLES: &str = "N-Triples or N-Quads";

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"version https://git-lfs", "a Git LFS pointer"),
    (b"/annex/objects/", "a git-annex pointer"),
    (b"%PDF-", "a PDF file"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"7z\xBC\xAF\x27\x1C", "a 7z archive"),
    (b"PK\x07\x08", "the first part of a split zip archive"),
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
const KEYWORDS: &[(&str, &str)] = &[
    ("@prefix", TURTLE),
    ("@base", TURTLE),
    ("@version", TURTLE),
    ("prefix ", TURTLE),
    ("base <", TURTLE),
    ("version \"", TURTLE),
    ("<<", TURTLE),
    ("prefix(", "OWL functional syntax"),
    ("ontology(", "OWL functional syntax"),
    ("prefix:", "OWL Manchester syntax"),
    ("ontology:", "OWL Manchester syntax"),
    ("format-version:", "an OBO file"),
];

pub(super) fn head(start: &[u8]) -> &[u8] {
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

pub(super) fn is_zml(head: &[u8]) -> bool {
    skip_lines(content(head), b"#!").starts_with(b"#?zml")
}

/// What the text looks like, or `None` if the parser should have its say.
pub(super) fn other_format(head: &[u8], embedded: bool) -> Option<&'static str> {
    let text = content(head);
    match text {
        [] if head.is_empty() => Some("an empty file"),
        [] => (head.len() < HEAD).then_some("an empty file (only white space)"),
        [b'<', b'?', ..] => None,
        [b'<', next, ..] if *next != b'<' => {
            statement(text).or_else(|| is_html(text, embedded).then_some("an HTML page"))
        }
        _ => without_markup(text),
    }
}

fn without_markup(text: &[u8]) -> Option<&'static str> {
    if let Some((_, name)) = SIGNATURES.iter().find(|(start, _)| text.starts_with(start)) {
        return Some(name);
    }
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    if text.iter().take(1024).filter(is_control).count() > 2 {
        return Some("binary data");
    }
    if is_zml(text) {
        return Some("ZML (--format zml reads it)");
    }
    let code = skip_lines(text, b"#");
    let mut keywords = KEYWORDS.iter();
    if let Some((_, name)) = keywords.find(|(start, _)| starts_in_any_case(code, start)) {
        return Some(name);
    }
    match code {
        [b'[', rest @ ..] if !skip_space(rest).starts_with(b"{") && contains(rest, "<") => {
            Some(TURTLE)
        }
        [b'{' | b'[', ..] if contains(code, "\"@") => Some("JSON-LD"),
        [b'{' | b'[', ..] => Some("JSON"),
        [b'_', b':', ..] => Some(line_based_or_turtle(code)),
        [b'<', ..] => statement(code),
        _ if contains(text, "<") => None,
        _ => Some("plain text"),
    }
}

/// Recognises a statement whose subject is an IRI that cannot be the start tag of a root.
fn statement(text: &[u8]) -> Option<&'static str> {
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

fn line_based_or_turtle(text: &[u8]) -> &'static str {
    let line = first_line(text).trim_ascii_end();
    let predicate = line.split(u8::is_ascii_whitespace).nth(1);
    if line.ends_with(b".") && predicate.is_none_or(|p| p.is_empty() || p.starts_with(b"<")) {
        N_TRIPLES
    } else {
        TURTLE
    }
}

fn is_html(mut text: &[u8], embedded: bool) -> bool {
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
            return is_page
                && !embedded
                && is_whole_tag
                && !has_namespace
                && !name.starts_with(b"<?");
        }
        text = skip_space(&text[end + closing.len()..]);
    }
}
