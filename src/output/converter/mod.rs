//! The route from inputs to an output.

mod handle;
#[cfg(feature = "graph")]
mod sorted;

use std::{fmt, io};

pub use handle::ConvertHandle;

use super::block::Blocks;
use super::compress::Compressor;
use super::destination::{Output, Stream, Written, no_place_for_index, write_failed};
use super::options::WriteOptions;
use super::preview::Preview;
use super::writer::Writer;
use crate::batch::Batch;
use crate::fault::{Code, Fault};
use crate::input::Input;
use crate::load::{Loader, Summary, thread_cpu_time};
use crate::options::{Options, Strictness};

/// Loads inputs and writes their triples in one syntax.
///
/// ```
/// use rdfbulk::{Converter, Input, Options, Syntax, WriteOptions};
///
/// let document = r#"<e:Book xmlns:e="http://example.org/" e:title="Tides"
///     xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" rdf:about="http://example.org/b"/>"#;
/// let mut output = WriteOptions::default();
/// output.syntax = Syntax::Turtle;
/// let mut text = Vec::new();
/// let converter = Converter::new([Input::bytes(document)], &Options::default(), &output)?;
/// assert_eq!(converter.write_to(&mut text)?.triples, 2);
/// assert!(text.ends_with(b"e:b a e:Book ;\n    e:title \"Tides\" .\n"));
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
pub struct Converter {
    inputs: Vec<Input>,
    options: Options,
    output: WriteOptions,
    handle: ConvertHandle,
}

impl Converter {
    /// Checks the options. Nothing is read until [`run`](Self::run) or [`write_to`](Self::write_to).
    ///
    /// # Errors
    /// [`Code::InvalidArgument`] if an option or an input's base is not valid.
    pub fn new(
        inputs: impl IntoIterator<Item = Input>,
        options: &Options,
        output: &WriteOptions,
    ) -> Result<Self, Fault> {
        let inputs: Vec<_> = inputs.into_iter().collect();
        options.validate()?;
        output.validate()?;
        inputs.iter().try_for_each(Input::validate)?;
        let mut options = options.clone();
        // A shard can end between two documents only if their batches are not mixed.
        options.ordered |= output.shard_size.is_some() && output.skolemize.is_none();
        options.named_graphs = output.named_graphs(options.named_graphs);
        #[cfg(feature = "graph")]
        if options.temp_dir.is_none() {
            options.temp_dir.clone_from(&output.sorting.temp_dir);
        }
        let handle = ConvertHandle::new(&inputs, &options)?;
        #[cfg_attr(not(feature = "graph"), expect(unused_mut))]
        let mut output = output.clone();
        #[cfg(feature = "graph")]
        if output.is_sorted() {
            output.sorting.threads = options.thread_count();
            output.sorting.share_with(&mut options);
        }
        Ok(Self { inputs, options, output, handle })
    }

    /// A handle for progress and cancellation.
    pub fn handle(&self) -> ConvertHandle {
        self.handle.clone()
    }

    /// Writes everything to one stream and flushes it. Warnings and failed documents are only
    /// counted; [`run`](Self::run) shows them.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and [`Code::InvalidArgument`] before any work if
    /// [`hdt_index`](WriteOptions::hdt_index) asks for a second file.
    pub fn write_to(self, out: impl io::Write) -> Result<Written, Fault> {
        if self.output.hdt_index {
            return Err(no_place_for_index());
        }
        let mut stream = Stream(out);
        let written = self.run(&mut stream)?;
        stream.0.flush().map_err(write_failed)?;
        Ok(written)
    }

    /// Runs the conversion to its end.
    ///
    /// # Errors
    /// The error of the load or of the sorted graph, [`Code::Inexpressible`], or [`Code::Io`] if
    /// the output fails. The output then lacks its end. The workers have been told to stop, but one
    /// that is blocked in a reader is not waited for.
    pub fn run(mut self, output: &mut impl Output) -> Result<Written, Fault> {
        #[cfg(unix)]
        if let Some(path) = output.replaced_path() {
            self.pass_over_output(path);
        }
        let Some(encoding) = self.output.encoding()? else {
            return self.write_plain(output);
        };
        let mut compressor = Compressor::new(output, encoding, self.options.thread_count());
        let written = self.write_plain(&mut compressor)?;
        Ok(Written { bytes: compressor.finish().map_err(write_failed)?, ..written })
    }

