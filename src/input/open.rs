//! Opens an entry: recognises each layer by its first bytes and peels it off, down to text.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::encoding::{self, Charset};
use super::map::Lease;
use super::place::{IDENTIFYING_BYTES, Place};
use super::stored::{Medium, Meter, Stored};
use super::stream::{BUFFER_SIZE, Piped, Source, Stream, io_fault};
use super::text::{Text, View};
use super::transcode::Transcoder;
use super::{Context, Visitor, sniff};
use crate::fault::{Code, Fault, Result};
use crate::options::Format;

/// Smaller files are read: that is cheaper than mapping and unmapping them.
const LEAST_MAPPED: u64 = 1 << 20;

/// A worker's reusable buffers, one for each layer.
#[derive(Default)]
pub(crate) struct Scratch {
    buffers: Vec<Vec<u8>>,
}

pub(super) struct Opener<'a> {
    pub context: &'a Arc<Context>,
    pub scratch: &'a mut Scratch,
    pub visitor: &'a mut dyn Visitor,
}

impl Opener<'_> {
    pub fn fail(&mut self, place: Place, fault: Fault) -> ControlFlow<()> {
        self.visitor.document(place.into_origin(), Err(fault))
    }

    /// Puts a source behind a borrowed buffer.
    pub fn with_stream<T>(
        &mut self,
        source: &mut dyn Source,
        then: impl FnOnce(&mut Self, Stream<'_>) -> T,
    ) -> T {
        let spare = self.scratch.buffers.pop();
        let mut buffer = spare.unwrap_or_else(|| vec![0; BUFFER_SIZE]);
        let outcome = then(self, Stream::new(source, &mut buffer));
        self.scratch.buffers.push(buffer);
        outcome
    }

    pub fn file(&mut self, place: Place, path: &Path, size: u64) -> ControlFlow<()> {
        let meter = Meter::new(self.context, size);
        match File::open(path).map(Medium::File) {
            Ok(medium) => self.stored(
                place,
                Stored {
                    medium,
                    size,
                    meter,
                },
            ),
            Err(error) => self.fail(place, io_fault("cannot open it", &error)),
        }
    }

    pub fn pipe(&mut self, place: Place, path: &Path) -> ControlFlow<()> {
        match File::open(path) {
            Ok(mut pipe) => self.reader(place, &mut pipe),
            Err(error) => self.fail(place, io_fault("cannot open it", &error)),
        }
    }

    pub fn reader(&mut self, place: Place, reader: &mut dyn Read) -> ControlFlow<()> {
        let context = self.context;
        self.source(place, &mut Piped { reader, context })
    }

    pub fn stored(&mut self, mut place: Place, stored: Stored) -> ControlFlow<()> {
        if let Some(view) = self.view(&stored) {
            let head = view.bytes();
            if matches!(self.charset(head), Ok(Charset::Utf8)) {
                place.identify(head);
                return self.text(place, Text::in_place(view, &stored.meter));
            }
        }
        self.source(place, &mut stored.section(0, u64::MAX))
    }

    fn view(&self, stored: &Stored) -> Option<View> {
        let may_map = self.context.options.memory_map && stored.size >= LEAST_MAPPED;
        match &stored.medium {
            Medium::Memory(bytes) => Some(View::Shared(bytes.clone())),
            Medium::File(file) if may_map => Lease::map(file).map(View::Mapped),
            Medium::File(_) => None,
        }
    }

    pub fn source(&mut self, place: Place, source: &mut dyn Source) -> ControlFlow<()> {
        self.with_stream(source, |opener, stream| opener.stream(place, stream))
    }

    pub fn stream(&mut self, mut place: Place, mut stream: Stream<'_>) -> ControlFlow<()> {
        let head = stream.peek(sniff::HEAD.max(IDENTIFYING_BYTES));
        place.identify(head);
        self.decode(place, stream)
    }

    fn charset(&self, start: &[u8]) -> Result<Charset> {
        encoding::detect(sniff::head(start), self.context.options.concatenated)
    }

    fn decode(&mut self, place: Place, mut stream: Stream<'_>) -> ControlFlow<()> {
        let context = self.context;
        match self.charset(stream.buffered()) {
            Ok(Charset::Utf8) => {
                self.text(place, Text::streamed(stream.shorten(), "UTF-8", context))
            }
            Ok(charset) => {
                let mut transcoder = Transcoder::new(&mut stream, charset);
                self.with_stream(&mut transcoder, |opener, decoded| {
                    opener.text(
                        place,
                        Text::streamed(decoded.shorten(), charset.name(), context),
                    )
                })
            }
            Err(fault) => self.fail(place, stream.check().err().unwrap_or(fault)),
        }
    }

    fn text(&mut self, mut place: Place, mut text: Text<'_>) -> ControlFlow<()> {
        let options = &self.context.options;
        if place.format == Format::Auto && (sniff::is_zml(text.head()) || place.has_zml_name()) {
            place.format = Format::Zml;
        }
        if place.format != Format::Zml {
            text.looks_like = sniff::other_format(text.head(), options.embedded);
        }
        match text.looks_like {
            Some(other) if !options.concatenated => {
                // Damage explains odd content better than a guess does.
                let fault = text.check().err().unwrap_or_else(|| {
                    let message = format!("this looks like {other}, not RDF/XML");
                    Fault::new(Code::WrongFormat, message)
                });
                self.fail(place, fault)
            }
            _ => self.visitor.document(place.into_origin(), Ok(text)),
        }
    }
}
