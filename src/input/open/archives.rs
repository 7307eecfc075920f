//! Shows the members of an archive to the visitor.
//!
//! Any worker can read a member of a seekable archive. From a streamed one, a small member is copied
//! out and handed on, so that other threads parse while this one reads; a large one is opened where
//! it stands.

use std::cell::Cell;
use std::iter;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Opener, repeats};
use crate::fault::{Code, Fault, Result};
use crate::input::Context;
use crate::input::bytes::{Bytes, Progress, Seekable, Source, Stream};
use crate::input::entry::{Entries, Entry, Kind};
use crate::input::origin::Provenance;
use crate::input::passed_over::PassedOver;
use crate::input::selection::Choice;
use crate::input::unpack::tar::{self, MemberKind};
use crate::input::unpack::{codec, zip};

/// The size of the largest member that is copied out of a streamed archive.
const LARGEST_EXTRACTED: usize = 1 << 20;

/// Numbers the members of one archive, and chooses those to read.
struct Members {
    archive: Provenance,
    context: Arc<Context>,
    count: u64,
    names: repeats::Names,
    passed_over: PassedOver,
    /// A warning about the last member, which goes before it.
    warning: Option<Entry>,
}

impl Members {
    fn new(archive: Provenance, context: &Arc<Context>) -> Self {
        Self {
            archive,
            context: context.clone(),
            count: 0,
            names: Default::default(),
            passed_over: PassedOver::default(),
            warning: None,
        }
    }

    /// Counts the next member, and describes it if it is to be read.
    fn next(&mut self, path: &[u8], kind: MemberKind) -> Option<Provenance> {
        self.count += 1;
        let choice = match kind {
            MemberKind::NoFile => return None,
            MemberKind::Special => Choice::PassOver(None),
            _ => self.context.selection.member(path, self.archive.scope),
        };
        match choice {
            Choice::Read(scope) => {
                let member = self.archive.member(self.count - 1, path, scope);
                if let Some(warning) = self.names.add(path) {
                    let kind = Kind::Warning(warning);
                    self.warning = Some(Entry { provenance: member.clone(), kind });
                }
                Some(member)
            }
            Choice::PassOver(remedy) => {
                self.context.pass_over(remedy);
                self.passed_over.add(path, remedy);
                None
            }
        }
    }

    fn next_in_zip(&mut self, header: &zip::Header) -> Option<Provenance> {
        let kind = match header {
            _ if header.is_directory() => MemberKind::NoFile,
            _ if header.is_link => MemberKind::Special,
            _ => MemberKind::File,
        };
        self.next(&header.path, kind)
    }

    fn failure(&self, fault: Fault) -> Entry {
        Entry { provenance: self.archive.clone(), kind: Kind::Failed(fault) }
    }

    /// The warning that follows the last member.
    fn end(&mut self) -> Option<Entry> {
        let kind = Kind::Warning(self.passed_over.take_warning()?);
        Some(Entry { provenance: self.archive.clone(), kind })
    }

    /// The entries of an archive that has a list of its members. `describe` gives that of a member.
    fn into_entries<T: 'static>(
        mut self,
        list: impl Iterator<Item = Result<T>> + Send + 'static,
        describe: fn(&mut Self, T) -> Option<Entry>,
    ) -> Entries {
        let mut list = list.fuse();
        let groups = iter::from_fn(move || {
            let entry = match list.next() {
                Some(Ok(member)) => describe(&mut self, member),
                Some(Err(fault)) => Some(self.failure(fault)),
                None => Some(self.end()?),
            };
            Some(self.warning.take().into_iter().chain(entry))
        });
        Box::new(groups.flatten())
    }
}

/// The fault of a tar member whose data is not all of its file.
fn refusal(kind: MemberKind) -> Option<Fault> {
    let message = match kind {
        MemberKind::Sparse => "a sparse tar member cannot be read",
        MemberKind::Continued => "the tar member began in another volume",
        MemberKind::File | MemberKind::Special | MemberKind::NoFile => return None,
    };
    Some(Fault::new(Code::Container, message).and("unpack the archive first"))
}

/// A copy of a member, if it is small and was read without a fault.
fn extract(member: &mut Stream<'_>) -> Option<Bytes> {
    let size = member.peek(LARGEST_EXTRACTED + 1).len();
    let is_small = size <= LARGEST_EXTRACTED && member.is_complete();
    is_small.then(|| Arc::new(member.buffered().to_vec()) as Bytes)
}

