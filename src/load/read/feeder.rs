//! Feeds a text to the parser in pieces that are cut anywhere, and gives faults their positions.

use std::sync::Arc;

use super::excerpts::{self, Excerpts};
use crate::batch::Source;
use crate::fault::{Code, Fault};
use crate::input::{Origin, OtherFormat, Part};
use crate::load::Stopped;
use crate::load::outflow::Sink;
use crate::options::Options;
use crate::syntax::{Adoption, Guess, Parser, Step, Stream, Survey};
use crate::xml::{Extent, Locator, is_space};

/// The least that is added to a cut-off token before it is tried again.
const LEAST_EXTENSION: usize = 1 << 10;

pub(in crate::load) struct Feeder {
    pub parser: Box<Parser>,
    /// The parser needs no more of the text.
    pub has_ended: bool,
    /// Stands at the first byte that the parser has not consumed.
    locator: Locator,
    /// Bytes that were given but not consumed: the start of a token.
    carry: Vec<u8>,
    /// The length of `carry` when it was last found to hold no whole token.
    tried: usize,
    excerpts: Option<Excerpts>,
    /// Set if the text is a part of a file.
    pub part: Option<Part>,
    pub survey: Option<Box<Survey>>,
}

impl Feeder {
    pub fn new(parser: Box<Parser>, options: &Options) -> Self {
        Self {
            parser,
            has_ended: true,
            locator: Locator::default(),
            carry: Vec::new(),
            tried: 0,
            excerpts: options.lint.then(Excerpts::default),
            part: None,
            survey: None,
        }
    }

    /// Starts on a text that was decoded from `encoding`.
    pub fn begin(&mut self, origin: Origin, encoding: &'static str) -> Stream {
        let Origin { name, iri, base, format, has_graphs, identity, part, .. } = origin;
        self.part = part;
        let source = Arc::new(Source { name, iri, base, identity, has_graphs, is_graph: false });
        let stream = Stream { source, format, encoding };
        self.parser.begin(stream.clone());
        (self.has_ended, self.locator) = (false, Locator::default());
        (self.carry, self.tried) = (Vec::new(), 0);
        self.excerpts.iter_mut().for_each(|excerpts| excerpts.restart(0));
        stream
    }

    /// Of the next byte to be fed.
    pub fn offset(&self) -> u64 {
        self.locator.position().offset + self.carry.len() as u64
    }

    /// How far [`Self::preview`] must be ahead of what is fed, unless the text ends.
    pub fn look_ahead(&self) -> usize {
        self.excerpts.as_ref().map_or(0, |_| excerpts::REACH)
    }

    /// Must see each piece of the text before it is fed or adopted.
    pub fn preview(&mut self, piece: &[u8]) {
        if let Some(excerpts) = &mut self.excerpts {
            excerpts.extend(piece, self.locator.position().offset);
        }
    }

    pub fn read_whole(&mut self, text: &[u8], sink: &mut impl Sink) -> Result<(), Stopped> {
        self.preview(text);
        self.parse(text, true, sink).map(drop)
    }

    pub fn flush(&mut self, sink: &mut impl Sink) -> Result<(), Stopped> {
        self.parser.take_batch().map_or(Ok(()), |batch| sink.deliver(batch))
    }

    /// Gives the parser's new faults their positions in `bytes`, the text from the locator on.
    fn locate_faults(&mut self, bytes: &[u8]) {
        let Some(excerpts) = &self.excerpts else {
            return self.locator.locate(self.parser.new_faults(), bytes);
        };
        let mut faults: Vec<_> = self.parser.new_faults().collect();
        faults.retain(|fault| fault.excerpt().is_none());
        self.locator.locate(faults.iter_mut().map(|fault| &mut **fault), bytes);
        faults.into_iter().for_each(|fault| excerpts.attach(fault));
    }

    /// Parses bytes from the locator's position on, and returns how many were consumed.
    fn parse(&mut self, bytes: &[u8], last: bool, sink: &mut impl Sink) -> Result<usize, Stopped> {
        let mut at = 0;
        while !self.has_ended {
            let offset = self.locator.position().offset;
            let (consumed, step) = self.parser.read(&bytes[at..], offset, last);
            self.locate_faults(&bytes[at..]);
            self.has_ended = step == Step::Ended;
            if !self.has_ended {
                self.locator.advance(&bytes[at..at + consumed]);
            }
            at += consumed;
            if step != Step::Paused {
                break;
            }
            self.flush(sink)?;
            sink.check()?;
        }
        Ok(at)
    }

    fn parse_carry(&mut self, last: bool, sink: &mut impl Sink) -> Result<(), Stopped> {
        let mut carry = std::mem::take(&mut self.carry);
        let consumed = self.parse(&carry, last, sink)?;
        carry.drain(..consumed);
        (self.tried, self.carry) = (carry.len(), carry);
        Ok(())
    }

