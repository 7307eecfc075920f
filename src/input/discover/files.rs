//! Tells a caller which files a load would read.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::input::Input;
use super::walk::{Found, Walk};
use crate::fault::Fault;
use crate::input::selection::{Scope, Selection};
use crate::options::Options;

impl Options {
    /// Lists the files that a load of [`Input::path`] with these options would open, in its order.
    /// That is the path itself, unless it is a directory. An archive is one file.
    ///
    /// ```
    /// let directory = tempfile::tempdir()?;
    /// std::fs::write(directory.path().join("a.rdf"), "")?;
    /// std::fs::write(directory.path().join("README"), "")?;
    ///
    /// let mut files = rdfbulk::Options::default().files(directory.path())?;
    /// assert_eq!(files.next().unwrap()?.relative_path(), "a.rdf");
    /// assert!(files.next().is_none());
    /// assert_eq!(files.passed_over(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if a glob is not valid.
    pub fn files(&self, path: impl Into<PathBuf>) -> Result<Files, Fault> {
        let root = path.into();
        let scope = Scope::named(self.format);
        let walk = Walk::estimating(root.clone(), Arc::new(Selection::new(self)?), scope);
        Ok(Files { root, walk, passed_over: 0, warnings: Vec::new() })
    }
}

/// The iterator of [`Options::files`]. A path that cannot be examined is an error with that path as
/// its [document](Fault::document), and the search goes on after it.
pub struct Files {
    root: PathBuf,
    walk: Walk,
    passed_over: u64,
    warnings: Vec<Fault>,
}

impl Files {
    /// How many files the search has passed over so far.
    pub fn passed_over(&self) -> u64 {
        self.passed_over
    }

    /// Takes the warnings that the search has given since the last call, such as of a link that
    /// leads nowhere. Each has its path as its [document](Fault::document). The one of
    /// [files in other syntaxes](crate::Code::PassedOver) comes when the iterator has ended.
    pub fn take_warnings(&mut self) -> Vec<Fault> {
        std::mem::take(&mut self.warnings)
    }

    #[cfg(unix)]
    pub(crate) fn with_outputs(mut self, outputs: crate::input::OwnOutputs) -> Self {
        self.walk.outputs = Some(outputs);
        self
    }

    fn warn(&mut self, path: &Path, mut warning: Fault) {
        warning.set_document(&path.to_string_lossy().into());
        self.warnings.push(warning);
    }

    fn file(&self, path: PathBuf, is_included: bool, is_searched: bool) -> InputFile {
        let below = path.strip_prefix(&self.root).ok().filter(|below| *below != Path::new(""));
        let relative_path = below.or(path.file_name().map(Path::new)).unwrap_or(&path).to_owned();
        InputFile { path, relative_path, is_included, is_searched }
    }
}

impl Iterator for Files {
    type Item = Result<InputFile, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (path, found) = self.walk.next()?;
            match found {
                Found::File(_, Scope { is_included, is_searched, .. }) => {
                    return Some(Ok(self.file(path, is_included, is_searched)));
                }
                Found::Pipe => return Some(Ok(self.file(path, false, false))),
                Found::PassedOver(_) => self.passed_over += 1,
                Found::PassedOverWith(warning) => {
                    self.warn(&path, warning);
                    self.passed_over += 1;
                }
                Found::Warning(warning) => self.warn(&path, warning),
                Found::Failed(mut fault) => {
                    fault.set_document(&path.to_string_lossy().into());
                    return Some(Err(fault));
                }
            }
        }
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Files").field("root", &self.root).finish_non_exhaustive()
    }
}

/// A file that [`Options::files`] has found.
#[derive(Clone, Debug)]
pub struct InputFile {
    path: PathBuf,
    relative_path: PathBuf,
    is_included: bool,
    is_searched: bool,
}

impl InputFile {
    /// The path to open. It starts with the path that was searched.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path below the directory that was searched. For a file that was named itself, its name.
    pub fn relative_path(&self) -> &Path {
        &self.relative_path
    }

    /// Whether a conversion that replaces this file passes it over, rather than refuse.
    #[cfg(unix)]
    pub(crate) fn yields_to_output(&self) -> bool {
        let name = self.path.as_os_str().as_encoded_bytes();
        self.is_searched && crate::input::yields_to_output(name, self.is_included)
    }

    /// An input that loads this file alone, and gives the same documents, IRIs and blank-node labels
    /// as it has in a load of the whole directory. If that load would pass over the file for its
    /// content, this one ends with [`Code::NoDocument`](crate::Code::NoDocument).
    pub fn input(&self) -> Input {
        Input::path(&self.path).with_included(self.is_included).with_searched(self.is_searched)
    }
}
