//! Starts the library's threads.

use std::io;
use std::thread::{self, JoinHandle};

/// Starts a thread that takes no asynchronous signal, so that signals reach the host's threads.
pub(crate) fn spawn_thread<T: Send + 'static>(
    name: String,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    without_signals(|| thread::Builder::new().name(name).spawn(work))
}

/// The same for the threads that `start` starts.
pub(crate) fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    // A thread inherits its mask. Setting it in the new thread would leave a gap.
    #[cfg(unix)]
    let _blocked = signals::Blocked::new();
    start()
}

#[cfg(unix)]
mod signals {
    use std::mem::MaybeUninit;
    use std::ptr;

    use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP, SIGTTIN, sigset_t};

    /// Signals that a thread raises by what it does. Blocking `SIGTTIN` would make a read from the
    /// terminal fail in a background job, which should stop instead.
    const SYNCHRONOUS: [libc::c_int; 8] =
        [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP, SIGTTIN];

    /// Blocks asynchronous signals on this thread until it is dropped. Holds the earlier mask.
    pub(super) struct Blocked(sigset_t);

    impl Blocked {
        pub fn new() -> Self {
            let (mut signals, mut earlier) = (MaybeUninit::uninit(), MaybeUninit::zeroed());
            // SAFETY: `sigfillset` initialises `signals`, and zero bytes are a valid `sigset_t`.
            unsafe {
                libc::sigfillset(signals.as_mut_ptr());
                for signal in SYNCHRONOUS {
                    libc::sigdelset(signals.as_mut_ptr(), signal);
                }
                libc::pthread_sigmask(libc::SIG_BLOCK, signals.as_ptr(), earlier.as_mut_ptr());
                Self(earlier.assume_init())
            }
        }
    }

    impl Drop for Blocked {
        fn drop(&mut self) {
            // SAFETY: the mask is the one that `pthread_sigmask` gave.
            unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
        }
    }
}