    #[cfg(unix)]
    pub(super) fn settings(&self) -> (&[Input], &Options, &WriteOptions) {
        (&self.inputs, &self.options, &self.output)
    }

    #[cfg(unix)]
    pub(super) fn inputs_mut(&mut self) -> &mut [Input] {
        &mut self.inputs
    }

    #[cfg(unix)]
    pub(super) fn output_mut(&mut self) -> &mut WriteOptions {
        &mut self.output
    }

    fn write_plain(&mut self, output: &mut dyn Output) -> Result<Written, Fault> {
        let start = thread_cpu_time();
        let outcome = match self.output.is_sorted() {
            #[cfg(feature = "graph")]
            true => sorted::convert(self, output),
            _ => self.stream(output),
        };
        self.handle.set_caller_time(thread_cpu_time() - start);
        outcome
    }

    fn stream(&mut self, output: &mut dyn Output) -> Result<Written, Fault> {
        let options = self.output.clone();
        let mut writer = Writer::new(&options, self.blocks(), Preview::default(), None, output);
        let formatter = writer.formatter();
        let loaded = self.load(
            move |batch| formatter.prepare(batch),
            |notes, piece| {
                notes.report(writer.output());
                writer.write(piece)
            },
        );
        if loaded.as_ref().is_err_and(|fault| fault.code() != Code::Cancelled) {
            // The triples before an error are written, however few they are.
            writer.end_preview()?;
        }
        writer.finish(loaded?)
    }

    fn blocks(&self) -> Blocks {
        let is_lenient = self.options.strictness == Strictness::Lenient;
        Blocks::new(&self.output, is_lenient, self.options.thread_count())
    }

    /// Runs `prepare` on the workers and `consume` on this thread, once for each batch.
    fn load<T: Send + 'static>(
        &mut self,
        prepare: impl Fn(Batch) -> T + Send + Sync + 'static,
        consume: impl FnMut(Notes, T) -> Result<(), Fault>,
    ) -> Result<Summary, Fault> {
        let skolem_namespace = self.output.skolem_namespace();
        let on_worker = move |mut batch: Batch| {
            if let Some(namespace) = &skolem_namespace {
                batch.skolemize(namespace);
            }
            (Notes::of(&batch), prepare(batch))
        };
        let mut loader = Loader::start_with(self.inputs.drain(..), &self.options, on_worker)?;
        self.handle.watch_load(loader.handle());
        match self.drain(&mut loader, consume) {
            Ok(()) => Ok(loader.summary()),
            Err(fault) => {
                loader.detach();
                Err(fault)
            }
        }
    }

    fn drain<T: Send + 'static>(
        &self,
        loader: &mut Loader<(Notes, T)>,
        mut consume: impl FnMut(Notes, T) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        while let Some((mut notes, prepared)) = loader.next_or_give_up().transpose()? {
            if !self.options.keep_going {
                // The load's own error is the only one to report.
                notes.failures.clear();
            }
            consume(notes, prepared)?;
        }
        Ok(())
    }
}

/// What a batch has to report, so that the batch itself need not leave its worker.
struct Notes {
    warnings: Vec<Fault>,
    failures: Vec<Fault>,
}

impl Notes {
    fn of(batch: &Batch) -> Self {
        let errors = batch.spans().iter().filter_map(|span| span.outcome()?.err());
        let failures = errors.filter(|fault| fault.code() != Code::Abandoned).cloned().collect();
        Self { warnings: batch.warnings().to_vec(), failures }
    }

    fn report(&self, output: &mut dyn Output) {
        self.warnings.iter().for_each(|warning| output.warning(warning));
        self.failures.iter().for_each(|failure| output.failure(failure));
    }
}

impl fmt::Debug for Converter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Converter").field("output", &self.output).finish_non_exhaustive()
    }
}
