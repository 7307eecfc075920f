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

// SAFETY: workers only carry it; it is called in `Request::serve`, on the caller's thread.
unsafe impl Send for Callback {}

/// Why a stream has no more bytes.
#[derive(Clone, Copy)]
enum Ending {
    Complete,
    Failed(isize),
    Overflowed,
    Unwanted,
}

pub(super) struct Request {
    callback: Callback,
    room: *mut u8,
    capacity: usize,
    reply: Sender<(usize, Option<Ending>)>,
}

// SAFETY: the worker that owns the room does not touch it until `reply` is used or dropped.
unsafe impl Send for Request {}

/// The channel holds nothing, so dropping its receiver releases every worker that waits.
pub(super) fn channel() -> (Sender<Request>, Receiver<Request>) {
    bounded(0)
}

impl Request {
    /// Fills the whole room, so that short reads do not cost two thread switches each.
    pub(super) fn serve(self, is_cancelled: &AtomicBool) {
        let Callback { read, context } = self.callback;
        let (mut filled, mut ending) = (0, None);
        while filled < self.capacity && ending.is_none() {
            if is_cancelled.load(Relaxed) {
                ending = Some(Ending::Unwanted);
                break;
            }
            let left = self.capacity - filled;
            // SAFETY: the header's rules, and `left` bytes of the room lie after `filled`.
            match unsafe { read(context, self.room.add(filled).cast(), left) } {
                0 => ending = Some(Ending::Complete),
                status @ ..0 => ending = Some(Ending::Failed(status)),
                count if count as usize > left => ending = Some(Ending::Overflowed),
                count => filled += count as usize,
            }
        }
        let _ = self.reply.send((filled, ending));
    }
}

/// The worker's end of a read callback.
pub(super) struct Relay {
    callback: Callback,
    requests: Sender<Request>,
    ending: Option<Ending>,
}

impl Relay {
    pub(super) fn new(read: ReadFn, context: *mut c_void, requests: &Sender<Request>) -> Self {
        Self { callback: Callback { read, context }, requests: requests.clone(), ending: None }
    }
}

impl Read for Relay {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        if self.ending.is_none() {
            let (reply, answer) = bounded(1);
            let (callback, capacity) = (self.callback, room.len());
            drop(self.requests.send(Request {
                callback,
                room: room.as_mut_ptr(),
                capacity,
                reply,
            }));
            (filled, self.ending) = answer.recv().unwrap_or((0, Some(Ending::Unwanted)));
        }
        // A failure waits behind the bytes that came before it.
        Err(io::Error::other(match self.ending.filter(|_| filled == 0) {
            None | Some(Ending::Complete) => return Ok(filled),
            Some(Ending::Failed(status)) => format!("the read callback returned {status}"),
            Some(Ending::Overflowed) => "the read callback reports more bytes than fit".to_owned(),
            Some(Ending::Unwanted) => "the load was cancelled".to_owned(),
        }))
    }
}
