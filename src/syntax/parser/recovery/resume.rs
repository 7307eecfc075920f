//! Finds the next top-level element after ill-formed XML.
//!
//! It follows tags by their names alone and forgives everything. The broken element ends at its own
//! end tag, at the end tag of the root, or where its next sibling plainly begins.

use memchr::{memchr, memchr2, memmem};
use xxhash_rust::xxh3::xxh3_64;

use crate::xml::is_space;

/// A tag is not looked at beyond this many bytes.
const LONGEST_TAG: usize = 4 << 10;
/// Deeper elements are not followed, which bounds the search for each end tag.
const DEEPEST: usize = 256;

pub(in crate::syntax::parser) struct Resumption {
    /// Hashes of names.
    root: u64,
    /// The elements that are open inside the root.
    open: Vec<u64>,
    /// What ends the comment or CDATA section that is open.
    awaited: Option<&'static [u8]>,
    /// Nothing has been passed over yet, so the next token is the faulty one.
    is_at_fault: bool,
}

enum Tag {
    Start {
        name: u64,
        is_empty: bool,
        has_about: bool,
    },
    End {
        name: u64,
    },
    /// Opens text that ends with these bytes.
    Opening(&'static [u8]),
    Other,
    CutOff,
}

/// Says what the `<` at the start of `bytes` begins.
fn tag(bytes: &[u8], last: bool) -> Tag {
    let inside = &bytes[1..bytes.len().min(LONGEST_TAG)];
    let end = memchr2(b'<', b'>', inside);
    let inside = &inside[..end.unwrap_or(inside.len())];
    let name = |text: &[u8]| {
        xxh3_64(text.split(|&byte| is_space(byte) || byte == b'/').next().unwrap_or(text))
    };
    match inside {
        [b'!', b'-', b'-', ..] => Tag::Opening(b"-->"),
        _ if inside.starts_with(b"![CDATA[") => Tag::Opening(b"]]>"),
        _ if end.is_none() && bytes.len() < LONGEST_TAG && !last => Tag::CutOff,
        [b'/', rest @ ..] => Tag::End { name: name(rest) },
        [b'A'..=b'Z' | b'a'..=b'z' | b'_' | 0x80.., ..] => Tag::Start {
            name: name(inside),
            is_empty: inside.ends_with(b"/"),
            has_about: memmem::find(inside, b":about=").is_some(),
        },
        _ => Tag::Other,
    }
}

impl Resumption {
    /// `names` are those of the open elements, from the root on.
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut names = names.map(|name| xxh3_64(name.as_bytes()));
        let root = names.next().unwrap_or_default();
        Self { root, open: names.take(DEEPEST).collect(), awaited: None, is_at_fault: true }
    }

    /// Returns how many bytes to pass over, and whether reading resumes after them. `last` says
    /// that the stream ends with `bytes`.
    pub fn pass(&mut self, bytes: &[u8], last: bool) -> (usize, bool) {
        self.is_at_fault &= bytes.first().is_none_or(|&byte| byte == b'<');
        let mut at = 0;
        loop {
            if let Some(awaited) = self.awaited {
                match memmem::find(&bytes[at..], awaited) {
                    Some(distance) => (at, self.awaited) = (at + distance, None),
                    None if last => return (bytes.len(), true),
                    None => return (bytes.len().saturating_sub(2).max(at), false),
                }
            }
            let Some(distance) = memchr(b'<', &bytes[at..]) else {
                return (bytes.len(), last);
            };
            at += distance;
            match tag(&bytes[at..], last) {
                Tag::CutOff => return (at, false),
                tag if self.resumes_at(&tag) => return (at, true),
                Tag::Start { name, is_empty: false, .. } if self.open.len() < DEEPEST => {
                    self.open.push(name);
                }
                Tag::End { name } => {
                    let depth = self.open.iter().rposition(|&open| open == name);
                    self.open.truncate(depth.unwrap_or(DEEPEST));
                }
                Tag::Opening(awaited) => self.awaited = Some(awaited),
                Tag::Start { .. } | Tag::Other => {}
            }
            (at, self.is_at_fault) = (at + 1, false);
        }
    }

    fn resumes_at(&self, tag: &Tag) -> bool {
        match (tag, &self.open[..]) {
            (Tag::End { name }, open) => {
                *name == self.root && !open.contains(name) && !(self.is_at_fault && open.is_empty())
            }
            _ if self.is_at_fault => false,
            (Tag::Start { .. }, []) => true,
            // A property cannot have `rdf:about`, so the end tag before this one was mistyped.
            (Tag::Start { name, has_about, .. }, [broken]) => *has_about || name == broken,
            _ => false,
        }
    }
}
