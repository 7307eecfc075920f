//! The callbacks that receive converted text.
//!
//! A conversion runs on a thread of its own, since the caller's thread has to stay free to serve
//! read callbacks. That thread sends each call of its [`Output`] to the caller's.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::io;

use crossbeam_channel::{Sender, bounded};

use crate::fault::Fault;
use crate::ffi::arguments::Growable;
use crate::ffi::error::rdfbulk_error;
use crate::output::Output;

/// Where a conversion writes. Set `size` and `write`, and leave NULL what you do not need. A
/// converter that has a path takes neither `write` nor `next_shard`.
///
/// A callback returns 0 to go on. Anything else stops the conversion: with `RDFBULK_CODE_IO` from
/// `write` and `next_shard`, and with `RDFBULK_CODE_CANCELLED` from the others. Arguments live until
/// the callback returns.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rdfbulk_output {
    /// `sizeof(rdfbulk_output)`.
    pub size: usize,
    /// Passed to every callback.
    pub context: *mut c_void,
    /// Takes all of the next `length` bytes.
    pub write: Option<
        unsafe extern "C" fn(context: *mut c_void, bytes: *const c_void, length: usize) -> c_int,
    >,
    /// The file so far is whole, and the next bytes start another. `RDFBULK_OPTION_SHARD_SIZE`
    /// needs it.
    pub next_shard: Option<unsafe extern "C" fn(context: *mut c_void) -> c_int>,
    /// Something was repaired or passed over, a lenient conversion left out a triple, or there is a
    /// doubt about the output.
    pub warning:
        Option<unsafe extern "C" fn(context: *mut c_void, warning: *const rdfbulk_error) -> c_int>,
    /// A document failed, and `RDFBULK_OPTION_KEEP_GOING` goes on with the others.
    pub failure:
        Option<unsafe extern "C" fn(context: *mut c_void, error: *const rdfbulk_error) -> c_int>,
}

// SAFETY: it holds a size, a pointer and optional functions.
unsafe impl Growable for rdfbulk_output {
    const FIRST_SIZE: usize = 6 * size_of::<usize>();
}

/// A call that is to be made on the caller's thread. The sender of a reply waits for it.
pub(super) enum Call {
    Write {
        bytes: *const [u8],
        reply: Sender<c_int>,
    },
    NextShard {
        reply: Sender<c_int>,
    },
    Warning(Fault),
    Failure(Fault),
    /// Calls nothing. It is answered unless an earlier callback has stopped the conversion.
    #[cfg(unix)]
    CatchUp {
        reply: Sender<c_int>,
    },
}

// SAFETY: the thread that lends the bytes waits until `reply` is used or dropped.
unsafe impl Send for Call {}

impl rdfbulk_output {
    /// Makes a call. The result is that of a callback whose sender does not wait for it, or else 0.
    pub(super) unsafe fn serve(&self, call: Call) -> c_int {
        let context = self.context;
        let (status, reply) =
            // SAFETY: the header's rules; the bytes are lent until the reply.
            unsafe {
                match call {
                    Call::Write { bytes, reply } => {
                        (self.write.map(|call| call(context, bytes.cast(), bytes.len())), reply)
                    }
                    Call::NextShard { reply } => (self.next_shard.map(|call| call(context)), reply),
                    #[cfg(unix)]
                    Call::CatchUp { reply } => (None, reply),
                    Call::Warning(fault) => {
                        return self.warning.map_or(0, |call| call(context, &rdfbulk_error::new(fault)));
                    }
                    Call::Failure(fault) => {
                        return self.failure.map_or(0, |call| call(context, &rdfbulk_error::new(fault)));
                    }
                }
            };
        let _ = reply.send(status.unwrap_or(0));
        0
    }
}

/// The converting thread's end of an `rdfbulk_output`.
pub(super) struct CallbackOutput {
    calls: Sender<Call>,
    wants_warnings: bool,
    /// A fault has been sent whose callback may not have run yet.
    is_ahead: Cell<bool>,
}

impl CallbackOutput {
    pub fn new(calls: Sender<Call>, output: &rdfbulk_output) -> Self {
        Self { calls, wants_warnings: output.warning.is_some(), is_ahead: Cell::new(false) }
    }

    fn warn(&self, warning: &Fault) {
        if self.wants_warnings {
            self.call(Call::Warning(warning.clone()));
        }
    }

    fn call(&self, call: Call) {
        self.is_ahead.set(true);
        drop(self.calls.send(call));
    }

    fn call_and_wait(
        &self,
        name: &str,
        call: impl FnOnce(Sender<c_int>) -> Call,
    ) -> io::Result<()> {
        let (reply, answer) = bounded(1);
        drop(self.calls.send(call(reply)));
        match answer.recv() {
            Ok(0) => Ok(()),
            Ok(status) => Err(io::Error::other(format!("the {name} callback returned {status}"))),
            Err(_) => Err(io::Error::other("the conversion was cancelled")),
        }
    }
}

impl Output for CallbackOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.call_and_wait("write", |reply| Call::Write { bytes, reply })
    }

    fn next_shard(&mut self) -> io::Result<()> {
        self.call_and_wait("next_shard", |reply| Call::NextShard { reply })
    }

    fn warning(&mut self, warning: &Fault) {
        self.warn(warning);
    }

    fn failure(&mut self, fault: &Fault) {
        self.call(Call::Failure(fault.clone()));
    }
}

#[cfg(unix)]
impl crate::output::file::Observer for CallbackOutput {
    fn warning(&self, warning: &Fault) {
        self.warn(warning);
    }

    fn failure(&self, fault: &Fault) {
        self.call(Call::Failure(fault.clone()));
    }

    /// Waits for the callbacks, so that one which stops the conversion keeps the old file in place.
    fn flush(&self) -> io::Result<()> {
        match self.is_ahead.take() {
            true => self.call_and_wait("last", |reply| Call::CatchUp { reply }),
            false => Ok(()),
        }
    }
}
