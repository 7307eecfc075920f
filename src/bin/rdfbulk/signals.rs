//! Removes unfinished files when a signal ends the process.

use std::ffi::c_int;
use std::{fs, io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::failure::Failure;

pub fn discard_unfinished_files_before_dying() -> Result<(), Failure> {
    watch().map_err(|error| Failure::writing("the output", &error))
}

fn watch() -> io::Result<()> {
    let ignored = ignored_signals();
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
    let mut signals = Signals::new(fatal.into_iter().filter(|&signal| ignored & bit(signal) == 0))?;
    let watch = move || {
        for signal in signals.forever() {
            let _no_new_files = rdfbulk::file::discard_unfinished();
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
