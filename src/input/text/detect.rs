//! Finds a document's character encoding from its first bytes and its XML declaration.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use memchr::memmem;

use super::charset::Charset;
use super::html;
use super::labels::charset_named;
use super::sniff::{self, skip_space};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::options::{Options, Strictness};
use crate::text::BYTE_ORDER_MARK;

pub fn detect_charset(start: &[u8], options: &Options) -> Result<Charset> {
    let head = sniff::head(start);
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match head {
        [0, 0, 0xFE, 0xFF, ..]
        | [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0, b'<', ..]
        | [b'<', 0, 0, 0, ..] => Err(unsupported("UTF-32")),
        [0x4C, 0x6F, 0xA7, 0x94, ..] => Err(unsupported("EBCDIC")),
        [0xFF, 0xFE, ..] | [b'<', 0, ..] => with_16_bit_units(head, UTF_16LE, options),
        [0xFE, 0xFF, ..] | [0, b'<', ..] => with_16_bit_units(head, UTF_16BE, options),
        [a, 0, b, 0, ..] if is_text(a) && is_text(b) => with_16_bit_units(head, UTF_16LE, options),
        [0, a, 0, b, ..] if is_text(a) && is_text(b) => with_16_bit_units(head, UTF_16BE, options),
        _ => with_8_bit_units(head, options),
    }
}

fn with_8_bit_units(head: &[u8], options: &Options) -> Result<Charset> {
    let Some(label) = declared(head, options.concatenated) else {
        let is_page = options.embedded && sniff::may_be_html(head);
        return Ok(is_page
            .then(|| html::declared_charset(head))
            .flatten()
            .unwrap_or(Charset::Utf8));
    };
    match charset_named(label).ok_or_else(|| unsupported(label))? {
        Charset::Utf8 => Ok(Charset::Utf8),
        _ if head.starts_with(BYTE_ORDER_MARK) => {
            contradiction(label, "marked as UTF-8", options).map(|()| Charset::Utf8)
        }
        Charset::Utf16(_) => {
            contradiction(label, "in an 8-bit encoding", options).map(|()| Charset::Utf8)
        }
        charset => Ok(charset),
    }
}

fn with_16_bit_units(head: &[u8], order: &'static Encoding, options: &Options) -> Result<Charset> {
    let (text, _) = order.decode_without_bom_handling(head);
    if let Some(label) = declared(text.as_bytes(), options.concatenated) {
        let names_an_order = label.ends_with(['e', 'E']) && label.contains("16");
        match charset_named(label) {
            Some(Charset::Utf16(named)) if named == order || !names_an_order => {}
            _ => contradiction(label, &format!("in {}", order.name()), options)?,
        }
    }
    Ok(Charset::Utf16(order))
}

/// The encoding that the declaration names. A faulty declaration is left for the parser to report.
fn declared(head: &[u8], concatenated: bool) -> Option<&str> {
    let mut text = skip_space(head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head));
    if !concatenated {
        text = skip_remarks(text)?;
    } else {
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

/// Passes over the comments and processing instructions that a lenient load allows before the
/// declaration. `None` if one does not end.
fn skip_remarks(mut text: &[u8]) -> Option<&[u8]> {
    loop {
        let (rest, closing): (_, &[u8]) = match text {
            [b'<', b'?', b'x', b'm', b'l', next, ..] if next.is_ascii_whitespace() => {
                return Some(text);
            }
            [b'<', b'?', rest @ ..] => (rest, b"?>"),
            [b'<', b'!', b'-', b'-', rest @ ..] => (rest, b"-->"),
            _ => return Some(text),
        };
        text = skip_space(&rest[memmem::find(rest, closing)? + closing.len()..]);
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
