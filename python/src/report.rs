//! Tells Python of the warnings, the errors and the totals of a pass.

use std::collections::BTreeMap;
use std::error::Error;
use std::io;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rdfbulk::{Batch, Code, Fault, Repair, Summary};

use crate::table::{Oversized, document_name};

/// A fault, as the keyword arguments of `LoadError` and `LoadWarning`.
#[derive(Clone, Default, IntoPyObject)]
pub struct Details {
    pub text: String,
    code: &'static str,
    message: String,
    document: Option<String>,
    line: Option<u64>,
    column: Option<u64>,
    offset: Option<u64>,
    repair: Option<&'static str>,
    excerpt: Option<(String, String)>,
}

impl Details {
    fn placeless(code: Code, message: String) -> Self {
        let code = code.name();
        Self { text: format!("{message} [{code}]"), code, message, ..Self::default() }
    }

    /// A failure of a load into columns, where graph names are kept by an option of Python's own.
    pub fn of_stream(fault: &Fault) -> Self {
        let mut details = Self::from(fault);
        if fault.code() == Code::NamedGraph {
            let message = format!("{}; graph_column=True keeps them in a column", details.message);
            details.text = details.text.replacen(&details.message, &message, 1);
            details.message = message;
        }
        details
    }
}

impl From<&Fault> for Details {
    fn from(fault: &Fault) -> Self {
        let position = fault.position();
        Self {
            text: fault.to_string(),
            code: fault.code().name(),
            message: fault.message().to_owned(),
            document: fault.document().map(str::to_owned),
            line: position.map(|at| at.line),
            column: position.map(|at| at.column),
            offset: position.map(|at| at.offset),
            repair: fault.repair().map(|repair| match repair {
                Repair::SkippedAttribute => "skipped-attribute",
                Repair::SkippedText => "skipped-text",
                Repair::SkippedElement => "skipped-element",
                _ => "reinterpreted",
            }),
            excerpt: fault.excerpt().map(|line| (line.before.clone(), line.after.clone())),
        }
    }
}

impl From<Oversized> for Details {
    fn from(Oversized(document): Oversized) -> Self {
        let message = "the text of a triple term exceeds the 2 GiB that an Arrow string can hold";
        let details = Self::placeless(Code::Limit, message.to_owned());
        let text = format!("{}: {}", document.escape_debug(), details.text);
        Self { text, document: Some(document), ..details }
    }
}

/// The exception for a fault of an option or of the output.
pub fn refuse(fault: Fault) -> PyErr {
    let message =
        fault.document().into_iter().chain([fault.message()]).collect::<Vec<_>>().join(": ");
    match fault.source().and_then(|cause| cause.downcast_ref::<io::Error>()) {
        Some(cause) => os_error(cause, message),
        None => PyValueError::new_err(message),
    }
}

pub fn os_error(error: &io::Error, message: String) -> PyErr {
    // An exception of Python's own may be a `KeyboardInterrupt`, which must stay one.
    if let Some(exception) = error.get_ref().and_then(|inner| inner.downcast_ref::<PyErr>()) {
        return Python::attach(|py| exception.clone_ref(py));
    }
    // The number chooses the subclass. An error that the library has explained has only its kind.
    let is_alike = |number: &i32| io::Error::from_raw_os_error(*number).kind() == error.kind();
    let number = error.raw_os_error().or_else(|| (1..128).rfind(is_alike));
    PyOSError::new_err((number.unwrap_or(libc::EIO), message))
}

/// What a batch has to report, taken on its worker.
pub struct Notes {
    warnings: Vec<Fault>,
    failures: Vec<Details>,
}

impl Notes {
    pub fn of(batch: &Batch, keep_going: bool) -> Self {
        // Otherwise the one failure ends the load, and is reported from there.
        let spans = if keep_going { batch.spans() } else { &[] };
        let failures = spans.iter().filter_map(|span| {
            let details = Details::of_stream(span.outcome()?.err()?);
            Some(Details { document: Some(document_name(span.document()).into()), ..details })
        });
        Self { warnings: batch.warnings().to_vec(), failures: failures.collect() }
    }
}

pub struct Report {
    observer: Py<PyAny>,
    shown_of_a_kind: u64,
    totals: BTreeMap<Code, u64>,
}

impl Report {
    pub fn new(observer: Py<PyAny>, shown_of_a_kind: u64) -> Self {
        Self { observer, shown_of_a_kind, totals: BTreeMap::new() }
    }

    /// Takes the GIL only if there is something to show.
    pub fn note(&mut self, notes: Notes) -> PyResult<()> {
        notes.warnings.iter().try_for_each(|warning| self.warning(warning))?;
        notes.failures.into_iter().try_for_each(|failure| self.failure(failure))
    }

    pub fn warning(&mut self, warning: &Fault) -> PyResult<()> {
        let total = self.totals.entry(warning.code()).or_default();
        *total += 1;
        if *total > self.shown_of_a_kind {
            return Ok(());
        }
        self.call("warn", (Details::from(warning),))
    }

    /// A document has failed, and the load goes on.
    pub fn failure(&self, failure: Details) -> PyResult<()> {
        self.call("skip", (failure,))
    }

    pub fn total_warnings(&self) -> PyResult<()> {
        let unshown = self.totals.iter().filter(|(_, total)| **total > self.shown_of_a_kind);
        unshown.into_iter().try_for_each(|(code, total)| {
            let message = format!("{} more, {total} in all", total - self.shown_of_a_kind);
            self.call("warn", (Details::placeless(*code, message),))
        })
    }

    pub fn end(&self, summary: Summary, error: Option<Details>) -> PyResult<()> {
        let totals = [
            summary.triples,
            summary.documents,
            summary.failed_documents,
            summary.warnings,
            summary.passed_over,
            summary.skipped_attributes,
            summary.skipped_texts,
            summary.skipped_elements,
        ];
        self.call("end", (totals, error))
    }

    fn call(
        &self,
        method: &str,
        arguments: impl for<'py> pyo3::call::PyCallArgs<'py>,
    ) -> PyResult<()> {
        Python::try_attach(|py| self.observer.call_method1(py, method, arguments).map(drop))
            .unwrap_or_else(|| Err(PyRuntimeError::new_err("Python is shutting down")))
    }
}
