//! Opens an entry: recognises each layer by its first bytes and unpacks it, down to text or HDT.

mod archives;
pub(super) mod layer;
mod repeats;

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::binary::{Binary, is_hdt, warn_of_graph_names};
use super::bytes::{LEAST_ROOM, OpenDirectory, Progress, ReaderSource, Seekable, Source, Stream};
use super::entry::{Entry, Kind, Size};
use super::origin::Provenance;
use super::text::{self, Charset, Text, Transcoder};
use super::unpack::codec::{self, bgzf};
use super::unpack::{Layer, tar, zip};
use super::{Context, Visitor};
use crate::fault::{Code, Fault};
use crate::format::Format;

/// Holds a whole small document and still leaves room to find its end.
const BUFFER_SIZE: usize = text::SMALL + 1 + LEAST_ROOM;

/// A buffer that has grown beyond this, to look far ahead, is freed after use.
const LARGEST_KEPT_BUFFER: usize = 2 << 20;

/// What a worker keeps from one entry to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    /// One for each layer.
    buffers: Vec<Vec<u8>>,
    directory: OpenDirectory,
}

impl Scratch {
    /// Frees the buffers that have grown to hold a large compressed block or frame.
    pub fn trim(&mut self) {
        self.buffers.retain(|buffer| buffer.capacity() <= 1 << 20);
    }
}

impl Entry {
    /// Shows the visitor everything that the entry holds.
    pub fn open(
        self,
        context: &Arc<Context>,
        scratch: &mut Scratch,
        visitor: &mut dyn Visitor,
    ) -> ControlFlow<()> {
        let size = self.size();
        let Self { provenance, kind } = self;
        let mut opener = Opener { context, scratch, visitor };
        let in_memory = |bytes, counted| Seekable::memory(bytes, Progress::new(context, counted));
        match kind {
            Kind::File(path, size) => opener.file(provenance, &path, size),
            Kind::Pipe(path) => match File::open(path) {
                Ok(mut pipe) => opener.reader(provenance, &mut pipe),
                Err(error) => opener.fail(provenance, Fault::io("cannot open it", error)),
            },
            Kind::Reader(mut reader) => opener.reader(provenance, &mut reader),
            Kind::Buffer(bytes) => opener.seekable(provenance, in_memory(bytes, size)),
            // These bytes counted as progress when their archive was read.
            Kind::Extracted(bytes) => opener.seekable(provenance, in_memory(bytes, 0)),
            Kind::TarMember(member) => opener.source(provenance, &mut member.data()),
            Kind::ZipMember(member) => opener.zip_member(provenance, &member),
            Kind::Failed(fault) => opener.fail(provenance, fault),
            Kind::Warning(warning) => opener.warn(&provenance.name, warning),
        }
    }
}

struct Opener<'a> {
    context: &'a Arc<Context>,
    scratch: &'a mut Scratch,
    visitor: &'a mut dyn Visitor,
}

/// What the first look at seekable content has led to.
enum Plan {
    /// It has been read as a stream.
    Done(ControlFlow<()>),
    ReadHdt(Provenance),
    ListTar(Provenance),
    ListZip(Provenance, zip::DirectoryRange),
}

