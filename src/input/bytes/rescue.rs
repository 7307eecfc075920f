//! Lets a handler of `SIGBUS` turn a lost page of a mapped input into an ordinary error.
//!
//! The rest of the map becomes zeros, so the thread can go on. The file is marked, so its next check
//! fails, and nothing that was made of those zeros is delivered.

use std::ops::Range;
use std::ptr;
use std::sync::{Arc, Mutex};

use super::file::WatchedFile;
use crate::sync::lock;

/// The addresses of every map, with its file.
static MAPS: Mutex<Vec<(Range<usize>, Arc<WatchedFile>)>> = Mutex::new(Vec::new());

/// Keeps a map known. It must be dropped before the map is.
pub(super) struct Registration {
    start: usize,
}

impl Registration {
    pub fn new(map: &[u8], file: &Arc<WatchedFile>) -> Self {
        let start = map.as_ptr().addr();
        lock(&MAPS).push((start..start + map.len(), file.clone()));
        Self { start }
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        lock(&MAPS).retain(|(addresses, _)| addresses.start != self.start);
    }
}

/// Whether a file that is mapped now has changed or lost pages.
pub(in crate::input) fn has_spoilt_map() -> bool {
    lock(&MAPS).iter().any(|(_, file)| file.check().is_err())
}

/// Returns whether `address` is in a mapped input and can now be read.
///
/// It allocates nothing. The lock cannot be held by a thread that has faulted in a map, since no map
/// is read under it.
pub(in crate::input) fn rescue(address: usize) -> bool {
    let maps = lock(&MAPS);
    let Some((addresses, file)) = maps.iter().find(|(it, _)| it.contains(&address)) else {
        return false;
    };
    file.note_lost_pages();
    // SAFETY: the pages are those of a map of ours, which stays mapped while the lock is held and is
    // only ever read.
    unsafe {
        let page = address - address % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let (start, length) = (ptr::without_provenance_mut(page), addresses.end - page);
        let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        libc::mmap(start, length, libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::super::map::MappedRange;
    use super::*;

    /// As after an error of the disk.
    #[test]
    fn a_lost_page_fails_a_file_that_has_not_changed() {
        let (mut file, size) = (tempfile::tempfile().unwrap(), 1 << 20);
        file.write_all(&vec![b'x'; size]).unwrap();
        let file = Arc::new(WatchedFile::new(file, size as u64));
        let map = MappedRange::map(&file).unwrap();
        assert!(!rescue(ptr::from_ref(&size).addr()));
        assert_eq!(file.check(), Ok(()));

        assert!(rescue(map.file().as_ptr().addr() + size / 2 + 1));
        assert_eq!(map.file().iter().position(|&byte| byte == 0), Some(size / 2));
        assert!(file.recall().unwrap_err().message().contains("failed to read"));
    }
}
