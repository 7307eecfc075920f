//! Reads a tag as browsers do: names in any case, and values with or without quotes.

use memchr::memchr;

pub(super) struct Tag<'a> {
    pub name: &'a [u8],
    /// Names, and values as they are written.
    pub attributes: Vec<(&'a [u8], &'a [u8])>,
    pub is_end: bool,
    /// It ends in `/>`.
    pub is_empty: bool,
    pub length: usize,
}

pub(super) fn starts_in_any_case(text: &[u8], start: &str) -> bool {
    text.get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(start.as_bytes()))
}

pub(super) fn ends_name(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'/' | b'>')
}

/// The prefix, which may be empty, and the local name.
pub(super) fn split_name(name: &[u8]) -> (&[u8], &[u8]) {
    memchr(b':', name).map_or((&[], name), |colon| (&name[..colon], &name[colon + 1..]))
}

/// Whether `bytes` start with a tag, rather than with a `<` that is text.
pub(super) fn begins(bytes: &[u8]) -> bool {
    let name = bytes.strip_prefix(b"</").or(bytes.strip_prefix(b"<")).unwrap_or_default();
    matches!(name.first(), Some(b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80..))
}

/// Whether `bytes` start with the end tag of `name`.
pub(super) fn is_end_of(name: &str, bytes: &[u8]) -> bool {
    bytes.strip_prefix(b"</").is_some_and(|rest| {
        starts_in_any_case(rest, name) && rest.get(name.len()).is_some_and(ends_name)
    })
}

/// Whether `bytes` start with a start tag whose local name is `RDF`.
pub(super) fn may_be_rdf_root(bytes: &[u8]) -> bool {
    let end = bytes.iter().position(ends_name).filter(|_| begins(bytes));
    end.is_some_and(|end| split_name(&bytes[1..end]).1 == b"RDF")
}

/// Takes the bytes before the first that `ends` them. `None` if there is no such byte.
fn take_until<'a>(bytes: &mut &'a [u8], ends: impl Fn(&u8) -> bool) -> Option<&'a [u8]> {
    bytes.split_off(..bytes.iter().position(ends)?)
}

impl<'a> Tag<'a> {
    /// Reads the tag that [`begins`] `bytes`. `None` if it goes on beyond them.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let is_end = bytes.starts_with(b"</");
        let mut rest = &bytes[1 + usize::from(is_end)..];
        let name = take_until(&mut rest, ends_name)?;
        let mut attributes = Vec::new();
        loop {
            let gap = take_until(&mut rest, |byte| !byte.is_ascii_whitespace() && *byte != b'/')?;
            if rest[0] == b'>' {
                let (is_empty, length) = (gap.ends_with(b"/"), bytes.len() - rest.len() + 1);
                return Some(Self { name, attributes, is_end, is_empty, length });
            }
            let key = take_until(&mut rest, |byte| ends_name(byte) || *byte == b'=')?;
            let Some(written) = rest.trim_ascii_start().strip_prefix(b"=") else {
                continue;
            };
            rest = written.trim_ascii_start();
            let value = match rest {
                [quote @ (b'"' | b'\''), quoted @ ..] => {
                    let end = memchr(*quote, quoted)?;
                    rest = &quoted[end + 1..];
                    &quoted[..end]
                }
                _ => take_until(&mut rest, |byte| byte.is_ascii_whitespace() || *byte == b'>')?,
            };
            attributes.push((key, value));
        }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.as_bytes())
    }

    pub fn attribute(&self, name: &str) -> Option<&'a [u8]> {
        let mut all = self.attributes.iter();
        all.find(|(key, _)| key.eq_ignore_ascii_case(name.as_bytes())).map(|&(_, value)| value)
    }
}
