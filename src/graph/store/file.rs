//! A temporary file of compressed blocks, which many threads write and read at once.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::fault::{Fault, Result};

pub(super) struct TempFile {
    file: File,
    end: AtomicU64,
    directory: PathBuf,
}

/// Where a block is in its file.
pub(super) struct Extent {
    file: Arc<TempFile>,
    offset: u64,
    length: usize,
    plain_length: usize,
}

/// Fails if no temporary file can be made there.
pub(in crate::graph) fn check_directory(directory: &Path) -> Result<()> {
    TempFile::create(directory).map(drop)
}

fn failure(verb: &str, directory: &Path, error: io::Error) -> Fault {
    Fault::io(&format!("cannot {verb} a temporary file in {}", directory.display()), error)
}

impl TempFile {
    pub fn create(directory: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(directory).map_err(|error| {
            // tempfile adds a made-up file name to the message, which would only confuse.
            let error = std::fs::read_dir(directory).err().unwrap_or(error);
            failure("make", directory, error).and("--temp-dir chooses another directory")
        })?;
        Ok(Self { file, end: 0.into(), directory: directory.to_owned() })
    }

    pub fn append(self: Arc<Self>, bytes: &[u8]) -> Result<Extent> {
        let compressed = lz4_flex::block::compress(bytes);
        let offset = self.end.fetch_add(compressed.len() as u64, Relaxed);
        write_at(&self.file, &compressed, offset).map_err(|error| {
            failure("write", &self.directory, error)
                .and("--temp-dir chooses another directory, and with more --memory less is written")
        })?;
        Ok(Extent { file: self, offset, length: compressed.len(), plain_length: bytes.len() })
    }
}

impl Extent {
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn read<T>(&self, decode: impl FnOnce(&[u8]) -> Option<T>) -> Result<T> {
        let mut compressed = vec![0; self.length];
        let block = read_at(&self.file.file, &mut compressed, self.offset).and_then(|()| {
            let bytes = lz4_flex::block::decompress(&compressed, self.plain_length).ok();
            let damaged = || io::Error::new(io::ErrorKind::InvalidData, "it is damaged");
            bytes.as_deref().and_then(decode).ok_or_else(damaged)
        });
        block.map_err(|error| failure("read", &self.file.directory, error))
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
