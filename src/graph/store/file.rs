//! A temporary file of pages, which many threads write, read and use again at once.
//!
//! Each page begins with the number of the next, so nothing is kept in memory for a page. The file
//! grows only when no page is free. It has no name, so it vanishes however the process ends.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::fault::{Fault, Result};
use crate::sync::lock;

/// The bytes of the number with which a page begins.
pub(super) const LINK_SIZE: usize = 8;

pub(super) struct TempFile {
    file: File,
    directory: PathBuf,
    pub page_size: usize,
    page_count: AtomicU64,
    free: Mutex<Vec<Pages>>,
}

/// Pages of which each but the last links to the next.
#[derive(Clone, Copy)]
pub(super) struct Pages {
    pub first: u64,
    pub count: u64,
}

/// Fails if no temporary file can be made there.
pub(in crate::graph) fn check_directory(directory: &Path) -> Result<()> {
    TempFile::create(directory, 0).map(drop)
}

fn failure(verb: &str, directory: &Path, error: io::Error) -> Fault {
    Fault::io(&format!("cannot {verb} a temporary file in {}", directory.display()), error)
}

impl TempFile {
    pub fn create(directory: &Path, page_size: usize) -> Result<Self> {
        let file = tempfile::tempfile_in(directory).map_err(|error| {
            // tempfile adds a made-up file name to the message, which would only confuse.
            let error = std::fs::read_dir(directory).err().unwrap_or(error);
            failure("make", directory, error).and("--temp-dir chooses another directory")
        })?;
        let directory = directory.to_owned();
        Ok(Self { file, directory, page_size, page_count: 0.into(), free: Mutex::default() })
    }

    /// The number of a page to write to.
    pub fn allocate(&self) -> Result<u64> {
        let Some(Pages { first, count }) = lock(&self.free).pop() else {
            return Ok(self.page_count.fetch_add(1, Relaxed));
        };
        if count > 1 {
            let mut link = [0; LINK_SIZE];
            self.read(first, &mut link)?;
            self.release(Pages { first: u64::from_le_bytes(link), count: count - 1 });
        }
        Ok(first)
    }

    pub fn release(&self, pages: Pages) {
        if pages.count > 0 {
            lock(&self.free).push(pages);
        }
    }

    pub fn write(&self, page: u64, bytes: &[u8]) -> Result<()> {
        write_at(&self.file, bytes, page * self.page_size as u64).map_err(|error| {
            failure("write", &self.directory, error)
                .and("--temp-dir chooses another directory, and with more --memory less is written")
        })
    }

    pub fn read(&self, page: u64, bytes: &mut [u8]) -> Result<()> {
        let offset = page.checked_mul(self.page_size as u64).ok_or_else(|| self.damaged())?;
        read_at(&self.file, bytes, offset).map_err(|error| failure("read", &self.directory, error))
    }

    pub fn damaged(&self) -> Fault {
        let error = io::Error::new(io::ErrorKind::InvalidData, "it is damaged");
        failure("read", &self.directory, error)
    }
}

#[cfg(unix)]
fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

/// Keeps a seek together with the read or write that follows it.
#[cfg(not(unix))]
static SEEKING: std::sync::Mutex<()> = std::sync::Mutex::new(());

#[cfg(not(unix))]
fn write_at(mut file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    let _turn = SEEKING.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Write::write_all(&mut file, bytes)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    let _turn = SEEKING.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, bytes)
}
