//! Refuses an output that is also an input, under whatever name.

use std::collections::{HashMap, HashSet};
use std::fs::{File, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::output_file::replaced_by;
use super::paths::real_location;
use super::{refusal, suspicious};
use crate::fault::{Fault, Result};
use crate::format::Format;
use crate::input::Input;
use crate::options::Options;

const INPUT: &str = "input";

/// The device and inode of a regular file. Other files are not damaged by being written.
type Identity = (u64, u64);

pub(super) fn identity(metadata: &Metadata) -> Option<Identity> {
    metadata.is_file().then(|| (metadata.dev(), metadata.ino()))
}

fn identity_at(path: &Path) -> Option<Identity> {
    identity(&path.metadata().ok()?)
}

/// The files that no output may replace or write to, whatever names or links lead to them.
///
/// ```
/// use rdfbulk::{Input, Options, file::Protected};
///
/// let protected = Protected::new(&[Input::path("examples")], &Options::default())?;
/// assert!(protected.check("src/../examples/library.rdf").is_err());
/// assert!(protected.check("examples/titles.rs").is_ok());
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Protected {
    files: Files,
    /// As they were given, by their real paths. They are searched only for an output that exists.
    directories: HashMap<PathBuf, Vec<(PathBuf, Format)>>,
    options: Options,
}

/// The role and the name of each file.
#[derive(Clone, Debug, Default)]
pub(super) struct Files(HashMap<Identity, (String, PathBuf)>);

impl Files {
    fn add(&mut self, role: &str, name: &Path, identity: Option<Identity>) {
        self.0.extend(identity.map(|identity| (identity, (role.to_owned(), name.to_owned()))));
    }

    pub fn role(&self, path: &Path) -> Option<&str> {
        self.0.get(&identity_at(path)?).map(|(role, _)| &**role)
    }

    pub fn refuse(&self, shown: &Path, path: &Path) -> Result<()> {
        self.refuse_identity(shown, identity_at(path))
    }

    fn refuse_identity(&self, shown: &Path, identity: Option<Identity>) -> Result<()> {
        let Some((role, name)) = identity.and_then(|identity| self.0.get(&identity)) else {
            return Ok(());
        };
        let (shown, name) = (shown.display(), name.display());
        Err(refusal(format!("{shown}: refusing to overwrite the {role} {name}")))
    }
}

impl Protected {
    /// The files that a load of these inputs reads. It cannot see behind a buffer or a stream.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if an option is not valid.
    pub fn new(inputs: &[Input], options: &Options) -> Result<Self> {
        options.validate()?;
        let mut protected = Self { options: options.clone(), ..Self::default() };
        for (path, format) in inputs.iter().filter_map(Input::root) {
            match path.metadata() {
                Ok(metadata) if metadata.is_dir() => {
                    let spellings = protected.directories.entry(real_location(path)).or_default();
                    spellings.push((path.to_owned(), format.unwrap_or(options.format)));
                }
                Ok(metadata) => protected.add_input(path, &metadata),
                // The load will tell of it.
                Err(_) => {}
            }
        }
        Ok(protected)
    }

    /// Adds an open file, such as standard input. Messages call it "the `role` `name`".
    pub fn add_open(&mut self, role: &str, name: &str, file: &File) {
        self.files.add(role, name.as_ref(), file.metadata().ok().as_ref().and_then(identity));
    }

    pub(super) fn add_input(&mut self, path: &Path, metadata: &Metadata) {
        self.files.add(INPUT, path, identity(metadata));
    }

    /// Refuses a path that leads to a protected file.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument), which names both.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        self.search(identity_at(path).into_iter().collect(), None)?.refuse(path, path)
    }

    /// Refuses an open file, such as standard output, if it is protected.
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn check_open(&self, name: &str, file: &File) -> Result<()> {
        let identity = file.metadata().ok().as_ref().and_then(identity);
        self.search(identity.into_iter().collect(), None)?.refuse_identity(name.as_ref(), identity)
    }

    /// The protected files among `paths`, which `output` would replace.
    pub(super) fn find<'a>(
        &self,
        output: &Path,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Files> {
        self.search(paths.into_iter().filter_map(identity_at).collect(), Some(output))
    }

    fn search(&self, wanted: HashSet<Identity>, output: Option<&Path>) -> Result<Files> {
        let known = wanted.iter().filter_map(|it| Some((*it, self.files.0.get(it)?.clone())));
        let mut found = Files(known.collect());
        if !wanted.is_empty() {
            self.search_directories(&mut found, output, |identity| wanted.contains(identity))?;
        }
        Ok(found)
    }

    /// The same files, for a caller who asks about many outputs. No directory is searched again.
    pub(super) fn listed(&self) -> Result<Self> {
        let mut files = self.files.clone();
        self.search_directories(&mut files, None, |_| true)?;
        Ok(Self { files, ..Self::default() })
    }

    /// Searches as a conversion to `output` does.
    fn search_directories(
        &self,
        found: &mut Files,
        output: Option<&Path>,
        is_wanted: impl Fn(&Identity) -> bool,
    ) -> Result<()> {
        for (directory, format) in self.directories.values().flatten() {
            let mut files = self.options_for(*format).files(directory)?;
            if let Some(output) = output {
                files = files.with_outputs(replaced_by(output));
            }
            // The load will tell of what cannot be listed.
            for file in files.flatten() {
                found.add(INPUT, file.path(), identity_at(file.path()).filter(&is_wanted));
            }
        }
        Ok(())
    }

    fn options_for(&self, format: Format) -> Options {
        Options { format, ..self.options.clone() }
    }

    /// A warning if the next load of an input directory would read this output too.
    pub(super) fn warn_of_next_load(&self, output: &Path) -> Option<Fault> {
        let real = real_location(output);
        let directory = real.ancestors().find_map(|above| {
            let (mut spellings, below) =
                (self.directories.get(above)?.iter(), real.strip_prefix(above).ok()?);
            spellings.find(|(_, format)| self.options_for(*format).reads_file_named(below))
        });
        let directory = directory?.0.display();
        let message = format!(
            "it lies in the input directory {directory}, so the next load of that directory gets \
             its triples twice; --exclude leaves it out"
        );
        Some(suspicious(output, message))
    }
}
