//! Where the output goes: straight into a stream, into a draft that replaces a file, or into shards.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::{fmt, mem};

use super::blocking::Blocking;
use super::earlier::{Earlier, Form, Listings};
use super::name::{Name, PARTIAL, UNFINISHED, output_of_shard, shard_path};
use super::paths::{
    Target, check_replaceable, directory_of, file_name, is_written_in_place, real_location,
    sync_directory, with_suffix,
};
use super::protected::Protected;
use super::shards::Shards;
use super::single::Single;
use super::{Observer, about, cancelled, cannot_write, refusal, suspicious};
use crate::fault::{Fault, Result};
use crate::input::OwnOutputs;
use crate::output::destination::no_place_for_index;
use crate::output::{Converter, Output, Written};

pub(super) const NOT_WRITTEN: &str = "not written, as nothing could be loaded";

/// A file or a set of shards that is being written, with the guarantees of [`file`](super).
///
/// The old files stay as they were until it is published, and dropping it discards what was
/// written. Writes are not buffered.
///
/// ```
/// use std::io::Write;
/// use rdfbulk::file::{OutputFile, Protected};
///
/// let directory = tempfile::tempdir()?;
/// let path = directory.path().join("notes.txt");
/// let mut file = OutputFile::create(&path, &Protected::default())?;
/// file.write_all(b"whole")?;
/// assert!(!path.exists());
/// file.publish()?;
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct OutputFile {
    shown: PathBuf,
    kind: Kind,
    warnings: Vec<Fault>,
    /// Some bytes are missing, so it must never get its name.
    has_failed: bool,
}

enum Kind {
    Stream(Blocking),
    Single(Single),
    Shards(Shards, Earlier),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Completeness {
    Whole,
    /// The output is kept under another name, and leaves an earlier whole one in place.
    Partial,
}

impl Completeness {
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Whole => "",
            Self::Partial => PARTIAL,
        }
    }
}

impl OutputFile {
    /// Begins the file that replaces `path`, or what a link at `path` leads to. A device, a named
    /// pipe or a name such as `/dev/stdout` is written in place; opening a pipe waits for its reader.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if it would replace a protected
    /// file, and [`Code::Io`](crate::Code::Io) if the file cannot be made or could not be replaced.
    pub fn create(path: impl AsRef<Path>, protected: &Protected) -> Result<Self> {
        let path = path.as_ref();
        if !is_written_in_place(path) {
            return Self::replacing(path, Form::Single, protected);
        }
        let stream = open_stream(path).map_err(|error| cannot_write(path, error))?;
        Self::stream(&path.to_string_lossy(), stream, protected)
    }

    /// Begins the first of the [shards](shard_path) that replace those of `path`.
    /// [`Output::next_shard`] begins each further one.
    ///
    /// # Errors
    /// As for [`create`](Self::create). A path that is no name of a file is an invalid argument.
    pub fn create_shards(path: impl AsRef<Path>, protected: &Protected) -> Result<Self> {
        let path = path.as_ref();
        if is_written_in_place(path) {
            let path = path.display();
            return Err(refusal(format!("{path}: shards cannot be named after this; give a file")));
        }
        Self::replacing(path, Form::Shards, protected)
    }

    /// Writes in place to a file that is open already, such as standard output.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if it is protected.
    #[doc(hidden)]
    pub fn stream(name: &str, file: File, protected: &Protected) -> Result<Self> {
        protected.check_open(name, &file)?;
        Ok(Self::new(name.into(), Kind::Stream(Blocking(file)), Vec::new()))
    }

    fn new(shown: PathBuf, kind: Kind, warnings: Vec<Fault>) -> Self {
        Self { shown, kind, warnings, has_failed: false }
    }

    fn replacing(path: &Path, form: Form, protected: &Protected) -> Result<Self> {
        Target::of(path).map_err(|error| cannot_write(path, error))?;
        let mut earlier = Earlier::survey(path, form, &mut Listings::for_outputs(1), protected)?;
        earlier.prepare()?;
        earlier.warnings.extend(protected.warn_of_next_load(&earlier.first_file()));
        Self::after(earlier)
    }

    /// Begins the output that replaces what is `earlier`, which is prepared.
    pub(super) fn after(mut earlier: Earlier) -> Result<Self> {
        let (shown, warnings) = (earlier.shown.clone(), mem::take(&mut earlier.warnings));
        let kind = Kind::open(earlier).map_err(|error| cannot_write(&shown, error))?;
        Ok(Self::new(shown, kind, warnings))
    }

