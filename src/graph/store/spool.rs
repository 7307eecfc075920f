//! Bytes that are written now and read later, such as a section whose length must precede it.

use super::{List, ListWriter, Store};
use crate::fault::Result;

pub(crate) struct Spool<'a> {
    list: ListWriter<'a>,
    /// The bytes in the list.
    stored: u64,
    buffer: Vec<u8>,
}

impl<'a> Spool<'a> {
    pub fn new(store: &'a Store) -> Self {
        Self { list: ListWriter::new(store), stored: 0, buffer: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> u64 {
        self.stored + self.buffer.len() as u64
    }

    /// Lets `write` append to a buffer. What one call appends is read in one piece.
    #[inline]
    pub fn append(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        write(&mut self.buffer);
        if self.buffer.len() >= self.list.store.block_size() { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        if !self.buffer.is_empty() {
            self.stored += self.buffer.len() as u64;
            self.list.push(&[], self.buffer.len(), &self.buffer)?;
            self.buffer.clear();
            self.buffer.shrink_to(2 * self.list.store.block_size());
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<List> {
        self.flush()?;
        self.list.finish()
    }
}

impl List {
    /// Gives all bytes of a [`Spool`] to `take` in pieces, and frees each.
    pub fn drain(self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.into_reader().try_for_each(|block| take(&block?))
    }
}
