//! Keyword arguments become the options of a load.

use std::ffi::OsString;
use std::io::BufReader;
use std::path::PathBuf;
use std::str::FromStr;

use arrow_schema::ffi::FFI_ArrowSchema;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict, PyMapping, PyString};
use rdfbulk::{Fault, NamedGraphs, Options, Strictness, Syntax, WriteOptions};

use crate::column::Encoding;
use crate::report::{Details, refuse};
use crate::source::{PartFields, SeekableFile};
use crate::table::{GraphColumn, Layout};

/// The files under a local path, the paths that cannot be examined, the warnings, and the number of
/// files that were passed over.
type Listing = (Vec<OsString>, Vec<Details>, Vec<Details>, u64);

/// The checked options of a load.
#[pyclass(frozen, module = "rdfbulk._native")]
pub struct Settings {
    pub options: Options,
    pub shown_warnings: u64,
    pub layout: Layout,
}

/// The keywords of a load, before they are checked against each other.
struct Keywords {
    options: Options,
    shown_warnings: u64,
    encoding: Encoding,
    has_graph_column: bool,
    graph: Option<String>,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut given = Keywords {
            options: Options::default(),
            shown_warnings: 5,
            encoding: Encoding::Plain,
            has_graph_column: false,
            graph: None,
        };
        set_each(keywords, |name, value| given.set(name, value))?;
        given.into_settings()
    }

    #[getter]
    fn max_warnings(&self) -> u64 {
        self.shown_warnings
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(self.layout.schema.as_ref());
        PyCapsule::new_with_value(py, schema.expect("strings can be exported"), c"arrow_schema")
    }

    fn reads_file_named(&self, name: PathBuf) -> bool {
        self.options.reads_file_named(name)
    }

    fn includes_file_named(&self, name: PathBuf) -> bool {
        self.options.includes_file_named(name)
    }

    fn passed_over_warning(&self, directory: &str, files: Vec<PathBuf>) -> Option<Details> {
        self.options.passed_over_warning(directory, files).as_ref().map(Details::from)
    }

    fn files(&self, py: Python<'_>, path: PathBuf) -> PyResult<Listing> {
        let mut files = self.options.files(path).map_err(refuse)?;
        let (mut found, mut failures) = (Vec::new(), Vec::new());
        while let Some(file) = py.detach(|| files.next()) {
            py.check_signals()?;
            match file {
                Ok(file) => found.push(file.path().as_os_str().to_owned()),
                Err(fault) => failures.push(Details::from(&fault)),
            }
        }
        Ok((
            found,
            failures,
            files.take_warnings().iter().map(Details::from).collect(),
            files.passed_over(),
        ))
    }

    /// Cuts a seekable binary file into parts of about `size` bytes.
    fn split(
        &self,
        py: Python<'_>,
        file: Py<PyAny>,
        name: &str,
        size: u64,
    ) -> PyResult<Vec<PartFields>> {
        // The buffer makes one request to a store of what would be many small ones.
        let file = BufReader::with_capacity(1 << 20, SeekableFile(file));
        let parts =
            py.detach(|| rdfbulk::split_named(file, name, size, &self.options)).map_err(refuse)?;
        Ok(parts.into_iter().map(|p| (p.head, p.range.start, p.range.end, p.is_last)).collect())
    }
}

