//! An open file, and whether it is still as it was when reading began.
//!
//! The size and the time of modification tell. Unlike the time of the last status change, they stay
//! the same if the file is renamed, replaced, unlinked or given other permissions. A write updates
//! them before it changes the content, so a check that passes vouches for all reads before it. Only
//! a writer that gets round them, as through a map of its own, is missed.

use std::fs::File;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::SystemTime;

use super::stream::retry_interrupted;
use crate::fault::{Code, Fault, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
}

pub(crate) struct WatchedFile {
    pub(super) file: File,
    /// The size that the search saw.
    listed_size: u64,
    /// Not set for a file that is taken in one read, which is spared the system calls.
    stamp: OnceLock<Stamp>,
    was_read: AtomicBool,
    has_changed: AtomicBool,
    has_lost_pages: AtomicBool,
}

impl WatchedFile {
    pub(super) fn new(file: File, listed_size: u64) -> Self {
        let (stamp, was_read, has_changed, has_lost_pages) = Default::default();
        Self { file, listed_size, stamp, was_read, has_changed, has_lost_pages }
    }

    pub(super) fn size(&self) -> u64 {
        self.stamp.get().map_or(self.listed_size, |stamp| stamp.size)
    }

    fn stamp_now(&self) -> Result<Stamp> {
        let metadata = self.file.metadata().map_err(|error| Fault::io("cannot read it", error))?;
        Ok(Stamp { size: metadata.len(), modified: metadata.modified().ok() })
    }

    /// Notes how the file is, unless that is known already.
    pub(super) fn watch(&self) -> Result<()> {
        if self.stamp.get().is_none() {
            let _ = self.stamp.set(self.stamp_now()?);
        }
        Ok(())
    }

    /// What it reads can be trusted only after a [`Self::check`].
    pub(super) fn read_at(&self, room: &mut [u8], offset: u64) -> Result<usize> {
        if self.stamp.get().is_none() {
            let is_first = !self.was_read.swap(true, SeqCst);
            if is_first && offset == 0 && room.len() as u64 > self.listed_size {
                let count = retry_interrupted(|| read_at(&self.file, room, 0))?;
                if count as u64 == self.listed_size {
                    return Ok(count);
                }
            }
            self.watch()?;
        }
        self.recall()?;
        retry_interrupted(|| read_at(&self.file, room, offset))
    }

    /// Fails if the bytes that were read so far may not be those of one state of the file. Once it
    /// has found a change, it always does.
    pub fn check(&self) -> Result<()> {
        let Some(&stamp) = self.stamp.get() else {
            return Ok(());
        };
        if self.has_changed.load(SeqCst) || self.stamp_now()? != stamp {
            self.has_changed.store(true, SeqCst);
            return Err(Fault::new(Code::Io, "the file changed while it was read"));
        }
        if self.has_lost_pages.load(SeqCst) {
            let message = "cannot read it: the system failed to read a part of the mapped file";
            return Err(Fault::new(Code::Io, message));
        }
        Ok(())
    }

    /// Runs a parser over the file's map. Text that changes after it was validated can make that
    /// panic, which gives `None`. The panic goes on if the file has not changed.
    pub fn survive_change<T>(&self, parse: impl FnOnce() -> T) -> Option<T> {
        match catch_unwind(AssertUnwindSafe(parse)) {
            Ok(value) => Some(value),
            Err(_) if self.check().is_err() => None,
            Err(panic) => resume_unwind(panic),
        }
    }

    /// Like [`Self::check`], but finds only what is known without a system call.
    pub(super) fn recall(&self) -> Result<()> {
        let is_spoilt = self.has_changed.load(SeqCst) || self.has_lost_pages.load(SeqCst);
        if is_spoilt { self.check() } else { Ok(()) }
    }

    /// Notes that the file's map no longer shows all of the file.
    #[cfg(unix)]
    pub(super) fn note_lost_pages(&self) {
        self.has_lost_pages.store(true, SeqCst);
    }
}

#[cfg(unix)]
fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, room, offset)
}

#[cfg(windows)]
fn read_at(file: &File, room: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, room, offset)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_change_excuses_a_panic() {
        let file = WatchedFile::new(tempfile::tempfile().unwrap(), 0);
        let parse = || file.survive_change(|| resume_unwind(Box::new(())));
        file.watch().unwrap();
        assert!(catch_unwind(parse).is_err());
        file.file.set_len(1).unwrap();
        assert_eq!(parse(), None::<()>);
    }

    #[test]
    fn a_file_that_is_taken_in_one_read_is_not_examined() {
        for (listed_size, is_watched) in [(10, false), (9, true), (11, true)] {
            let file = WatchedFile::new(tempfile::tempfile().unwrap(), listed_size);
            file.file.set_len(10).unwrap();
            assert_eq!(file.read_at(&mut [0; 100], 0), Ok(10));
            assert_eq!((file.stamp.get().is_some(), file.size()), (is_watched, 10));
        }
    }
}
