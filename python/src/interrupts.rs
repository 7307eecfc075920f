//! Lets a consumer's own threads hear of Ctrl-C.
//!
//! Python tells only its main thread. DuckDB's main thread then waits for its workers, which would
//! pull the stream to its end. Python's wake-up descriptor reports a signal to any thread, and
//! using it replaces no handler.

use std::io::Read;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::sync::{LazyLock, Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

const SIGINT: u8 = 2;

struct Line {
    sender: UnixStream,
    receiver: UnixStream,
    interrupts: Mutex<usize>,
}

static LINE: LazyLock<Option<Line>> = LazyLock::new(|| {
    let (sender, receiver) = UnixStream::pair().ok()?;
    sender.set_nonblocking(true).and(receiver.set_nonblocking(true)).ok()?;
    Some(Line { sender, receiver, interrupts: Mutex::new(0) })
});

impl Line {
    fn interrupts(&self) -> usize {
        let mut interrupts = self.interrupts.lock().unwrap_or_else(PoisonError::into_inner);
        let mut signals = Vec::new();
        // It ends with `WouldBlock`, and keeps what it has read.
        let _ = (&self.receiver).read_to_end(&mut signals);
        *interrupts += signals.iter().filter(|&&signal| signal == SIGINT).count();
        *interrupts
    }
}

/// Takes the wake-up descriptor, unless an event loop has it or this is not the main thread.
#[pyfunction]
pub fn listen_for_interrupts(py: Python<'_>) -> PyResult<()> {
    let signal = py.import("signal")?;
    let quiet = [("warn_on_full_buffer", false)].into_py_dict(py)?;
    let set = |fd| signal.call_method("set_wakeup_fd", (fd,), Some(&quiet))?.extract::<i32>();
    match LINE.as_ref().map(|line| set(line.sender.as_raw_fd())) {
        Some(Ok(earlier @ 0..)) => set(earlier).map(drop),
        Some(Err(error)) if !error.is_instance_of::<PyValueError>(py) => Err(error),
        _ => Ok(()),
    }
}

/// Notices each Ctrl-C from its making on.
pub struct Listener {
    line: &'static Line,
    seen: usize,
}

impl Listener {
    /// `None` if the program handles Ctrl-C in a way of its own.
    pub fn new(py: Python<'_>) -> PyResult<Option<Self>> {
        let signal = py.import("signal")?;
        let handler = signal.call_method1("getsignal", (SIGINT,))?;
        let is_default = handler.is(signal.getattr("default_int_handler")?);
        Ok(LINE.as_ref().filter(|_| is_default).map(|line| Self { line, seen: line.interrupts() }))
    }

    /// Whether a Ctrl-C has come since the last call.
    pub fn has_heard(&mut self) -> bool {
        let now = self.line.interrupts();
        std::mem::replace(&mut self.seen, now) != now
    }
}
