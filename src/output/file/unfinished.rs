//! Unfinished files, which are removed when they are dropped or the process is about to end.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, RwLock};
use std::{fs, io};

use crate::sync::lock;

static PATHS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
/// Shared by the steps that must not be cut short, and taken alone to end the process.
static GATE: RwLock<()> = RwLock::new(());

/// Removes the unfinished files of every conversion, for a program that is about to end.
///
/// The library handles no signals. A program that does can call this from an ordinary thread, not
/// from within a handler. It first waits for any files that are being given their names, so each
/// output is left as the old result or the new one. While the returned guard lives, threads that
/// would make or name a file wait; end the process before dropping it.
#[must_use = "conversions go on, and fail, once it is dropped"]
pub fn discard_unfinished() -> impl Sized {
    let guard = GATE.write().unwrap_or_else(PoisonError::into_inner);
    // A directory sorts before the files in it.
    lock(&PATHS).iter().rev().for_each(|path| remove(path));
    guard
}

/// Runs a short step that [`discard_unfinished`] waits for.
pub(super) fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    thread_local! {
        static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
    }
    struct Leave;
    impl Drop for Leave {
        fn drop(&mut self) {
            IS_INSIDE.set(false);
        }
    }

    // Taking the gate a second time would wait behind a thread that waits for this one.
    if IS_INSIDE.replace(true) {
        return step();
    }
    let _entered = (Leave, GATE.read().unwrap_or_else(PoisonError::into_inner));
    step()
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
}

/// A file, or a directory that is removed only if it is empty.
pub(super) struct Unfinished {
    path: PathBuf,
    is_kept: bool,
}

impl Unfinished {
    /// `create` makes what is at `path`.
    pub fn create(path: PathBuf, create: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<Self> {
        uninterrupted(|| {
            create(&path)?;
            lock(&PATHS).insert(path.clone());
            Ok(Self { path, is_kept: false })
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Leaves alone whatever has its name from now on.
    pub fn keep(&mut self) {
        self.is_kept = true;
        lock(&PATHS).remove(&self.path);
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        if !self.is_kept {
            uninterrupted(|| {
                self.keep();
                remove(&self.path);
            });
        }
    }
}
