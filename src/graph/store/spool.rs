//! Bytes that are written now and read later, such as a section whose length must precede it.

use std::mem;

use super::{Block, Store, Stored};
use crate::fault::Result;

pub(crate) struct Spool {
    store: Store,
    block_size: usize,
    blocks: Vec<Stored<Box<[u8]>>>,
    /// The bytes in the blocks.
    stored: u64,
    buffer: Vec<u8>,
}

impl Block for Box<[u8]> {
    fn size(&self) -> usize {
        self.len()
    }

    fn encode(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self);
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        Some(mem::take(bytes).into())
    }
}

impl Spool {
    pub(in crate::graph) fn new(store: Store, block_size: usize) -> Self {
        Self { store, block_size, blocks: Vec::new(), stored: 0, buffer: Vec::new() }
    }

    pub fn len(&self) -> u64 {
        self.stored + self.buffer.len() as u64
    }

    /// Lets `write` append to a buffer. What one call appends is read in one piece.
    #[inline]
    pub fn append(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        write(&mut self.buffer);
        if self.buffer.len() >= self.block_size { self.store_buffer() } else { Ok(()) }
    }

    fn store_buffer(&mut self) -> Result<()> {
        self.stored += self.buffer.len() as u64;
        self.blocks.push(self.store.put(self.buffer[..].into())?);
        self.buffer.clear();
        self.buffer.shrink_to(2 * self.block_size);
        Ok(())
    }

    /// Gives all bytes to `take` in pieces, and frees each.
    pub fn drain(self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.blocks.into_iter().try_for_each(|block| take(&block.load()?))?;
        take(&self.buffer)
    }
}
