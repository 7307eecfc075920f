//! Keyword arguments become the options of a load.

use std::path::PathBuf;
use std::str::FromStr;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rdfbulk::{Fault, Loader, Options, Strictness};

/// Options that a loader has accepted.
#[pyclass(frozen, module = "rdfbulk._native")]
pub struct Settings {
    pub options: Options,
    pub shown_warnings: u64,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut settings = Self { options: Options::default(), shown_warnings: 5 };
        for (name, value) in keywords {
            let name: String = name.extract()?;
            settings.set(&name, &value).map_err(|error| {
                let message = format!("option '{name}': {}", error.value(py));
                if error.is_instance_of::<PyOverflowError>(py) {
                    PyValueError::new_err(message)
                } else {
                    PyErr::from_type(error.get_type(py), message)
                }
            })?;
        }
        // A pass starts only when it is read, which is too late for a usage error.
        py.detach(|| Loader::start([], &settings.options).map(drop)).map_err(refuse)?;
        Ok(settings)
    }

    fn reads_file_named(&self, name: PathBuf) -> bool {
        self.options.reads_file_named(name)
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
            "dictionary" => options.dictionary = value.extract()?,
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

fn choice<T: FromStr<Err = Fault>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.extract::<&str>()?.parse().map_err(refuse)
}

fn refuse(fault: Fault) -> PyErr {
    PyValueError::new_err(fault.message().to_owned())
}
