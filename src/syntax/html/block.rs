//! Finds the end of a block of RDF, by counting the tags that have the name of its root.
//!
//! Whether the block is well-formed is for the XML reader to say.

use memchr::{memchr, memchr3, memmem};

use super::tag::ends_name;

/// The markup that can hide tags, with what ends it.
const SECTIONS: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?", b"?>")];

pub(super) struct Block {
    name: Box<[u8]>,
    /// The open elements of that name.
    depth: usize,
    /// The offset up to which tags are counted.
    scanned: u64,
    has_ended: bool,
}

impl Block {
    /// The block's start tag is at `offset`.
    pub fn new(name: &[u8], offset: u64) -> Self {
        Self { name: name.into(), depth: 0, scanned: offset, has_ended: false }
    }

    /// How many of `bytes`, which start at `offset`, are the rest of the block. `None` if it does
    /// not end in them.
    pub fn rest(&mut self, bytes: &[u8], offset: u64) -> Option<usize> {
        self.scanned = self.scanned.max(offset);
        while !self.has_ended {
            let rest = bytes.get((self.scanned - offset) as usize..)?;
            self.scanned += self.token(rest)? as u64;
        }
        Some((self.scanned - offset) as usize)
    }

    /// The length of the text or markup that `bytes` start with.
    fn token(&mut self, bytes: &[u8]) -> Option<usize> {
        if *bytes.first()? != b'<' {
            return Some(memchr(b'<', bytes).unwrap_or(bytes.len()));
        }
        if let Some((start, end)) = SECTIONS.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Some(start.len() + memmem::find(&bytes[start.len()..], end)? + end.len());
        }
        let tag = &bytes[..tag_length(bytes)?];
        let is_end = tag[1] == b'/';
        let after_name = tag[1 + usize::from(is_end)..].strip_prefix(&*self.name);
        if after_name.and_then(<[u8]>::first).is_some_and(ends_name) {
            let is_start = !is_end && !tag.ends_with(b"/>");
            self.depth = (self.depth + usize::from(is_start)).saturating_sub(usize::from(is_end));
            self.has_ended = self.depth == 0;
        }
        Some(tag.len())
    }
}

fn tag_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr3(b'>', b'"', b'\'', &bytes[at..])? + 1;
        match bytes[at - 1] {
            b'>' => return Some(at),
            quote => at += memchr(quote, &bytes[at..])? + 1,
        }
    }
}
