//! Reads one stream of text, a window at a time, into batches.

mod checkpoints;
mod choose;
mod dispatch;
mod documents;
mod hdt;
mod host;
mod html;
mod notation;
mod recovery;
mod root;
mod speculate;
mod statements;
mod survey;
mod zml;

use std::sync::Arc;

pub(crate) use hdt::ReadAhead;
pub(crate) use speculate::{Adoption, Guess, Snapshot};
pub(crate) use survey::Survey;

use crate::batch::{Batch, Builder, Document, Pool, Source, Storage};
use crate::fault::{Code, Fault};
use crate::format::Format;
use crate::options::{Options, Strictness};
use crate::syntax::terms::vocabulary::Meaning;
use crate::syntax::{Emitter, turtle};
use crate::xml::{Reader, Stop, Validator, token_length};
use dispatch::Dispatch;
use notation::Notation;
use recovery::{Gap, RescanBudget, Resumption};

/// Small enough for the window and its masks to stay near the first-level cache.
const WINDOW: usize = 32 << 10;
/// A wrong guess mostly shows within a few tags, so validating a whole window would be wasted.
const FIRST_WINDOW_OF_GUESS: usize = 2 << 10;
/// What a tag may hold beside one term of the largest size.
const TOKEN_ALLOWANCE: usize = 1 << 20;

/// What is known about a text before it is read.
#[derive(Clone)]
pub(crate) struct Stream {
    pub source: Arc<Source>,
    pub format: Format,
    pub encoding: &'static str,
}

pub(crate) struct Parser {
    validator: Validator,
    state: State,
    notation: Notation,
    text_reader: Option<Box<turtle::Reader>>,
    hdt_reader: Option<Box<crate::syntax::hdt::Reader>>,
    options: Options,
    pool: Arc<Pool<Storage>>,
}

struct State {
    pub reader: Reader<Meaning>,
    pub dispatch: Dispatch,
    pub phase: Phase,
    pub stream: Option<Stream>,
    /// The stream's last document so far.
    pub document: Option<Document>,
    pub has_failed: bool,
    pub concatenated: bool,
    /// Reading ends with the open element, or at a fault, because the rest is not known.
    pub stops_at_root: bool,
    keep_going: bool,
    rescan: RescanBudget,
    /// Set while a broken top-level element is passed over.
    resumption: Option<Resumption>,
    /// The first fault after which reading has resumed.
    first_error: Option<Fault>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Inside,
    /// After a concatenated document's root, with its grammar still to finish.
    Closing,
    Between(Gap),
    Ended,
}

/// Why [`Parser::read`] returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// What is left of the bytes is no whole token.
    Starved,
    /// The batch should be taken.
    Paused,
    /// The stream needs no more reading.
    Ended,
}

impl Parser {
    pub fn new(options: &Options, pool: &Arc<Pool<Storage>>) -> Self {
        let state = State {
            reader: Reader::new(options),
            dispatch: Dispatch::new(options, Emitter::new(options, Builder::new(pool))),
            phase: Phase::Ended,
            stream: None,
            document: None,
            has_failed: false,
            concatenated: options.concatenated,
            stops_at_root: false,
            keep_going: options.keep_going,
            rescan: RescanBudget::default(),
            resumption: None,
            first_error: None,
        };
        let validator = Validator::new(options.lane, options.strictness == Strictness::Lenient);
        Self {
            validator,
            state,
            notation: Notation::Xml,
            text_reader: None,
            hdt_reader: None,
            options: options.clone(),
            pool: pool.clone(),
        }
    }

    fn begin_xml(&mut self, stream: Stream) {
        let state = &mut self.state;
        state.set_stream(stream);
        if !state.concatenated {
            state.begin_document(None);
        }
    }

    fn largest_token(&self) -> usize {
        self.options.limits.term_size as usize + TOKEN_ALLOWANCE
    }

    /// What [`Self::read`] does with XML.
    fn read_xml(&mut self, bytes: &[u8], offset: u64, last: bool) -> (usize, Step) {
        let largest = self.largest_token();
        let is_guess = self.state.dispatch.checkpoints.is_some();
        let (mut at, mut size) = (0, if is_guess { FIRST_WINDOW_OF_GUESS } else { WINDOW });
        loop {
            let end = bytes.len().min(at + size);
            let here = offset + at as u64;
            let (consumed, step) =
                self.read_window(&bytes[at..end], here, last && end == bytes.len());
            at += consumed;
            match step {
                Some(Step::Starved) if consumed == 0 && end - at == largest => {
                    let fault = self.state.dispatch.out.too_large().at(here);
                    at += self.state.fail(fault, &bytes[at..], largest, here);
                }
                Some(Step::Starved) if end == bytes.len() => return (at, Step::Starved),
                Some(Step::Starved) if consumed == 0 => size = largest.min(2 * size),
                Some(Step::Starved) | None => size = WINDOW,
                Some(step) => return (at, step),
            }
            let dispatch = &mut self.state.dispatch;
            if dispatch.checkpoints.is_none() && dispatch.out.batch.is_full() {
                if dispatch.is_ready() {
                    return (at, Step::Paused);
                }
                dispatch.out.attention = 0;
            }
        }
    }

