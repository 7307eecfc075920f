//! Refuses an output that is also an input, under whatever name.

use std::ffi::{OsStr, OsString};
use std::fs::{self, DirEntry, Metadata};
use std::io;
use std::os::unix::fs::{DirEntryExt, MetadataExt};
use std::path::{Path, PathBuf};

use rdfbulk::Options;

use crate::failure::Failure;
use crate::stdio;

/// In `output` and `inputs`, `None` is the standard stream.
pub fn refuse(
    output: Option<&Path>,
    inputs: &[Option<&Path>],
    options: &Options,
) -> Result<(), Failure> {
    let metadata = match output {
        Some(path) => path.metadata(),
        None => stdio::output()?.metadata(),
    };
    let Some(metadata) = metadata.ok().filter(Metadata::is_file) else {
        return Ok(());
    };
    let real_path = output.and_then(|path| path.canonicalize().ok());
    let name = real_path.and_then(|path| path.file_name().map(OsStr::to_owned));
    let target = Target { metadata, name, options };

    for input in inputs {
        let found = match input {
            None => target.is(stdio::input()?.metadata()).then(|| stdio::INPUT_NAME.into()),
            // After a redirection the shell has done its harm, so no search is spent on it.
            Some(path) if output.is_some() && path.is_dir() => target.search(path, &mut Vec::new()),
            Some(path) => target.is(path.metadata()).then(|| path.to_path_buf()),
        };
        if let Some(input) = found {
            let output = output.unwrap_or(Path::new(stdio::OUTPUT_NAME)).display();
            let message = format!("{output}: refusing to overwrite the input {}", input.display());
            return Err(Failure::usage(message));
        }
    }
    Ok(())
}

/// The existing file that the output would replace.
struct Target<'a> {
    metadata: Metadata,
    name: Option<OsString>,
    options: &'a Options,
}

impl Target<'_> {
    fn is(&self, other: io::Result<Metadata>) -> bool {
        let identity = |metadata: &Metadata| (metadata.dev(), metadata.ino());
        other.is_ok_and(|other| identity(&other) == identity(&self.metadata))
    }

    /// A path under which a load of `directory` would read the target. As in a load, links do not
    /// lead back to or above the `open` directories.
    fn search(&self, directory: &Path, open: &mut Vec<PathBuf>) -> Option<PathBuf> {
        let real = directory.canonicalize().ok()?;
        if open.iter().any(|open| open.starts_with(&real)) {
            return None;
        }
        let mut subdirectories = Vec::new();
        for entry in fs::read_dir(directory).ok()?.flatten() {
            let Ok(kind) = entry.file_type() else { continue };
            if kind.is_dir() || kind.is_symlink() && entry.path().is_dir() {
                subdirectories.push(entry.path());
            } else if (kind.is_symlink() || self.may_be(&entry))
                && self.is(entry.path().metadata())
                && self.options.reads_file_named(entry.file_name())
            {
                return Some(entry.path());
            }
        }
        open.push(real);
        let found = subdirectories.iter().find_map(|directory| self.search(directory, open));
        open.pop();
        found
    }

    /// Spares a `stat` for each file. Some file systems list other inode numbers than they report.
    fn may_be(&self, entry: &DirEntry) -> bool {
        entry.ino() == self.metadata.ino() || Some(entry.file_name()) == self.name
    }
}
