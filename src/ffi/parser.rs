//! The push parser, which runs on the caller's thread.

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::Mutex;

use super::arguments::{
    bytes, invalid, lock_for_call, null, optional_text, output, read_struct, required,
};
use super::batch::Exporter;
use super::codes::rdfbulk_code;
use super::error::{rdfbulk_error, report};
use super::guard::dispose;
use super::options::rdfbulk_options;
use super::sink::rdfbulk_sink;
use crate::batch::Batch;
use crate::fault::{Fault, Result};
use crate::load::Parser;

/// Parses one document after another from chunks of any size. It starts no thread and does no I/O.
/// Any thread may use it, one at a time; a callback must not.
///
/// Triples, blank-node labels and faults are those of a load that has the document as its only
/// `data`. So two documents share their labels and their `id` if they have the same location, or
/// have none and begin with the same 64 KiB: give each its own location to keep them apart. Any
/// character encoding is read, but compression, archives and HDT are not: a loader reads those.
pub struct rdfbulk_parser(Mutex<State>);

struct State {
    parser: Parser,
    delivery: Delivery,
    /// Some bytes of a document have been fed, so it is too late to choose its format.
    is_in_document: bool,
}

struct Delivery {
    exporter: Exporter,
    /// Set when a callback has stopped the document. The sink gets no more of it.
    stopped: Option<Fault>,
    /// The first failure that the sink was given. With `keep_going` the parser only counts it.
    failure: Option<Fault>,
}

/// A chunk is parsed in pieces of this size, so that a callback can stop a large one soon.
const PIECE: usize = 256 << 10;

impl Delivery {
    unsafe fn deliver(&mut self, batch: Batch, sink: &rdfbulk_sink) {
        if self.stopped.is_none() {
            self.failure = self.failure.take().or_else(|| batch.first_failure().cloned());
            // SAFETY: the header's rules.
            self.stopped = unsafe { sink.deliver(&self.exporter.export(batch)) }.err();
        }
    }

    fn check(&self) -> Result<()> {
        self.stopped.clone().map_or(Ok(()), Err)
    }
}

impl State {
    unsafe fn feed(&mut self, chunk: &[u8], sink: &rdfbulk_sink) -> Result<()> {
        let Self { parser, delivery, is_in_document } = self;
        *is_in_document |= !chunk.is_empty();
        // An empty chunk is fed too, since it repeats an earlier failure.
        for piece in chunk.chunks(PIECE).chain(chunk.is_empty().then_some(chunk)) {
            delivery.check()?;
            // SAFETY: the header's rules.
            let fed = parser.feed(piece, |batch| unsafe { delivery.deliver(batch, sink) });
            delivery.check().and(fed)?;
        }
        Ok(())
    }

    unsafe fn finish(&mut self, sink: &rdfbulk_sink) -> Result<()> {
        let Self { parser, delivery, is_in_document } = self;
        *is_in_document = false;
        // SAFETY: the header's rules.
        let finished = parser.finish(|batch| unsafe { delivery.deliver(batch, sink) });
        let failure = delivery.failure.take();
        delivery.stopped.take().or(finished.err()).or(failure).map_or(Ok(()), Err)
    }
}

unsafe fn with_state(
    parser: *mut rdfbulk_parser,
    work: impl FnOnce(&mut State) -> Result<()>,
) -> Result<()> {
    // SAFETY: the header's rules.
    let rdfbulk_parser(state) = unsafe { required(parser, "the parser") }?;
    work(&mut *lock_for_call(state, "parser")?)
}

/// Makes a parser that is ready for its first document. `options` may be NULL for the defaults;
/// those for threads, files, sorting and writing have no effect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_parser_new(
    options: *const rdfbulk_options,
    parser: *mut *mut rdfbulk_parser,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let place = output(parser, "the place for the parser", ptr::null_mut())?;
            let mut options =
                options.as_ref().map(|options| options.load.clone()).unwrap_or_default();
            // A parser has no use for globs, and checking them could overflow a small stack.
            (options.include, options.exclude) = Default::default();
            let parser = Parser::new(&options)?;
            let delivery = Delivery { exporter: Exporter::new(1), stopped: None, failure: None };
            let state = State { parser, delivery, is_in_document: false };
            *place = Box::into_raw(Box::new(rdfbulk_parser(Mutex::new(state))));
            Ok(())
        })
    }
}

/// Describes the next document, as the members of `rdfbulk_input` with these names do. Each may be
/// NULL, and the call is optional. An unfinished document is discarded, and gets no `end`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_parser_begin(
    parser: *mut rdfbulk_parser,
    name: *const c_char,
    location: *const c_char,
    base: *const c_char,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let name = optional_text(name, "the name")?;
            let location = optional_text(location, "the location")?;
            let base = optional_text(base, "the base")?;
            with_state(parser, |state| {
                state.parser.begin(name, location, base)?;
                (state.delivery.stopped, state.delivery.failure) = (None, None);
                state.is_in_document = false;
                Ok(())
            })
        })
    }
}

/// Sets the syntax of the next document only, in place of `RDFBULK_OPTION_FORMAT`. Call it after any
/// `rdfbulk_parser_begin`, and before the first byte is fed. Since 1.2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_parser_set_format(
    parser: *mut rdfbulk_parser,
    format: *const c_char,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let format = optional_text(format, "the format")?.ok_or_else(|| null("the format"))?;
            with_state(parser, |state| {
                if state.is_in_document {
                    return Err(invalid("the format must be set before the document's first byte"));
                }
                state.parser.set_format(format.parse()?);
                Ok(())
            })
        })
    }
}

/// Takes the next `length` bytes of the document, and passes the batches that they fill to `sink`.
/// `data` is not used afterwards, and may be NULL if `length` is 0.
///
/// A document's failure, or a callback's stop, is returned by every call until the document is
/// finished or another begins. A fault in the first 64 KiB shows only once they are complete. With
/// `RDFBULK_OPTION_KEEP_GOING`, feeding goes on after a failure, and only finishing returns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_parser_feed(
    parser: *mut rdfbulk_parser,
    data: *const c_void,
    length: usize,
    sink: *const rdfbulk_sink,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let chunk = if length == 0 { &[] } else { bytes(data.cast(), length, "data")? };
            let (sink, _) = read_struct(sink, "the sink")?;
            with_state(parser, |state| state.feed(chunk, &sink))
        })
    }
}

/// Ends the document, passes its last batches to `sink`, and returns its outcome. Whatever that is,
/// the parser is then ready for another. With `RDFBULK_OPTION_KEEP_GOING` too, a failure is
/// returned: of concatenated documents, the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_parser_finish(
    parser: *mut rdfbulk_parser,
    sink: *const rdfbulk_sink,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (sink, _) = read_struct(sink, "the sink")?;
            with_state(parser, |state| state.finish(&sink))
        })
    }
}

/// Frees a parser, in the middle of a document too. Retained batches stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_parser_free(parser: *mut rdfbulk_parser) {
    // SAFETY: the header's rules; `rdfbulk_parser_new` boxed it.
    dispose((!parser.is_null()).then(|| unsafe { Box::from_raw(parser) }));
}
