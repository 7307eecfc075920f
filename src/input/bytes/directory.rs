//! Opens the small files of a directory with the least work for the kernel, which is the
//! largest part of such a load.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;

/// The directory of the last file, kept open so that its path is resolved only once.
#[derive(Default)]
pub struct OpenDirectory {
    #[cfg(unix)]
    last: Option<(Vec<u8>, File)>,
}

impl OpenDirectory {
    /// A regular file and its size. Its cursor may be at its end, so read it by offset.
    pub fn open(&mut self, path: &Path) -> io::Result<(File, u64)> {
        let mut file = self.open_relative(path).map_or_else(|| File::open(path), Ok)?;
        // Seeking costs a quarter of a `stat`.
        let size =
            file.seek(SeekFrom::End(0)).or_else(|_| file.metadata().map(|data| data.len()))?;
        Ok((file, size))
    }

    #[cfg(unix)]
    fn open_relative(&mut self, path: &Path) -> Option<File> {
        use rustix::fs::{Mode, OFlags, open, openat};

        let path = path.as_os_str().as_encoded_bytes();
        let (parent, name) = path.split_at(memchr::memrchr(b'/', path)? + 1);
        let flags = OFlags::RDONLY | OFlags::CLOEXEC;
        if self.last.as_ref().is_none_or(|(last, _)| last != parent) {
            let directory = open(parent, flags | OFlags::DIRECTORY, Mode::empty()).ok()?;
            self.last = Some((parent.to_vec(), directory.into()));
        }
        let (_, directory) = self.last.as_ref()?;
        openat(directory, name, flags, Mode::empty()).ok().map(File::from)
    }

    #[cfg(not(unix))]
    fn open_relative(&mut self, _path: &Path) -> Option<File> {
        None
    }
}
