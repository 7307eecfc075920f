//! A temporary file of pages, which many threads write, read and use again at once.
//!
//! Each page begins with the number of the next, so nothing is kept in memory for a page. The file
//! grows only when no page is free.

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::fault::{Fault, Result};
use crate::sync::lock;
use crate::temp_file::TempFile;

/// The bytes of the number with which a page begins.
pub(super) const LINK_SIZE: usize = 8;

pub(super) struct PageFile {
    file: TempFile,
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

impl PageFile {
    pub fn create(directory: &Path, page_size: usize) -> Result<Self> {
        let file = TempFile::create(directory)?;
        Ok(Self { file, page_size, page_count: 0.into(), free: Mutex::default() })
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
        self.file.write(page * self.page_size as u64, bytes)
    }

    pub fn read(&self, page: u64, bytes: &mut [u8]) -> Result<()> {
        let offset = page.checked_mul(self.page_size as u64).ok_or_else(|| self.damaged())?;
        self.file.read(offset, bytes)
    }

    pub fn damaged(&self) -> Fault {
        self.file.damaged()
    }
}
