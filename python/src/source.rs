//! Inputs as Python describes them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rdfbulk::{Input, Part};

use crate::feed::{self, Requests};

/// The head, start, end and `is_last` of a [`Part`].
pub type PartFields = (u64, u64, u64, bool);

#[derive(FromPyObject)]
pub struct Source {
    /// Without a path, Python sends the bytes.
    path: Option<PathBuf>,
    name: Option<String>,
    location: Option<String>,
    part: Option<PartFields>,
    is_included: bool,
}

pub fn inputs(sources: Vec<Source>) -> (Vec<Input>, Requests) {
    let (requester, requests) = feed::channel();
    let inputs = sources.into_iter().enumerate().map(|(index, source)| {
        let part = source.part.map(|(head, start, end, last)| Part::new(head, start..end, last));
        let input = match (source.path, &part) {
            (Some(path), Some(part)) => Input::reader(read_part(&path, part)),
            (Some(path), None) => Input::path(path),
            (None, _) => requester.input(index),
        };
        let input = source.name.into_iter().fold(input, Input::with_name);
        let input = source.location.into_iter().fold(input, Input::with_location);
        part.into_iter().fold(input, Input::with_part).with_included(source.is_included)
    });
    (inputs.collect(), requests)
}

/// The head of a file, followed by the part's own bytes.
fn read_part(path: &Path, part: &Part) -> Box<dyn Read + Send> {
    let open = || {
        let (head, mut own) = (File::open(path)?, File::open(path)?);
        own.seek(SeekFrom::Start(part.range.start))?;
        Ok(head.take(part.head).chain(own.take(part.range.end.saturating_sub(part.range.start))))
    };
    match open() {
        Ok(reader) => Box::new(reader),
        Err(error) => Box::new(Unreadable(error)),
    }
}

/// Makes a file that cannot be opened a failed document of the load.
struct Unreadable(io::Error);

impl Read for Unreadable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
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
