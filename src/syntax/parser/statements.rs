//! Drives a [`TextReader`], which makes triples from text without the XML reader.

use memchr::{memchr2, memrchr2};

use super::checkpoints::{Checkpoint, Checkpoints};
use super::{Parser, Phase, Step, Stream};
use crate::batch::Document;
use crate::fault::Result;
use crate::format::Format;
use crate::syntax::grammar::TextReader;

#[cfg(feature = "turtle")]
pub(super) fn reader_for(stream: &Stream) -> Box<dyn TextReader> {
    use crate::syntax::turtle::{NTriples, Turtle};

    match stream.format {
        Format::NTriples => Box::new(NTriples),
        Format::NQuads | Format::TriG => Box::new(crate::syntax::turtle::Datasets(stream.format)),
        _ => Box::new(Turtle::new(stream.source.base.clone())),
    }
}

#[cfg(not(feature = "turtle"))]
pub(super) fn reader_for(_: &Stream) -> Box<dyn TextReader> {
    use crate::fault::{Code, Fault};
    use crate::syntax::Emitter;

    struct Missing;

    impl TextReader for Missing {
        fn step(&mut self, _: &[u8], _: u64, _: bool, _: &mut Emitter) -> Result<Option<usize>> {
            self.end().map(|()| None)
        }

        fn end(&self) -> Result<()> {
            let message = "rdfbulk was built without the `turtle` feature, \
                           which reads Turtle and N-Triples";
            Err(Fault::new(Code::WrongFormat, message))
        }
    }

    Box::new(Missing)
}

impl Parser {
    /// Such a stream is one document, since nothing marks the start of another.
    pub(super) fn begin_statements(&mut self, stream: Stream) {
        self.state.set_stream(stream);
        self.state.begin_document(None);
    }

    pub(super) fn read_statements(
        &mut self,
        reader: &mut dyn TextReader,
        bytes: &[u8],
        offset: u64,
        last: bool,
    ) -> (usize, Step) {
        if self.state.phase == Phase::Ended {
            return (0, Step::Ended);
        }
        let mut at = 0;
        let outcome = loop {
            let here = offset + at as u64;
            match self.step(reader, &bytes[at..], here, last) {
                Ok(Some(length)) => at += length,
                Ok(None) if last => break reader.end().map(|()| Step::Ended),
                Ok(None) => break Ok(Step::Starved),
                Err(fault) => break Err(fault),
            }
            if self.is_full() {
                break Ok(Step::Paused);
            }
        };
        reader.report_prefixes(&mut self.state.dispatch.out);
        match outcome {
            Ok(step @ (Step::Starved | Step::Paused)) => return (at, step),
            Ok(Step::Ended) => self.state.end_document(offset + at as u64),
            Err(fault) => self.state.close(Err(fault.at(offset + at as u64))),
        }
        self.state.phase = Phase::Ended;
        (at, Step::Ended)
    }

    /// Takes one step of the reader, over no more bytes than a token may have.
    fn step(
        &mut self,
        reader: &mut dyn TextReader,
        bytes: &[u8],
        offset: u64,
        last: bool,
    ) -> Result<Option<usize>> {
        let (largest, out) = (self.largest_token(), &mut self.state.dispatch.out);
        match bytes.get(..largest) {
            _ if bytes.is_empty() => Ok(None),
            None => reader.step(bytes, offset, last, out),
            Some(part) => {
                reader.step(part, offset, false, out)?.map(Some).ok_or_else(|| out.too_large())
            }
        }
    }

    /// Whether the stream is one whose lines can be read without those before them.
    pub(super) fn has_independent_lines(&self) -> bool {
        self.state.stream.as_ref().is_some_and(|stream| stream.format == Format::NTriples)
    }

    /// Reads the whole lines of a block, up to the first that only the parser that reads in order
    /// can judge. Returns where they start and end.
    pub(super) fn speculate_on_lines(
        &mut self,
        stream: &Stream,
        block: &[u8],
        offset: u64,
    ) -> Option<(usize, Checkpoint)> {
        let (start, end) = (memchr2(b'\n', b'\r', block)? + 1, memrchr2(b'\n', b'\r', block)? + 1);
        let document = Document::new(stream.source.clone(), None);
        self.state.dispatch.out.begin(&document, offset, false);
        let (mut reader, mut at) = (reader_for(stream), start);
        let mut checkpoints = Checkpoints::for_block(block);
        while let Ok(Some(length)) =
            self.step(&mut *reader, &block[at..end], offset + at as u64, false)
        {
            let out = &self.state.dispatch.out;
            if out.budget.spent() > 0 || checkpoints.is_overloaded(out) {
                break;
            }
            at += length;
            checkpoints.set(offset + at as u64, out);
        }
        checkpoints.last.map(|last| (start, last))
    }
}
