//! Finds a document's character encoding from its first bytes and its XML declaration.
//!
//! encoding_rs follows browsers, which read `ISO-8859-1` and `US-ASCII` as windows-1252. XML means
//! what it says, so those labels are told apart here.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use memchr::memmem;

use super::sniff::{UTF8_MARK, skip_space};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::options::{Options, Strictness};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Charset {
    Utf8,
    Utf16(&'static Encoding),
    Ascii,
    /// A Windows code page, but with the C1 controls at 0x80 to 0x9F.
    Iso(&'static str, &'static Encoding),
    Legacy(&'static Encoding),
}

/// Spellings that producers use and encoding_rs lacks.
const ALIASES: &[(&str, &str)] = &[
    ("utf_8", "utf-8"),
    ("utf16", "utf-16"),
    ("latin-1", "latin1"),
    ("iso8859_1", "latin1"),
    ("latin-2", "latin2"),
    ("latin-9", "iso-8859-15"),
    ("latin9", "iso-8859-15"),
    ("iso646-us", "us-ascii"),
    ("macroman", "macintosh"),
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
];

impl Charset {
    fn named(label: &str) -> Option<Self> {
        if label.eq_ignore_ascii_case("utf-8") {
            return Some(Self::Utf8);
        }
        let label = label.to_ascii_lowercase();
        let alias = ALIASES.iter().find(|(alias, _)| *alias == label);
        let label = alias.map_or(label.as_str(), |(_, known)| known);
        let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
        Some(match encoding.name() {
            "UTF-8" => Self::Utf8,
            "UTF-16LE" | "UTF-16BE" => Self::Utf16(encoding),
            "x-user-defined" => return None,
            "windows-1252" if label.contains("ascii") || label.starts_with("ansi") => Self::Ascii,
            "windows-1252" if !label.contains("1252") => Self::Iso("ISO-8859-1", encoding),
            "windows-1254" if !label.contains("1254") => Self::Iso("ISO-8859-9", encoding),
            "windows-874" if !label.contains("874") => Self::Iso("ISO-8859-11", encoding),
            _ => Self::Legacy(encoding),
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => UTF_8.name(),
            Self::Utf16(_) => "UTF-16",
            Self::Ascii => "US-ASCII",
            Self::Iso(name, _) => name,
            Self::Legacy(encoding) => encoding.name(),
        }
    }
}

/// The canonical name for an XML encoding label. Both byte orders of UTF-16 are `UTF-16`.
pub(crate) fn encoding_named(label: &str) -> Option<&'static str> {
    Charset::named(label).map(Charset::name)
}

pub(super) fn detect(head: &[u8], options: &Options) -> Result<Charset> {
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match head {
        [0, 0, 0xFE, 0xFF, ..]
        | [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0, b'<', ..]
        | [b'<', 0, 0, 0, ..] => Err(unsupported("UTF-32")),
        [0x4C, 0x6F, 0xA7, 0x94, ..] => Err(unsupported("EBCDIC")),
        [0xFF, 0xFE, ..] | [b'<', 0, ..] => wide(head, UTF_16LE, options),
        [0xFE, 0xFF, ..] | [0, b'<', ..] => wide(head, UTF_16BE, options),
        [a, 0, b, 0, ..] if is_text(a) && is_text(b) => wide(head, UTF_16LE, options),
        [0, a, 0, b, ..] if is_text(a) && is_text(b) => wide(head, UTF_16BE, options),
        _ => narrow(head, options),
    }
}

fn narrow(head: &[u8], options: &Options) -> Result<Charset> {
    let Some(label) = declared(head, options.concatenated) else {
        return Ok(Charset::Utf8);
    };
    match Charset::named(label).ok_or_else(|| unsupported(label))? {
        Charset::Utf8 => Ok(Charset::Utf8),
        _ if head.starts_with(UTF8_MARK) => {
            contradiction(label, "marked as UTF-8", options).map(|()| Charset::Utf8)
        }
        Charset::Utf16(_) => {
            contradiction(label, "in an 8-bit encoding", options).map(|()| Charset::Utf8)
        }
        charset => Ok(charset),
    }
}

fn wide(head: &[u8], order: &'static Encoding, options: &Options) -> Result<Charset> {
    let (text, _) = order.decode_without_bom_handling(head);
    if let Some(label) = declared(text.as_bytes(), options.concatenated) {
        let names_an_order = label.ends_with(['e', 'E']) && label.contains("16");
        match Charset::named(label) {
            Some(Charset::Utf16(named)) if named == order || !names_an_order => {}
            _ => contradiction(label, &format!("in {}", order.name()), options)?,
        }
    }
    Ok(Charset::Utf16(order))
}

/// The encoding that the declaration names. A faulty declaration is left for the parser to report.
fn declared(head: &[u8], concatenated: bool) -> Option<&str> {
    let mut text = skip_space(head.strip_prefix(UTF8_MARK).unwrap_or(head));
    if concatenated {
        let before;
        (before, text) = text.split_at(memmem::find(text, b"<?xml")?);
        // The first document has no declaration, and this one belongs to a later document.
        if memmem::find(before, b"xmlns").is_some() {
            return None;
        }
    }
    let mut rest = text.strip_prefix(b"<?xml")?;
    loop {
        let name = skip_space(rest);
        if name.len() == rest.len() {
            return None;
        }
        let length = name.iter().position(|byte| !byte.is_ascii_lowercase())?;
        let quoted = skip_space(skip_space(&name[length..]).strip_prefix(b"=")?);
        let (&quote, value) = quoted.split_first().filter(|(q, _)| b"\"'".contains(q))?;
        let end = value.iter().position(|&byte| byte == quote)?;
        if &name[..length] == b"encoding" {
            return enc_name(&value[..end]);
        }
        rest = &value[end + 1..];
    }
}

fn enc_name(label: &[u8]) -> Option<&str> {
    let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte);
    let is_name = label.first()?.is_ascii_alphabetic() && label.iter().all(is_allowed);
    str::from_utf8(label).ok().filter(|_| is_name)
}

#[cold]
fn unsupported(label: &str) -> Fault {
    let label = Quoted(label);
    let message = format!("the encoding {label} is not supported; convert the document to UTF-8");
    Fault::new(Code::Encoding, message)
}

/// A lenient load goes by the bytes, and the parser warns of the declaration.
#[cold]
fn contradiction(label: &str, actual: &str, options: &Options) -> Result<()> {
    if options.strictness == Strictness::Lenient {
        return Ok(());
    }
    let label = Quoted(label);
    let message = format!("the document declares the encoding {label} but is {actual}");
    Err(Fault::new(Code::Encoding, message).and("--lenient goes by the bytes"))
}
