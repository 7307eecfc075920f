//! The files under one path, in order of name.
//!
//! The walk holds one sorted listing for each level and no descriptor. Links are followed, except to
//! a directory that contains one of the levels that are being walked.

use std::ffi::{OsStr, OsString};
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::fault::Fault;
use crate::format::Format;
use crate::input::entry::Size;
use crate::input::names;
use crate::input::passed_over::{OwnOutputs, PassedOver, not_read_as_output, yields_to_output};
use crate::input::selection::{Choice, Remedy, Scope, Selection};

/// A `stat` costs a tenth of the time that it takes to load a small document. So after a file of at
/// most [`LARGEST_SAMPLE`] bytes, this many more are assumed to have the same size.
const ESTIMATES_PER_SAMPLE: u32 = 15;
const LARGEST_SAMPLE: u64 = 32 << 10;

pub(super) enum Found {
    /// A regular file to read.
    File(Size, Scope),
    /// The path itself is a pipe or device.
    Pipe,
    /// Something in a directory that is not read, and an option that would read it.
    PassedOver(Option<Remedy>),
    /// Something that is passed over with a warning of its own, such as a link that leads nowhere.
    PassedOverWith(Fault),
    /// A warning about the whole search, which comes last and with the path of the root.
    Warning(Fault),
    /// A directory or a file that could not be examined.
    Failed(Fault),
}

pub(super) struct Walk {
    root: PathBuf,
    has_started: bool,
    selection: Arc<Selection>,
    scope: Scope,
    levels: Vec<Level>,
    passed_over: PassedOver,
    pub outputs: Option<OwnOutputs>,
    estimates_per_sample: u32,
    /// The size of the last file that was measured.
    sample: u64,
    estimates_left: u32,
}

struct Level {
    path: PathBuf,
    /// The path with every link resolved.
    real: PathBuf,
    listing: std::vec::IntoIter<(Box<OsStr>, FileType)>,
}

impl Walk {
    /// A walk that finds every size.
    pub fn exact(root: PathBuf, selection: Arc<Selection>, scope: Scope) -> Self {
        Self {
            root,
            has_started: false,
            selection,
            scope,
            levels: Vec::new(),
            passed_over: PassedOver::default(),
            outputs: None,
            estimates_per_sample: 0,
            sample: 0,
            estimates_left: 0,
        }
    }

    /// A faster walk, which may give [`Size::Estimated`].
    pub fn estimating(root: PathBuf, selection: Arc<Selection>, scope: Scope) -> Self {
        Self { estimates_per_sample: ESTIMATES_PER_SAMPLE, ..Self::exact(root, selection, scope) }
    }

