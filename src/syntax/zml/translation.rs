//! The XML that ZML stands for, with the place in the ZML that each part comes from.

use std::collections::VecDeque;

#[derive(Default)]
pub(crate) struct Translation {
    /// What is not consumed yet.
    bytes: Vec<u8>,
    /// Of `bytes`. A document's XML starts at the offset that it has in the ZML.
    offset: u64,
    /// In order, on both sides. The first covers the start of `bytes`.
    marks: VecDeque<Mark>,
    /// Where the root's namespace declarations are still to be inserted. Nothing is read until then.
    hole: Option<usize>,
}

/// From `xml` on, `length` bytes are those at `zml`. What follows them comes from their end.
struct Mark {
    xml: u64,
    zml: u64,
    length: u64,
}

impl Translation {
    /// The XML that can be read, and its offset.
    pub fn ready(&self) -> (&[u8], u64) {
        (if self.hole.is_some() { &[] } else { &self.bytes }, self.offset)
    }

    pub fn consume(&mut self, length: usize) {
        self.bytes.drain(..length);
        self.offset += length as u64;
        while self.marks.get(1).is_some_and(|next| next.xml <= self.offset) {
            self.marks.pop_front();
        }
    }

    /// The offset in the ZML for one in the XML.
    pub fn source_of(&self, xml: u64) -> Option<u64> {
        let later = self.marks.partition_point(|mark| mark.xml <= xml);
        let mark = self.marks.get(later.saturating_sub(1))?;
        Some(mark.zml + xml.saturating_sub(mark.xml).min(mark.length))
    }

    /// The least that [`Self::source_of`] can still give.
    pub fn earliest_source(&self) -> Option<u64> {
        self.marks.front().map(|mark| mark.zml)
    }

    /// Adds bytes that stand at `zml` in the source.
    pub(super) fn copy(&mut self, bytes: &[u8], zml: u64) {
        if self.marks.is_empty() {
            self.offset = zml;
        }
        let xml = self.offset + self.bytes.len() as u64;
        self.marks.push_back(Mark { xml, zml, length: bytes.len() as u64 });
        self.bytes.extend_from_slice(bytes);
    }

    /// What is pushed next comes from `zml`.
    pub(super) fn mark(&mut self, zml: u64) {
        self.copy(&[], zml);
    }

    pub(super) fn push<const N: usize>(&mut self, parts: [&str; N]) {
        parts.iter().for_each(|part| self.bytes.extend_from_slice(part.as_bytes()));
    }

    /// All that is not consumed, ready or not.
    pub(super) fn unread(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn leave_hole(&mut self) {
        self.hole = Some(self.bytes.len());
    }

    pub(super) fn fill_hole(&mut self, bytes: &[u8]) {
        let Some(hole) = self.hole.take() else {
            return;
        };
        self.bytes.splice(hole..hole, bytes.iter().copied());
        let later = self.marks.iter_mut().filter(|mark| mark.xml > self.offset + hole as u64);
        later.for_each(|mark| mark.xml += bytes.len() as u64);
    }
}
