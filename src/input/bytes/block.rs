//! A piece of a document's text that can move between threads.

use std::ops::{Deref, Range};
use std::sync::{Arc, Mutex};

use super::Bytes;
use super::file::WatchedFile;
use super::map::MappedRange;
use super::stream::Source;
use crate::fault::Result;
use crate::sync::lock;

/// A range of a map or of a caller's buffer, or a buffer that returns to its pool.
pub(crate) struct Block(Backing);

enum Backing {
    Mapped(MappedRange),
    Shared(Bytes, Range<usize>),
    Pooled(Pooled),
}

/// Content that is all in the address space, and the position of the next block in it.
pub enum View {
    /// The range is the empty one at the position, which keeps the pages there in memory.
    Mapped(MappedRange),
    Shared(Bytes, usize),
}

impl View {
    /// All of the content, wherever the position is.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Mapped(position) => position.file(),
            Self::Shared(bytes, _) => (**bytes).as_ref(),
        }
    }

    pub fn mapped_file(&self) -> Option<&Arc<WatchedFile>> {
        match self {
            Self::Mapped(position) => Some(position.source()),
            Self::Shared(..) => None,
        }
    }

    /// The next `size` bytes, or fewer at the end. It fails once a file is known to have changed.
    pub fn next_block(&mut self, size: usize) -> Result<Option<Block>> {
        let start = match self {
            Self::Mapped(position) => position.source().recall().map(|()| position.start())?,
            Self::Shared(_, position) => *position,
        };
        let end = start.saturating_add(size).min(self.bytes().len());
        Ok((start < end).then(|| match self {
            Self::Mapped(position) => {
                let block = position.other(start..end);
                *position = position.other(end..end);
                Block(Backing::Mapped(block))
            }
            Self::Shared(bytes, position) => {
                *position = end;
                Block(Backing::Shared(bytes.clone(), start..end))
            }
        }))
    }
}

impl Deref for Block {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match &self.0 {
            Backing::Mapped(range) => range.bytes(),
            Backing::Shared(bytes, range) => &(**bytes).as_ref()[range.clone()],
            Backing::Pooled(pooled) => &pooled.buffer[..pooled.filled],
        }
    }
}

/// Spare buffers. They keep their length, so that none is zeroed twice.
#[derive(Default)]
pub struct Pool(Mutex<Vec<Vec<u8>>>);

impl Pool {
    const MOST_BUFFERS: usize = 64;
    const LARGEST_BUFFER: usize = 16 << 20;
    const FIRST_GROWTH: usize = 64 << 10;

    /// Reads up to `size` bytes into a buffer that grows as they come. The source must accept
    /// room of any size.
    pub fn read(self: &Arc<Self>, source: &mut impl Source, size: usize) -> Result<Option<Block>> {
        let mut pooled = Pooled {
            buffer: lock(&self.0).pop().unwrap_or_default(),
            filled: 0,
            pool: self.clone(),
        };
        let Pooled { buffer, filled, .. } = &mut pooled;
        while *filled < size {
            if *filled == buffer.len() {
                let length = (2 * *filled).max(Self::FIRST_GROWTH).min(size);
                buffer.reserve_exact(length - *filled);
                buffer.resize(length, 0);
            }
            let end = buffer.len().min(size);
            match source.read(&mut buffer[*filled..end]) {
                Err(fault) if *filled == 0 => return Err(fault),
                // The source repeats its fault on the next call.
                Ok(0) | Err(_) => break,
                Ok(count) => *filled += count,
            }
        }
        Ok((*filled > 0).then_some(Block(Backing::Pooled(pooled))))
    }
}

struct Pooled {
    buffer: Vec<u8>,
    filled: usize,
    pool: Arc<Pool>,
}

impl Drop for Pooled {
    fn drop(&mut self) {
        let mut spares = lock(&self.pool.0);
        if spares.len() < Pool::MOST_BUFFERS && self.buffer.len() <= Pool::LARGEST_BUFFER {
            spares.push(std::mem::take(&mut self.buffer));
        }
    }
}
