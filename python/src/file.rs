//! The library's output files, and what their names ask for.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::os::fd::{BorrowedFd, RawFd};
use std::path::PathBuf;
use std::thread;

use crossbeam_channel::bounded;
use pyo3::prelude::*;
use rdfbulk::file::{self, Name};
use rdfbulk::{Input, Output};

use crate::interpreter::receive;
use crate::options::Settings;
use crate::report::{Details, os_error, refuse};

/// The syntax and the codec that a name asks for, and the extension before that of the codec.
#[pyfunction]
pub fn read_name(name: PathBuf) -> PyResult<(Option<String>, Option<String>, String)> {
    let Name { syntax, codec, extension, .. } = Name::of(name).map_err(refuse)?;
    Ok((syntax.map(|it| it.to_string()), codec.map(|it| it.to_string()), extension))
}

#[pyfunction]
pub fn shard_name(name: PathBuf, number: usize) -> OsString {
    file::shard_path(name, number).into()
}

#[pyfunction]
pub fn is_written_in_place(path: PathBuf) -> bool {
    file::is_written_in_place(path)
}

/// The warning with which a search passes over this file if it is the output; `None` if it does not.
#[pyfunction]
pub fn passed_over_as_output(name: &str, is_included: bool) -> Option<Details> {
    file::passed_over_as_output(name, is_included).as_ref().map(Details::from)
}

/// The local inputs of a conversion.
#[pyclass(frozen, module = "rdfbulk._native")]
pub struct Protected(file::Protected);

#[pymethods]
impl Protected {
    #[new]
    fn new(paths: Vec<PathBuf>, open: Vec<(String, RawFd)>, settings: &Settings) -> PyResult<Self> {
        let inputs: Vec<_> = paths.into_iter().map(Input::path).collect();
        let mut protected = file::Protected::new(&inputs, &settings.options).map_err(refuse)?;
        for (name, descriptor) in open {
            protected.add_open("input", &name, &duplicate(descriptor)?);
        }
        Ok(Self(protected))
    }

    fn check_open(&self, name: &str, descriptor: RawFd) -> PyResult<()> {
        self.0.check_open(name, &duplicate(descriptor)?).map_err(refuse)
    }

    /// A named pipe or a long search may block it, so it has a thread that Ctrl-C can leave behind.
    fn create(&self, py: Python<'_>, path: PathBuf, is_sharded: bool) -> PyResult<OutputFile> {
        let (protected, (sender, receiver)) = (self.0.clone(), bounded(1));
        thread::Builder::new().spawn(move || {
            let _ = sender.send(match is_sharded {
                true => file::OutputFile::create_shards(path, &protected),
                false => file::OutputFile::create(path, &protected),
            });
        })?;
        let file = receive(py, &receiver)?.map_err(refuse)?;
        let warnings = file.warnings().iter().map(Details::from).collect();
        Ok(OutputFile { file: Some(file), warnings })
    }
}

fn duplicate(descriptor: RawFd) -> PyResult<File> {
    // SAFETY: the caller holds the file object, whose descriptor is open and so not negative.
    Ok(unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned()?.into())
}

#[pyclass(module = "rdfbulk._native")]
pub struct OutputFile {
    /// `None` once it is published or closed.
    file: Option<file::OutputFile>,
    #[pyo3(get)]
    warnings: Vec<Details>,
}

#[pymethods]
impl OutputFile {
    /// Gives the number of bytes written. A signal cuts the write short, so that Python can handle it.
    fn write(&mut self, py: Python<'_>, bytes: &[u8]) -> PyResult<usize> {
        let file = self.file.as_mut().expect("it is open");
        match py.detach(|| Write::write(file, bytes)) {
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok(0),
            outcome => outcome.map_err(|error| os_error(&error, error.to_string())),
        }
    }

    fn next_shard(&mut self, py: Python<'_>) -> PyResult<()> {
        let file = self.file.as_mut().expect("it is open");
        py.detach(|| file.next_shard()).map_err(|error| os_error(&error, error.to_string()))
    }

    fn expect_index(&mut self) -> PyResult<()> {
        let file = self.file.as_mut().expect("it is open");
        file.expect_index().map_err(refuse)?;
        self.warnings = file.warnings().iter().map(Details::from).collect();
        Ok(())
    }

    fn begin_index(&mut self, py: Python<'_>) -> PyResult<()> {
        let file = self.file.as_mut().expect("it is open");
        py.detach(|| file.begin_index()).map_err(|error| os_error(&error, error.to_string()))
    }

    fn publish(&mut self, py: Python<'_>) -> PyResult<Vec<OsString>> {
        let file = self.file.take().expect("it is open");
        let paths = py.detach(|| file.publish()).map_err(refuse)?;
        Ok(paths.into_iter().map(OsString::from).collect())
    }

    /// Discards what is not published.
    fn close(&mut self) {
        self.file = None;
    }
}
