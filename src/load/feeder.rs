//! Feeds a text to the parser in pieces that are cut anywhere, and gives faults their positions.

use super::Stopped;
use super::worker::Driver;
use crate::fault::Fault;
use crate::input::Text;
use crate::syntax::Step;
use crate::xml::{Locator, is_space};

/// The least that is added to a cut-off token before it is tried again.
const LEAST_EXTENSION: usize = 1 << 10;

pub(super) struct Feeder<'a, 'b> {
    pub driver: &'a mut Driver<'b>,
    /// Stands at the first byte that the parser has not consumed.
    pub locator: Locator,
    pub has_ended: bool,
    /// Bytes that were given but not consumed: the start of a token.
    carry: Vec<u8>,
    /// The length of `carry` when it was last found to hold no whole token.
    tried: usize,
}

impl<'a, 'b> Feeder<'a, 'b> {
    pub fn new(driver: &'a mut Driver<'b>) -> Self {
        Self { driver, locator: Locator::default(), has_ended: false, carry: Vec::new(), tried: 0 }
    }

    pub fn read(mut self, text: Text<'_>) -> Result<(), Stopped> {
        match text.whole().filter(|_| self.driver.worker.hand.crew.options().chunk_size == 0) {
            Some(whole) => self.parse(whole, true).map(drop),
            None => self.read_blocks(text),
        }
    }

    /// Parses bytes from the locator's position on, and returns how many were consumed.
    fn parse(&mut self, bytes: &[u8], last: bool) -> Result<usize, Stopped> {
        let mut at = 0;
        while !self.has_ended {
            let parser = &mut self.driver.worker.parser;
            let (consumed, step) = parser.read(&bytes[at..], self.locator.position().offset, last);
            self.locator.locate(parser.new_faults(), &bytes[at..]);
            self.has_ended = step == Step::Ended;
            if !self.has_ended {
                self.locator.advance(&bytes[at..at + consumed]);
            }
            at += consumed;
            if step != Step::Paused {
                break;
            }
            self.driver.flush()?;
            self.driver.check()?;
        }
        Ok(at)
    }

    fn parse_carry(&mut self, last: bool) -> Result<usize, Stopped> {
        let mut carry = std::mem::take(&mut self.carry);
        let consumed = self.parse(&carry, last)?;
        carry.drain(..consumed);
        (self.tried, self.carry) = (carry.len(), carry);
        Ok(consumed)
    }

    /// Takes the next piece. A cut-off token is tried again only when it has doubled, or while it
    /// is no longer than `patience`, so that a huge one costs linear time.
    pub fn feed(&mut self, mut piece: &[u8], patience: usize) -> Result<(), Stopped> {
        let whole = piece;
        while !self.carry.is_empty() && !piece.is_empty() && !self.has_ended {
            let (more, rest) =
                piece.split_at(piece.len().min(self.carry.len().max(LEAST_EXTENSION)));
            self.carry.extend_from_slice(more);
            piece = rest;
            if self.carry.len() >= 2 * self.tried || self.tried <= patience {
                self.parse_carry(false)?;
                // Once the rest lies within the piece, it is read from there.
                if let Some(start) = (whole.len() - piece.len()).checked_sub(self.carry.len()) {
                    self.carry.clear();
                    piece = &whole[start..];
                }
            }
        }
        if !piece.is_empty() && !self.has_ended {
            let consumed = self.parse(piece, false)?;
            self.carry.extend_from_slice(&piece[consumed..]);
            self.tried = self.carry.len();
        }
        Ok(())
    }

    /// Whether all that is given and not consumed is white space.
    pub fn is_between_tokens(&self) -> bool {
        self.carry.iter().all(|&byte| is_space(byte))
    }

    /// Moves on as if the parser had consumed what is left.
    pub fn drop_carry(&mut self) {
        self.locator.advance(&self.carry);
        self.carry.clear();
    }

    /// Ends the text, with a fault if it could not be read to its end.
    pub fn end(&mut self, failure: Option<Fault>) -> Result<(), Stopped> {
        self.parse_carry(failure.is_none())?;
        if let Some(mut fault) = failure.filter(|_| !self.has_ended) {
            self.drop_carry();
            fault.set_position(self.locator.position());
            self.driver.worker.parser.abort(fault);
        }
        Ok(())
    }
}
