//! Keyword arguments become the options of a load.

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, BufReader};
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::exceptions::{PyOSError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyString};
use rdfbulk::{Fault, Options, Strictness, Syntax, WriteOptions};

use crate::column::Encoding;
use crate::report::Details;
use crate::source::{PartFields, SeekableFile};

/// The checked options of a load.
#[pyclass(frozen, module = "rdfbulk._native")]
pub struct Settings {
    pub options: Options,
    pub shown_warnings: u64,
    pub encoding: Encoding,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut settings =
            Self { options: Options::default(), shown_warnings: 5, encoding: Encoding::Plain };
        set_each(keywords, |name, value| settings.set(name, value))?;
        // A pass starts only when it is read, which is too late for a usage error.
        settings.options.validate().map_err(refuse)?;
        Ok(settings)
    }

    #[getter]
    fn max_warnings(&self) -> u64 {
        self.shown_warnings
    }

    fn reads_file_named(&self, name: PathBuf) -> bool {
        self.options.reads_file_named(name)
    }

    fn includes_file_named(&self, name: PathBuf) -> bool {
        self.options.includes_file_named(name)
    }

    /// The files under a local path, the paths that cannot be examined, and the number of files
    /// that were passed over.
    fn files(&self, py: Python<'_>, path: PathBuf) -> PyResult<(Vec<OsString>, Vec<Details>, u64)> {
        let mut files = self.options.files(path).map_err(refuse)?;
        let (mut found, mut failures) = (Vec::new(), Vec::new());
        while let Some(file) = py.detach(|| files.next()) {
            py.check_signals()?;
            match file {
                Ok(file) => found.push(file.path().as_os_str().to_owned()),
                Err(fault) => failures.push(Details::from(&fault)),
            }
        }
        Ok((found, failures, files.passed_over()))
    }

    /// Cuts a seekable binary file into parts of about `size` bytes.
    fn split(&self, py: Python<'_>, file: Py<PyAny>, size: u64) -> PyResult<Vec<PartFields>> {
        // The buffer makes one request to a store of what would be many small ones.
        let file = BufReader::with_capacity(1 << 20, SeekableFile(file));
        let parts = py.detach(|| rdfbulk::split(file, size, &self.options)).map_err(refuse)?;
        Ok(parts.into_iter().map(|p| (p.head, p.range.start, p.range.end, p.is_last)).collect())
    }
}

impl Settings {
    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let options = &mut self.options;
        match name {
            "base" => options.base = value.extract()?,
            "format" => options.format = choice(value)?,
            "embedded" => options.embedded = value.extract()?,
            "concatenated" => options.concatenated = value.extract()?,
            "include" => options.include = globs(value)?,
            "exclude" => options.exclude = globs(value)?,
            "invalid_iris" => options.invalid_iris = choice(value)?,
            "lint" => options.lint = value.extract()?,
            "blank_salt" => options.blank_salt = value.extract()?,
            "strict" | "lenient" if !value.extract::<bool>()? => {}
            "strict" | "lenient" if options.strictness != Strictness::Default => {
                return Err(PyValueError::new_err("a load cannot be both strict and lenient"));
            }
            "strict" => options.strictness = Strictness::Strict,
            "lenient" => options.strictness = Strictness::Lenient,
            "keep_going" => options.keep_going = value.extract()?,
            "threads" => options.threads = value.extract::<Option<_>>()?.unwrap_or(0),
            "ordered" => options.ordered = value.extract()?,
            // Arrow's dictionaries belong to a batch, so the loader's load-wide ids are of no use.
            // No column shows the load-wide ids, so they are not made.
            "dictionary" => _ = value.extract::<bool>()?,
            "dictionary_encoded" if value.extract()? => self.encoding = Encoding::Dictionary,
            "dictionary_encoded" => self.encoding = Encoding::Plain,
            "chunk_size" => options.chunk_size = value.extract::<Option<_>>()?.unwrap_or(0),
            "no_mmap" => options.memory_map = !value.extract::<bool>()?,
            "lane" => options.lane = choice(value)?,
            "max_depth" => options.limits.depth = value.extract()?,
            "max_attributes" => options.limits.attributes = value.extract()?,
            "max_triple_depth" => options.limits.triple_depth = value.extract()?,
            "max_nesting" => options.limits.nesting = value.extract()?,
            "max_decoder_memory" => options.limits.decoder_memory = value.extract()?,
            "max_term_size" => options.limits.term_size = value.extract()?,
            "max_expansion" => options.limits.expansion = value.extract()?,
            "max_skip_size" => options.limits.skip_size = value.extract()?,
            "max_warnings" => {
                self.shown_warnings = value.extract::<Option<_>>()?.unwrap_or(u64::MAX);
            }
            _ => return Err(PyTypeError::new_err("there is no such option")),
        }
        Ok(())
    }
}

/// The checked options of a writer.
#[pyclass(frozen, module = "rdfbulk._native")]
pub struct WriteSettings(pub WriteOptions);

#[pymethods]
impl WriteSettings {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut options = WriteOptions::default();
        set_each(keywords, |name, value| {
            match name {
                "to" => options.syntax = choice(value)?,
                "graph" => options.graph = value.extract()?,
                "prefixes" => options.prefixes = value.cast::<PyMapping>()?.items()?.extract()?,
                "skolemize" => options.skolemize = value.extract()?,
                "shard_size" => options.shard_size = value.extract()?,
                "sort" => options.sort = value.extract()?,
                "memory" => options.sorting.memory = value.extract::<Option<_>>()?.unwrap_or(0),
                "temp_dir" => options.sorting.temp_dir = value.extract()?,
                _ => return Err(PyTypeError::new_err("there is no such option")),
            }
            Ok(())
        })?;
        let syntax = options.syntax;
        if matches!(syntax, Syntax::NTriples | Syntax::NQuads | Syntax::Hdt)
            && !options.prefixes.is_empty()
        {
            return Err(PyValueError::new_err(format!("{syntax} has no prefixes")));
        }
        options.validate().map_err(refuse)?;
        Ok(Self(options))
    }

    #[getter]
    fn extension(&self) -> &'static str {
        self.0.syntax.extension()
    }
}

/// Calls `set` for each keyword, and puts the keyword's name into its error.
fn set_each(
    keywords: &Bound<'_, PyDict>,
    mut set: impl FnMut(&str, &Bound<'_, PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    let py = keywords.py();
    for (name, value) in keywords {
        let name: String = name.extract()?;
        set(&name, &value).map_err(|error| {
            let message = format!("option '{name}': {}", error.value(py));
            if error.is_instance_of::<PyOverflowError>(py) {
                PyValueError::new_err(message)
            } else {
                PyErr::from_type(error.get_type(py), message)
            }
        })?;
    }
    Ok(())
}

fn globs(value: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    if value.is_instance_of::<PyString>() { Ok(vec![value.extract()?]) } else { value.extract() }
}

fn choice<T: FromStr<Err = Fault>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.extract::<&str>()?.parse().map_err(refuse)
}

pub fn refuse(fault: Fault) -> PyErr {
    let cause = fault.source().and_then(|cause| cause.downcast_ref::<io::Error>());
    match cause.map(|cause| cause.get_ref().and_then(|inner| inner.downcast_ref::<PyErr>())) {
        // It may be a `KeyboardInterrupt`, which must stay one.
        Some(Some(exception)) => Python::attach(|py| exception.clone_ref(py)),
        Some(None) => PyOSError::new_err(fault.message().to_owned()),
        None => PyValueError::new_err(fault.message().to_owned()),
    }
}
