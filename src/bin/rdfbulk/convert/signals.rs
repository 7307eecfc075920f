//! Removes a file when a signal ends the process.

use std::ffi::c_int;
use std::path::PathBuf;
use std::{fs, io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// Holds signals back from its creation on, so none slips in before the file is known.
pub struct Watch(Signals);

impl Watch {
    pub fn new() -> io::Result<Self> {
        let ignored = ignored_signals();
        let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ];
        Signals::new(fatal.into_iter().filter(|&signal| ignored & bit(signal) == 0)).map(Self)
    }

    pub fn remove_on_signal(mut self, path: PathBuf) -> io::Result<()> {
        let watch = move || {
            for signal in self.0.forever() {
                let _ = fs::remove_file(&path);
                // A shell stops its script only if it sees the command die of the signal.
                let _ = emulate_default_handler(signal);
            }
        };
        thread::Builder::new().spawn(watch).map(drop)
    }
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