impl Opener<'_> {
    fn fail(&mut self, provenance: Provenance, fault: Fault) -> ControlFlow<()> {
        self.visitor.document(provenance.into_origin(), Err(fault))
    }

    fn warn(&mut self, name: &Arc<str>, mut warning: Fault) -> ControlFlow<()> {
        warning.set_document(name);
        self.visitor.warning(warning)
    }

    /// Puts a source behind one of the worker's buffers.
    fn with_stream<T>(
        &mut self,
        source: &mut dyn Source,
        then: impl FnOnce(&mut Self, Stream<'_>) -> T,
    ) -> T {
        let mut buffer = self.scratch.buffers.pop().unwrap_or_else(|| vec![0; BUFFER_SIZE]);
        let outcome = then(self, Stream::new(source, &mut buffer));
        if buffer.len() <= LARGEST_KEPT_BUFFER {
            self.scratch.buffers.push(buffer);
        }
        outcome
    }

    fn file(&mut self, provenance: Provenance, path: &Path, size: Size) -> ControlFlow<()> {
        let opened = match size {
            Size::Exact(size) => File::open(path).map(|file| (file, size)),
            Size::Estimated(_) => self.scratch.directory.open(path),
        };
        match opened {
            Ok((file, size)) => {
                if let Some(warning) = warn_of_graph_names(path) {
                    self.warn(&provenance.name, warning)?;
                }
                let progress = Progress::new(self.context, size);
                self.seekable(provenance, Seekable::file(file, size, progress))
            }
            Err(error) => {
                self.context.advance(match size {
                    Size::Exact(size) => size,
                    Size::Estimated(_) => path.metadata().map_or(0, |metadata| metadata.len()),
                });
                self.fail(provenance, Fault::io("cannot open it", error))
            }
        }
    }

    fn reader(&mut self, provenance: Provenance, reader: &mut dyn Read) -> ControlFlow<()> {
        let context = self.context;
        self.source(provenance, &mut ReaderSource { reader, context })
    }

    fn seekable(&mut self, mut provenance: Provenance, content: Seekable) -> ControlFlow<()> {
        let context = self.context;
        if let Some(view) = content.view(context.options.memory_map)
            && layer::of_content(view.bytes(), &provenance).is_none()
            && !is_hdt(view.bytes(), &provenance)
            && text::detect_charset(view.bytes(), &context.options) == Ok(Charset::Utf8)
        {
            provenance.identify(view.bytes());
            return self.text(provenance, Text::in_place(view, &content.progress));
        }
        // A list of members takes `content` along, so it is made after the stream has let go of that.
        let plan = self.with_stream(&mut content.section(0, u64::MAX), |opener, mut stream| {
            match layer::of_stream(&mut stream, &mut provenance) {
                None if is_hdt(stream.buffered(), &provenance) => Plan::ReadHdt(provenance),
                Some(Layer::Tar) => Plan::ListTar(provenance),
                Some(Layer::Zip { prefix })
                    if let Some(range) = zip::DirectoryRange::locate(&content, prefix as u64) =>
                {
                    Plan::ListZip(provenance, range)
                }
                layer => Plan::Done(opener.unpack(provenance, stream, layer)),
            }
        });
        match plan {
            Plan::Done(flow) => flow,
            Plan::ReadHdt(provenance) => self.hdt(provenance, Binary(content)),
            Plan::ListTar(provenance) => self.descend(provenance, |opener, archive| {
                let index = tar::Index::new(content);
                opener.visitor.entries(archives::tar_entries(index, archive, context))
            }),
            Plan::ListZip(provenance, range) => self.descend(provenance, |opener, archive| {
                let directory = zip::Directory::new(content, range);
                opener.visitor.entries(archives::zip_entries(directory, archive, context))
            }),
        }
    }

    fn source(&mut self, provenance: Provenance, source: &mut dyn Source) -> ControlFlow<()> {
        self.with_stream(source, |opener, stream| opener.stream(provenance, stream))
    }

    fn stream(&mut self, mut provenance: Provenance, mut stream: Stream<'_>) -> ControlFlow<()> {
        let layer = layer::of_stream(&mut stream, &mut provenance);
        self.unpack(provenance, stream, layer)
    }

    fn unpack(
        &mut self,
        provenance: Provenance,
        mut stream: Stream<'_>,
        layer: Option<Layer>,
    ) -> ControlFlow<()> {
        let Some(layer) = layer else {
            if is_hdt(stream.buffered(), &provenance) {
                return self.streamed_hdt(provenance, &mut stream);
            }
            return self.transcode(provenance, stream);
        };
        self.descend(provenance, |opener, provenance| {
            let outcome = match layer {
                Layer::Tar => opener.streamed_tar(provenance.clone(), &mut stream),
                Layer::Zip { prefix } => {
                    stream.consume(prefix);
                    opener.streamed_zip(provenance.clone(), &mut stream)
                }
                Layer::Compressed(codec) => {
                    return opener.decompress(provenance, &mut stream, codec);
                }
            };
            outcome.unwrap_or_else(|fault| opener.fail(provenance, fault))
        })
    }

    fn decompress(
        &mut self,
        provenance: Provenance,
        stream: &mut Stream<'_>,
        codec: codec::Codec,
    ) -> ControlFlow<()> {
        let bgzf_name = bgzf::member_size(stream.buffered()).map(|_| provenance.name.clone());
        let mut content = codec::Decompressor::new(stream, codec, self.context);
        self.source(provenance, &mut content)?;
        match bgzf_name {
            Some(name) if content.lacks_end_mark(|| self.visitor.is_stopped()) => {
                self.warn(&name, bgzf::no_end_mark())
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// Goes on inside one more layer, unless that is too deep.
    fn descend(
        &mut self,
        mut provenance: Provenance,
        then: impl FnOnce(&mut Self, Provenance) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match layer::descend(&mut provenance, self.context.options.limits.nesting) {
            Ok(()) => then(self, provenance),
            Err(fault) => self.fail(provenance, fault),
        }
    }

    fn streamed_hdt(&mut self, provenance: Provenance, stream: &mut Stream<'_>) -> ControlFlow<()> {
        match Binary::spool(stream, self.context, || self.visitor.is_stopped()) {
            Ok(spooled) => self.hdt(provenance, spooled?),
            Err(fault) => self.fail(provenance, fault),
        }
    }

    fn hdt(&mut self, mut provenance: Provenance, bytes: Binary) -> ControlFlow<()> {
        provenance.scope.format = Format::Hdt;
        if provenance.part.as_ref().is_some_and(|part| !part.is_whole_file()) {
            let fault = Fault::new(Code::Truncated, "HDT cannot be read in parts");
            return self.fail(provenance, fault.and("load the file whole"));
        }
        self.visitor.binary(provenance.into_origin(), bytes)
    }

    fn transcode(&mut self, provenance: Provenance, mut stream: Stream<'_>) -> ControlFlow<()> {
        let pool = &self.context.pool;
        match text::detect_charset(stream.buffered(), &self.context.options) {
            Ok(Charset::Utf8) => {
                self.text(provenance, Text::streamed(stream.shorten(), Charset::Utf8, pool))
            }
            Ok(charset) => {
                self.with_stream(&mut Transcoder::new(&mut stream, charset), |opener, decoded| {
                    opener.text(provenance, Text::streamed(decoded.shorten(), charset, pool))
                })
            }
            Err(fault) => self.fail(provenance, stream.check().err().unwrap_or(fault)),
        }
    }

    fn text(&mut self, mut provenance: Provenance, mut text: Text<'_>) -> ControlFlow<()> {
        match text.choose_format(&mut provenance, &self.context.options) {
            Ok(()) => self.visitor.document(provenance.into_origin(), Ok(text)),
            Err(fault) => self.fail(provenance, fault),
        }
    }
}
