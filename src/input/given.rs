//! The inputs as a caller gives them, and their total size.

use std::fmt;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use super::stored::Bytes;
use super::walk::{Found, Walk};
use crate::fault::Result;
use crate::options::{Format, check_absolute};

/// Something to load: a file, a directory, a buffer or a stream.
///
/// Compression, archives and the character encoding are recognised by content.
pub struct Input {
    pub(super) content: Content,
    pub(super) name: Option<String>,
    pub(super) location: Option<String>,
    pub(super) base: Option<String>,
    pub(super) format: Option<Format>,
}

pub(super) enum Content {
    Path(PathBuf),
    Bytes(Bytes),
    Reader(Box<dyn Read + Send>),
}

impl Input {
    fn new(content: Content) -> Self {
        Self { content, name: None, location: None, base: None, format: None }
    }

    /// A file or named pipe, whatever its name, or a directory, which is searched recursively for
    /// files with known extensions.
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
    /// `<stream>`.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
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

    pub(crate) fn validate(&self) -> Result<()> {
        self.base.iter().try_for_each(|base| check_absolute("base", base))?;
        self.location.iter().try_for_each(|location| check_absolute("location", location))
    }

    pub(super) fn shown_name(&self) -> String {
        self.name.clone().unwrap_or_else(|| match &self.content {
            Content::Path(path) => path.to_string_lossy().into_owned(),
            Content::Bytes(_) => "<buffer>".to_owned(),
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
            .finish_non_exhaustive()
    }
}

/// What it takes to find the stored size of some inputs, should anyone ask.
pub(crate) struct Total {
    paths: Vec<PathBuf>,
    /// `None` if there is a reader among the inputs.
    buffers: Option<u64>,
}

impl Total {
    pub fn of(inputs: &[Input]) -> Self {
        let mut paths = Vec::new();
        let mut buffers = Some(0);
        for input in inputs {
            match &input.content {
                Content::Path(path) => paths.push(path.clone()),
                Content::Bytes(bytes) => {
                    buffers = buffers.map(|sum| sum + (**bytes).as_ref().len() as u64);
                }
                Content::Reader(_) => buffers = None,
            }
        }
        Self { paths, buffers }
    }

    /// Walks the inputs and sums their sizes; `None` if one is a stream.
    pub fn measure(&self) -> Option<u64> {
        let mut sum = self.buffers?;
        for (_, found) in self.paths.iter().cloned().flat_map(Walk::exact) {
            match found {
                Found::Named { size } | Found::Listed { size, .. } | Found::Presumed { size } => {
                    sum = sum.saturating_add(size);
                }
                Found::Pipe => return None,
                Found::Other | Found::Failed(..) => {}
            }
        }
        Some(sum)
    }
}
