//! An input as the caller describes it.

use std::fmt;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use crate::fault::{Code, Fault, Result};
use crate::format::Format;
use crate::input::Part;
use crate::input::bytes::Bytes;
use crate::input::origin::BUFFER_NAME;
use crate::input::passed_over::OwnOutputs;
use crate::input::selection::Scope;
use crate::options::check_absolute;

/// Something to load: a file, a directory, a buffer or a stream.
///
/// Compression, archives, the character encoding and the syntax are recognised by content.
pub struct Input {
    pub(super) content: Content,
    pub(super) name: Option<String>,
    pub(super) label_name: Option<String>,
    pub(super) location: Option<String>,
    pub(super) base: Option<String>,
    pub(super) format: Option<Format>,
    pub(super) part: Option<Part>,
    /// A search has found this file by one of the `include` globs.
    pub(super) is_included: bool,
    pub(super) is_searched: bool,
    /// Those of the conversion that reads it.
    pub(crate) outputs: Option<OwnOutputs>,
}

pub(super) enum Content {
    Path(PathBuf),
    Bytes(Bytes),
    Reader(Box<dyn Read + Send>),
}

impl Input {
    fn new(content: Content) -> Self {
        Self {
            content,
            name: None,
            label_name: None,
            location: None,
            base: None,
            format: None,
            part: None,
            is_included: false,
            is_searched: false,
            outputs: None,
        }
    }

    /// A file or named pipe, whatever its name, or a directory, which is searched recursively for
    /// files with known extensions.
    ///
    /// A file that changes while it is read fails with [`Code::Io`]. But large files are mapped
    /// unless [`Options::memory_map`](crate::Options::memory_map) is off, and a mapped file must not
    /// be changed at all: one that is cut short raises `SIGBUS`, and any other change is undefined
    /// behaviour.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self::new(Content::Path(path.into()))
    }

    /// A buffer. Plain UTF-8 is parsed where it lies.
    pub fn bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::new(Content::Bytes(Arc::new(bytes)))
    }

    /// A stream, read once from a worker thread. It needs no buffering.
    pub fn reader(reader: impl Read + Send + 'static) -> Self {
        Self::new(Content::Reader(Box::new(reader)))
    }

    /// Sets the name that messages show. The default is the path as given, `<buffer>` or
    /// `<stream>`. Its [extension](Format::extensions) also helps to choose the syntax.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Sets the name from which blank-node labels derive if the input has no location. The default
    /// is the name that messages show. The Python package numbers its unnamed streams in messages,
    /// and the numbers must not change their labels.
    #[doc(hidden)]
    #[must_use]
    pub fn with_label_name(mut self, name: impl Into<String>) -> Self {
        self.label_name = Some(name.into());
        self
    }

    /// Sets the absolute IRI that the content came from. Like the `file:` IRI of a file, it is the
    /// default base, the name of the graph and the source of blank-node labels.
    #[must_use]
    pub fn with_location(mut self, iri: impl Into<String>) -> Self {
        self.location = Some(iri.into());
        self
    }

    /// Sets the base IRI of every document in this input.
    #[must_use]
    pub fn with_base(mut self, iri: impl Into<String>) -> Self {
        self.base = Some(iri.into());
        self
    }

    /// Sets the syntax of every document in this input.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Says that this buffer or stream is not a whole file, but the file's first `part.head` bytes
    /// followed by `part.range`. It also needs [the file's location](Self::with_location), from
    /// which the blank-node labels of all its parts derive.
    #[must_use]
    pub fn with_part(mut self, part: Part) -> Self {
        self.part = Some(part);
        self
    }

    /// Says that an `include` glob [has matched](crate::Options::includes_file_named) this file in
    /// a search of the caller's own. If it is an archive, its members then need not match too.
    #[must_use]
    pub fn with_included(mut self, is_included: bool) -> Self {
        self.is_included = is_included;
        self
    }

    /// Says that a search of the caller's own has found this file, so that nobody has named it. If
    /// its name or location ends in `.xml`, before any extension of compression, and it is XML with
    /// no sign of RDF, it is then [passed over](crate::Summary::passed_over) rather than refused.
    /// A load of nothing else ends with [`Code::NoDocument`].
    #[must_use]
    pub fn with_searched(mut self, is_searched: bool) -> Self {
        self.is_searched = is_searched;
        self
    }

    /// For the command's handler of `SIGBUS`, and no part of the stable interface. If `address` is
    /// in a mapped input, it makes that input fail and the address readable, and returns true.
    #[cfg(unix)]
    #[doc(hidden)]
    pub fn rescue_map(address: usize) -> bool {
        crate::input::bytes::rescue(address)
    }

    /// For the command's panic hook, and no part of the stable interface. Whether any input that is
    /// mapped now has changed or lost pages, and so will fail.
    #[cfg(unix)]
    #[doc(hidden)]
    pub fn has_spoilt_map() -> bool {
        crate::input::bytes::has_spoilt_map()
    }

    /// The path, unless it is a buffer or a stream, and the syntax that was chosen for it.
    #[cfg(unix)]
    pub(crate) fn root(&self) -> Option<(&std::path::Path, Option<Format>)> {
        match &self.content {
            Content::Path(path) => Some((path, self.format)),
            Content::Bytes(_) | Content::Reader(_) => None,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if let Some(Part { head, range, .. }) = &self.part {
            let refuse = |message| Err(Fault::new(Code::InvalidArgument, message));
            if matches!(self.content, Content::Path(_)) {
                return refuse("a part must be given as a buffer or a stream, not as a path");
            }
            if self.location.is_none() {
                return refuse("a part needs the location of its file");
            }
            if ![*head, range.start, range.end].is_sorted() {
                return refuse("the range of a part must go forwards, and start after the head");
            }
        }
        self.base.iter().try_for_each(|base| check_absolute("base", base))?;
        self.location.iter().try_for_each(|location| check_absolute("location", location))
    }

    /// `format` is that of the load.
    pub(super) fn scope(&self, format: Format) -> Scope {
        let Self { is_included, is_searched, .. } = *self;
        Scope { format: self.format.unwrap_or(format), is_included, is_searched }
    }

    pub(super) fn shown_name(&self) -> String {
        self.name.clone().unwrap_or_else(|| match &self.content {
            Content::Path(path) => path.to_string_lossy().into_owned(),
            Content::Bytes(_) => BUFFER_NAME.to_owned(),
            Content::Reader(_) => "<stream>".to_owned(),
        })
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.shown_name())
            .field("location", &self.location)
            .field("base", &self.base)
            .field("format", &self.format)
            .field("part", &self.part)
            .finish_non_exhaustive()
    }
}
