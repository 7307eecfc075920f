//! Passes over the text between concatenated documents.

use memchr::{memchr, memmem};

use crate::xml::{is_qname, is_space};

/// A tag is not looked at beyond this many bytes.
const LONGEST_NAME: usize = 256;

/// What the text before the next document is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::syntax::parser) enum Gap {
    /// Text, comments and processing instructions. Any other markup begins a document.
    Text,
    /// The inside of a comment.
    Comment,
    /// The rest of a failed document, which ends at an XML declaration or an `RDF` start tag.
    Failed,
    /// The same with its own root still to come.
    FailedProlog,
}

enum Markup {
    Declaration,
    Comment,
    Root,
    Other,
    Text,
    CutOff,
}

/// Says what the `<` at the start of `bytes` begins.
fn markup(bytes: &[u8]) -> Markup {
    let is_cut = |whole: &[u8]| bytes.len() < whole.len() && whole.starts_with(bytes);
    match bytes {
        [_, b'?', b'x', b'm', b'l', next, ..] if is_space(*next) => Markup::Declaration,
        [_, b'!', b'-', b'-', ..] => Markup::Comment,
        _ if bytes.starts_with(b"<!DOCTYPE") => Markup::Other,
        _ if is_cut(b"<?xml ") || is_cut(b"<!--") || is_cut(b"<!DOCTYPE") => Markup::CutOff,
        _ => {
            let is_end_tag = bytes[1] == b'/';
            let tag = &bytes[1 + usize::from(is_end_tag)..bytes.len().min(LONGEST_NAME)];
            let end = tag.iter().position(|&byte| is_space(byte) || b"<>/".contains(&byte));
            let name = str::from_utf8(&tag[..end.unwrap_or(tag.len())]).unwrap_or_default();
            match end.map(|end| &tag[end..]) {
                None | Some(b"/") if bytes.len() < LONGEST_NAME => Markup::CutOff,
                None | Some([b'<', ..] | [b'/', ..=b'=' | b'?'..=0xFF, ..]) => Markup::Text,
                _ if !is_qname(name) => Markup::Text,
                _ if !is_end_tag && name.rsplit(':').next() == Some("RDF") => Markup::Root,
                _ => Markup::Other,
            }
        }
    }
}

impl Gap {
    /// Returns how many bytes belong to the gap, and whether a document begins after them. `last`
    /// says that the stream ends with `bytes`.
    pub fn pass(&mut self, bytes: &[u8], last: bool) -> (usize, bool) {
        let mut at = 0;
        loop {
            if *self == Self::Comment {
                let Some(end) = memmem::find(&bytes[at..], b"-->") else {
                    return (bytes.len().saturating_sub(2).max(at), false);
                };
                (at, *self) = (at + end + 3, Self::Text);
            }
            let Some(distance) = memchr(b'<', &bytes[at..]) else {
                return (bytes.len(), false);
            };
            at += distance;
            match (markup(&bytes[at..]), *self) {
                (Markup::CutOff, _) => return (at, last && *self == Self::Text),
                (Markup::Declaration, _) | (Markup::Root, Self::Failed) => return (at, true),
                (Markup::Root | Markup::Other, Self::Text) => return (at, true),
                (Markup::Root, _) => *self = Self::Failed,
                (Markup::Comment, Self::Text) => (at, *self) = (at + 3, Self::Comment),
                _ => {}
            }
            at += 1;
        }
    }
}

/// Guesses where a document ends or begins in text that starts at an unknown place.
pub(in crate::syntax::parser) fn guess(bytes: &[u8]) -> Option<usize> {
    let is_end_tag = |&at: &usize| {
        let start = bytes[..at].iter().rev().take(LONGEST_NAME).position(|&byte| byte == b'<');
        start.is_some_and(|back| bytes[at - back] == b'/') && matches!(bytes[at - 1], b':' | b'/')
    };
    let root_end = memmem::find_iter(bytes, b"RDF>").find(is_end_tag).map(|at| at + 4);
    // The root of embedded RDF is followed by the rest of its host.
    let begins_document = |&at: &usize| {
        let next = memchr(b'<', &bytes[at..]);
        next.is_none_or(|next| !bytes[at + next..].starts_with(b"</"))
    };
    root_end.filter(begins_document).or_else(|| memmem::find(bytes, b"<?xml "))
}
