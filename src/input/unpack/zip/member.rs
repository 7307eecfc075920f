//! The data of one member of a zip archive, and the check of what it unpacks to.

use std::cell::Cell;
use std::sync::Arc;

use super::WHAT;
use super::record::{self, Checksum, Packing};
use crate::fault::Result;
use crate::input::bytes::{Seekable, Source, damaged};

/// A member that any thread can open.
pub struct Member {
    pub(super) archive: Arc<Seekable>,
    /// Where its local header is; `None` if `archive` holds just its data.
    pub(super) local_offset: Option<u64>,
    pub packing: Packing,
}

impl Member {
    /// A member whose packed data was copied out of a streamed archive.
    pub fn extracted(data: Seekable, mut packing: Packing, checksum: Checksum) -> Self {
        (packing.packed_size, packing.checksum) = (data.size(), checksum);
        Self { archive: Arc::new(data), local_offset: None, packing }
    }

    pub fn size(&self) -> u64 {
        self.packing.packed_size
    }

    /// The packed bytes.
    pub fn data(&self) -> Result<impl Source> {
        // Reading the data checks the header too.
        let offset = self.data_offset().or_else(|fault| self.archive.check().and(Err(fault)))?;
        Ok(self.archive.section(offset, self.size()))
    }

    fn data_offset(&self) -> Result<u64> {
        let Some(offset) = self.local_offset else {
            return Ok(0);
        };
        let mut fixed = [0; record::LOCAL_SIZE];
        self.archive.look_exactly(&mut fixed, offset, WHAT)?;
        if !fixed.starts_with(record::LOCAL) {
            return Err(damaged(WHAT, "a member is not where the directory says"));
        }
        Ok(offset + record::local_length(&fixed) as u64)
    }
}

/// Passes on the content of a member, and fails at its end if it is not what was packed.
pub struct Checked<'a> {
    content: &'a mut dyn Source,
    expected: &'a Cell<Checksum>,
    crc: crc32fast::Hasher,
    size: u32,
}

impl<'a> Checked<'a> {
    /// In a streamed archive, `expected` may be set only when the packed data ends.
    pub fn new(content: &'a mut dyn Source, expected: &'a Cell<Checksum>) -> Self {
        Self { content, expected, crc: crc32fast::Hasher::new(), size: 0 }
    }
}

impl Source for Checked<'_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        let count = self.content.read(room)?;
        self.crc.update(&room[..count]);
        self.size = self.size.wrapping_add(count as u32);
        if count == 0 {
            let (crc, size) = (self.crc.clone().finalize(), self.size);
            if self.expected.get() != (Checksum { crc, size }) {
                return Err(damaged("the zip member", "its checksum or size is wrong"));
            }
        }
        Ok(count)
    }
}
