//! A document that is read at any offset, and not as text: an HDT file.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::Context;
use super::bytes::{Progress, Seekable, Stream};
use super::names;
use super::origin::Provenance;
use super::text::{SMALL, sniff};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::format::{Family, Format};
use crate::hdt::{CONTAINER, COOKIE, Part};

/// Whether the document that starts with `head` is read as HDT.
pub(super) fn is_hdt(head: &[u8], provenance: &Provenance) -> bool {
    if provenance.scope.format != Format::Auto {
        return provenance.scope.format.family() == Family::Hdt;
    }
    // A file that is damaged or cut off within its cookie must not pass for text.
    let has_container = || match head.get(COOKIE.len()..) {
        Some([part, rest @ ..]) => {
            *part == Part::Global as u8 && rest.starts_with(CONTAINER.as_bytes())
        }
        _ => false,
    };
    let is_named = || provenance.is_named_as_hdt();
    // A file with a damaged start must not pass for text, although its header is N-Triples.
    let is_binary = || {
        let head = sniff::head(head);
        (head.contains(&0) || memchr::memmem::find(head, COOKIE.as_bytes()).is_some())
            && !sniff::has_signature(head)
    };
    head.starts_with(COOKIE.as_bytes())
        || has_container()
        || (is_named() && (COOKIE.as_bytes().starts_with(head) || is_binary()))
}

/// A warning if this is an HDT file of hdtc, which keeps the graph names of `a.hdt` in `a.hdt.graphs`.
pub(super) fn warn_of_graph_names(path: &Path) -> Option<Fault> {
    if !names::is_hdt(path.as_os_str().as_encoded_bytes()) {
        return None;
    }
    let mut sidecar = path.to_owned();
    while sidecar.extension().is_some_and(|it| names::is_compression(it.as_encoded_bytes())) {
        sidecar.set_extension("");
    }
    sidecar.as_mut_os_string().push(".graphs");
    let name = Some(&*sidecar).filter(|it| it.is_file())?.file_name()?.to_string_lossy();
    let message = format!("its graph names, which are in {}, are not read", Quoted(&name));
    Some(Fault::new(Code::Suspicious, message))
}

/// The bytes of an HDT document. They are read and never mapped, since the pages of a map that is
/// used at random would all stay resident.
pub(crate) struct Binary(pub(super) Seekable);

impl Binary {
    /// Copies the rest of a stream into memory if it is small, and otherwise into a temporary file
    /// that has no name. Of a stream whose start shows a fault, it takes only that start.
    pub(super) fn spool(
        stream: &mut Stream<'_>,
        context: &Arc<Context>,
        mut is_stopped: impl FnMut() -> bool,
    ) -> Result<ControlFlow<(), Self>> {
        // These bytes count as progress when they are read from the stream.
        let progress = || Progress::new(context, 0);
        let head = stream.peek(SMALL + 1);
        let is_small = head.len() <= SMALL;
        let start = Self(Seekable::memory(Arc::new(head.to_vec()), progress()));
        // A faulty start is enough for the reader to refuse the file.
        if is_small || crate::syntax::hdt::is_faulty_start(&start) {
            stream.check()?;
            return Ok(ControlFlow::Continue(start));
        }
        let directory = context.options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let failure = |error| {
            let action = format!("cannot copy it to a temporary file in {}", directory.display());
            Fault::io(&action, error)
                .and("--temp-dir chooses another directory, and a plain .hdt file needs no copy")
        };
        let (mut file, mut size) = (tempfile::tempfile_in(&directory).map_err(failure)?, 0);
        while !is_stopped() {
            let bytes = stream.fill()?;
            let count = bytes.len();
            if count == 0 {
                return Ok(ControlFlow::Continue(Self(Seekable::file(file, size, progress()))));
            }
            file.write_all(bytes).map_err(failure)?;
            stream.consume(count);
            size += count as u64;
        }
        Ok(ControlFlow::Break(()))
    }

    pub fn size(&self) -> u64 {
        self.0.size()
    }

    /// Fills `room`. The bytes can be trusted only after a [`Self::check`].
    pub fn read(&self, room: &mut [u8], offset: u64) -> Result<()> {
        self.0.look_exactly(room, offset, "the file").or_else(|fault| self.check().and(Err(fault)))
    }

    /// Fails if it is a file that has changed since reading began.
    pub fn check(&self) -> Result<()> {
        self.0.check()
    }

    /// Counts some of its bytes towards the progress of the load.
    pub fn advance(&self, bytes: u64) {
        self.0.progress.advance(bytes);
    }
}
