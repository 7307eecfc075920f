//! One layer of an input: a source of bytes behind a buffer that can be looked into.
//!
//! When the source fails, the reader first gets every byte that came before the fault, and then the
//! fault on every later call. So what it gets does not depend on the sizes that it asks for.

use std::io::{self, Read};

use crate::fault::{Code, Fault, Result};
use crate::input::Context;

/// A source is never offered less room than this.
pub const LEAST_ROOM: usize = 4 << 10;
/// Smaller reads go through the buffer.
const DIRECT_READ: usize = 32 << 10;

pub trait Source {
    /// Writes some bytes to the start of `room` and counts them; 0 means the end.
    fn read(&mut self, room: &mut [u8]) -> Result<usize>;
}

#[cold]
pub fn cut_off(what: &str) -> Fault {
    Fault::new(Code::Container, format!("{what} is cut off"))
}

#[cold]
pub fn damaged(what: &str, cause: &str) -> Fault {
    Fault::new(Code::Container, format!("{what} is damaged: {cause}"))
}

/// Repeats a read that a signal interrupted.
pub(super) fn retry_interrupted(mut read: impl FnMut() -> io::Result<usize>) -> Result<usize> {
    loop {
        match read() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome.map_err(|error| Fault::io("cannot read it", error)),
        }
    }
}

/// A caller's reader or a pipe.
pub struct ReaderSource<'a> {
    pub reader: &'a mut dyn Read,
    pub context: &'a Context,
}

impl Source for ReaderSource<'_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        let count = retry_interrupted(|| self.reader.read(room))?;
        if count > room.len() {
            let message = "the reader reports more bytes than it was asked for";
            return Err(Fault::new(Code::Io, message));
        }
        self.context.advance(count as u64);
        Ok(count)
    }
}

pub struct Stream<'a> {
    source: &'a mut dyn Source,
    buffer: &'a mut Vec<u8>,
    start: usize,
    end: usize,
    /// How the source ended, once it has.
    outcome: Option<Result<()>>,
}

impl<'a> Stream<'a> {
    pub fn new(source: &'a mut dyn Source, buffer: &'a mut Vec<u8>) -> Self {
        Self { source, buffer, start: 0, end: 0, outcome: None }
    }

    /// Shortens the lifetime. The compiler does not do that for a `&mut dyn` inside a struct.
    pub fn shorten<'b>(self) -> Stream<'b>
    where
        'a: 'b,
    {
        Stream {
            source: self.source,
            buffer: self.buffer,
            start: self.start,
            end: self.end,
            outcome: self.outcome,
        }
    }

    /// The buffered bytes: at least `wanted`, unless the source ends or fails first.
    pub fn peek(&mut self, wanted: usize) -> &[u8] {
        while self.end - self.start < wanted && self.outcome.is_none() {
            if self.start > 0 {
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
            }
            if self.buffer.len() < wanted + LEAST_ROOM {
                self.buffer.resize(wanted + LEAST_ROOM, 0);
            }
            let read = self.source.read(&mut self.buffer[self.end..]);
            self.end += self.record(read);
        }
        self.buffered()
    }

    /// Remembers an end or a fault, and returns the number of new bytes.
    fn record(&mut self, read: Result<usize>) -> usize {
        match read {
            Ok(0) => self.outcome = Some(Ok(())),
            Ok(count) => return count,
            Err(fault) => self.outcome = Some(Err(fault)),
        }
        0
    }

    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The buffer from its start, which holds everything if the first `peek` reached the end.
    pub fn first_fill(&self) -> &[u8] {
        &self.buffer[..self.end]
    }

    pub fn consume(&mut self, count: usize) {
        debug_assert!(count <= self.end - self.start);
        self.start += count;
    }

    /// Puts consumed bytes back.
    pub fn unread(&mut self, bytes: &[u8]) {
        self.buffer.splice(..self.start, bytes.iter().copied());
        let end = self.end - self.start + bytes.len();
        (self.start, self.end) = (0, end);
    }

    /// Whether the source has ended well, so that nothing follows the buffered bytes.
    pub fn is_complete(&self) -> bool {
        matches!(self.outcome, Some(Ok(())))
    }

    /// The fault that follows the buffered bytes, if one is known.
    pub fn check(&self) -> Result<()> {
        self.outcome.clone().unwrap_or(Ok(()))
    }

    /// Some bytes, or none at the end.
    pub fn fill(&mut self) -> Result<&[u8]> {
        if self.peek(1).is_empty() {
            self.check()?;
        }
        Ok(self.buffered())
    }

    /// The next `count` bytes of `what`, without consuming them.
    pub fn require(&mut self, count: usize, what: &str) -> Result<&[u8]> {
        if self.peek(count).len() < count {
            self.check()?;
            return Err(cut_off(what));
        }
        Ok(&self.buffered()[..count])
    }

    /// Consumes `count` bytes of `what`.
    pub fn skip(&mut self, mut count: u64, what: &str) -> Result<()> {
        while count > 0 {
            self.require(1, what)?;
            let step = count.min(self.buffered().len() as u64);
            self.consume(step as usize);
            count -= step;
        }
        Ok(())
    }

    /// Consumes padding, and tells whether anything follows it.
    pub fn skip_zeros(&mut self) -> Result<bool> {
        loop {
            let bytes = self.fill()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(!bytes.is_empty()),
                zeros => self.consume(zeros),
            }
        }
    }
}

/// Unlike other sources, a stream accepts less than [`LEAST_ROOM`].
impl Source for Stream<'_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        if self.start == self.end && self.outcome.is_none() && room.len() >= DIRECT_READ {
            let read = self.source.read(room);
            return match self.record(read) {
                0 => self.check().map(|()| 0),
                count => Ok(count),
            };
        }
        let bytes = self.fill()?;
        let count = bytes.len().min(room.len());
        room[..count].copy_from_slice(&bytes[..count]);
        self.consume(count);
        Ok(count)
    }
}