    /// What the user should know about this output, such as other files that it replaces.
    pub fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    /// Whether it is written in place, so that a reader has the bytes at once.
    #[doc(hidden)]
    pub fn is_stream(&self) -> bool {
        matches!(self.kind, Kind::Stream(_))
    }

    /// Whether it is a terminal.
    #[doc(hidden)]
    pub fn is_terminal(&self) -> bool {
        matches!(&self.kind, Kind::Stream(stream) if stream.0.is_terminal())
    }

    /// Checks, before any work, that [`Output::begin_index`] has a place for the index. It may add
    /// to the [`warnings`](Self::warnings).
    ///
    /// # Errors
    /// As for [`create`](Self::create). Anything but a single file is an invalid argument.
    #[doc(hidden)]
    pub fn expect_index(&mut self) -> Result<()> {
        let Kind::Single(Single { earlier, .. }) = &self.kind else {
            return Err(about(&self.shown, no_place_for_index()));
        };
        earlier.check_index()?;
        self.warnings.extend(earlier.warn_of_distant_index());
        Ok(())
    }

    /// Runs a conversion into it, compressed as its name asks, and publishes it. The observer also
    /// gets the [`warnings`](Self::warnings).
    ///
    /// Even [`keep_going`](crate::Options::keep_going) does not trade the old files for nothing: if
    /// failures have left no triple, they stay, and [`Written::shards`] is 0.
    ///
    /// # Errors
    /// Those of [`Converter::run`], [`Name::compression`] and [`publish`](Self::publish).
    #[doc(hidden)]
    pub fn fill(mut self, mut converter: Converter, observer: &impl Observer) -> Result<Written> {
        let (name, output) = (Name::of(&self.shown)?, converter.output_mut());
        output.compression = name.compression(output.compression)?;
        if name.misleads() {
            let (extension, syntax) = (name.extension, output.syntax);
            let message = format!("rdfbulk does not write .{extension}; the file gets {syntax}");
            self.warnings.push(suspicious(&self.shown, message));
        }
        if let Some(path) = self.replaced_path() {
            converter.pass_over_output(path);
        }
        let written = self.run(converter, observer)?;
        if written.load.failed_documents > 0 && written.triples == 0 && !self.is_stream() {
            observer.remark(&format!("{}: {NOT_WRITTEN}", self.shown.display()));
            return Ok(Written { shards: 0, bytes: 0, ..written });
        }
        self.publish().map(|_| written)
    }

    pub(super) fn run(&mut self, converter: Converter, observer: &dyn Observer) -> Result<Written> {
        if converter.settings().2.hdt_index {
            self.expect_index()?;
        }
        self.warnings.iter().for_each(|warning| observer.warning(warning));
        let mut sink = Sink { file: self, observer, fault: None };
        let (handle, outcome) = (converter.handle(), converter.run(&mut sink));
        let _ = sink.flush_observer();
        let mut written = sink.fault.map_or(outcome, Err)?;
        // The load misses a cancellation that comes after its end, as from the last warning.
        if handle.is_cancelled() {
            return Err(cancelled());
        }
        written.load.warnings += self.warnings.len() as u64;
        Ok(written)
    }

    /// Puts the new files in the place of the old, and returns when their names are on the disk.
    /// Gives their paths, which for a stream are none. That of an index follows that of its file.
    ///
    /// # Errors
    /// [`Code::Io`](crate::Code::Io), also if a write has failed. If the output is complete but
    /// cannot have its name, it is kept under another, which the message gives.
    pub fn publish(self) -> Result<Vec<PathBuf>> {
        let directory = match &self.kind {
            Kind::Stream(_) => None,
            Kind::Single(single) => Some(directory_of(&single.target).to_owned()),
            Kind::Shards(_, earlier) => Some(directory_of(&earlier.output).to_owned()),
        };
        let shown = self.shown.clone();
        let paths = self.publish_as(Completeness::Whole)?;
        let synced = directory.iter().try_for_each(|directory| sync_directory(directory));
        synced.map(|()| paths).map_err(|error| cannot_write(&shown, error))
    }

    /// Publishes one of many outputs. The caller syncs their directories, once for all.
    pub(super) fn publish_as(self, completeness: Completeness) -> Result<Vec<PathBuf>> {
        let Self { shown, kind, has_failed, .. } = self;
        let paths = match kind {
            _ if has_failed => Err(io::Error::other("an earlier write has failed")),
            Kind::Stream(_) => Ok(Vec::new()),
            Kind::Single(single) => match completeness {
                Completeness::Whole => single.publish(),
                Completeness::Partial => single.publish_partial(),
            },
            Kind::Shards(shards, earlier) => shards
                .publish(&earlier, completeness)
                .map(|count| (1..=count).map(|number| shard_path(&shown, number)).collect()),
        };
        paths.map_err(|error| cannot_write(&shown, error))
    }

