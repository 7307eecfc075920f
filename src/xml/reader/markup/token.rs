//! Cuts one token from the start of a text, with quick-xml.

use quick_xml::errors::{Error, SyntaxError};
use quick_xml::events::{BytesText, Event};

use crate::fault::{Fault, Quoted, Result};
use crate::xml::ill_formed;

/// The first token of `text` and its source, or `None` if it is cut off. The text may not begin
/// with a `&`.
pub(super) fn token(text: &str, is_last: bool) -> Result<Option<(Event<'_>, &str)>> {
    // quick-xml would drop a leading U+FEFF, and would check the UTF-8 a second time.
    if !text.starts_with('<') {
        let end = memchr::memchr2(b'<', b'&', text.as_bytes()).or(is_last.then_some(text.len()));
        let raw = end.filter(|&end| end > 0).map(|end| &text[..end]);
        return Ok(raw.map(|raw| (Event::Text(BytesText::from_escaped(raw)), raw)));
    }
    let reach = reach(text);
    let mut reader = quick_xml::Reader::from_str(reach);
    reader.config_mut().allow_unmatched_ends = true;
    let event = reader.read_event();
    let length = reader.buffer_position() as usize;
    match event {
        Ok(event) => Ok(Some((event, &text[..length]))),
        Err(_) if reach.len() < text.len() => Err(unclosed_tag(reach)),
        Err(_) if is_last && has_stray_quote(reach) => Err(unclosed_tag(reach)),
        Err(Error::Syntax(SyntaxError::InvalidBangMarkup)) if text == "<!" => Ok(None),
        Err(Error::Syntax(SyntaxError::UnclosedTag)) if text == "<" => Ok(None),
        Err(Error::Syntax(_)) if length >= text.len() => Ok(None),
        Err(Error::Syntax(_)) => Err(ill_formed(
            "this is not a well-formed comment, CDATA section, DOCTYPE or processing instruction",
        )),
        Err(error) => Err(ill_formed(error.to_string())),
    }
}

fn is_tag(text: &str) -> bool {
    text.strip_prefix('<').is_some_and(|rest| !rest.starts_with(['!', '?']))
}

/// The part of `text` that its first token can take up. No tag holds a `<`, even in quotes, but
/// quick-xml would follow a stray quote to the end of the input.
fn reach(text: &str) -> &str {
    let next_tag = is_tag(text).then(|| memchr::memchr(b'<', &text.as_bytes()[1..])).flatten();
    next_tag.map_or(text, |at| &text[..=at])
}

/// Whether a quote that opens a value follows no `=`, which being cut off does not explain.
fn has_stray_quote(tag: &str) -> bool {
    let mut rest = if is_tag(tag) { tag } else { "" };
    while let Some(at) = rest.find(['"', '\'']) {
        if !rest[..at].trim_end().ends_with('=') {
            return true;
        }
        rest = rest[at + 1..].split_once(&rest[at..=at]).map_or("", |(_, after)| after);
    }
    false
}

#[cold]
fn unclosed_tag(tag: &str) -> Fault {
    let start = Quoted(tag.lines().next().unwrap_or_default());
    let cause = match tag.trim_end() {
        "<" => return ill_formed("a '<' begins no tag; write it as &lt;"),
        _ if has_stray_quote(tag) => "it has a stray quote, or lacks one",
        _ if tag.contains(['"', '\'']) => "it lacks a quote or '>', or a value holds '<' for &lt;",
        _ => "it lacks a '>', or text holds '<' for &lt;",
    };
    ill_formed(format!("the tag that begins {start} is not closed: {cause}"))
}

/// How much of `text` its first token takes up, whole and well-formed or not.
pub(crate) fn token_length(text: &str) -> usize {
    let mut reader = quick_xml::Reader::from_str(reach(text));
    let _ = reader.read_event();
    reader.buffer_position() as usize
}
