//! Unpacks one member of a zip archive and checks it.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::WHAT;
use super::record::{self, Packing, Summary};
use crate::fault::{Code, Fault, Result};
use crate::input::codec::{Codec, Decompressor};
use crate::input::open::Opener;
use crate::input::place::Place;
use crate::input::stored::Stored;
use crate::input::stream::{Source, Stream, damaged};

/// A member that any thread can open.
pub(crate) struct Member {
    pub(super) stored: Arc<Stored>,
    /// Where its local header is; `None` if `stored` holds just its data.
    pub(super) local_offset: Option<u64>,
    pub(super) packing: Packing,
}

impl Member {
    pub fn size(&self) -> u64 {
        self.packing.packed_size
    }

    fn data_offset(&self) -> Result<u64> {
        let Some(offset) = self.local_offset else {
            return Ok(0);
        };
        let mut fixed = [0; record::LOCAL_SIZE];
        self.stored.read_exactly(&mut fixed, offset, WHAT)?;
        if !fixed.starts_with(record::LOCAL) {
            return Err(damaged(WHAT, "a member is not where the directory says"));
        }
        Ok(offset + record::local_length(&fixed) as u64)
    }
}

/// `None` for a member that is stored as it is.
fn codec(packing: &Packing) -> Result<Option<Codec>> {
    let message = match packing.method {
        _ if packing.is_encrypted() => "the zip member is encrypted".to_owned(),
        0 => return Ok(None),
        8 => return Ok(Some(Codec::Deflate)),
        12 => return Ok(Some(Codec::Bzip2)),
        93 => return Ok(Some(Codec::Zstd)),
        95 => return Ok(Some(Codec::Xz)),
        9 => "the zip member is compressed with Deflate64".to_owned(),
        14 => "the zip member is compressed with LZMA".to_owned(),
        other => format!("the zip member is compressed with method {other}"),
    };
    let fault = Fault::new(Code::Container, message + ", which cannot be read");
    Err(fault.and("unpack the archive first"))
}

impl Opener<'_> {
    pub fn zip_member(&mut self, place: Place, member: &Member) -> ControlFlow<()> {
        let mut data = match member.data_offset() {
            Ok(offset) => member.stored.section(offset, member.size()),
            Err(fault) => return self.fail(place, fault),
        };
        let summary = Cell::new(member.packing.summary);
        self.with_stream(&mut data, |opener, data| {
            opener.unzip(place, data, &member.packing, &summary)
        })
    }

    /// `expected` need not be right before `data` has ended.
    pub(super) fn unzip(
        &mut self,
        place: Place,
        mut data: Stream<'_>,
        packing: &Packing,
        expected: &Cell<Summary>,
    ) -> ControlFlow<()> {
        let memory_limit = self.context.options.limits.decoder_memory;
        let content: &mut dyn Source = match codec(packing) {
            Ok(Some(codec)) => &mut Decompressor::new(&mut data, codec, memory_limit),
            Ok(None) => &mut data,
            Err(fault) => return self.fail(place, fault),
        };
        let mut checked = Checked { content, expected, crc: crc32fast::Hasher::new(), size: 0 };
        self.source(place, &mut checked)
    }
}

struct Checked<'a> {
    content: &'a mut dyn Source,
    expected: &'a Cell<Summary>,
    crc: crc32fast::Hasher,
    size: u32,
}

impl Source for Checked<'_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        let count = self.content.read(room)?;
        self.crc.update(&room[..count]);
        self.size = self.size.wrapping_add(count as u32);
        if count == 0 {
            let (crc, size) = (self.crc.clone().finalize(), self.size);
            if self.expected.get() != (Summary { crc, size }) {
                return Err(damaged("the zip member", "its checksum or size is wrong"));
            }
        }
        Ok(count)
    }
}
