//! Inputs as Python describes them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rdfbulk::{Input, Part};

use crate::feed::{self, Requester};

/// The head, start, end and `is_last` of a [`Part`].
pub type PartFields = (u64, u64, u64, bool);

#[derive(FromPyObject)]
struct Source {
    /// Without a path, Python sends the bytes.
    path: Option<PathBuf>,
    name: Option<String>,
    label_name: Option<String>,
    location: Option<String>,
    part: Option<PartFields>,
    is_included: bool,
    is_searched: bool,
}

impl Source {
    /// `index` is its place in the list, by which Python is asked for its bytes.
    fn into_input(self, index: usize, requester: &Requester) -> Input {
        let part = self.part.map(|(head, start, end, last)| Part::new(head, start..end, last));
        let input = match (self.path, &part) {
            (Some(path), Some(part)) => {
                let unread = [0..part.head, part.range.clone()];
                Input::reader(LocalPart { path, file: None, unread })
            }
            (Some(path), None) => Input::path(path),
            (None, _) => requester.input(index),
        };
        let input = self.name.into_iter().fold(input, Input::with_name);
        let input = self.label_name.into_iter().fold(input, Input::with_label_name);
        let input = self.location.into_iter().fold(input, Input::with_location);
        let input = part.into_iter().fold(input, Input::with_part);
        input.with_included(self.is_included).with_searched(self.is_searched)
    }
}

/// Also starts the Python thread that serves those without a path.
pub fn inputs(sources: &Bound<'_, PyAny>) -> PyResult<Vec<Input>> {
    let (requester, requests) = feed::channel();
    sources.py().import("rdfbulk._input.feeding")?.call_method1("serve", (requests, sources))?;
    let sources = sources.extract::<Vec<Source>>()?.into_iter().enumerate();
    Ok(sources.map(|(index, source)| source.into_input(index, &requester)).collect())
}

/// The head of a file, followed by a part's own bytes. Python's reader would copy them twice more.
struct LocalPart {
    path: PathBuf,
    /// The first read opens it, so that a failure is that of a document.
    file: Option<File>,
    unread: [Range<u64>; 2],
}

impl Read for LocalPart {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(range) = self.unread.iter_mut().find(|range| !range.is_empty()) else {
            return Ok(0);
        };
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(File::open(&self.path)?),
        };
        let wanted = (range.end - range.start).min(buffer.len() as u64) as usize;
        let length = file.read_at(&mut buffer[..wanted], range.start)?;
        if length == 0 && wanted > 0 {
            return Err(io::Error::other(format!("there is nothing at byte {}", range.start)));
        }
        range.start += length as u64;
        Ok(length)
    }
}

/// A binary file object of Python's. An exception becomes the inner error of an [`io::Error`].
pub struct SeekableFile(pub Py<PyAny>);

impl Read for SeekableFile {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let size = buffer.len();
        let read = |py: Python<'_>| -> PyResult<PyBackedBytes> {
            py.check_signals()?;
            Ok(self.0.bind(py).call_method1("read", (size,))?.extract()?)
        };
        io::Write::write(&mut buffer, &Python::attach(read).map_err(io::Error::other)?)
    }
}

impl Seek for SeekableFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        let arguments = match position {
            SeekFrom::Start(offset) => (i64::try_from(offset).map_err(io::Error::other)?, 0),
            SeekFrom::Current(offset) => (offset, 1),
            SeekFrom::End(offset) => (offset, 2),
        };
        Python::attach(|py| self.0.bind(py).call_method1("seek", arguments)?.extract::<u64>())
            .map_err(io::Error::other)
    }
}