    /// The part of one of this walk's paths that follows the root and its separator.
    pub fn relative<'a>(&self, path: &'a Path) -> &'a [u8] {
        match &path.as_os_str().as_encoded_bytes()[self.root.as_os_str().len()..] {
            [first, rest @ ..] if names::is_separator(*first) => rest,
            below => below,
        }
    }

    /// Like the next two methods, it gives `None` for a directory that it has entered.
    fn visit_root(&mut self, root: &Path) -> io::Result<Option<Found>> {
        let metadata = fs::metadata(root)?;
        if metadata.is_dir() {
            self.enter(root, fs::canonicalize(root)?)
        } else if metadata.is_file() {
            Ok(Some(Found::File(Size::Exact(metadata.len()), self.scope)))
        } else {
            Ok(Some(Found::Pipe))
        }
    }

    fn visit(&mut self, path: &Path, name: &OsStr, kind: FileType) -> io::Result<Option<Found>> {
        let is_directory = match kind.is_symlink().then(|| fs::metadata(path)) {
            None => kind.is_dir(),
            Some(Ok(target)) => target.is_dir(),
            Some(Err(error)) => return Ok(Some(self.broken_link(path, error))),
        };
        if !is_directory {
            return self.visit_file(path, kind).map(Some);
        }
        if self.selection.excludes(self.relative(path)) {
            return Ok(Some(Found::PassedOver(None)));
        }
        let real = match self.levels.last() {
            Some(parent) if kind.is_dir() => parent.real.join(name),
            _ => fs::canonicalize(path)?,
        };
        if kind.is_symlink() && self.levels.iter().any(|level| level.real.starts_with(&real)) {
            return Ok(Some(Found::PassedOver(None)));
        }
        self.enter(path, real)
    }

    /// A target that cannot be examined may be a directory of documents, whatever the link's name.
    fn broken_link(&self, path: &Path, error: io::Error) -> Found {
        let relative = self.relative(path);
        match self.selection.file(relative, self.scope) {
            _ if self.selection.excludes(relative) => Found::PassedOver(None),
            Choice::PassOver(_) if leads_nowhere(&error) => Found::PassedOverWith(Fault::io(
                "the link leads nowhere, and is passed over",
                error,
            )),
            _ => Found::Failed(Fault::io("cannot open it", error)),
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

    /// `path` is that of a file in the innermost level.
    fn is_output(&self, path: &Path) -> bool {
        let real = || Some(self.levels.last()?.real.join(path.file_name()?));
        self.outputs
            .as_ref()
            .is_some_and(|it| real().is_some_and(|real| (it.holds)(&it.place, &real)))
    }

    /// Whether the conversion replaces this file, or what a link of this name leads to.
    fn is_replaced(&self, path: &Path) -> bool {
        let outputs = self.outputs.as_ref().filter(|it| it.replaces_all);
        outputs.is_some_and(|it| path.canonicalize().is_ok_and(|real| (it.holds)(&it.place, &real)))
    }

    /// Whether the search is for HDT, or finds more of it beside this output. The user then probably
    /// wants the old output read, so the conversion is refused rather than replace it unread.
    fn looks_like_merge(&self, output: &Path) -> bool {
        let siblings = output.parent().and_then(|it| it.read_dir().ok()).into_iter().flatten();
        let is_other_hdt = |path: PathBuf| {
            let relative = self.relative(&path);
            !self.is_replaced(&path)
                && names::is_hdt(relative)
                && matches!(self.selection.file(relative, self.scope), Choice::Read(_))
        };
        self.scope.format == Format::Hdt || siblings.flatten().map(|it| it.path()).any(is_other_hdt)
    }

    fn visit_file(&mut self, path: &Path, kind: FileType) -> io::Result<Found> {
        let relative = self.relative(path);
        let scope = match self.selection.file(relative, self.scope) {
            Choice::Read(scope)
                if yields_to_output(relative, scope.is_included)
                    && self.is_replaced(path)
                    && !self.looks_like_merge(path) =>
            {
                return Ok(Found::PassedOverWith(not_read_as_output()));
            }
            Choice::Read(scope) => scope,
            Choice::PassOver(Some(_)) if self.is_output(path) => {
                return Ok(Found::PassedOver(None));
            }
            Choice::PassOver(remedy) => {
                self.passed_over.add(relative, remedy);
                return Ok(Found::PassedOver(remedy));
            }
        };
        if self.estimates_left > 0 && kind.is_file() && names::is_plain_document(relative) {
            self.estimates_left -= 1;
            return Ok(Found::File(Size::Estimated(self.sample), scope));
        }
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Ok(Found::PassedOver(None));
        }
        self.sample = metadata.len();
        self.estimates_left =
            if self.sample <= LARGEST_SAMPLE { self.estimates_per_sample } else { 0 };
        Ok(Found::File(Size::Exact(self.sample), scope))
    }
}

/// Whether the error of following a link shows that it has no target.
fn leads_nowhere(error: &io::Error) -> bool {
    #[cfg(unix)]
    if error.raw_os_error() == Some(libc::ELOOP) {
        return true;
    }
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

impl Iterator for Walk {
    type Item = (PathBuf, Found);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (outcome, path) = if !std::mem::replace(&mut self.has_started, true) {
                let root = self.root.clone();
                (self.visit_root(&root), root)
            } else {
                let Some(level) = self.levels.last_mut() else {
                    let warning = self.passed_over.take_warning()?;
                    return Some((self.root.clone(), Found::Warning(warning)));
                };
                let Some((name, kind)) = level.listing.next() else {
                    self.levels.pop();
                    continue;
                };
                let capacity = level.path.as_os_str().len() + 1 + name.len();
                let mut path = PathBuf::from(OsString::with_capacity(capacity));
                path.extend([level.path.as_os_str(), &name]);
                (self.visit(&path, &name, kind), path)
            };
            match outcome {
                Ok(None) => {}
                Ok(Some(found)) => return Some((path, found)),
                Err(error) => {
                    return Some((path, Found::Failed(Fault::io("cannot open it", error))));
                }
            }
        }
    }
}
