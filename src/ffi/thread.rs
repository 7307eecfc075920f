//! Moves work off the caller's thread.

use std::thread::JoinHandle;

use crate::fault::{Fault, Result};
use crate::load::spawn_thread;

/// Work on a thread of the library.
pub(super) struct Background<T>(JoinHandle<Result<T>>);

impl<T: Send + 'static> Background<T> {
    pub fn start(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<Self> {
        // The name tells the panic hook that the thread is ours.
        let thread = spawn_thread("rdfbulk-call".to_owned(), work);
        thread.map(Self).map_err(|error| Fault::io("cannot start a thread", error))
    }

    pub fn wait(self) -> Result<T> {
        self.0.join().unwrap_or_else(|panic| Err(Fault::panicked("rdfbulk", &*panic)))
    }
}

/// Runs work that may need more stack than the header asks of a caller. Compiling a glob does: it
/// takes over 20 KiB, and more for each level of braces.
pub(super) fn with_large_stack<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    Background::start(work)?.wait()
}
