//! Inputs as Python describes them.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rdfbulk::{Input, Part};

use crate::feed;

/// The head, start, end and `is_last` of a [`Part`].
pub type PartFields = (u64, u64, u64, bool);

#[derive(FromPyObject)]
struct Source {
    /// Without a path, Python sends the bytes.
    path: Option<PathBuf>,
    name: Option<String>,
    location: Option<String>,
    part: Option<PartFields>,
    is_included: bool,
    is_searched: bool,
}

/// Also starts the Python thread that serves those without a path.
pub fn inputs(sources: &Bound<'_, PyAny>) -> PyResult<Vec<Input>> {
    let (requester, requests) = feed::channel();
    sources.py().import("rdfbulk._input.feeding")?.call_method1("serve", (requests, sources))?;
    let inputs =
        sources.extract::<Vec<Source>>()?.into_iter().enumerate().map(|(index, source)| {
            let part =
                source.part.map(|(head, start, end, last)| Part::new(head, start..end, last));
            let input = source.path.map_or_else(|| requester.input(index), Input::path);
            let input = source.name.into_iter().fold(input, Input::with_name);
            let input = source.location.into_iter().fold(input, Input::with_location);
            let input = part.into_iter().fold(input, Input::with_part);
            input.with_included(source.is_included).with_searched(source.is_searched)
        });
    Ok(inputs.collect())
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
