//! Lets a consumer's own threads hear of Ctrl-C.
//!
//! Python tells only its main thread. DuckDB's main thread then waits for its workers, which would
//! pull the stream to its end. So while such a pass runs, a handler counts each `SIGINT` and passes
//! it on to Python's. Python's wake-up descriptor is no alternative: only the main thread can give
//! it back, event loops need it, and a forked child would write to its parent's.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::{mem, ptr};

use libc::{SA_SIGINFO, SIG_DFL, SIG_IGN, SIGINT, SIGTERM, sigaction, siginfo_t};
use pyo3::prelude::*;

type Handler = extern "C" fn(c_int);
type InfoHandler = extern "C" fn(c_int, *mut siginfo_t, *mut c_void);

static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);
/// The action that ours replaced first, and the one that it replaced last.
static FIRST: OnceLock<sigaction> = OnceLock::new();
static LAST: AtomicPtr<sigaction> = AtomicPtr::new(ptr::null_mut());
/// How many calls of our handler are under way.
static DEPTH: AtomicUsize = AtomicUsize::new(0);
static LISTENERS: Mutex<usize> = Mutex::new(0);

extern "C" fn count(signal: c_int, info: *mut siginfo_t, context: *mut c_void) {
    INTERRUPTS.fetch_add(1, SeqCst);
    // A library that is imported during a pass may put its handler before ours. The next pass puts
    // ours before that one, so the signal comes here twice, and must then leave the circle.
    let next = if DEPTH.fetch_add(1, SeqCst) == 0 { last_action() } else { FIRST.get() };
    if let Some(next) = next {
        // SAFETY: `install` keeps only actions that hold a function, and the flag gives its type.
        unsafe {
            if next.sa_flags & SA_SIGINFO == 0 {
                mem::transmute::<usize, Handler>(next.sa_sigaction)(signal);
            } else {
                mem::transmute::<usize, InfoHandler>(next.sa_sigaction)(signal, info, context);
            }
        }
    }
    DEPTH.fetch_sub(1, SeqCst);
}

fn last_action() -> Option<&'static sigaction> {
    // SAFETY: the pointer is null, or comes from a box that is never freed or changed.
    unsafe { LAST.load(SeqCst).as_ref() }
}

/// Gives the action for a signal, and sets another if there is one.
fn exchange(signal: c_int, new: Option<&sigaction>) -> sigaction {
    // SAFETY: zeros are a valid action, both pointers are valid or null, and a new action holds
    // either `count` or a handler that was installed before.
    unsafe {
        let mut old = mem::zeroed();
        sigaction(signal, new.map_or(ptr::null(), ptr::from_ref), &mut old);
        old
    }
}

/// Whether `SIGTERM` has its default action. `signal.getsignal` misses the handlers of libraries.
#[pyfunction]
pub fn sigterm_kills() -> bool {
    exchange(SIGTERM, None).sa_sigaction == SIG_DFL
}

/// Ends the process as the signal would have, but without the drafts of any thread.
#[pyfunction]
pub fn terminate() {
    let _no_new_drafts = rdfbulk::file::discard_unfinished();
    // SAFETY: raising a signal touches no memory.
    unsafe { libc::raise(SIGTERM) };
}

fn our_handler() -> usize {
    count as InfoHandler as usize
}

fn install() {
    let current = exchange(SIGINT, None);
    if [SIG_DFL, SIG_IGN, our_handler()].contains(&current.sa_sigaction) {
        return;
    }
    FIRST.get_or_init(|| current);
    let essence = |action: &sigaction| (action.sa_sigaction, action.sa_flags);
    if last_action().map(essence) != Some(essence(&current)) {
        // A handler on another thread may still read the old one, so that is not freed.
        LAST.store(Box::into_raw(Box::new(current)), SeqCst);
    }
    let mut ours = current;
    (ours.sa_sigaction, ours.sa_flags) = (our_handler(), current.sa_flags | SA_SIGINFO);
    exchange(SIGINT, Some(&ours));
}

fn listeners() -> MutexGuard<'static, usize> {
    LISTENERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Notices each Ctrl-C from its making on. The last one that is dropped removes the handler.
pub struct Listener {
    seen: usize,
}

impl Listener {
    /// `None` if the program handles Ctrl-C in a way of its own.
    pub fn new(py: Python<'_>) -> PyResult<Option<Self>> {
        let signal = py.import("signal")?;
        let handler = signal.call_method1("getsignal", (SIGINT,))?;
        if !handler.is(signal.getattr("default_int_handler")?) {
            return Ok(None);
        }
        let mut listeners = listeners();
        *listeners += 1;
        install();
        Ok(Some(Self { seen: INTERRUPTS.load(SeqCst) }))
    }

    /// Whether a Ctrl-C has come since the last call.
    pub fn has_heard(&mut self) -> bool {
        let now = INTERRUPTS.load(SeqCst);
        mem::replace(&mut self.seen, now) != now
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        let mut listeners = listeners();
        *listeners -= 1;
        if *listeners == 0 && exchange(SIGINT, None).sa_sigaction == our_handler() {
            exchange(SIGINT, last_action());
        }
    }
}