impl Keywords {
    fn into_settings(self) -> PyResult<Settings> {
        let Self { mut options, shown_warnings, encoding, has_graph_column, graph } = self;
        if graph.is_some() && !has_graph_column {
            return Err(PyValueError::new_err("option 'graph' needs graph_column=True"));
        }
        if has_graph_column && options.named_graphs != NamedGraphs::Merge {
            options.named_graphs = NamedGraphs::Keep;
        }
        // A pass starts only when it is read, which is too late for a usage error.
        options.validate().map_err(refuse)?;
        let mut as_quads = WriteOptions::default();
        (as_quads.syntax, as_quads.graph) = (Syntax::NQuads, graph);
        as_quads.validate().map_err(refuse)?;
        let default = as_quads.graph.map(Into::into);
        let layout = Layout::new(encoding, has_graph_column.then_some(GraphColumn { default }));
        Ok(Settings { options, shown_warnings, layout })
    }

    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let options = &mut self.options;
        match name {
            "base" => options.base = value.extract()?,
            "format" => options.format = choice(value)?,
            "all_formats" => options.all_formats = value.extract()?,
            "merge_graphs" if value.extract()? => options.named_graphs = NamedGraphs::Merge,
            "merge_graphs" => {}
            "graph_column" => self.has_graph_column = value.extract()?,
            "graph" => self.graph = value.extract()?,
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
            "dictionary" => _ = value.extract::<bool>()?,
            "dictionary_encoded" if value.extract()? => self.encoding = Encoding::Dictionary,
            "dictionary_encoded" => self.encoding = Encoding::Plain,
            "chunk_size" => {
                options.chunk_size = optional(value, parse_size)?.unwrap_or(0).try_into()?
            }
            "temp_dir" => options.temp_dir = value.extract()?,
            "no_mmap" => options.memory_map = !value.extract::<bool>()?,
            "lane" => options.lane = choice(value)?,
            "max_depth" => options.limits.depth = value.extract()?,
            "max_attributes" => options.limits.attributes = value.extract()?,
            "max_triple_depth" => options.limits.triple_depth = value.extract()?,
            "max_nesting" => options.limits.nesting = value.extract()?,
            "max_decoder_memory" => options.limits.decoder_memory = parse_size(value)?,
            "max_term_size" => options.limits.term_size = parse_size(value)?,
            "max_expansion" => options.limits.expansion = value.extract()?,
            "max_skip_size" => options.limits.skip_size = parse_size(value)?,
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
                "shard_size" => options.shard_size = optional(value, parse_size)?,
                "compress" => options.compression = optional(value, choice)?,
                "level" => options.compression_level = value.extract()?,
                "hdt_index" => options.hdt_index = value.extract()?,
                "dataset" => options.dataset = value.extract()?,
                "sort" => options.sort = value.extract()?,
                "memory" => options.sorting.memory = optional(value, parse_size)?.unwrap_or(0),
                _ => return Err(PyTypeError::new_err("there is no such option")),
            }
            Ok(())
        })?;
        let syntax = options.syntax;
        // TreeTriples makes no use of them, but programs may rely on its accepting them.
        if !options.prefixes.is_empty() && !syntax.has_prefixes() && syntax != Syntax::TreeTriples {
            return Err(PyValueError::new_err(format!("{syntax} has no prefixes")));
        }
        options.validate().map_err(refuse)?;
        Ok(Self(options))
    }

    #[getter]
    fn suffix(&self) -> String {
        let codec = self.0.compression.map(|codec| codec.extension());
        [self.0.syntax.extension()].into_iter().chain(codec).flat_map(|it| [".", it]).collect()
    }

    #[getter]
    fn is_text(&self) -> bool {
        self.0.syntax.is_text()
    }

    #[getter]
    fn can_be_concatenated(&self) -> bool {
        self.0.syntax.can_be_concatenated()
    }

    #[getter]
    fn shard_size(&self) -> Option<u64> {
        self.0.shard_size
    }

    #[getter]
    fn hdt_index(&self) -> bool {
        self.0.hdt_index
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

/// A number, or a text such as `4G`.
#[pyfunction]
pub fn parse_size(value: &Bound<'_, PyAny>) -> PyResult<u64> {
    value.extract().map_or_else(|_| value.extract(), |it| rdfbulk::parse_size(it).map_err(refuse))
}

fn optional<T>(
    value: &Bound<'_, PyAny>,
    read: fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Option<T>> {
    (!value.is_none()).then(|| read(value)).transpose()
}
