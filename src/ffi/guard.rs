//! The one place where faults become codes, and where panics stop.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::{ptr, thread};

use super::codes::{RDFBULK_OK, rdfbulk_code};
use super::error::rdfbulk_error;
use crate::fault::{Code, Fault, Result};

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of an exported function, and tells its caller how it went.
pub(super) unsafe fn report(
    error: *mut *mut rdfbulk_error,
    body: impl FnOnce() -> Result<()>,
) -> rdfbulk_code {
    let fault = contain(body).err();
    let code = fault.as_ref().map_or(RDFBULK_OK, |fault| fault.code() as rdfbulk_code);
    if !error.is_null() {
        let boxed = fault.map(|fault| Box::new(rdfbulk_error::new(fault)));
        // SAFETY: the header's rules.
        unsafe { error.write(boxed.map_or(ptr::null_mut(), Box::into_raw)) };
    }
    code
}

/// Like [`report`], for a function that gives a code alone.
pub(super) fn code_of(body: impl FnOnce() -> Result<()>) -> rdfbulk_code {
    // SAFETY: nothing is written through NULL.
    unsafe { report(ptr::null_mut(), body) }
}

/// Drops what a caller gives back.
pub(super) fn dispose<T>(value: T) {
    code_of(|| {
        drop(value);
        Ok(())
    });
}

fn contain(body: impl FnOnce() -> Result<()>) -> Result<()> {
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        silence_panics();
        body()
    }));
    IS_GUARDED.set(was_guarded);
    outcome.unwrap_or_else(|panic| Err(Fault::panicked("rdfbulk", &*panic)))
}

/// The library never prints, and its panics reach the caller as errors. Those of other Rust code
/// that shares this standard library go to the hook that was there before.
fn silence_panics() {
    static HOOK: Once = Once::new();
    if thread::panicking() {
        return;
    }
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let is_worker = || thread::current().name().is_some_and(|n| n.starts_with("rdfbulk-"));
            if !IS_GUARDED.get() && !is_worker() {
                previous(panic);
            }
        }));
    });
}

#[cold]
pub(super) fn invalid(message: impl AsRef<str>) -> Fault {
    Fault::new(Code::InvalidArgument, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_the_calling_thread_becomes_a_fault() {
        let fault = contain(|| panic!("on purpose")).unwrap_err();
        assert_eq!(fault.to_string(), "rdfbulk panicked: on purpose [internal]");
        assert!(!IS_GUARDED.get());
    }
}
