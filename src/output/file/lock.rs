//! Files that show that a run is alive. The system releases their locks however a process ends.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::thread;
use std::time::Duration;

use super::protected::identity;
use super::unfinished::{Unfinished, uninterrupted};

const RETRY_INTERVAL: Duration = Duration::from_millis(5);

/// A locked file, which is removed before it is unlocked.
pub(super) struct Lock {
    pub name: Unfinished,
    pub file: File,
}

impl Lock {
    /// Creates the file if need be, and waits for its lock. Where the file system has no locks,
    /// that is no error.
    pub fn acquire(path: &Path, mode: u32) -> io::Result<Self> {
        loop {
            let attempt = || {
                let file = open(path, Some(mode))?;
                match file.try_lock() {
                    Err(TryLockError::WouldBlock) => Ok(None),
                    Ok(()) | Err(TryLockError::Error(_)) => Self::if_still_named(file, path),
                }
            };
            match uninterrupted(attempt)? {
                Some(lock) => return Ok(lock),
                None => thread::sleep(RETRY_INTERVAL),
            }
        }
    }

    /// The lock of a file whose maker is known to have ended.
    pub fn of_ended_run(path: &Path) -> Option<Self> {
        let file = open(path, None).ok()?;
        file.try_lock().ok()?;
        Self::if_still_named(file, path).ok()?
    }

    /// Whether a run is known to hold this lock.
    pub fn is_held(path: &Path) -> bool {
        open(path, None).is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
    }

    /// The last holder may have removed the file after it was opened here.
    fn if_still_named(file: File, path: &Path) -> io::Result<Option<Self>> {
        let Some(own) = identity(&file.metadata()?) else {
            return Err(io::Error::other(format!("{} is in the way", path.display())));
        };
        match path.symlink_metadata() {
            Ok(named) if identity(&named) == Some(own) => {
                Ok(Some(Self { name: Unfinished::create(path.to_owned(), |_| Ok(()))?, file }))
            }
            Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
            _ => Ok(None),
        }
    }
}

/// It creates a missing file if it has a mode for it.
fn open(path: &Path, mode: Option<u32>) -> io::Result<File> {
    let mut reading = OpenOptions::new();
    reading.read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK);
    let mut writing = reading.clone();
    // NFS locks only what is open for writing. Elsewhere, reading serves for another user's file.
    let opened = writing.write(true).create(mode.is_some()).mode(mode.unwrap_or(0)).open(path);
    opened.or_else(|error| match error.kind() {
        ErrorKind::PermissionDenied => reading.open(path).map_err(|_| error),
        _ => Err(error),
    })
}
