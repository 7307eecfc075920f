//! The character encoding that an HTML page declares.

use encoding_rs::Encoding;

use super::charset::Charset;
use super::labels::charset_named;

/// The encoding in a `meta` element, as browsers read it, since pages are written for them.
///
/// A page that is saved or served is often converted to UTF-8 without a change to that element. So
/// it does not count if the bytes have characters outside ASCII that are all valid UTF-8.
pub(super) fn declared_charset(head: &[u8]) -> Option<Charset> {
    let is_utf8 = !matches!(str::from_utf8(head), Err(error) if error.error_len().is_some());
    if is_utf8 && !head.is_ascii() {
        return None;
    }
    let mut tags = head.split(|&byte| byte == b'<');
    let label = tags.find_map(|tag| {
        tag.get(..4).filter(|name| name.eq_ignore_ascii_case(b"meta"))?;
        let tag = tag.split(|&byte| byte == b'>').next()?;
        let start = tag.windows(7).position(|word| word.eq_ignore_ascii_case(b"charset"))?;
        let value = tag[start + 7..].trim_ascii_start().strip_prefix(b"=")?;
        value.split(|byte| b" \t\r\n\"';/".contains(byte)).find(|word| !word.is_empty())
    })?;
    let charset = charset_named(str::from_utf8(label).ok()?)?;
    match charset {
        // The element could not have been found in such a page.
        Charset::Utf16(_) => None,
        Charset::Ascii | Charset::Iso(..) => Encoding::for_label(label).map(Charset::Legacy),
        _ => Some(charset),
    }
}
