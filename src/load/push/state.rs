//! Takes pushed bytes through recognition, transcoding and the feeder.

use std::mem;
use std::sync::Arc;

use crate::batch::{Batch, Dictionary, Pool};
use crate::fault::{Fault, Result};
use crate::input::{self, Description, HEAD, Recognised};
use crate::load::Stopped;
use crate::load::delivery::{Summary, no_document};
use crate::load::outflow::Sink;
use crate::load::read::Feeder;
use crate::options::Options;
use crate::syntax::{self, Stream};

/// A cut-off token up to this size is tried again with each chunk.
const PATIENCE: usize = 256;

pub(super) struct State {
    options: Options,
    feeder: Feeder,
    pub dictionary: Option<Dictionary>,
    pub description: Description,
    /// Set once the first bytes have told the encoding and the format.
    text: Option<(Stream, Recognised)>,
    /// The first bytes, until there are enough of them.
    head: Vec<u8>,
    /// Text that waits for the feeder's look-ahead.
    delayed: Vec<u8>,
    pub tally: Tally,
}

#[derive(Default)]
pub(super) struct Tally {
    pub summary: Summary,
    /// The failure that has ended the document.
    pub failure: Option<Fault>,
}

/// Hands batches to the caller.
struct Callback<'a> {
    on_batch: &'a mut dyn FnMut(Batch),
    dictionary: Option<&'a Dictionary>,
    keep_going: bool,
    tally: &'a mut Tally,
}

impl Sink for Callback<'_> {
    fn deliver(&mut self, mut batch: Batch) -> std::result::Result<(), Stopped> {
        self.dictionary.iter().for_each(|dictionary| dictionary.number(&mut batch));
        self.tally.summary += Summary::of(&batch);
        if !self.keep_going && self.tally.failure.is_none() {
            self.tally.failure = batch.first_failure().cloned();
        }
        (self.on_batch)(batch);
        Ok(())
    }

    fn check(&self) -> std::result::Result<(), Stopped> {
        Ok(())
    }
}

/// What follows some bytes.
#[derive(PartialEq)]
pub(super) enum End {
    MoreToCome,
    Document,
    Failed(Fault),
}

impl State {
    pub fn new(options: &Options) -> Self {
        let parser = Box::new(syntax::Parser::new(options, &Arc::new(Pool::new(4))));
        Self {
            options: options.clone(),
            feeder: Feeder::new(parser, options),
            dictionary: options.dictionary.then(Dictionary::new),
            description: Default::default(),
            text: None,
            head: Vec::new(),
            delayed: Vec::new(),
            tally: Tally::default(),
        }
    }

    pub fn is_in_document(&self) -> bool {
        self.text.is_some() || !self.head.is_empty()
    }

    pub fn finish(&mut self, bytes: &[u8], on_batch: &mut dyn FnMut(Batch)) -> Result<Summary> {
        self.advance(bytes, End::Document, on_batch);
        self.conclude()
    }

    /// Gets ready for another document, and gives the outcome of this one.
    pub fn conclude(&mut self) -> Result<Summary> {
        (self.description, self.text) = Default::default();
        self.head.clear();
        self.delayed.clear();
        let Tally { summary, failure } = mem::take(&mut self.tally);
        let is_empty = summary.documents + summary.failed_documents == 0;
        failure.or_else(|| is_empty.then(no_document)).map_or(Ok(summary), Err)
    }

    pub fn discard(&mut self) {
        if self.text.is_some() {
            self.feeder.parser.abandon();
            self.feeder.parser.take_batch();
        }
        let _ = self.conclude();
    }

    /// Gathers the head of the document, and passes everything else on.
    pub fn advance(&mut self, bytes: &[u8], end: End, on_batch: &mut dyn FnMut(Batch)) {
        let has_enough = |bytes: &[u8]| bytes.len() >= HEAD || end != End::MoreToCome;
        if self.text.is_some() || (self.head.is_empty() && has_enough(bytes)) {
            return self.read(bytes, end, on_batch);
        }
        let (start, rest) = bytes.split_at(bytes.len().min(HEAD - self.head.len()));
        self.head.extend_from_slice(start);
        if has_enough(&self.head) {
            let head = mem::take(&mut self.head);
            if !rest.is_empty() {
                self.read(&head, End::MoreToCome, on_batch);
            }
            self.read(if rest.is_empty() { &head } else { rest }, end, on_batch);
            self.head = head;
        }
    }

    fn read(&mut self, bytes: &[u8], end: End, on_batch: &mut dyn FnMut(Batch)) {
        let Self { options, feeder, dictionary, description, text, delayed, tally, .. } = self;
        let is_whole = text.is_none() && end == End::Document;
        let (stream, recognised) =
            text.get_or_insert_with(|| begin_text(feeder, bytes, description, &end, options));
        let mut transcoded = Vec::new();
        let bytes = match &mut recognised.transcoder {
            Some(transcoder) if !feeder.has_ended => {
                transcoder.push(bytes, end == End::Document, &mut transcoded);
                &transcoded
            }
            _ => bytes,
        };
        let (dictionary, keep_going) = (dictionary.as_ref(), options.keep_going);
        let sink = &mut Callback { on_batch, dictionary, keep_going, tally };
        // This sink never stops the feeder.
        if is_whole {
            let _ = feeder.read_whole(bytes, sink);
        } else if !feeder.has_ended {
            let _ = feed(feeder, delayed, bytes, &end, sink);
        }
        if end != End::MoreToCome {
            feeder.note_if_no_document(recognised.other_format, stream);
        }
        if feeder.has_ended || end != End::MoreToCome {
            let _ = feeder.flush(sink);
        }
    }
}

/// Recognises the document that starts with `bytes`, and begins it.
fn begin_text(
    feeder: &mut Feeder,
    bytes: &[u8],
    description: &Description,
    end: &End,
    options: &Options,
) -> (Stream, Recognised) {
    let head = &bytes[..bytes.len().min(HEAD)];
    let (origin, recognised) = input::recognise(head, description, options);
    let stream = feeder.begin(origin, recognised.as_ref().map_or("UTF-8", |it| it.encoding));
    let recognised = recognised.unwrap_or_else(|fault| {
        // A failed read explains odd content better than a guess does.
        feeder.parser.abort(if let End::Failed(failure) = end { failure.clone() } else { fault });
        feeder.has_ended = true;
        Recognised { encoding: "UTF-8", other_format: None, transcoder: None }
    });
    (stream, recognised)
}

fn feed(
    feeder: &mut Feeder,
    delayed: &mut Vec<u8>,
    bytes: &[u8],
    end: &End,
    sink: &mut Callback<'_>,
) -> std::result::Result<(), Stopped> {
    feeder.preview(bytes);
    if feeder.look_ahead() == 0 {
        feeder.feed(bytes, PATIENCE, sink)?;
    } else {
        delayed.extend_from_slice(bytes);
        let kept = if *end == End::MoreToCome { feeder.look_ahead() } else { 0 };
        let due = delayed.len().saturating_sub(kept);
        feeder.feed(&delayed[..due], PATIENCE, sink)?;
        delayed.drain(..due);
    }
    match end {
        End::MoreToCome => Ok(()),
        End::Document => feeder.end(None, sink),
        End::Failed(fault) => feeder.end(Some(fault.clone()), sink),
    }
}