pub(super) fn tar_entries(
    index: tar::Index,
    archive: Provenance,
    context: &Arc<Context>,
) -> Entries {
    Members::new(archive, context).into_entries(index, |members, (header, member)| {
        let provenance = members.next(&header.path, header.kind)?;
        let kind = refusal(header.kind).map_or(Kind::TarMember(member), Kind::Failed);
        Some(Entry { provenance, kind })
    })
}

pub(super) fn zip_entries(
    directory: zip::Directory,
    archive: Provenance,
    context: &Arc<Context>,
) -> Entries {
    Members::new(archive, context).into_entries(directory, |members, (header, member)| {
        Some(Entry { provenance: members.next_in_zip(&header)?, kind: Kind::ZipMember(member) })
    })
}

impl Opener<'_> {
    fn pass_on(&mut self, warning: Option<Entry>) -> ControlFlow<()> {
        warning.map_or(ControlFlow::Continue(()), |entry| self.visitor.later(entry))
    }

    /// An error is the archive's own; those of members go to the visitor.
    pub(super) fn streamed_tar(
        &mut self,
        archive: Provenance,
        stream: &mut Stream<'_>,
    ) -> Result<ControlFlow<()>> {
        let mut members = Members::new(archive, self.context);
        while let Some(tar::Header { path, size, kind }) = tar::next_header(stream)? {
            let flow = tar::with_data(stream, size, |data| {
                let member = members.next(&path, kind);
                self.pass_on(members.warning.take())?;
                match (member, refusal(kind)) {
                    (None, _) => ControlFlow::Continue(()),
                    (Some(provenance), Some(fault)) => self.fail(provenance, fault),
                    (Some(provenance), None) => self.streamed_tar_member(provenance, data),
                }
            })?;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(self.pass_on(members.end()))
    }

    fn streamed_tar_member(
        &mut self,
        provenance: Provenance,
        data: &mut dyn Source,
    ) -> ControlFlow<()> {
        self.with_stream(data, |opener, mut data| match extract(&mut data) {
            Some(bytes) => opener.visitor.later(Entry { provenance, kind: Kind::Extracted(bytes) }),
            None => opener.stream(provenance, data),
        })
    }

    /// An error is the archive's own; those of members go to the visitor.
    pub(super) fn streamed_zip(
        &mut self,
        archive: Provenance,
        stream: &mut Stream<'_>,
    ) -> Result<ControlFlow<()>> {
        let mut members = Members::new(archive, self.context);
        let mut reader = zip::Reader::default();
        while let Some(header) = reader.next_header(stream)? {
            let (packing, checksum) = (header.packing, Cell::new(header.packing.checksum));
            let mut data = zip::Data::new(stream, &packing, &checksum);
            if let Some(provenance) = members.next_in_zip(&header) {
                let flow = self.with_stream(&mut data, |opener, mut data| {
                    opener.pass_on(members.warning.take())?;
                    let Some(bytes) = extract(&mut data) else {
                        return opener.unzip(provenance, data, &packing, &checksum);
                    };
                    let data = Seekable::memory(bytes, Progress::new(opener.context, 0));
                    let member = zip::Member::extracted(data, packing, checksum.get());
                    opener.visitor.later(Entry { provenance, kind: Kind::ZipMember(member) })
                });
                if flow.is_break() {
                    return Ok(flow);
                }
            }
            data.skip_rest()?;
        }
        Ok(self.pass_on(members.end()))
    }

    pub(super) fn zip_member(
        &mut self,
        provenance: Provenance,
        member: &zip::Member,
    ) -> ControlFlow<()> {
        let checksum = Cell::new(member.packing.checksum);
        match member.data() {
            Ok(mut data) => self.with_stream(&mut data, |opener, data| {
                opener.unzip(provenance, data, &member.packing, &checksum)
            }),
            Err(fault) => self.fail(provenance, fault),
        }
    }

    fn unzip(
        &mut self,
        provenance: Provenance,
        mut data: Stream<'_>,
        packing: &zip::Packing,
        expected: &Cell<zip::Checksum>,
    ) -> ControlFlow<()> {
        let content: &mut dyn Source = match packing.codec() {
            Ok(Some(codec)) => &mut codec::Decompressor::new(&mut data, codec, self.context),
            Ok(None) => &mut data,
            Err(fault) => return self.fail(provenance, fault),
        };
        self.source(provenance, &mut zip::Checked::new(content, expected))
    }
}
