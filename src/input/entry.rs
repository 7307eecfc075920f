//! The unit of work that the search hands to a worker.

use std::io::Read;
use std::path::PathBuf;

use super::bytes::Bytes;
use super::origin::Provenance;
use super::unpack::{tar, zip};
use crate::fault::Fault;

pub(crate) type Entries = Box<dyn Iterator<Item = Entry> + Send>;

/// A file, buffer, stream or archive member that is not yet opened, or a failure to find one. It
/// holds no descriptor of its own, so any number of them can wait in a queue.
pub(crate) struct Entry {
    pub(super) provenance: Provenance,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    File(PathBuf, Size),
    Pipe(PathBuf),
    Reader(Box<dyn Read + Send>),
    Buffer(Bytes),
    /// A member that was copied out of a streamed tar archive.
    Extracted(Bytes),
    TarMember(tar::Member),
    ZipMember(zip::Member),
    Failed(Fault),
    /// Nothing to read: a warning of the search, at its place among the entries.
    Warning(Fault),
}

/// The size of a file, as the search saw it.
#[derive(Clone, Copy)]
pub(super) enum Size {
    Exact(u64),
    /// The size of a neighbour.
    Estimated(u64),
}

impl Size {
    pub fn bytes(self) -> u64 {
        let (Self::Exact(bytes) | Self::Estimated(bytes)) = self;
        bytes
    }
}

impl Entry {
    /// About the size before unpacking; `u64::MAX` for a stream.
    pub fn size(&self) -> u64 {
        match &self.kind {
            Kind::File(_, size) => size.bytes(),
            Kind::Pipe(_) | Kind::Reader(_) => u64::MAX,
            Kind::TarMember(member) => member.size(),
            Kind::ZipMember(member) => member.size(),
            Kind::Buffer(bytes) | Kind::Extracted(bytes) => (**bytes).as_ref().len() as u64,
            Kind::Failed(_) | Kind::Warning(_) => 0,
        }
    }
}
