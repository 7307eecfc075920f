//! Stops panics before they reach C, and keeps them from being printed.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::thread;

use super::codes::{RDFBULK_OK, rdfbulk_code};
use crate::fault::{Fault, Result};

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of an exported function that has no `error` argument.
pub(super) fn code_of(body: impl FnOnce() -> Result<()>) -> rdfbulk_code {
    catch_panic(body).map_or_else(|fault| fault.code() as rdfbulk_code, |()| RDFBULK_OK)
}

/// Drops what a caller gives back.
pub(super) fn dispose<T>(value: T) {
    code_of(|| {
        drop(value);
        Ok(())
    });
}

/// Runs `body`, and turns a panic into a fault.
pub(super) fn catch_panic<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_the_calling_thread_becomes_a_fault() {
        let fault = catch_panic::<()>(|| panic!("on purpose")).unwrap_err();
        assert_eq!(fault.to_string(), "rdfbulk panicked: on purpose [internal]");
        assert!(!IS_GUARDED.get());
    }
}
