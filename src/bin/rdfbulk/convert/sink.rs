//! Takes what a [`Converter`] gives: text goes to the destination, and faults to the messages.

use std::io;

use rdfbulk::{ConvertHandle, Converter, Fault, Output, Written};

use super::compress::Compressor;
use super::format::Format;
use crate::failure::Failure;
use crate::file::Destination;
use crate::messages::{Messages, Severity};

/// Runs a conversion to its end. The caller decides whether to publish the destination.
pub fn fill(
    destination: &mut Destination,
    converter: Converter,
    format: &Format,
    threads: usize,
    messages: &Messages,
) -> Result<Written, Failure> {
    let compressor = format.compression.as_ref().map(|shared| Compressor::new(shared, threads));
    let handle = converter.handle();
    let mut sink = Sink { destination, compressor, messages, handle, failure: None };
    let outcome = converter.run(&mut sink);
    if let Some(failure) = sink.failure {
        return Err(failure);
    }
    let written = outcome?;
    sink.end_file().map_err(|error| sink.destination.failure(&error))?;
    messages.flush_report()?;
    Ok(written)
}

struct Sink<'a> {
    destination: &'a mut Destination,
    compressor: Option<Compressor<'a>>,
    messages: &'a Messages,
    handle: ConvertHandle,
    /// Why the sink stopped the conversion. It says more than the fault that comes of it.
    failure: Option<Failure>,
}

impl Sink<'_> {
    fn end_file(&mut self) -> io::Result<()> {
        self.compressor.iter_mut().try_for_each(|compressor| compressor.end_file(self.destination))
    }

    fn keep_error(&mut self, outcome: io::Result<()>) -> io::Result<()> {
        outcome.inspect_err(|error| {
            self.failure.get_or_insert(self.destination.failure(error));
        })
    }

    fn stop_on(&mut self, outcome: Result<(), Failure>) {
        if let Err(failure) = outcome {
            self.failure.get_or_insert(failure);
            self.handle.cancel();
        }
    }
}

impl Output for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stop_on(self.messages.flush_report());
        let outcome = match &mut self.compressor {
            Some(compressor) => compressor.write(bytes, self.destination),
            None => self.destination.write(bytes),
        };
        self.keep_error(outcome)
    }

    fn next_shard(&mut self) -> io::Result<()> {
        let outcome = self.end_file().and_then(|()| self.destination.next_shard());
        self.keep_error(outcome)
    }

    fn warning(&mut self, warning: &Fault) {
        self.stop_on(self.messages.note([(Severity::Warning, warning)]));
    }

    fn failure(&mut self, fault: &Fault) {
        self.stop_on(self.messages.note([(Severity::Error, fault)]));
    }
}
