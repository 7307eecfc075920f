//! Lists the members of a seekable tar by jumping from header to header, so that the workers can
//! read their data.

use std::sync::Arc;

use super::header::{Header, next_header};
use super::{WHAT, padding};
use crate::fault::Result;
use crate::input::bytes::{Seekable, Source, Stream, cut_off};

pub struct Index {
    archive: Arc<Seekable>,
    /// The offset of the next header; `None` after the end or a fault.
    next: Option<u64>,
    buffer: Vec<u8>,
}

/// The data of a member, which any thread can read.
pub struct Member {
    archive: Arc<Seekable>,
    offset: u64,
    size: u64,
}

impl Index {
    pub fn new(archive: Seekable) -> Self {
        Self { archive: Arc::new(archive), next: Some(0), buffer: Vec::new() }
    }

    fn read_at(&mut self, offset: u64) -> Result<Option<(Header, Member)>> {
        if offset > self.archive.size() {
            return Err(cut_off(WHAT));
        }
        let mut section = self.archive.look_from(offset);
        // A buffer that a long header has enlarged would read far ahead for every later one.
        self.buffer.clear();
        let mut stream = Stream::new(&mut section, &mut self.buffer);
        let Some(header) = next_header(&mut stream)? else {
            return Ok(None);
        };
        let unused = stream.buffered().len() as u64;
        let (offset, size) = (section.offset() - unused, header.size);
        self.next = Some(offset.saturating_add(size).saturating_add(padding(size)));
        Ok(Some((header, Member { archive: self.archive.clone(), offset, size })))
    }
}

impl Iterator for Index {
    type Item = Result<(Header, Member)>;

    fn next(&mut self) -> Option<Self::Item> {
        let offset = self.next.take()?;
        match self.read_at(offset) {
            // Reading the member's data checks its header too.
            Ok(Some(listed)) => Some(Ok(listed)),
            end => self.archive.check().and(end).transpose(),
        }
    }
}

impl Member {
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The data, and then a fault if the archive ends within it.
    pub fn data(&self) -> impl Source {
        self.archive.section(self.offset, self.size).required(WHAT)
    }
}
