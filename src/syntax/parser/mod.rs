//! Reads one stream of text, a window at a time, into batches.

mod checkpoints;
mod choose;
mod dispatch;
mod gap;
mod host;
mod html;
mod notation;
mod rescan;
mod root;
mod speculate;
mod statements;
mod zml;

use std::sync::Arc;

pub(crate) use speculate::{Guess, Snapshot};

use crate::batch::{Batch, Builder, Document, Pool, Source, Storage};
use crate::fault::{Code, Fault};
use crate::options::{Format, Options, Strictness};
use crate::syntax::Emitter;
use crate::syntax::terms::vocabulary::Meaning;
use crate::xml::{Reader, Stop, Validator, token_length};
use dispatch::Dispatch;
use gap::Gap;
use notation::Notation;
use rescan::RescanBudget;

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
        };
        let validator = Validator::new(options.lane, options.strictness == Strictness::Lenient);
        Self {
            validator,
            state,
            notation: Notation::Xml,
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
                if dispatch.is_ready(offset + at as u64) {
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
                Ok(Stop::Paused) if state.dispatch.wants_batch_taken(here) => {
                    return (cursor, Some(Step::Paused));
                }
                Ok(Stop::RootClosed) if state.stops_at_root => return (cursor, Some(Step::Ended)),
                Ok(Stop::RootClosed) if state.concatenated => state.phase = Phase::Closing,
                Ok(Stop::Paused | Stop::RootClosed) => {}
                Ok(Stop::Finished) => state.end_document(here),
                Err(fault) => {
                    let text = window.text.get(cursor..).filter(|_| state.outlives_failures());
                    let length = text.map_or(0, token_length);
                    cursor += state.fail(fault.at(here), &bytes[cursor..], length, here);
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
        self.state.dispatch.out.new_faults()
    }

    /// Takes the batch after [`Step::Paused`] or [`Step::Ended`].
    pub fn take_batch(&mut self) -> Option<Batch> {
        let Dispatch { rdfxml, out, .. } = &mut self.state.dispatch;
        out.attention = 0;
        rdfxml.across_batches(out, |out| out.batch.take())
    }
}

impl State {
    pub fn set_stream(&mut self, stream: Stream) {
        (self.dispatch.format, self.dispatch.encoding) = (stream.format, stream.encoding);
        self.stream = Some(stream);
        self.document = None;
        self.has_failed = false;
        self.rescan = RescanBudget::default();
        self.phase = Phase::Between(Gap::Text);
    }

    fn begin_document(&mut self, offset: Option<u64>) {
        let Some(stream) = &self.stream else {
            return;
        };
        let document = Document::new(stream.source.clone(), offset);
        self.reader.reset();
        self.dispatch.reset();
        self.dispatch.out.begin(&document, offset.unwrap_or(0), true);
        self.document = Some(document);
        self.phase = Phase::Inside;
    }

    fn after_gap(&mut self, begins: bool, offset: u64) {
        if begins {
            self.begin_document(Some(offset));
        } else if self.phase == Phase::Between(Gap::Comment) {
            self.begin_document(Some(offset));
            self.close(Err(
                Fault::new(Code::Truncated, "the stream ends inside a comment").at(offset)
            ));
            self.phase = Phase::Ended;
        } else {
            self.phase = Phase::Ended;
        }
    }

    fn close(&mut self, outcome: Result<(), Fault>) {
        self.has_failed |= outcome.is_err();
        self.dispatch.out.end(outcome);
        self.dispatch.reset();
    }

    fn end_document(&mut self, offset: u64) {
        let is_lost = self.dispatch.out.batch.has_lost_everything();
        let message = "no triple is left after what --lenient has passed over";
        self.close(if is_lost {
            Err(Fault::new(Code::Grammar, message).at(offset))
        } else {
            Ok(())
        });
        let goes_on = self.concatenated && (self.keep_going || !is_lost);
        self.phase = if goes_on { Phase::Between(Gap::Text) } else { Phase::Ended };
        if let Some(checkpoints) = self.dispatch.checkpoints.as_mut().filter(|_| goes_on) {
            checkpoints.set(offset, &self.dispatch.out);
        }
    }

    fn outlives_failures(&self) -> bool {
        self.concatenated && self.keep_going && !self.stops_at_root
    }

    /// Fails the document at the token of `length` bytes that begins `rest`, and returns the bytes
    /// to pass over before the search for another document.
    fn fail(&mut self, fault: Fault, rest: &[u8], length: usize, offset: u64) -> usize {
        let is_costly = RescanBudget::counts(&rest[..length]);
        // Only the parser that reads in order can keep the account.
        if !self.outlives_failures() || (is_costly && self.dispatch.checkpoints.is_some()) {
            self.close(Err(fault));
            self.phase = Phase::Ended;
            return 0;
        }
        if is_costly && !self.rescan.allows(&rest[..length], offset) {
            let loss = format!("any documents in the next {length} bytes are passed over");
            self.close(Err(fault.and(&loss)));
            self.phase = Phase::Between(Gap::Failed);
            return length;
        }
        self.close(Err(fault));
        let in_prolog = !self.reader.has_seen_root() && matches!(rest, [b'<', b'?' | b'!', ..]);
        self.phase = Phase::Between(if in_prolog { Gap::FailedProlog } else { Gap::Failed });
        // The token may itself begin the next document, unless it began this one.
        let start = self.document.as_ref().and_then(Document::offset);
        let is_root = self.reader.depth() <= 1 && !matches!(rest, [b'<', b'?', ..]);
        usize::from(start == Some(offset) || is_root).min(rest.len())
    }
}
