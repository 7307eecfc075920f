//! Opens an entry: recognises each layer by its first bytes and peels it off, down to text.

use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::sync::Arc;

use super::codec::Decompressor;
use super::directory::OpenDirectory;
use super::encoding::{self, Charset};
use super::layer::{self, Layer};
use super::map::Lease;
use super::place::{IDENTIFYING_BYTES, Place};
use super::stored::{Medium, Meter, Stored};
use super::stream::{BUFFER_SIZE, Piped, Source, Stream, io_fault};
use super::text::{Text, View};
use super::transcode::Transcoder;
use super::zip::Directory;
use super::{Context, Visitor, sniff};
use crate::fault::{Code, Fault, Result};
use crate::options::Format;

/// Smaller files are read: that is cheaper than mapping and unmapping them.
const LEAST_MAPPED: u64 = 1 << 20;

/// Each member repeats the name of its archive, which may come from another archive.
const LONGEST_CONTAINER_NAME: usize = 8 << 10;

/// The bytes that are read before anything is decided.
const FIRST_LOOK: usize = sniff::HEAD;
const _: () = assert!(FIRST_LOOK >= IDENTIFYING_BYTES);

enum Outcome {
    Read(ControlFlow<()>),
    Zip(Place, Range<u64>),
}

/// What a worker keeps from one entry to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    /// One for each layer.
    buffers: Vec<Vec<u8>>,
    directory: OpenDirectory,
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

    pub fn file(&mut self, place: Place, path: &Path, size: Option<u64>) -> ControlFlow<()> {
        let opened = match size {
            Some(size) => File::open(path).map(|file| (file, size)),
            None => self.scratch.directory.open(path),
        };
        match opened {
            Ok((file, size)) => {
                let meter = Meter::new(self.context, size);
                self.stored(place, Stored { medium: Medium::File(file), size, meter })
            }
            Err(error) => {
                let size = size.or_else(|| Some(path.metadata().ok()?.len()));
                self.context.advance(size.unwrap_or(0));
                self.fail(place, io_fault("cannot open it", &error))
            }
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
            if Layer::of(head).is_none() && matches!(self.charset(head), Ok(Charset::Utf8)) {
                place.identify(head);
                return self.text(place, Text::in_place(view, &stored.meter));
            }
        }
        // The directory of a zip outlives this call and takes `stored` along, so it is only found
        // while that is borrowed.
        let outcome = self.with_stream(&mut stored.section(0, u64::MAX), |opener, mut stream| {
            let head = stream.peek(FIRST_LOOK);
            place.identify(head);
            if Layer::of(head) == Some(Layer::Zip)
                && let Some(range) = Directory::locate(&stored)
            {
                return Outcome::Zip(place, range);
            }
            Outcome::Read(opener.stream(place, stream))
        });
        match outcome {
            Outcome::Read(flow) => flow,
            Outcome::Zip(mut place, range) => match self.descend(&mut place) {
                Ok(()) => {
                    let directory = Directory::new(stored, range, place, self.context.clone());
                    self.visitor.entries(Box::new(directory))
                }
                Err(fault) => self.fail(place, fault),
            },
        }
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
        let head = stream.peek(FIRST_LOOK);
        place.identify(head);
        let Some(layer) = Layer::of(head) else {
            return self.decode(place, stream);
        };
        let peeled = self.descend(&mut place).and_then(|()| match layer {
            Layer::Tar => self.tar(&place, &mut stream),
            Layer::Zip => self.zip(&place, &mut stream),
            Layer::Compressed(codec) => {
                let memory_limit = self.context.options.limits.decoder_memory;
                let mut content = Decompressor::new(&mut stream, codec, memory_limit);
                Ok(self.source(place.clone(), &mut content))
            }
        });
        peeled.unwrap_or_else(|fault| self.fail(place, fault))
    }

    fn descend(&self, place: &mut Place) -> Result<()> {
        if place.depth > 0 && place.name.len() > LONGEST_CONTAINER_NAME {
            let message = "an archive or compressed member has a name over 8 KiB long";
            return Err(Fault::new(Code::Container, message).and("unpack the archive first"));
        }
        layer::descend(&mut place.depth, self.context.options.limits.nesting)
    }

    fn charset(&self, start: &[u8]) -> Result<Charset> {
        encoding::detect(sniff::head(start), &self.context.options)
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
                    opener.text(place, Text::streamed(decoded.shorten(), charset.name(), context))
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