    /// A step of `None` asks for a new window.
    fn read_window(&mut self, bytes: &[u8], offset: u64, last: bool) -> (usize, Option<Step>) {
        let state = &mut self.state;
        let window = self.validator.window(bytes, offset, last);
        let mut cursor = 0;
        loop {
            let stop = match &mut state.phase {
                Phase::Ended => return (cursor, Some(Step::Ended)),
                Phase::Between(gap) => {
                    let (length, begins) = gap.pass(&bytes[cursor..], last);
                    cursor += length;
                    if !begins && !last {
                        return (cursor, Some(Step::Starved));
                    }
                    state.after_gap(begins, offset + cursor as u64);
                    if cursor > window.text.len() {
                        return (cursor, None);
                    }
                    continue;
                }
                _ if let Some(resumption) = &mut state.resumption => {
                    let (length, resumes) = resumption.pass(&bytes[cursor..], last);
                    cursor += length;
                    if !resumes {
                        return (cursor, Some(Step::Starved));
                    }
                    state.resumption = None;
                    if cursor > window.text.len() || state.dispatch.out.batch.is_full() {
                        return (cursor, None);
                    }
                    continue;
                }
                phase => match state.dispatch.finish_grammar() {
                    Ok(false) => return (cursor, Some(Step::Paused)),
                    Ok(true) if *phase == Phase::Closing => Ok(Stop::Finished),
                    Ok(true) => state.reader.read(&window, &mut cursor, &mut state.dispatch),
                    Err(fault) => Err(fault),
                },
            };
            let here = offset + cursor as u64;
            match stop {
                Ok(Stop::Starved) => return (cursor, Some(Step::Starved)),
                Ok(Stop::Paused) if state.dispatch.wants_batch_taken() => {
                    return (cursor, Some(Step::Paused));
                }
                Ok(Stop::RootClosed) if state.stops_at_root => return (cursor, Some(Step::Ended)),
                Ok(Stop::RootClosed) if state.concatenated => state.phase = Phase::Closing,
                Ok(Stop::Paused | Stop::RootClosed) => {}
                Ok(Stop::Finished) => state.end_document(here),
                Err(fault) => {
                    let Err(fault) = state.resume_after(fault.at(here)) else { continue };
                    let text = window.text.get(cursor..).filter(|_| state.outlives_failures());
                    let length = text.map_or(0, token_length);
                    cursor += state.fail(fault, &bytes[cursor..], length, here);
                }
            }
        }
    }

    /// Ends the stream with a fault that did not come from its text.
    pub fn abort(&mut self, fault: Fault) {
        let state = &mut self.state;
        if !matches!(state.phase, Phase::Inside | Phase::Closing) {
            state.begin_document(fault.position().map(|it| it.offset).or(fault.bare_offset()));
        }
        state.close(Err(fault));
        state.phase = Phase::Ended;
    }

    /// Ends an open document because the load has failed elsewhere.
    pub fn abandon(&mut self) {
        let state = &mut self.state;
        if matches!(state.phase, Phase::Inside | Phase::Closing) {
            let message = "the document was left unfinished because another one failed";
            state.dispatch.out.end(Err(Fault::new(Code::Abandoned, message)));
            state.dispatch.reset();
        }
        state.phase = Phase::Ended;
    }

    /// Ends the stream with a fault in place of the batch at hand, whose text cannot be trusted.
    /// `open` is the document that delivered batches have left open. Without one, a new document
    /// fails, at `offset` if the stream is concatenated.
    pub fn retract(&mut self, open: Option<Document>, offset: u64, fault: Fault) {
        self.abandon();
        drop(self.take_batch());
        let state = &mut self.state;
        match open {
            Some(document) => state.dispatch.out.begin(&document, offset, false),
            None => state.begin_document(state.concatenated.then_some(offset)),
        }
        state.first_error = None;
        state.close(Err(fault));
        state.phase = Phase::Ended;
    }

    /// Whether the last token was directly inside the `rdf:RDF` that is the document's root, or
    /// ended a line of N-Triples or N-Quads.
    pub fn is_at_top_level(&self) -> bool {
        let State { dispatch, .. } = &self.state;
        self.state.phase == Phase::Inside
            && match self.notation {
                Notation::Xml => {
                    !self.state.is_resuming()
                        && dispatch.host.depth == 0
                        && dispatch.rdfxml.is_at_top_level()
                }
                Notation::Statements(dialect) => dialect.is_line_based,
                Notation::XmlOrHtml | Notation::Html(_) | Notation::Zml(_) | Notation::Hdt => false,
            }
    }

    /// Ends a document whose rest is read elsewhere.
    pub fn end_part(&mut self) {
        self.state.close(Ok(()));
        self.state.phase = Phase::Ended;
    }

    /// Adds a warning that belongs to no document.
    pub fn warn(&mut self, warning: Fault) {
        self.state.dispatch.out.batch.warn(warning);
    }

    pub fn has_begun_a_document(&self) -> bool {
        self.state.document.is_some()
    }

    /// Whether a document of this stream has failed.
    pub fn has_failed(&self) -> bool {
        self.state.has_failed
    }

    pub fn is_full(&self) -> bool {
        self.state.dispatch.out.batch.is_full()
    }

    /// The faults that were added to the batch since the last call.
    pub fn new_faults(&mut self) -> impl Iterator<Item = &mut Fault> {
        self.state.dispatch.out.new_faults().chain(&mut self.state.first_error)
    }

    /// Takes the batch after [`Step::Paused`] or [`Step::Ended`].
    pub fn take_batch(&mut self) -> Option<Batch> {
        if let Some((reader, out)) = self.open_text() {
            reader.suspend(out);
        }
        let Dispatch { rdfxml, out, .. } = &mut self.state.dispatch;
        out.attention = 0;
        rdfxml.across_batches(out, |out| out.batch.take())
    }
}
