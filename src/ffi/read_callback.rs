//! Read callbacks run on the caller's thread. A worker that wants bytes lends its buffer to that
//! thread, and waits until it has been filled.

use std::ffi::c_void;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender, bounded};

type ReadFn = unsafe extern "C" fn(*mut c_void, *mut c_void, usize) -> isize;

#[derive(Clone, Copy)]
struct Callback {
    read: ReadFn,
    context: *mut c_void,
}

// SAFETY: workers only carry it; it is called in `ReadRequest::serve`, on the caller's thread.
unsafe impl Send for Callback {}

/// Why a stream has no more bytes.
#[derive(Clone, Copy)]
enum End {
    Complete,
    Failed(isize),
    Overflowed,
    Cancelled,
}

/// A worker's request to fill its buffer from a callback.
pub(super) struct ReadRequest {
    callback: Callback,
    buffer: *mut u8,
    capacity: usize,
    reply: Sender<(usize, Option<End>)>,
}

// SAFETY: the worker that owns the buffer does not touch it until `reply` is used or dropped.
unsafe impl Send for ReadRequest {}

/// The channel has no capacity, so no request is left in it when its receiver is dropped, and
/// every worker that waits for an answer is released.
pub(super) fn channel() -> (Sender<ReadRequest>, Receiver<ReadRequest>) {
    bounded(0)
}

impl ReadRequest {
    /// Fills the whole buffer, so that short reads do not cost two thread switches each.
    pub(super) fn serve(self, is_cancelled: &AtomicBool) {
        let Callback { read, context } = self.callback;
        let (mut filled, mut end) = (0, None);
        while filled < self.capacity && end.is_none() {
            if is_cancelled.load(Relaxed) {
                end = Some(End::Cancelled);
                break;
            }
            let left = self.capacity - filled;
            // SAFETY: the header's rules, and `left` bytes of the buffer lie after `filled`.
            match unsafe { read(context, self.buffer.add(filled).cast(), left) } {
                0 => end = Some(End::Complete),
                status @ ..0 => end = Some(End::Failed(status)),
                count if count as usize > left => end = Some(End::Overflowed),
                count => filled += count as usize,
            }
        }
        let _ = self.reply.send((filled, end));
    }
}

/// The worker's end of a read callback.
pub(super) struct CallbackReader {
    callback: Callback,
    requests: Sender<ReadRequest>,
    end: Option<End>,
}

impl CallbackReader {
    pub(super) fn new(read: ReadFn, context: *mut c_void, requests: &Sender<ReadRequest>) -> Self {
        Self { callback: Callback { read, context }, requests: requests.clone(), end: None }
    }
}

impl Read for CallbackReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        if self.end.is_none() {
            let (reply, answer) = bounded(1);
            let (callback, capacity) = (self.callback, buffer.len());
            drop(self.requests.send(ReadRequest {
                callback,
                buffer: buffer.as_mut_ptr(),
                capacity,
                reply,
            }));
            (filled, self.end) = answer.recv().unwrap_or((0, Some(End::Cancelled)));
        }
        // The bytes that came before a failure are returned first, and the failure on the next call.
        Err(io::Error::other(match self.end.filter(|_| filled == 0) {
            None | Some(End::Complete) => return Ok(filled),
            Some(End::Failed(status)) => format!("the read callback returned {status}"),
            Some(End::Overflowed) => "the read callback reports more bytes than fit".to_owned(),
            Some(End::Cancelled) => "the load was cancelled".to_owned(),
        }))
    }
}
