//! Lets runs that have outputs in common take turns, so that a directory is the work of one run.
//!
//! Each run lists its outputs in a file that it keeps locked. Runs whose lists do not meet, such as
//! one process for each input, go on side by side.

use std::collections::HashSet;
use std::fs::{self, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use xxhash_rust::xxh3::xxh3_64;

use super::DirectoryHandle;
use crate::fault::Result;
use crate::output::file::lock::Lock;
use crate::output::file::name::{OWN, UNFINISHED, folded, random_word};
use crate::output::file::paths::{directory_of, is_taken};
use crate::output::file::unfinished::Unfinished;
use crate::output::file::{Observer, suspicious};

const RETRY_INTERVAL: Duration = Duration::from_millis(50);
/// Held while the lists are read and one is added.
const GUARD: &str = "guard.part";

/// The fields are dropped in order.
pub struct Claim {
    _list: Lock,
    _lists: Unfinished,
}

enum Attempt {
    Made(Claim),
    /// The list of a run that has one of the outputs.
    Taken(PathBuf),
    /// A run that ended has just removed the directory of the lists.
    Again,
}

impl Claim {
    /// Waits until no other run has any of the `outputs`, which are below `directory`.
    ///
    /// It gives `None` where no claim can be written. Nothing may need to be written there, and
    /// otherwise the first output says what is wrong.
    pub fn make<'a>(
        directory: &Path,
        outputs: impl Iterator<Item = &'a Path>,
        handle: &DirectoryHandle,
        observer: &dyn Observer,
    ) -> Result<Option<Self>> {
        let key = |output: &Path| {
            let below = output.strip_prefix(directory).unwrap_or(output);
            xxh3_64(folded(below.as_os_str()).as_bytes()).to_le_bytes()
        };
        let keys = outputs.map(key).collect();
        if fs::create_dir_all(directory).is_err() {
            return Ok(None);
        }
        let lists = directory.join(format!("{OWN}claims{UNFINISHED}"));
        loop {
            match attempt(&lists, &keys) {
                Ok(Attempt::Made(claim)) => return Ok(Some(claim)),
                Ok(Attempt::Taken(list)) => {
                    let shown = directory.display();
                    observer.remark(&format!("{shown}: waiting for another run that writes there"));
                    while Lock::is_held(&list) {
                        handle.check()?;
                        thread::sleep(RETRY_INTERVAL);
                    }
                }
                Ok(Attempt::Again) => handle.check()?,
                Err(error) => {
                    if is_taken(&lists) {
                        let message = format!("cannot take turns with other runs: {error}");
                        observer.warning(&suspicious(&lists, message));
                    }
                    return Ok(None);
                }
            }
        }
    }
}

fn attempt(lists: &Path, keys: &HashSet<[u8; 8]>) -> io::Result<Attempt> {
    let create = |path: &Path| match fs::create_dir(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
        // Whoever may write outputs may add a list, whatever the umask of the first run.
        outcome => outcome.map(|()| {
            let parent = directory_of(path).metadata();
            let _ = parent.and_then(|parent| fs::set_permissions(path, parent.permissions()));
        }),
    };
    let lists = Unfinished::create(lists.to_owned(), create)?;
    let _guard = match Lock::acquire(&lists.path().join(GUARD), 0o666) {
        Err(error) if error.kind() == ErrorKind::NotFound && !lists.path().is_symlink() => {
            return Ok(Attempt::Again);
        }
        guard => guard?,
    };
    for entry in fs::read_dir(lists.path())? {
        let list = entry?.path();
        // Dropping the lock of a killed run removes its list.
        if list.ends_with(GUARD) || Lock::of_ended_run(&list).is_some() || !Lock::is_held(&list) {
            continue;
        }
        let others = fs::read(&list).unwrap_or_default();
        if others.as_chunks().0.iter().any(|key| keys.contains(key)) {
            return Ok(Attempt::Taken(list));
        }
    }
    let mut list = Lock::acquire(&lists.path().join(random_word() + UNFINISHED), 0o666)?;
    let _ = list.file.set_permissions(Permissions::from_mode(0o644));
    list.file.write_all(&keys.iter().flatten().copied().collect::<Vec<_>>())?;
    // Other machines see it only once it is on the server.
    list.file.sync_data()?;
    Ok(Attempt::Made(Claim { _list: list, _lists: lists }))
}
