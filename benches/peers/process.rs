//! Runs the contenders that are commands, and pins contenders to a core.

use std::ffi::OsStr;
use std::process::{Command, Stdio};

pub use pin::Pin;

use crate::Result;

pub fn is_installed(program: impl AsRef<OsStr>) -> bool {
    let output = Command::new(program).arg("--version").stdin(Stdio::null()).output();
    output.is_ok_and(|output| output.status.success())
}

/// Runs a command to its end. What it writes to a piped standard output is returned.
pub fn run(command: &mut Command) -> Result<String> {
    let output = command.spawn()?.wait_with_output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The peak resident memory of one more run, if GNU time is installed. A child of this process
/// would inherit its peak, so the small `time` has to stand between them.
pub fn peak_mib(command: &Command) -> Result<Option<u64>> {
    if !is_installed("time") {
        return Ok(None);
    }
    let mut timed = Command::new("time");
    timed.args(["-f", "%M"]).arg(command.get_program()).args(command.get_args());
    let kib = timed.stdout(Stdio::null()).output()?.stderr;
    Ok(Some(str::from_utf8(&kib)?.trim().parse::<u64>()? >> 10))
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
