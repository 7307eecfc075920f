//! One pass over the inputs, which a consumer pulls from any thread, with or without the GIL.

use std::mem;
use std::task::Poll;
use std::time::{Duration, Instant};

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use pyo3::exceptions::{PyKeyboardInterrupt, PyWarning};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use rdfbulk::{Fault, Input, Loader, Options, Summary};

use crate::interpreter::{SIGNAL_INTERVAL, is_python_thread, raise_soon};
use crate::interrupts::Listener;
use crate::options::Settings;
use crate::report::{Details, Notes, Report};
use crate::source;
use crate::table::{Layout, Pieces};

/// After this, a thread of the consumer's own gets an empty batch.
const LONGEST_SILENCE: Duration = Duration::from_millis(250);

type Delivery = (Notes, Pieces);

/// A capsule of the Arrow C stream interface. Nothing is read until a batch is asked for.
///
/// `has_threads` says that the consumer may pull from threads that Python does not know.
#[pyfunction]
pub fn export_stream<'py>(
    sources: &Bound<'py, PyAny>,
    settings: &Settings,
    observer: Py<PyAny>,
    has_threads: bool,
) -> PyResult<Bound<'py, PyCapsule>> {
    let (py, inputs) = (sources.py(), source::inputs(sources)?);
    let listener = if has_threads { Listener::new(py)? } else { None };
    let stream = FFI_ArrowArrayStream::new(Box::new(Pass {
        state: State::Unstarted(inputs, Box::new(settings.options.clone())),
        layout: settings.layout.clone(),
        pieces: Pieces::default(),
        report: Report::new(observer, settings.shown_warnings),
        signals: Signals { checked: Instant::now(), listener },
    }));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}

struct Pass {
    state: State,
    layout: Layout,
    pieces: Pieces,
    report: Report,
    signals: Signals,
}

enum State {
    Unstarted(Vec<Input>, Box<Options>),
    Running(Box<Loader<Delivery>>),
    /// An error is given again and again, so that it cannot be taken for the end.
    Ended(Option<String>),
}

/// Why a pass ends early.
enum Stop {
    Fault(Box<Details>),
    /// From a signal handler, or from a warning that a filter has made an error.
    Exception(PyErr),
}

impl Stop {
    fn fault(details: impl Into<Details>) -> Self {
        Self::Fault(Box::new(details.into()))
    }
}

impl From<PyErr> for Stop {
    fn from(error: PyErr) -> Self {
        Self::Exception(error)
    }
}

impl Pass {
    fn advance(&mut self) -> Result<Option<RecordBatch>, Stop> {
        if let State::Unstarted(inputs, options) = &mut self.state {
            let (keep_going, layout) = (options.keep_going, self.layout.clone());
            let convert =
                move |batch| (Notes::of(&batch, keep_going), Pieces::of(batch, layout.clone()));
            let loader = Loader::start_with(mem::take(inputs), options, convert);
            self.state = State::Running(Box::new(loader.map_err(|fault| Stop::fault(&fault))?));
        }
        while let State::Running(loader) = &mut self.state {
            self.signals.check()?;
            if let Some(piece) = self.pieces.next() {
                return piece.map(Some).map_err(Stop::fault);
            }
            match wait(loader) {
                Poll::Pending if is_python_thread() => {}
                // The main thread may be waiting for this one, and cannot handle Ctrl-C meanwhile.
                Poll::Pending => {
                    return Ok(Some(RecordBatch::new_empty(self.layout.schema.clone())));
                }
                Poll::Ready(Some(Ok((notes, pieces)))) => {
                    self.report.note(notes)?;
                    self.pieces = pieces;
                }
                Poll::Ready(Some(Err(fault))) => {
                    self.report.total_warnings()?;
                    return Err(Stop::fault(Details::of_stream(&fault)));
                }
                Poll::Ready(None) => {
                    self.report.total_warnings()?;
                    self.report.end(loader.summary(), None)?;
                    self.end(None);
                }
            }
        }
        Ok(None)
    }

    /// Reports the cause to Python and gives the text for the consumer.
    fn explain(&self, stop: Stop) -> String {
        let summary = match &self.state {
            State::Running(loader) => loader.summary(),
            _ => Summary::default(),
        };
        let exception = match stop {
            Stop::Fault(details) => match self.report.end(summary, Some(*details.clone())) {
                Ok(()) => return details.text,
                Err(exception) => exception,
            },
            Stop::Exception(exception) => exception,
        };
        // Asked first, because attaching makes any thread one of Python's.
        let may_be_a_signal = is_python_thread();
        let text = Python::try_attach(|py| {
            let text = exception.to_string().replace('\0', "\\0");
            if may_be_a_signal && !exception.is_instance_of::<PyWarning>(py) {
                raise_soon(exception);
            }
            text
        });
        text.unwrap_or_else(|| "Python is shutting down".to_owned())
    }

    fn end(&mut self, error: Option<String>) {
        self.pieces = Pieces::default();
        self.signals.listener = None;
        if let State::Running(loader) = mem::replace(&mut self.state, State::Ended(error)) {
            // Joining waits for any input that blocks a worker, perhaps on the GIL that we hold.
            loader.detach();
        }
    }
}

/// Waits for a short while. If the consumer has kept the GIL, other threads get it meanwhile.
fn wait(loader: &mut Loader<Delivery>) -> Poll<Option<Result<Delivery, Fault>>> {
    if !is_python_thread() {
        return loader.next_timeout(LONGEST_SILENCE);
    }
    match loader.next_timeout(Duration::ZERO) {
        Poll::Pending => {
            Python::try_attach(|py| py.detach(|| loader.next_timeout(SIGNAL_INTERVAL)))
                .unwrap_or_else(|| loader.next_timeout(SIGNAL_INTERVAL))
        }
        ready => ready,
    }
}

struct Signals {
    checked: Instant,
    listener: Option<Listener>,
}

impl Signals {
    fn check(&mut self) -> PyResult<()> {
        if self.checked.elapsed() < SIGNAL_INTERVAL {
            return Ok(());
        }
        self.checked = Instant::now();
        let is_interrupted = self.listener.as_mut().is_some_and(Listener::has_heard);
        if is_python_thread() {
            Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
        } else if is_interrupted {
            Err(PyKeyboardInterrupt::new_err("the load was interrupted"))
        } else {
            Ok(())
        }
    }
}

impl Iterator for Pass {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.advance() {
            Ok(Some(piece)) => return Some(Ok(piece)),
            Ok(None) => {}
            Err(stop) => self.end(Some(self.explain(stop))),
        }
        let State::Ended(Some(text)) = &self.state else {
            return None;
        };
        Some(Err(ArrowError::ExternalError(text.as_str().into())))
    }
}

impl RecordBatchReader for Pass {
    fn schema(&self) -> SchemaRef {
        self.layout.schema.clone()
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        self.end(None);
    }
}