    /// Takes the next piece. A cut-off token is tried again only when it has doubled, or while it
    /// is no longer than `patience`, so that a huge one costs linear time.
    pub fn feed(
        &mut self,
        mut piece: &[u8],
        patience: usize,
        sink: &mut impl Sink,
    ) -> Result<(), Stopped> {
        let whole = piece;
        while !self.carry.is_empty() && !piece.is_empty() && !self.has_ended {
            let (more, rest) =
                piece.split_at(piece.len().min(self.carry.len().max(LEAST_EXTENSION)));
            self.carry.extend_from_slice(more);
            piece = rest;
            if self.carry.len() >= 2 * self.tried || self.tried <= patience {
                self.parse_carry(false, sink)?;
                // Once the rest lies within the piece, it is read from there.
                if let Some(start) = (whole.len() - piece.len()).checked_sub(self.carry.len()) {
                    self.carry.clear();
                    piece = &whole[start..];
                }
            }
        }
        if !piece.is_empty() && !self.has_ended {
            let consumed = self.parse(piece, false, sink)?;
            self.carry.extend_from_slice(&piece[consumed..]);
            self.tried = self.carry.len();
        }
        Ok(())
    }

    /// Passes over the start of `bytes` if the guess at it is right, and says whether it was. Its
    /// faults can lie further on, in a broken token that began before its last document.
    pub fn adopt(
        &mut self,
        guess: Guess,
        extent: Extent,
        bytes: &[u8],
        sink: &mut impl Sink,
    ) -> Result<bool, Stopped> {
        if self.has_ended || !self.is_between_tokens() {
            return Ok(false);
        }
        let Adoption::Adopted(batch) = self.parser.adopt(guess, self.locator.position().offset)
        else {
            return Ok(false);
        };
        self.drop_carry();
        self.locate_faults(bytes);
        self.locator.jump(extent);
        batch.map_or(Ok(()), |batch| sink.deliver(batch)).map(|()| true)
    }

    /// Whether all that is given and not consumed is white space.
    fn is_between_tokens(&self) -> bool {
        self.carry.iter().all(|&byte| is_space(byte))
    }

    /// Moves on as if the parser had consumed what is left.
    fn drop_carry(&mut self) {
        self.locator.advance(&self.carry);
        self.carry.clear();
    }

    /// Ends the text, with a fault if it could not be read to its end.
    pub fn end(&mut self, failure: Option<Fault>, sink: &mut impl Sink) -> Result<(), Stopped> {
        let failure = failure.or_else(|| self.check_length_of_part());
        if failure.is_none() && self.part.as_ref().is_some_and(|part| !part.is_last) {
            if self.reach_cut(sink)? {
                self.parser.end_part();
            }
            return Ok(());
        }
        self.parse_carry(failure.is_none(), sink)?;
        failure.into_iter().for_each(|fault| self.abort(fault));
        Ok(())
    }

    /// Fails the document at the end of what was fed, unless it has ended already.
    fn abort(&mut self, mut fault: Fault) {
        if !std::mem::replace(&mut self.has_ended, true) {
            self.drop_carry();
            fault.set_position(self.locator.position());
            self.excerpts.iter().for_each(|excerpts| excerpts.attach(&mut fault));
            self.parser.abort(fault);
        }
    }

    /// Reads the head of a file, and goes on at `offset`, where a part of it begins.
    pub fn skip_to_part(
        &mut self,
        head: &[u8],
        offset: u64,
        sink: &mut impl Sink,
    ) -> Result<(), Stopped> {
        self.preview(head);
        self.feed(head, 0, sink)?;
        if self.reach_cut(sink)? {
            self.carry.clear();
            self.locator = Locator::starting_at(offset);
            self.excerpts.iter_mut().for_each(|excerpts| excerpts.restart(offset));
        }
        Ok(())
    }

    /// Reads all that was fed. Fails the document, and returns false, unless that ends between two
    /// top-level elements.
    fn reach_cut(&mut self, sink: &mut impl Sink) -> Result<bool, Stopped> {
        self.parse_carry(false, sink)?;
        if !(self.is_between_tokens() && self.parser.is_at_top_level()) {
            let message =
                "the file was not cut between two top-level elements; load the file whole";
            self.abort(Fault::new(Code::Truncated, message));
        }
        Ok(!self.has_ended)
    }

    fn check_length_of_part(&self) -> Option<Fault> {
        let (range, end) = (&self.part.as_ref()?.range, self.offset());
        (end != range.end).then(|| {
            let (found, expected) = (end.saturating_sub(range.start), range.end - range.start);
            Fault::new(Code::Truncated, format!("the part has {found} bytes, not {expected}"))
        })
    }

    /// Reports a concatenated stream in which no document began. Such dumps come with notes in
    /// plain text, which are no failure.
    pub fn note_if_no_document(&mut self, other_format: Option<OtherFormat>, stream: &Stream) {
        if self.parser.has_begun_a_document() {
            return;
        }
        if let Some(other) = other_format.filter(|other| !other.is_note()) {
            return self.parser.abort(other.fault());
        }
        let mut warning = Fault::new(Code::NoRdf, "the text holds no XML document");
        warning.set_document(&stream.source.name);
        self.parser.warn(warning);
    }
}
