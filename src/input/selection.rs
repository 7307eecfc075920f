//! Chooses the files that the search of a directory or archive reads.

use std::fmt;
use std::path::Path;

use globset::{Candidate, GlobBuilder, GlobSet, GlobSetBuilder};

use super::names::{FileKind, file_name, has_usual_extension};
use super::passed_over::PassedOver;
use crate::fault::{Code, Fault, Result};
use crate::format::Format;
use crate::options::Options;

/// The options that bear on a search, with their globs compiled.
pub(super) struct Selection {
    include: Globs,
    exclude: Globs,
    all_formats: bool,
    concatenated: bool,
    embedded: bool,
}

/// What a directory or archive passes on to the files in it.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub format: Format,
    /// `include` has matched this file or an archive around it, so members need not match too.
    pub is_included: bool,
    /// A search has found this file; nobody has named it.
    pub is_searched: bool,
}

impl Scope {
    /// That of an input of which nothing is known but the format.
    pub fn named(format: Format) -> Self {
        Self { format, is_included: false, is_searched: false }
    }
}

pub(super) enum Choice {
    /// Read the file. If it is an archive, this is the scope of its members.
    Read(Scope),
    PassOver(Option<Remedy>),
}

/// An option that would read a file that a search passes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    /// The load names no syntax. `--format` would read the file too if it named this one.
    AllFormats(Option<Format>),
    /// The file is in this syntax, and the load names another.
    Format(Format),
    Concatenated,
    Embedded,
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::AllFormats(None) => f.write_str("--all-formats reads the files of every syntax"),
            Self::AllFormats(Some(format)) => {
                write!(f, "{}, as does --all-formats", Self::Format(format))
            }
            Self::Format(format) => {
                write!(f, "--format {format} reads .{} files", format.extensions()[0])
            }
            Self::Concatenated => f.write_str("--concatenated reads .txt files"),
            Self::Embedded => f.write_str("--embedded reads .html files"),
        }
    }
}

impl Selection {
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            include: Globs::new(&options.include)?,
            exclude: Globs::new(&options.exclude)?,
            all_formats: options.all_formats,
            concatenated: options.concatenated,
            embedded: options.embedded,
        })
    }

    /// Whether `exclude` matches this file or directory itself.
    pub fn excludes(&self, path: &[u8]) -> bool {
        self.exclude.matches(path)
    }

    /// Decides about a member of an archive, and about the directories in its path.
    pub fn member(&self, mut path: &[u8], scope: Scope) -> Choice {
        while let [b'/', rest @ ..] | [b'.', b'/', rest @ ..] = path {
            path = rest;
        }
        let mut directories = memchr::memchr_iter(b'/', path).map(|end| &path[..end]);
        if path.starts_with(b"__MACOSX/") || directories.any(|parent| self.excludes(parent)) {
            return Choice::PassOver(None);
        }
        match path {
            // `zip` gives this name to what it reads from a pipe, which can be anything.
            b"-" if self.include.is_empty() && !self.excludes(path) => Choice::Read(scope),
            _ => self.file(path, scope),
        }
    }

    /// Decides about a file of a directory. `path` is relative to the input.
    pub fn file(&self, path: &[u8], scope: Scope) -> Choice {
        let (name, scope) = (file_name(path), Scope { is_searched: true, ..scope });
        // macOS keeps the attributes of `a.rdf` in `._a.rdf`.
        if name.starts_with(b"._") || self.excludes(path) {
            return Choice::PassOver(None);
        }
        if self.include.matches(path) {
            return Choice::Read(Scope { is_included: true, ..scope });
        }
        let goes_by_extension = self.include.is_empty() || scope.is_included;
        let reads_xml = scope.format.is_markup();
        let (is_read, remedy) = match FileKind::of(name) {
            Some(FileKind::Archive) => (true, None),
            _ if !goes_by_extension => (false, None),
            Some(FileKind::Rdf(_)) if self.all_formats => (true, None),
            Some(FileKind::Rdf(format)) if format.is_markup() => (reads_xml, None),
            Some(FileKind::Rdf(format)) if scope.format == Format::Auto => {
                let named = has_usual_extension(name, format).then_some(format);
                (false, Some(Remedy::AllFormats(named)))
            }
            // Since release 1.1, `--format` selects files by one extension for each syntax.
            Some(FileKind::Rdf(format)) if !has_usual_extension(name, format) => (false, None),
            Some(FileKind::Rdf(format)) => {
                (scope.format.includes(format), Some(Remedy::Format(format)))
            }
            Some(FileKind::Text | FileKind::Html) if !reads_xml => (false, None),
            Some(FileKind::Text) => (self.concatenated, Some(Remedy::Concatenated)),
            Some(FileKind::Html) => (self.embedded, Some(Remedy::Embedded)),
            None => (false, None),
        };
        if is_read { Choice::Read(scope) } else { Choice::PassOver(remedy) }
    }
}

