//! Unfinished files, which are removed when they are dropped or a signal ends the process.

use std::collections::BTreeSet;
use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// `None` until the first file is made, when the watch for signals starts.
static PATHS: Mutex<Option<BTreeSet<PathBuf>>> = Mutex::new(None);

fn paths() -> MutexGuard<'static, Option<BTreeSet<PathBuf>>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Unfinished(PathBuf);

impl Unfinished {
    /// `create` makes a file and gives its path. A signal that comes meanwhile waits for it.
    pub fn create<T>(create: impl FnOnce() -> io::Result<(T, PathBuf)>) -> io::Result<(T, Self)> {
        let mut paths = paths();
        if paths.is_none() {
            watch()?;
        }
        let paths = paths.get_or_insert_default();
        let (made, path) = create()?;
        paths.insert(path.clone());
        Ok((made, Self(path)))
    }

    /// Makes it the finished file `target`.
    pub fn rename(self, target: &Path) -> io::Result<()> {
        fs::rename(&self.0, target)?;
        self.forget();
        Ok(())
    }

    /// Whether the file was still to be removed.
    fn forget(&self) -> bool {
        paths().as_mut().is_some_and(|paths| paths.remove(&self.0))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        if self.forget() {
            let _ = fs::remove_file(&self.0);
        }
    }
}

fn watch() -> io::Result<()> {
    let ignored = ignored_signals();
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ];
    let mut signals = Signals::new(fatal.into_iter().filter(|&signal| ignored & bit(signal) == 0))?;
    let watch = move || {
        for signal in signals.forever() {
            // The lock is held to the end, so no new file appears.
            let paths = paths();
            for path in paths.iter().flatten() {
                let _ = fs::remove_file(path);
            }
            // A shell stops its script only if it sees the command die of the signal.
            let _ = emulate_default_handler(signal);
        }
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// Signals that the parent has set to be ignored, as `nohup` does, stay ignored. Where the system
/// does not tell, a hang-up is taken to be one of them.
fn ignored_signals() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(bit(SIGHUP))
}

fn bit(signal: c_int) -> u64 {
    1 << (signal - 1)
}
