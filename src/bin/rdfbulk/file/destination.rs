//! Where the output goes: straight into a stream, into a draft that replaces a file, or into shards.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::draft::Draft;
use super::shards::Shards;
use super::{Completeness, behind_links, directory_of, partial, remove_if_present, sync_directory};
use crate::failure::Failure;
use crate::stdio::{self, Blocking};

/// Files stay as they were until it is finished or published.
pub struct Destination {
    name: String,
    kind: Kind,
}

enum Kind {
    Stream(Blocking),
    File(Draft),
    Shards(Shards),
}

impl Destination {
    /// `None` is standard output.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path else {
            let name = stdio::OUTPUT_NAME.to_owned();
            return Ok(Self { name, kind: Kind::Stream(stdio::output()?) });
        };
        Self::named(path, Kind::open(path))
    }

    /// Numbered files that are named after `path`, and that replace the `old` ones.
    pub fn shards(path: &Path, old: Vec<PathBuf>) -> Result<Self, Failure> {
        let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        if is_special || behind_links(path).is_ok_and(|target| target.is_none()) {
            let message =
                format!("{}: shards cannot be named after this; give a file", path.display());
            return Err(Failure::usage(message));
        }
        Self::named(path, behind_links(path).and_then(|_| Shards::new(path, old)).map(Kind::Shards))
    }

    fn named(path: &Path, kind: io::Result<Kind>) -> Result<Self, Failure> {
        let name = path.display().to_string();
        Ok(Self { kind: kind.map_err(|error| Failure::writing(&name, &error))?, name })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.kind, Kind::Stream(stream) if stream.0.is_terminal())
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.kind {
            Kind::Stream(stream) => stream.write_all(bytes),
            Kind::File(draft) => draft.write(bytes),
            Kind::Shards(shards) => shards.write(bytes),
        }
    }

    pub fn next_shard(&mut self) -> io::Result<()> {
        match &mut self.kind {
            Kind::Shards(shards) => shards.next(),
            Kind::Stream(_) | Kind::File(_) => Err(ErrorKind::Unsupported.into()),
        }
    }

    /// What an error of [`Self::write`] or [`Self::next_shard`] means to the user.
    pub fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(&self.name, error)
    }

    /// Publishes a command's only output, and returns when its name is on the disk too.
    pub fn finish(self) -> Result<(), Failure> {
        match self.kind {
            Kind::Stream(_) => Ok(()),
            Kind::File(draft) => {
                let target = draft.target().to_owned();
                draft.publish(&target).and_then(|()| sync_directory(directory_of(&target)))
            }
            Kind::Shards(shards) => shards.publish(Completeness::Whole),
        }
        .map_err(|error| Failure::writing(&self.name, &error))
    }

    /// Publishes one of many outputs. The caller syncs their directories, once for all.
    pub fn publish(self, completeness: Completeness) -> Result<(), Failure> {
        match self.kind {
            Kind::Stream(_) => Ok(()),
            Kind::File(draft) => {
                let target = draft.target().to_owned();
                let partial = partial(&target);
                match completeness {
                    Completeness::Whole => {
                        remove_if_present(&partial).and_then(|()| draft.publish(&target))
                    }
                    Completeness::Partial => draft.publish(&partial),
                }
            }
            Kind::Shards(shards) => shards.publish(completeness),
        }
        .map_err(|error| Failure::writing(&self.name, &error))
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
            (Some(file), target) if is_special || target.is_none() => {
                Ok(Self::Stream(Blocking(file)))
            }
            (_, Some(target)) => Draft::new(target, metadata.as_ref()).map(Self::File),
            (_, None) => Err(ErrorKind::NotFound.into()),
        }
    }
}
