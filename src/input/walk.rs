//! The files under one path, in order of name.
//!
//! The walk holds one sorted listing for each level and no descriptor. A file costs one `stat`,
//! and none if its name rules it out or it can be presumed to be small. Links are followed, except to a directory that contains one
//! of the open levels.

use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use super::names::{self, Role};

pub(super) enum Found {
    /// The path itself is a regular file.
    Named { size: u64 },
    /// The path itself is a pipe or device.
    Pipe,
    /// A regular file in a directory, with an extension that some load would take.
    Listed { size: u64, role: Role },
    /// A regular file with the name of a plain document, among small ones of about this size.
    Presumed { size: u64 },
    /// Anything else in a directory.
    Other,
    /// A directory, or the path itself (both `None`), or a listed file could not be examined.
    Failed(io::Error, Option<Role>),
}

pub(super) struct Walk {
    root: Option<PathBuf>,
    levels: Vec<Level>,
    /// How many files are presumed to be like a small one before the next is examined.
    presumptions: u32,
    /// The size of the last file that was examined, and the presumptions left.
    sample: (u64, u32),
}

/// Finding a size by path costs a tenth of the time that it takes to load a small document.
const PRESUMPTIONS: u32 = 15;
const LARGEST_SAMPLE: u64 = 32 << 10;

struct Level {
    path: PathBuf,
    /// The path with every link resolved.
    real: PathBuf,
    listing: std::vec::IntoIter<(Box<std::ffi::OsStr>, FileType)>,
}

impl Walk {
    /// A walk that finds every size.
    pub fn exact(root: PathBuf) -> Self {
        Self { root: Some(root), levels: Vec::new(), presumptions: 0, sample: (0, 0) }
    }

    /// A walk that may give [`Found::Presumed`].
    pub fn quick(root: PathBuf) -> Self {
        Self { presumptions: PRESUMPTIONS, ..Self::exact(root) }
    }

    fn start(&mut self, root: &Path) -> io::Result<Option<Found>> {
        let metadata = fs::metadata(root)?;
        if metadata.is_dir() {
            self.enter(root, fs::canonicalize(root)?)
        } else if metadata.is_file() {
            let size = metadata.len();
            Ok(Some(Found::Named { size }))
        } else {
            Ok(Some(Found::Pipe))
        }
    }

    fn enter(&mut self, path: &Path, real: PathBuf) -> io::Result<Option<Found>> {
        let mut listing = Vec::new();
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            listing.push((entry.file_name().into_boxed_os_str(), entry.file_type()?));
        }
        listing.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        self.levels.push(Level { path: path.to_owned(), real, listing: listing.into_iter() });
        Ok(None)
    }

    fn follow(&mut self, link: &Path) -> io::Result<Option<Found>> {
        let real = fs::canonicalize(link)?;
        if self.levels.iter().any(|open| open.real.starts_with(&real)) {
            return Ok(Some(Found::Other));
        }
        self.enter(link, real)
    }

    fn listed(&mut self, path: &Path, name: &[u8], kind: FileType) -> Found {
        let Some(role) = names::role(name) else {
            return Found::Other;
        };
        if let (size, left @ 1..) = &mut self.sample
            && kind.is_file()
            && names::is_plain_document(name)
        {
            *left -= 1;
            return Found::Presumed { size: *size };
        }
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => {
                let size = metadata.len();
                self.sample = (size, if size <= LARGEST_SAMPLE { self.presumptions } else { 0 });
                Found::Listed { size, role }
            }
            Ok(_) => Found::Other,
            Err(error) => Found::Failed(error, Some(role)),
        }
    }
}

impl Iterator for Walk {
    type Item = (PathBuf, Found);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (path, outcome) = if let Some(root) = self.root.take() {
                let outcome = self.start(&root);
                (root, outcome)
            } else {
                let level = self.levels.last_mut()?;
                let Some((name, kind)) = level.listing.next() else {
                    self.levels.pop();
                    continue;
                };
                let room = level.path.as_os_str().len() + 1 + name.len();
                let mut path = PathBuf::from(OsString::with_capacity(room));
                path.extend([level.path.as_os_str(), &name]);
                let outcome = if kind.is_dir() {
                    let real = level.real.join(&*name);
                    self.enter(&path, real)
                } else if kind.is_symlink() && path.is_dir() {
                    self.follow(&path)
                } else {
                    Ok(Some(self.listed(&path, name.as_encoded_bytes(), kind)))
                };
                (path, outcome)
            };
            match outcome {
                Ok(None) => {}
                Ok(Some(found)) => return Some((path, found)),
                Err(error) => return Some((path, Found::Failed(error, None))),
            }
        }
    }
}
