//! Cuts one token from the start of a text, with quick-xml.

use quick_xml::errors::{Error, SyntaxError};
use quick_xml::events::{BytesText, Event};

use crate::fault::Result;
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
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().allow_unmatched_ends = true;
    let event = reader.read_event();
    let length = reader.buffer_position() as usize;
    match event {
        Ok(event) => Ok(Some((event, &text[..length]))),
        Err(Error::Syntax(SyntaxError::InvalidBangMarkup)) if text == "<!" => Ok(None),
        Err(Error::Syntax(SyntaxError::UnclosedTag)) if text == "<" => Ok(None),
        Err(Error::Syntax(_)) if length >= text.len() => Ok(None),
        Err(Error::Syntax(_)) => Err(ill_formed(
            "this is not a well-formed comment, CDATA section, DOCTYPE or processing instruction",
        )),
        Err(error) => Err(ill_formed(error.to_string())),
    }
}

/// How much of `text` its first token takes up, whole and well-formed or not.
pub(crate) fn token_length(text: &str) -> usize {
    let mut reader = quick_xml::Reader::from_str(text);
    let _ = reader.read_event();
    reader.buffer_position() as usize
}
