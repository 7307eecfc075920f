//! Content that can be read at any offset, by several threads: a regular file or memory.

use std::fs::File;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Context;
use super::stream::{Source, cut_off, persist};
use crate::fault::Result;

pub(super) type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// Reports the progress through one input. It adds up to the size that the walk saw, no more and
/// no less, however much is really read.
pub(super) struct Meter {
    context: Arc<Context>,
    left: AtomicU64,
}

impl Meter {
    pub fn new(context: &Arc<Context>, size: u64) -> Self {
        Self { context: context.clone(), left: AtomicU64::new(size) }
    }

    pub fn advance(&self, bytes: u64) {
        let reduce = |left: u64| (left > 0).then(|| left.saturating_sub(bytes));
        if let Ok(left) = self.left.fetch_update(Relaxed, Relaxed, reduce) {
            self.context.advance(left.min(bytes));
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.advance(u64::MAX);
    }
}

pub(super) enum Medium {
    File(File),
    Memory(Bytes),
}

pub(super) struct Stored {
    pub medium: Medium,
    /// For a file, the size that the walk saw; it may have changed since.
    pub size: u64,
    pub meter: Meter,
}

impl Stored {
    pub fn memory(bytes: Bytes, meter: Meter) -> Self {
        Self { size: (*bytes).as_ref().len() as u64, medium: Medium::Memory(bytes), meter }
    }

    fn read_at(&self, room: &mut [u8], offset: u64) -> Result<usize> {
        match &self.medium {
            Medium::File(file) => persist(|| read_file_at(file, room, offset)),
            Medium::Memory(bytes) => {
                let start = usize::try_from(offset).unwrap_or(usize::MAX);
                let rest = (**bytes).as_ref().get(start..).unwrap_or_default();
                let count = rest.len().min(room.len());
                room[..count].copy_from_slice(&rest[..count]);
                Ok(count)
            }
        }
    }

    /// Fills `room` with bytes of `what`.
    pub fn read_exactly(&self, mut room: &mut [u8], mut offset: u64, what: &str) -> Result<()> {
        if offset > self.size {
            return Err(cut_off(what));
        }
        while !room.is_empty() {
            match self.read_at(room, offset)? {
                0 => return Err(cut_off(what)),
                count => (room, offset) = (&mut room[count..], offset + count as u64),
            }
        }
        Ok(())
    }

    /// Reads from `start`, up to `length` bytes.
    pub fn section(&self, start: u64, length: u64) -> Section<'_> {
        Section { stored: self, at: start, end: start.saturating_add(length) }
    }
}

#[cfg(unix)]
fn read_file_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, room, offset)
}

#[cfg(windows)]
fn read_file_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, room, offset)
}

pub(super) struct Section<'a> {
    stored: &'a Stored,
    at: u64,
    end: u64,
}

impl Source for Section<'_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        let wanted = (self.end - self.at).min(room.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let count = self.stored.read_at(&mut room[..wanted], self.at)?;
        self.at += count as u64;
        self.stored.meter.advance(count as u64);
        // A short read that stops at the expected size is the end: that saves a system call.
        if count < wanted && self.at == self.stored.size {
            self.end = self.at;
        }
        Ok(count)
    }
}
