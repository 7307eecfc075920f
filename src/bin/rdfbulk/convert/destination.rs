//! Where the output goes: straight into a stream, or into a draft that replaces a file.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::draft::{self, Draft};
use crate::failure::Failure;
use crate::stdio;

pub struct Destination {
    name: String,
    kind: Kind,
}

enum Kind {
    Stream(File),
    File(Draft),
}

impl Destination {
    /// `None` is standard output.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path else {
            let name = stdio::OUTPUT_NAME.to_owned();
            return Ok(Self { name, kind: Kind::Stream(stdio::output()?) });
        };
        let name = path.display().to_string();
        let kind = Kind::open(path).map_err(|error| Failure::writing(&name, &error))?;
        Ok(Self { name, kind })
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.file().write_all(bytes).map_err(|error| Failure::writing(&self.name, &error))
    }

    /// Declares the output complete. Without this call a file stays as it was.
    pub fn finish(self) -> Result<(), Failure> {
        match self.kind {
            Kind::Stream(_) => Ok(()),
            Kind::File(draft) => draft.publish(),
        }
        .map_err(|error| Failure::writing(&self.name, &error))
    }

    fn file(&self) -> &File {
        match &self.kind {
            Kind::Stream(file) => file,
            Kind::File(draft) => draft.file(),
        }
    }
}

impl Kind {
    fn open(path: &Path) -> io::Result<Self> {
        // Opening neither creates nor truncates, and fails for a directory or a protected file.
        let existing = match OpenOptions::new().append(true).open(path) {
            Ok(file) => Some(file),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let metadata = existing.as_ref().map(File::metadata).transpose()?;
        let is_special = metadata.as_ref().is_some_and(|metadata| !metadata.is_file());
        match (existing, behind_links(path)?) {
            (Some(file), target) if is_special || target.is_none() => Ok(Self::Stream(file)),
            (_, Some(target)) => Draft::new(target, metadata.as_ref()).map(Self::File),
            (_, None) => Err(ErrorKind::NotFound.into()),
        }
    }
}

/// The name to replace so that links to it, even dangling ones, lead to the new file. `None` for
/// a name such as `/dev/stdout`, which stands for an open descriptor whatever that refers to.
fn behind_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    // Opening the path has ruled out a loop.
    loop {
        if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(ErrorKind::IsADirectory.into());
        }
        let directory = fs::canonicalize(draft::directory_of(&path))?;
        if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = directory.join(link),
            Err(_) => return Ok(Some(path)),
        }
    }
}
