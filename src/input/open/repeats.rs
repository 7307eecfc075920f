//! Notices a name that an archive holds twice, as `tar --append` and `tar --update` leave it.
//! Unpacking would keep only the last such member, but a load reads them all.

use foldhash::HashSet;
use xxhash_rust::xxh3::xxh3_64;

use crate::fault::{Code, Fault};

/// This many hashes fit a table of 9 MiB. Later names are still compared with them.
const MOST_NAMES: usize = 900_000;

#[derive(Default)]
pub(super) struct Names(HashSet<u64>);

impl Names {
    /// Notes the path of a member, and gives a warning if an earlier member had it.
    pub fn add(&mut self, mut path: &[u8]) -> Option<Fault> {
        while let [b'/', rest @ ..] | [b'.', b'/', rest @ ..] = path {
            path = rest;
        }
        let hash = xxh3_64(path);
        let is_repeat =
            if self.0.len() < MOST_NAMES { !self.0.insert(hash) } else { self.0.contains(&hash) };
        let message = "an earlier member of the archive has the same name, and both are read";
        is_repeat.then(|| Fault::new(Code::Suspicious, message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_stops_growing_and_still_knows_its_names() {
        let mut names = Names(HashSet::from_iter(1..MOST_NAMES as u64));
        let repeats = [b"a", b"b", b"b", b"a"].map(|path| names.add(path).is_some());
        assert_eq!(repeats, [false, false, false, true]);
        assert!(names.0.capacity() < 1 << 20);
    }
}