impl Options {
    /// Whether the search of a directory or archive takes a file with this name, or with this path
    /// relative to the directory. It takes none if a glob is not valid.
    ///
    /// ```
    /// let mut options = rdfbulk::Options::default();
    /// assert!(options.reads_file_named("a.owl.gz") && !options.reads_file_named("a.cellml"));
    /// options.include.push("*.cellml".into());
    /// assert!(options.reads_file_named("models/a.cellml"));
    /// ```
    pub fn reads_file_named(&self, name: impl AsRef<Path>) -> bool {
        let path = name.as_ref().as_os_str().as_encoded_bytes();
        let scope = Scope::named(self.format);
        let choice = Selection::new(self).map(|selection| selection.member(path, scope));
        path != b"-" && matches!(choice, Ok(Choice::Read(_)))
    }

    /// For a caller that searches by itself: the [`Code::PassedOver`] warning that the search of
    /// `directory` gives, if any. `files` are its files, as for [`Self::reads_file_named`].
    ///
    /// ```
    /// let options = rdfbulk::Options::default();
    /// assert!(options.passed_over_warning("s3://dumps", ["a.rdf", "b.ttl"]).is_some());
    /// assert!(options.passed_over_warning("s3://dumps", ["a.rdf", "README"]).is_none());
    /// ```
    pub fn passed_over_warning(
        &self,
        directory: &str,
        files: impl IntoIterator<Item: AsRef<Path>>,
    ) -> Option<Fault> {
        let (selection, mut passed_over) = (Selection::new(self).ok()?, PassedOver::default());
        for file in files {
            let path = file.as_ref().as_os_str().as_encoded_bytes();
            if let Choice::PassOver(remedy) = selection.member(path, Scope::named(self.format)) {
                passed_over.add(path, remedy);
            }
        }
        let mut warning = passed_over.take_warning()?;
        warning.set_document(&directory.into());
        Some(warning)
    }

    /// Whether one of the `include` globs matches this path, relative to the searched directory.
    ///
    /// ```
    /// let mut options = rdfbulk::Options::default();
    /// options.include.push("*.zip".into());
    /// assert!(options.includes_file_named("a/b.zip") && !options.includes_file_named("a/b.tar"));
    /// ```
    pub fn includes_file_named(&self, name: impl AsRef<Path>) -> bool {
        let path = name.as_ref().as_os_str().as_encoded_bytes();
        Globs::new(&self.include).is_ok_and(|globs| globs.matches(path))
    }
}

/// A pattern with a slash in it matches a relative path, and any other matches a name.
struct Globs {
    names: GlobSet,
    paths: GlobSet,
}

impl Globs {
    fn new(patterns: &[String]) -> Result<Self> {
        let refuse = |error: globset::Error| Fault::new(Code::InvalidArgument, error.to_string());
        let (mut names, mut paths) = (GlobSetBuilder::new(), GlobSetBuilder::new());
        for pattern in patterns {
            let pattern = pattern.trim_end_matches('/');
            let set = if pattern.contains('/') { &mut paths } else { &mut names };
            let relative = pattern.trim_start_matches("./").trim_start_matches('/');
            set.add(GlobBuilder::new(relative).literal_separator(true).build().map_err(refuse)?);
        }
        Ok(Self { names: names.build().map_err(refuse)?, paths: paths.build().map_err(refuse)? })
    }

    fn is_empty(&self) -> bool {
        self.names.is_empty() && self.paths.is_empty()
    }

    fn matches(&self, path: &[u8]) -> bool {
        let is_in = |set: &GlobSet, text: &[u8]| {
            !set.is_empty() && set.is_match_candidate(&Candidate::from_bytes(text))
        };
        !self.is_empty() && (is_in(&self.names, file_name(path)) || is_in(&self.paths, path))
    }
}
