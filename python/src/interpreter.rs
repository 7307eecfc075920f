//! What waiting and callbacks have to ask of CPython, where PyO3 has no wrapper.

use std::ffi::{c_int, c_void};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};
use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;

pub const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Waits for another thread without the GIL, and handles signals meanwhile.
pub fn receive<T: Send>(py: Python<'_>, receiver: &Receiver<T>) -> PyResult<T> {
    loop {
        py.check_signals()?;
        match py.detach(|| receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Err(RecvTimeoutError::Timeout) => {}
            last => return last.map_err(|_| PyRuntimeError::new_err("a bug in rdfbulk: a panic")),
        }
    }
}

/// Whether Python knows this thread. If not, it neither holds the GIL nor handles signals.
pub fn is_python_thread() -> bool {
    // SAFETY: this reads a thread-local pointer, needs no GIL, and gives null after finalization.
    !unsafe { ffi::PyGILState_GetThisThreadState() }.is_null()
}

/// Raises `error` in the main thread when that next runs Python code.
///
/// Only text can cross the C stream interface. Without this, Ctrl-C would become an error of the
/// consumer's, which any `except Exception` swallows.
pub fn raise_soon(error: PyErr) {
    extern "C" fn raise(error: *mut c_void) -> c_int {
        // SAFETY: the pointer is the box below, and a pending call is made at most once.
        let error = unsafe { Box::from_raw(error.cast::<PyErr>()) };
        Python::try_attach(|py| error.restore(py)).map_or(0, |()| -1)
    }
    // SAFETY: `raise` has the signature of a pending call and takes over the box, which is merely
    // leaked if the queue is full.
    unsafe { ffi::Py_AddPendingCall(Some(raise), Box::into_raw(Box::new(error)).cast()) };
}
