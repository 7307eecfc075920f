//! Drives the reader of the text syntaxes, which makes triples without the XML reader.

use std::ops::Range;

use super::{Notation, Parser, Phase, Step, Stream};
use crate::batch::{Document, Mark};
use crate::format::Dialect;
use crate::syntax::Emitter;
use crate::syntax::turtle::{Basis, Guessed, Reader, Stop};

impl Parser {
    /// The reader, which is made when it is first needed.
    fn text_reader(&mut self, dialect: Dialect) -> (&mut Reader, &mut Emitter) {
        let (options, largest) = (&self.options, self.largest_token());
        let new = || Box::new(Reader::new(dialect, options, largest));
        (self.text_reader.get_or_insert_with(new), &mut self.state.dispatch.out)
    }

    /// The reader, if it is inside a document.
    pub(super) fn open_text(&mut self) -> Option<(&mut Reader, &mut Emitter)> {
        match self.notation {
            Notation::Statements(dialect) if self.state.phase == Phase::Inside => {
                Some(self.text_reader(dialect))
            }
            _ => None,
        }
    }

    /// Such a stream is one document, since nothing marks the start of another.
    pub(super) fn begin_statements(&mut self, dialect: Dialect, stream: Stream) {
        self.state.set_stream(stream);
        self.state.begin_document(None);
        let (reader, out) = self.text_reader(dialect);
        reader.begin(dialect, out);
    }

    pub(super) fn read_statements(
        &mut self,
        dialect: Dialect,
        bytes: &[u8],
        offset: u64,
        last: bool,
    ) -> (usize, Step) {
        if self.state.phase == Phase::Ended {
            return (0, Step::Ended);
        }
        let (reader, out) = self.text_reader(dialect);
        let (at, stop) = reader.read(bytes, offset, last, out);
        match stop {
            Ok(Stop::Starved) => return (at, Step::Starved),
            Ok(Stop::Full) => return (at, Step::Paused),
            Ok(Stop::Ended) => self.state.end_document(offset + at as u64),
            Err(fault) => self.state.close(Err(fault.at(offset + at as u64))),
        }
        self.state.phase = Phase::Ended;
        (at, Step::Ended)
    }

    /// Leaves the batch with the triples of the part of the block that it returns.
    pub(super) fn speculate_on_statements(
        &mut self,
        stream: &Stream,
        (dialect, basis): (Dialect, &Basis),
        (block, offset): (&[u8], u64),
        earlier: &[&[u8]],
    ) -> Option<(Range<usize>, Guessed)> {
        let document = Document::new(stream.source.clone(), None);
        let restart = |out: &mut Emitter| {
            out.batch.roll_back(Mark::default());
            out.begin(&document, offset, false);
        };
        let (reader, out) = self.text_reader(dialect);
        reader.guess((dialect, basis), (block, offset), earlier, restart, out)
    }
}
