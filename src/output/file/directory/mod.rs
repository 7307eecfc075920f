//! A conversion for each input file, into a directory that mirrors the inputs.
//!
//! The `plan` names every output and finds every conflict before any work. A `claim` keeps other
//! runs off those outputs, the `runner` converts, and a `record` on each output tells a later run
//! whether it is up to date.

mod claim;
mod clashes;
mod plan;
mod record;
mod runner;

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

pub use runner::DirectoryHandle;

use super::paths::{directory_of, sync_directory};
use super::{Observer, Protected, cannot_write};
use crate::fault::Fault;
use crate::load::no_document;
use crate::options::Options;
use crate::output::{WriteOptions, Written};
use plan::{Job, Plan};
use runner::Runner;

/// Converts each input file to a file of its own, with the guarantees of [`file`](super).
///
/// The directory mirrors the inputs: `rdf/a/b.rdf.xz` becomes `DIRECTORY/a/b.nt`. With
/// [`keep_going`](Options::keep_going), what could be loaded from a failed input gets a name that
/// ends in `.partial`. A run waits while another writes any of the same outputs.
///
/// ```
/// use rdfbulk::{Options, WriteOptions, file::DirectoryConverter};
///
/// let directory = tempfile::tempdir()?;
/// let (options, output) = (Options::default(), WriteOptions::default());
/// let convert = || {
///     DirectoryConverter::new(["examples/library.rdf"], directory.path(), &options, &output)?
///         .with_resume(true)
///         .run(&())
/// };
/// assert_eq!(convert()?.shards, 1);
/// assert!(directory.path().join("library.nt").exists());
/// assert_eq!(convert()?.up_to_date, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct DirectoryConverter {
    inputs: Vec<PathBuf>,
    directory: PathBuf,
    options: Options,
    output: WriteOptions,
    resumes: bool,
    protected: Protected,
    handle: DirectoryHandle,
}

impl DirectoryConverter {
    /// Checks the options. The inputs are files and directories; nothing is read until
    /// [`run`](Self::run).
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if an option is not valid.
    pub fn new(
        inputs: impl IntoIterator<Item = impl Into<PathBuf>>,
        directory: impl Into<PathBuf>,
        options: &Options,
        output: &WriteOptions,
    ) -> Result<Self, Fault> {
        options.validate()?;
        output.validate()?;
        Ok(Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
            directory: directory.into(),
            // The members of an archive must come in the same order when a job is run again.
            options: Options { threads: options.thread_count(), ordered: true, ..options.clone() },
            output: output.clone(),
            resumes: false,
            protected: Protected::default(),
            handle: DirectoryHandle::new(),
        })
    }

    /// Passes over each input whose output was made from that file as it is now, with options that
    /// give the same result.
    #[must_use]
    pub fn with_resume(mut self, resumes: bool) -> Self {
        self.resumes = resumes;
        self
    }

    /// Protects further files beside the inputs.
    #[must_use]
    pub fn with_protected(mut self, protected: Protected) -> Self {
        self.protected = protected;
        self
    }

    /// A handle for progress and cancellation.
    pub fn handle(&self) -> DirectoryHandle {
        self.handle.clone()
    }

    /// Converts the files, several at a time, and gives the totals of all. Each thread keeps a few
    /// files open.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) before any work, if two inputs need
    /// one name or an output would replace an input. Otherwise the error of the first input that has
    /// one, as for [`Converter::write_file`](crate::Converter::write_file); those before it are
    /// finished.
    pub fn run(self, observer: &(impl Observer + Sync)) -> Result<Written, Fault> {
        let Plan { jobs, totals, claim: _claim } = Plan::new(&self, observer)?;
        let directories = directories_of(&jobs, &self.directory);
        let written = Runner::run(&self, jobs, totals, observer)?;
        for directory in directories.iter().filter(|directory| directory.is_dir()) {
            sync_directory(directory).map_err(|error| cannot_write(directory, error))?;
        }
        if written.load.documents + written.load.failed_documents + written.up_to_date == 0 {
            return Err(no_document());
        }
        Ok(written)
    }
}

impl fmt::Debug for DirectoryConverter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("DirectoryConverter");
        fields.field("directory", &self.directory).finish_non_exhaustive()
    }
}

/// The directories that may get new entries, from the parent of `root` down.
fn directories_of(jobs: &[Job], root: &Path) -> BTreeSet<PathBuf> {
    let above = |job: &Job| {
        let ancestors = job.earlier.shown.ancestors().skip(1);
        ancestors.take_while(|path| path.starts_with(root)).map(Path::to_owned).collect::<Vec<_>>()
    };
    jobs.iter().flat_map(above).chain([directory_of(root).to_owned()]).collect()
}
