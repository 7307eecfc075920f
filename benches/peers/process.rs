//! Runs the contenders that are commands, and pins contenders to a core.

use std::ffi::OsStr;
use std::io::Read;
use std::process::{Command, Stdio};

pub use pin::Pin;

use crate::Result;

pub struct Finished {
    pub output: String,
    /// Of resident memory.
    pub peak_mib: u64,
}

pub fn is_installed(program: impl AsRef<OsStr>) -> bool {
    Command::new(program).arg("--version").stdin(Stdio::null()).output().is_ok()
}

/// Runs a command to its end. What it writes to a piped standard output is returned.
pub fn run(command: &mut Command) -> Result<Finished> {
    let (mut child, mut output) = (command.spawn()?, String::new());
    child.stdout.take().map(|mut pipe| pipe.read_to_string(&mut output)).transpose()?;
    let mut status = 0;
    // SAFETY: zero bytes are a valid `rusage`, and the call writes only to its two arguments.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage), usage)
    };
    if waited < 0 || status != 0 {
        return Err(format!("{command:?} failed").into());
    }
    let unit = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    Ok(Finished { output, peak_mib: usage.ru_maxrss as u64 / unit })
}

#[cfg(target_os = "linux")]
mod pin {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// Keeps this thread, and the commands that it starts, on one core.
    pub struct Pin(CpuSet);

    impl Pin {
        pub fn new() -> crate::Result<Self> {
            let (before, mut one) = (sched_getaffinity(None)?, CpuSet::new());
            one.set(sched_getcpu());
            sched_setaffinity(None, &one)?;
            Ok(Self(before))
        }
    }

    impl Drop for Pin {
        fn drop(&mut self) {
            sched_setaffinity(None, &self.0).expect("the cores were allowed before");
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod pin {
    /// Other systems run one thread, unpinned.
    pub struct Pin;

    impl Pin {
        pub fn new() -> crate::Result<Self> {
            Ok(Self)
        }
    }
}
