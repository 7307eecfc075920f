//! Runs a [`Converter`] on a thread of its own, and hands its output to Python.
//!
//! The caller's thread only waits for chunks, so it can handle Ctrl-C even while a graph is sorted.

use std::path::{Path, PathBuf};
use std::{io, mem, thread};

use crossbeam_channel::{Receiver, Sender, bounded};
use pyo3::prelude::*;
use rdfbulk::{Converter, Fault, Output, Summary, Written};

use crate::interpreter::receive;
use crate::options::{Settings, WriteSettings};
use crate::report::{Details, Report, refuse};
use crate::source;

/// Output is gathered up to this size, since each chunk costs a call.
const CHUNK_SIZE: usize = 1 << 20;
/// Warnings are gathered too, so that a document full of them does not switch threads for each.
const WARNINGS_AT_ONCE: usize = 256;

enum Event {
    Chunk(Vec<u8>),
    NextShard,
    BeginIndex,
    Warnings(Vec<Fault>),
    Failure(Fault),
    End(Result<Written, Fault>),
}

/// Gives the output to the `write`, `next_shard` and `begin_index` of `sink`, and counts the triples
/// that were written and left out. A failure of the conversion is told to the observer, not raised.
/// `replaced` is the local file that the output replaces.
#[pyfunction]
pub fn convert(
    sources: &Bound<'_, PyAny>,
    settings: &Settings,
    output: &WriteSettings,
    observer: Py<PyAny>,
    sink: &Bound<'_, PyAny>,
    replaced: Option<PathBuf>,
) -> PyResult<(u64, u64)> {
    let inputs = source::inputs(sources)?;
    let mut output = output.0.clone();
    output.sorting.temp_dir.clone_from(&settings.options.temp_dir);
    let converter = Converter::new(inputs, &settings.options, &output).map_err(refuse)?;
    let (handle, (sender, events)) = (converter.handle(), bounded(4));
    thread::Builder::new().name("rdfbulk-convert".into()).spawn(move || {
        let mut channel = Channel { sender, chunk: Vec::new(), warnings: Vec::new(), replaced };
        let outcome = converter.run(&mut channel);
        let _ = channel.flush().and_then(|()| channel.send(Event::End(outcome)));
    })?;
    let report = Report::new(observer, settings.shown_warnings);
    relay(&events, report, sink).inspect_err(|_| handle.cancel())
}

fn relay(
    events: &Receiver<Event>,
    mut report: Report,
    sink: &Bound<'_, PyAny>,
) -> PyResult<(u64, u64)> {
    let outcome = loop {
        match receive(sink.py(), events)? {
            Event::Chunk(chunk) => drop(sink.call_method1("write", (chunk,))?),
            Event::NextShard => drop(sink.call_method0("next_shard")?),
            Event::BeginIndex => drop(sink.call_method0("begin_index")?),
            Event::Warnings(warnings) => warnings.iter().try_for_each(|it| report.warning(it))?,
            Event::Failure(fault) => report.failure(Details::from(&fault))?,
            Event::End(outcome) => break outcome,
        }
    };
    report.total_warnings()?;
    match outcome {
        Ok(written) => report.end(written.load, None).map(|()| (written.triples, written.left_out)),
        Err(fault) => report.end(Summary::default(), Some(Details::from(&fault))).map(|()| (0, 0)),
    }
}

struct Channel {
    sender: Sender<Event>,
    chunk: Vec<u8>,
    warnings: Vec<Fault>,
    replaced: Option<PathBuf>,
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

    fn begin_index(&mut self) -> io::Result<()> {
        self.flush()?;
        self.send(Event::BeginIndex)
    }

    fn replaced_path(&self) -> Option<&Path> {
        self.replaced.as_deref()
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
