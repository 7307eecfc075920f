//! The character classes of XML 1.0, fifth edition, its rule for line ends, and what XML 1.1
//! changes about them.

const NEXT_LINE: char = '\u{85}';
const LINE_SEPARATOR: char = '\u{2028}';

/// The version of XML. Any `1.x` other than 1.1 is read as 1.0, as the specification asks.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Version {
    #[default]
    V1_0,
    V1_1,
}

impl Version {
    pub fn allows_reference_to(self, c: char) -> bool {
        is_char(c) || (self == Self::V1_1 && matches!(c, '\u{1}'..' '))
    }

    /// Whether the character is white space once line ends are normalised.
    pub fn is_space(self, c: char) -> bool {
        u8::try_from(c).is_ok_and(is_space)
            || (self == Self::V1_1 && matches!(c, NEXT_LINE | LINE_SEPARATOR))
    }
}

/// Whether XML 1.1 allows only a reference to a character that XML 1.0 allows as it is.
pub(super) fn is_restricted_in_1_1(c: char) -> bool {
    matches!(c, '\u{7F}'..='\u{9F}') && c != NEXT_LINE
}

/// The text with all line ends of XML 1.1 turned into LF, if it has any that XML 1.0 lacks.
pub(super) fn with_line_feeds_of_1_1(text: &str) -> Option<String> {
    text.contains([NEXT_LINE, LINE_SEPARATOR]).then(|| {
        let single = text.replace("\r\n", "\n").replace("\r\u{85}", "\n");
        single.replace(['\r', NEXT_LINE, LINE_SEPARATOR], "\n")
    })
}

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// Whether the text is all white space.
#[inline]
pub(crate) fn is_blank(text: &str) -> bool {
    text.bytes().all(is_space)
}

#[inline]
pub(super) fn trim_start(text: &str) -> &str {
    &text[text.bytes().take_while(|&byte| is_space(byte)).count()..]
}

/// Production 2, `Char`.
pub(crate) fn is_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// Production 4, `NameStartChar`, without the colon.
pub(crate) fn is_name_start(c: char) -> bool {
    matches!(c,
        'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

/// Production 4a, `NameChar`, without the colon.
pub(crate) fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

const ASCII_NAME_CHARS: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// Whether the text is a name without a colon.
#[inline]
pub(crate) fn is_ncname(text: &str) -> bool {
    // Without an early exit the loop has no branch that depends on the text.
    if text.bytes().fold(true, |all, byte| all & ASCII_NAME_CHARS[usize::from(byte)]) {
        return text.bytes().next().is_some_and(|first| first >= b'A');
    }
    let mut chars = text.chars();
    chars.next().is_some_and(is_name_start) && chars.all(is_name_char)
}

/// Whether the text is a name with at most one prefix.
pub(crate) fn is_qname(text: &str) -> bool {
    match text.split_once(':') {
        Some((prefix, local)) => is_ncname(prefix) && is_ncname(local),
        None => is_ncname(text),
    }
}

/// The text with each CRLF and each lone CR turned into LF.
pub(super) fn with_line_feeds<'a>(text: &'a str, scratch: &'a mut String) -> &'a str {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    scratch.clear();
    push_with_line_feeds(text, scratch);
    scratch
}

/// Appends what [`with_line_feeds`] gives.
pub(super) fn push_with_line_feeds(text: &str, out: &mut String) {
    let mut copied = 0;
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        out.push_str(&text[copied..at]);
        copied = at + 1;
        if !text[copied..].starts_with('\n') {
            out.push('\n');
        }
    }
    out.push_str(&text[copied..]);
}

/// The position of the first `]]>`.
pub(super) fn find_cdata_end(text: &str) -> Option<usize> {
    let mut brackets = memchr::memchr_iter(b'>', text.as_bytes());
    brackets.find(|&at| text[..at].ends_with("]]")).map(|at| at - 2)
}