    fn note<T>(&mut self, outcome: io::Result<T>) -> io::Result<T> {
        outcome.inspect_err(|error| self.has_failed |= error.kind() != ErrorKind::Interrupted)
    }
}

/// The files that an output of this name replaces.
pub(super) fn replaced_by(output: &Path) -> OwnOutputs {
    OwnOutputs { place: real_location(output), holds: is_output_or_shard, replaces_all: true }
}

fn is_output_or_shard(output: &Path, file: &Path) -> bool {
    let name = output_of_shard(file_name(file));
    file == output || name.is_some_and(|name| file.with_file_name(name) == output)
}

/// Opens what is written in place.
fn open_stream(path: &Path) -> io::Result<File> {
    match Target::of(path)? {
        // Opened anew, a file would have a position of its own, and later output would land on ours.
        Target::Descriptor(Some(1)) => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        Target::Descriptor(Some(2)) => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        Target::Name(_) | Target::Descriptor(_) => OpenOptions::new().append(true).open(path),
    }
}

impl Kind {
    fn open(earlier: Earlier) -> io::Result<Self> {
        let path = &earlier.output;
        if earlier.form == Form::Shards {
            check_replaceable(&with_suffix(&shard_path(path, 1), UNFINISHED))?;
            return Ok(Self::Shards(Shards::new(path.clone())?, earlier));
        }
        let (false, Target::Name(target)) = (is_written_in_place(path), Target::of(path)?) else {
            return Ok(Self::Stream(Blocking(open_stream(path)?)));
        };
        Single::new(target, earlier).map(Self::Single)
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = match &mut self.kind {
            Kind::Stream(stream) => stream.write(bytes),
            Kind::Single(single) => single.write(bytes),
            Kind::Shards(shards, _) => shards.write(bytes),
        };
        self.note(outcome)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_all(bytes)
    }

    fn next_shard(&mut self) -> io::Result<()> {
        let outcome = match &mut self.kind {
            Kind::Shards(shards, _) => shards.next(),
            Kind::Stream(_) | Kind::Single(_) => {
                Err(io::Error::new(ErrorKind::Unsupported, "it was not created as shards"))
            }
        };
        self.note(outcome)
    }

    fn begin_index(&mut self) -> io::Result<()> {
        let outcome = match &mut self.kind {
            Kind::Single(single) => single.begin_index(),
            Kind::Stream(_) | Kind::Shards(..) => {
                Err(io::Error::new(ErrorKind::Unsupported, "only a single file can have an index"))
            }
        };
        self.note(outcome)
    }

    fn replaced_path(&self) -> Option<&Path> {
        (!self.is_stream()).then_some(&self.shown)
    }
}

impl fmt::Debug for OutputFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OutputFile").field("path", &self.shown).finish_non_exhaustive()
    }
}

/// Sends the text of a conversion to a file, and its faults to an observer.
struct Sink<'a> {
    file: &'a mut OutputFile,
    observer: &'a dyn Observer,
    /// Why the sink stopped the conversion. It says more than the fault that comes of it.
    fault: Option<Fault>,
}

impl Sink<'_> {
    fn flush_observer(&mut self) -> io::Result<()> {
        let outcome = self.observer.flush();
        outcome.map_err(|error| self.stop(Fault::io("cannot record the faults", error)))
    }

    fn stop(&mut self, fault: Fault) -> io::Error {
        self.fault.get_or_insert(fault);
        ErrorKind::Other.into()
    }
}

impl Output for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.flush_observer()?;
        self.file.write_all(bytes).map_err(|error| self.stop(cannot_write(&self.file.shown, error)))
    }

    fn next_shard(&mut self) -> io::Result<()> {
        self.file.next_shard().map_err(|error| self.stop(cannot_write(&self.file.shown, error)))
    }

    fn begin_index(&mut self) -> io::Result<()> {
        self.file.begin_index().map_err(|error| self.stop(cannot_write(&self.file.shown, error)))
    }

    fn warning(&mut self, warning: &Fault) {
        self.observer.warning(warning);
    }

    fn failure(&mut self, fault: &Fault) {
        self.observer.failure(fault);
    }
}
