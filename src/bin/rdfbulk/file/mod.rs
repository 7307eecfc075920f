//! Writing files so that no reader ever sees half of one, and no input is overwritten.

mod destination;
mod draft;
pub mod overlap;
mod shards;
mod unfinished;
mod write_back;

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub use destination::Destination;
pub use shards::{OldShards, first_shard};

/// Ends the name of a file that is still being written.
const UNFINISHED: &str = ".part";
/// Ends the name of a file that lacks some of its input.
const PARTIAL: &str = ".partial";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Completeness {
    Whole,
    /// The output is kept under another name, and leaves an earlier whole one in place.
    Partial,
}

/// Where the partial output for `output` is kept.
pub fn partial(output: &Path) -> PathBuf {
    with_suffix(output, PARTIAL)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.to_owned();
    path.as_mut_os_string().push(suffix);
    path
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes the names in a directory survive a power cut.
pub fn sync_directory(directory: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    match File::open(directory).and_then(|directory| directory.sync_all()) {
        // A directory may be writable but not readable, and some file systems cannot sync one.
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

fn remove_if_present(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        // No file can have a name that is too long.
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// The name to replace so that links to it, even dangling ones, lead to the new file. `None` for
/// a name such as `/dev/stdout`, which stands for an open descriptor whatever that refers to.
pub fn behind_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    // Opening the path has ruled out a loop.
    loop {
        if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(ErrorKind::IsADirectory.into());
        }
        let directory = fs::canonicalize(directory_of(&path))?;
        if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = directory.join(link),
            Err(_) => return Ok(Some(path)),
        }
    }
}
