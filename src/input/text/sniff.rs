//! Says what a text looks like when it is not in the syntax that is expected.
//!
//! A guess here refuses the document, so anything that may be well-formed XML is left to the
//! parser. The one exception is HTML outside the XHTML namespace, which is never RDF.

use memchr::memmem;

use super::census::Census;
use super::other_format::OtherFormat::{self, Unsupported};
use super::statements::Sample;
use crate::format::Format;
use crate::hdt::COOKIE;
use crate::text::BYTE_ORDER_MARK;

/// How much of a document decides its encoding and format.
pub const HEAD: usize = 64 << 10;

const RDF_NAMESPACE_END: &str = "22-rdf-syntax-ns#";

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
    (b"$HDT\x05", "the index of an HDT file"),
    (b"PAR1", "a Parquet file"),
    (b"SQLite format 3", "an SQLite database"),
];

/// Matched in any letter case, after comments.
const KEYWORDS: &[(&str, OtherFormat)] = &[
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

/// The text after any byte-order mark and white space.
pub(super) fn content(head: &[u8]) -> &[u8] {
    skip_space(head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head))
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

pub(super) fn skip_comments(text: &[u8]) -> &[u8] {
    skip_lines(text, b"#")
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

/// Whether it starts like a known format that is no text of RDF.
pub fn has_signature(head: &[u8]) -> bool {
    by_signature(head).is_some()
}

fn by_signature(text: &[u8]) -> Option<OtherFormat> {
    let unsupported = SIGNATURES.iter().find(|(start, _)| text.starts_with(start));
    let hdt = || text.starts_with(COOKIE.as_bytes()).then_some(OtherFormat::Readable(Format::Hdt));
    unsupported.map(|(_, name)| Unsupported(name)).or_else(hdt)
}

/// The same, after any byte-order mark and white space. No option reads HDT that has those.
fn by_signature_of_content(head: &[u8]) -> Option<OtherFormat> {
    match by_signature(content(head))? {
        OtherFormat::Readable(Format::Hdt) if !head.starts_with(COOKIE.as_bytes()) => {
            Some(Unsupported("damaged HDT (other bytes come before '$HDT')"))
        }
        other => Some(other),
    }
}

pub(super) fn mentions_namespace(head: &[u8]) -> bool {
    contains(head, "xmlns")
}

/// Whether it starts with the document type or one of the outer elements of HTML.
pub(super) fn may_be_html(head: &[u8]) -> bool {
    let text = content(head);
    let mut starts = ["<!doctype html", "<html", "<head", "<meta"].into_iter();
    starts.any(|start| starts_in_any_case(text, start)) || is_html(text)
}

/// What the text looks like, if that is surely none of the text syntaxes.
pub(super) fn instead_of_statements(head: &[u8], sample: Sample<'_>) -> Option<OtherFormat> {
    const PAGE: OtherFormat = OtherFormat::Html { mentions_rdf: false };
    let text = content(head);
    if !sample.is_plainly_xml() {
        let code = skip_comments(text);
        // `{` and `[` start TriG too, but not with a string after them.
        let first = code.iter().find(|byte| !b"{[ \t\r\n".contains(byte));
        let other = by_keyword(code)
            .or_else(|| json(code).filter(|_| first == Some(&b'"')))
            .or_else(|| {
                (text.starts_with(b"<") && is_html(text) && contains(text, "</")).then_some(PAGE)
            });
        return by_signature_of_content(head)
            .or_else(|| other.filter(|_| sample.has_no_statement()));
    }
    Some(if is_html(text) {
        PAGE
    } else if contains(text, RDF_NAMESPACE_END) {
        OtherFormat::Readable(Format::RdfXml)
    } else {
        Unsupported("XML")
    })
}

/// What the text looks like, or `None` if the XML parser should have its say.
pub(super) fn instead_of_xml(head: &[u8], sample: Sample<'_>) -> Option<OtherFormat> {
    let text = content(head);
    match text {
        [] if head.is_empty() => Some(OtherFormat::Empty),
        [] => (head.len() < HEAD).then_some(OtherFormat::WhiteSpace),
        _ if is_zml(text) => Some(OtherFormat::Readable(Format::Zml)),
        _ if sample.is_plainly_statements() => {
            Some(OtherFormat::Readable(Census::of(sample, None).narrowest()))
        }
        [b'<', b'?', ..] => None,
        [b'<', ..] => {
            let mentions_rdf = || contains(text, RDF_NAMESPACE_END);
            is_html(text).then(|| OtherFormat::Html { mentions_rdf: mentions_rdf() })
        }
        _ => without_markup(head),
    }
}

fn without_markup(head: &[u8]) -> Option<OtherFormat> {
    if let Some(format) = by_signature_of_content(head) {
        return Some(format);
    }
    let text = content(head);
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    if text.iter().take(1024).filter(is_control).count() > 2 {
        return Some(Unsupported("binary data"));
    }
    let code = skip_comments(text);
    let plain_text = || (!contains(text, "<")).then_some(OtherFormat::PlainText);
    by_keyword(code).or_else(|| json(code)).or_else(plain_text)
}

fn by_keyword(code: &[u8]) -> Option<OtherFormat> {
    KEYWORDS.iter().find(|(start, _)| starts_in_any_case(code, start)).map(|(_, format)| *format)
}

fn json(code: &[u8]) -> Option<OtherFormat> {
    let name = || if contains(code, "\"@") { "JSON-LD" } else { "JSON" };
    matches!(code, [b'{' | b'[', ..]).then(|| Unsupported(name()))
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
                || contains(tag, RDF_NAMESPACE_END)
                || name.contains(&b':');
            return is_page && is_whole_tag && !has_namespace && !name.starts_with(b"<?");
        }
        text = skip_space(&text[end + closing.len()..]);
    }
}
