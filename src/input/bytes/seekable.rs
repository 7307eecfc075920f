//! Content that can be read at any offset, by several threads: a regular file or memory.

use std::fs::File;
use std::sync::Arc;

use super::Bytes;
use super::block::View;
use super::file::WatchedFile;
use super::map::MappedRange;
use super::progress::Progress;
use super::stream::{Source, cut_off};
use crate::fault::Result;

/// Smaller files are read: that is cheaper than mapping and unmapping them.
const LEAST_MAPPED: u64 = 1 << 20;

enum Storage {
    File(Arc<WatchedFile>),
    Memory(Bytes),
}

pub struct Seekable {
    storage: Storage,
    pub progress: Progress,
}

impl Seekable {
    /// `size` is what the search saw; it may have changed since.
    pub fn file(file: File, size: u64, progress: Progress) -> Self {
        Self { storage: Storage::File(Arc::new(WatchedFile::new(file, size))), progress }
    }

    pub fn memory(bytes: Bytes, progress: Progress) -> Self {
        Self { storage: Storage::Memory(bytes), progress }
    }

    pub fn size(&self) -> u64 {
        match &self.storage {
            Storage::File(file) => file.size(),
            Storage::Memory(bytes) => (**bytes).as_ref().len() as u64,
        }
    }

    /// Fails if it is a file that has changed since reading began.
    pub fn check(&self) -> Result<()> {
        match &self.storage {
            Storage::File(file) => file.check(),
            Storage::Memory(_) => Ok(()),
        }
    }

    /// The content in the address space, unless it is a file that is better read.
    pub fn view(&self, may_map: bool) -> Option<View> {
        match &self.storage {
            Storage::Memory(bytes) => Some(View::Shared(bytes.clone(), 0)),
            Storage::File(file) if may_map && file.size() >= LEAST_MAPPED => {
                MappedRange::map(file).map(View::Mapped)
            }
            Storage::File(_) => None,
        }
    }

    fn read_at(&self, room: &mut [u8], offset: u64) -> Result<usize> {
        match &self.storage {
            Storage::File(file) => file.read_at(room, offset),
            Storage::Memory(bytes) => {
                let start = usize::try_from(offset).unwrap_or(usize::MAX);
                let rest = (**bytes).as_ref().get(start..).unwrap_or_default();
                let count = rest.len().min(room.len());
                room[..count].copy_from_slice(&rest[..count]);
                Ok(count)
            }
        }
    }

    /// Fills `room` with bytes of `what`.
    pub fn read_exactly(&self, room: &mut [u8], offset: u64, what: &str) -> Result<()> {
        let outcome = self.look_exactly(room, offset, what);
        self.check().and(outcome)
    }

    /// Like [`Self::read_exactly`], but leaves the [`Self::check`] to the caller.
    pub fn look_exactly(&self, mut room: &mut [u8], mut offset: u64, what: &str) -> Result<()> {
        if offset > self.size() {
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
        Section {
            content: self,
            at: start,
            end: start.saturating_add(length),
            is_look: false,
            what: None,
        }
    }

    /// Reads from `start` on, without counting that as progress. The [`Self::check`] is left to the
    /// caller.
    pub fn look_from(&self, start: u64) -> Section<'_> {
        Section { is_look: true, ..self.section(start, u64::MAX) }
    }
}

pub struct Section<'a> {
    content: &'a Seekable,
    at: u64,
    end: u64,
    /// See [`Seekable::look_from`].
    is_look: bool,
    /// What to call the content if it must last to `end`.
    what: Option<&'static str>,
}

impl Section<'_> {
    /// Makes it a fault of `what` if the content ends before the section does.
    pub fn required(self, what: &'static str) -> Self {
        Self { what: Some(what), ..self }
    }

    /// The offset of the next byte.
    pub fn offset(&self) -> u64 {
        self.at
    }
}

impl Source for Section<'_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        let wanted = (self.end - self.at).min(room.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let count = self.content.read_at(&mut room[..wanted], self.at)?;
        if !self.is_look {
            self.content.check()?;
            self.content.progress.advance(count as u64);
        }
        if let (0, Some(what)) = (count, self.what) {
            return Err(cut_off(what));
        }
        self.at += count as u64;
        // A short read that stops at the expected size is the end: that saves a system call.
        if count < wanted && self.at == self.content.size() && self.what.is_none() {
            self.end = self.at;
        }
        Ok(count)
    }
}
