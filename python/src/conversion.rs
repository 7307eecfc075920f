//! Runs a [`Converter`] on a thread of its own, and hands its output to Python.
//!
//! The caller's thread only waits for chunks, so it can handle Ctrl-C even while a graph is sorted.

use std::{io, mem, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rdfbulk::{ConvertHandle, Converter, Fault, Output, Summary, Written};

use crate::feed::Requests;
use crate::options::{Settings, WriteSettings, refuse};
use crate::report::{Details, Report};
use crate::source::{self, Source};
use crate::stream::SIGNAL_INTERVAL;

/// Output is gathered up to this size, since each chunk costs a call and is compressed alone.
const CHUNK_SIZE: usize = 1 << 20;
/// Warnings are gathered too, so that a document full of them does not switch threads for each.
const WARNINGS_AT_ONCE: usize = 256;

enum Event {
    Chunk(Vec<u8>),
    NextShard,
    Warnings(Vec<Fault>),
    Failure(Fault),
    End(Result<Written, Fault>),
}

/// An iterator over the output's bytes. An empty chunk stands between two shards.
///
/// It also ends if the conversion fails, which the observer is told.
#[pyclass(module = "rdfbulk._native")]
pub struct Conversion {
    /// `None` after the end.
    events: Option<Receiver<Event>>,
    handle: ConvertHandle,
    report: Report,
    #[pyo3(get)]
    triples: u64,
    #[pyo3(get)]
    left_out: u64,
}

#[pyfunction]
pub fn start_conversion(
    sources: Vec<Source>,
    settings: &Settings,
    output: &WriteSettings,
    observer: Py<PyAny>,
) -> PyResult<(Conversion, Requests)> {
    let (inputs, requests) = source::inputs(sources);
    let converter = Converter::new(inputs, &settings.options, &output.0).map_err(refuse)?;
    let (sender, receiver) = bounded(4);
    let conversion = Conversion {
        events: Some(receiver),
        handle: converter.handle(),
        report: Report::new(observer, settings.shown_warnings),
        triples: 0,
        left_out: 0,
    };
    thread::Builder::new().name("rdfbulk-convert".into()).spawn(move || {
        let mut channel = Channel { sender, chunk: Vec::new(), warnings: Vec::new() };
        let outcome = converter.run(&mut channel);
        let _ = channel.flush().and_then(|()| channel.send(Event::End(outcome)));
    })?;
    Ok((conversion, requests))
}

#[pymethods]
impl Conversion {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyBytes>>> {
        while let Some(events) = &self.events {
            py.check_signals()?;
            match py.detach(|| events.recv_timeout(SIGNAL_INTERVAL)) {
                Ok(Event::Chunk(chunk)) => return Ok(Some(PyBytes::new(py, &chunk))),
                Ok(Event::NextShard) => return Ok(Some(PyBytes::new(py, b""))),
                Ok(Event::Warnings(warnings)) => {
                    warnings.iter().try_for_each(|warning| self.report.warning(warning))?;
                }
                Ok(Event::Failure(fault)) => self.report.failure(Details::from(&fault))?,
                Ok(Event::End(outcome)) => self.end(outcome)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("a bug in rdfbulk: the writer panicked"));
                }
            }
        }
        Ok(None)
    }

    /// Stops the conversion without waiting for it.
    fn close(&mut self) {
        self.events = None;
        self.handle.cancel();
    }
}

impl Conversion {
    fn end(&mut self, outcome: Result<Written, Fault>) -> PyResult<()> {
        self.events = None;
        self.report.total_warnings()?;
        match outcome {
            Ok(written) => {
                (self.triples, self.left_out) = (written.triples, written.left_out);
                self.report.end(written.load, None)
            }
            Err(fault) => self.report.end(Summary::default(), Some(Details::from(&fault))),
        }
    }
}

impl Drop for Conversion {
    fn drop(&mut self) {
        self.close();
    }
}

struct Channel {
    sender: Sender<Event>,
    chunk: Vec<u8>,
    warnings: Vec<Fault>,
}

impl Channel {
    fn send(&self, event: Event) -> io::Result<()> {
        self.sender.send(event).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush_warnings(&mut self) -> io::Result<()> {
        match mem::take(&mut self.warnings) {
            none if none.is_empty() => Ok(()),
            warnings => self.send(Event::Warnings(warnings)),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.flush_warnings()?;
        match mem::take(&mut self.chunk) {
            none if none.is_empty() => Ok(()),
            chunk => self.send(Event::Chunk(chunk)),
        }
    }
}

/// If Python no longer listens, the conversion has been cancelled, so a lost fault does no harm.
impl Output for Channel {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.chunk.len() + bytes.len() > CHUNK_SIZE {
            self.flush()?;
            self.chunk.reserve(CHUNK_SIZE);
        }
        self.chunk.extend_from_slice(bytes);
        Ok(())
    }

    fn next_shard(&mut self) -> io::Result<()> {
        self.flush()?;
        self.send(Event::NextShard)
    }

    fn warning(&mut self, warning: &Fault) {
        self.warnings.push(warning.clone());
        if self.warnings.len() == WARNINGS_AT_ONCE {
            let _ = self.flush_warnings();
        }
    }

    fn failure(&mut self, fault: &Fault) {
        let _ = self.flush_warnings().and_then(|()| self.send(Event::Failure(fault.clone())));
    }
}
