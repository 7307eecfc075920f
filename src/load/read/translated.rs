//! Feeds ZML to the parser as XML, and gives faults their positions in the ZML.

use super::Feeder;
use crate::fault::Fault;
use crate::input::Text;
use crate::load::Stopped;
use crate::load::outflow::{Outflow, Sink};
use crate::syntax::{Progress, Step, Stream, Translator};
use crate::xml::Locator;

const LARGEST_BLOCK: usize = 64 << 10;

/// Tries a long cut-off token again only when it has doubled, so that it costs linear time.
#[derive(Default)]
struct Retry {
    tried: usize,
}

impl Retry {
    fn is_due(&self, length: usize) -> bool {
        self.tried <= 256 || length >= 2 * self.tried
    }
}

pub(super) struct Translated<'a, 'b> {
    feeder: &'a mut Feeder,
    outflow: &'a mut Outflow<'b>,
    stream: Stream,
    translator: Translator,
    /// The ZML from the first byte that a fault can still point to.
    source: Vec<u8>,
    /// Stands at `source[passed]`.
    locator: Locator,
    passed: usize,
    /// The bytes of `source` that are translated.
    translated: usize,
    zml_retry: Retry,
    xml_retry: Retry,
}

impl<'a, 'b> Translated<'a, 'b> {
    /// The parser has begun `stream`.
    pub fn new(feeder: &'a mut Feeder, outflow: &'a mut Outflow<'b>, stream: Stream) -> Self {
        Self {
            translator: Translator::new(outflow.shared.options()),
            feeder,
            outflow,
            stream,
            source: Vec::new(),
            locator: Locator::default(),
            passed: 0,
            translated: 0,
            zml_retry: Retry::default(),
            xml_retry: Retry::default(),
        }
    }

    pub fn read(mut self, mut text: Text<'_>) -> Result<(), Stopped> {
        let size = match self.outflow.shared.options().chunk_size {
            0 => LARGEST_BLOCK,
            chosen => chosen.min(LARGEST_BLOCK),
        };
        loop {
            self.outflow.check()?;
            match text.next_block(size) {
                Ok(Some(block)) => self.source.extend_from_slice(&block),
                Ok(None) => return self.translate(true).map(drop),
                Err(fault) => {
                    if self.translate(false)? {
                        let end = self.offset_of(self.source.len());
                        self.abort(fault.at(end), true)?;
                    }
                    return Ok(());
                }
            }
            if self.zml_retry.is_due(self.source.len() - self.translated)
                && !self.translate(false)?
            {
                return Ok(());
            }
            self.source.drain(..self.passed);
            self.translated -= std::mem::take(&mut self.passed);
        }
    }

    fn offset_of(&self, index: usize) -> u64 {
        self.locator.position().offset + (index - self.passed) as u64
    }

    /// Returns false if the stream needs no more reading.
    fn translate(&mut self, last: bool) -> Result<bool, Stopped> {
        loop {
            let (bytes, offset) =
                (&self.source[self.translated..], self.offset_of(self.translated));
            let (consumed, progress) = self.translator.translate(bytes, offset, last);
            self.translated += consumed;
            match progress.clone() {
                Ok(Progress::Starved) => {
                    self.zml_retry.tried = self.source.len() - self.translated;
                    if self.xml_retry.is_due(self.translator.xml().ready().0.len()) {
                        self.parse(false)?;
                    }
                }
                Ok(Progress::DocumentEnded | Progress::Ended) => self.parse(true)?,
                Err(fault) => self.abort(fault, false)?,
            }
            if self.has_stopped() || progress == Ok(Progress::Ended) {
                return Ok(false);
            }
            if progress == Ok(Progress::Starved) {
                return Ok(true);
            }
            if self.feeder.parser.is_full() {
                self.feeder.flush(self.outflow)?;
            }
            self.translator.clear();
            if progress == Ok(Progress::DocumentEnded) {
                self.feeder.parser.begin(self.stream.clone());
            }
        }
    }

    fn has_stopped(&self) -> bool {
        let options = self.outflow.shared.options();
        self.feeder.parser.has_failed() && !(options.concatenated && options.keep_going)
    }

    /// Fails the document, unless the XML so far does. `ends_stream` makes the fault count anyway.
    fn abort(&mut self, mut fault: Fault, ends_stream: bool) -> Result<(), Stopped> {
        self.translator.give_up();
        self.parse(false)?;
        if !self.feeder.parser.has_failed() || (ends_stream && !self.has_stopped()) {
            self.locator.locate([&mut fault].into_iter(), &self.source[self.passed..]);
            self.feeder.parser.abort(fault);
        }
        Ok(())
    }

    /// Parses the XML that is ready.
    fn parse(&mut self, last: bool) -> Result<(), Stopped> {
        let (xml, source) = (self.translator.xml(), &self.source[self.passed..]);
        let (bytes, offset) = xml.ready();
        let mut at = 0;
        loop {
            let parser = &mut self.feeder.parser;
            let (consumed, step) = parser.read(&bytes[at..], offset + at as u64, last);
            at += consumed;
            let faults = parser.new_faults().map(|fault| fault.moved(|at| xml.source_of(at)));
            self.locator.locate(faults, source);
            if step != Step::Paused {
                break;
            }
            self.feeder.flush(self.outflow)?;
            self.outflow.check()?;
        }
        self.xml_retry.tried = bytes.len() - at;
        xml.consume(at);
        let start = self.locator.position().offset;
        // A token that failed may have left marks, although it does not count as translated.
        let needed = xml.earliest_source().map_or(u64::MAX, |it| it.saturating_sub(start));
        let passing = needed.min((self.translated - self.passed) as u64) as usize;
        self.locator.advance(&source[..passing]);
        self.passed += passing;
        Ok(())
    }
}
