//! Writes files so that no reader sees half of one, and no input is overwritten.
//!
//! [`Converter::write_file`] does it all in one call, and [`DirectoryConverter`] writes a file for
//! each input. [`OutputFile`] gives the same guarantees to bytes that you make yourself.
//!
//! - An output is synced before it gets its name. An error, a full disk or a power cut leaves the
//!   old file or the whole new one. Of two runs on one output, the one that ends last wins.
//! - What cannot be replaced, and what is an input under any name, is refused before any work. The
//!   exception is an old HDT output that the search of a directory finds: a [`Converter`] passes it
//!   over with a warning, and replaces it.
//! - Shards replace the earlier shards as a set. If the first shard exists, the shards beside it
//!   are one whole set. If a process is killed while two sets change places, the next run on that
//!   output begins by putting the new set in place.
//! - A file also replaces the shards of its name, and shards replace that file, with a warning.
//! - The indexes that readers have made for a replaced HDT file are removed. With
//!   [`hdt_index`](super::WriteOptions::hdt_index), the new index gets its name after the new file.
//!   So a file may be left without an index, but never with that of another graph.
//!
//! Unfinished work has names of the form `.rdfbulk-*.part`. What a killed process leaves is
//! removed by the next run on that output; see also [`discard_unfinished`].

// Items that are hidden from the documentation serve the command, and may change.

mod blocking;
mod directory;
mod draft;
mod earlier;
mod exchange;
mod lock;
mod name;
mod output_file;
mod paths;
mod protected;
mod shards;
mod single;
mod unfinished;
mod write_back;

use std::io;
use std::path::Path;

pub use blocking::Blocking;
pub use directory::{DirectoryConverter, DirectoryHandle};
pub use name::{Name, shard_path};
pub use output_file::OutputFile;
pub use paths::is_written_in_place;
pub use protected::Protected;
pub use unfinished::discard_unfinished;

use super::{Converter, Written};
use crate::fault::{Code, Fault};
use crate::input::{not_read_as_output, yields_to_output};

/// Hears what a conversion to files has to say. `()` hears nothing.
pub trait Observer {
    /// A warning about an input, a triple or the output.
    fn warning(&self, _warning: &Fault) {}

    /// The error of a document, if [`keep_going`](crate::Options::keep_going) is set.
    fn failure(&self, _fault: &Fault) {}

    /// A line for the user that is no fault, such as why the conversion waits.
    fn remark(&self, _text: &str) {}

    /// Called as the output grows and before it gets its name, so that a record of the faults is
    /// never behind it.
    ///
    /// # Errors
    /// An error ends the conversion with [`Code::Io`], and the output is discarded.
    fn flush(&self) -> io::Result<()> {
        Ok(())
    }
}

impl Observer for () {}

impl Converter {
    /// Writes a file, or with [`shard_size`](super::WriteOptions::shard_size) a set of shards, with
    /// the guarantees of [`file`](self). A name that ends in `.gz` or `.zst` compresses. Devices,
    /// named pipes and `/dev/stdout` are written in place.
    ///
    /// ```
    /// use rdfbulk::{Converter, Input, Options, WriteOptions};
    ///
    /// let directory = tempfile::tempdir()?;
    /// let path = directory.path().join("library.ttl");
    /// let inputs = [Input::path("examples/library.rdf")];
    /// let converter = Converter::new(inputs, &Options::default(), &WriteOptions::for_path(&path)?)?;
    /// converter.write_file(&path, &())?;
    /// assert!(std::fs::read_to_string(&path)?.contains("@prefix"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`run`](Self::run) and of [`OutputFile::create`]. With `keep_going`,
    /// [`Code::NoDocument`] if failures have left no triple. The old files then stay as they were.
    pub fn write_file(
        self,
        path: impl AsRef<Path>,
        observer: &impl Observer,
    ) -> Result<Written, Fault> {
        let (path, (inputs, options, output)) = (path.as_ref(), self.settings());
        Name::of(path)?.compression(output.compression)?;
        let protected = Protected::new(inputs, options)?;
        let file = match output.shard_size {
            Some(_) => OutputFile::create_shards(path, &protected)?,
            None => OutputFile::create(path, &protected)?,
        };
        match file.fill(self, observer)? {
            Written { shards: 0, .. } => {
                Err(about(path, Fault::new(Code::NoDocument, output_file::NOT_WRITTEN)))
            }
            written => Ok(written),
        }
    }

    /// Tells the search of each input which files the output at `path` replaces.
    pub(super) fn pass_over_output(&mut self, path: &Path) {
        let outputs = output_file::replaced_by(path);
        self.inputs_mut().iter_mut().for_each(|input| input.outputs = Some(outputs.clone()));
    }
}

/// For a caller that searches by itself, and has found the output of its conversion: the warning with
/// which that file is passed over, or `None` if the conversion is to be refused.
#[doc(hidden)]
pub fn passed_over_as_output(name: &str, is_included: bool) -> Option<Fault> {
    yields_to_output(name.as_bytes(), is_included)
        .then(|| about(name.as_ref(), not_read_as_output()))
}

/// Makes a file the document of a fault.
fn about(path: &Path, mut fault: Fault) -> Fault {
    fault.set_document(&path.to_string_lossy().into());
    fault
}

fn cannot_write(path: &Path, error: io::Error) -> Fault {
    about(path, Fault::io("cannot write", error))
}

fn cancelled() -> Fault {
    Fault::new(Code::Cancelled, "the conversion was cancelled")
}

fn refusal(message: impl AsRef<str>) -> Fault {
    Fault::new(Code::InvalidArgument, message)
}

fn suspicious(path: &Path, message: impl AsRef<str>) -> Fault {
    about(path, Fault::new(Code::Suspicious, message))
}
