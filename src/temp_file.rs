//! A temporary file that many threads write and read at once. It has no name, so it vanishes however
//! the process ends.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::fault::{Fault, Result};

pub(crate) struct TempFile {
    file: File,
    directory: PathBuf,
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
        Ok(Self { file, directory: directory.to_owned() })
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) -> Result<()> {
        write_at(&self.file, bytes, offset).map_err(|error| {
            failure("write", &self.directory, error)
                .and("--temp-dir chooses another directory, and with more --memory less is written")
        })
    }

    pub fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        read_at(&self.file, bytes, offset).map_err(|error| failure("read", &self.directory, error))
    }

    #[cfg(feature = "graph")]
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
