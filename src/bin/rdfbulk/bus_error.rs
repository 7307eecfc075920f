//! Makes an ordinary error of a mapped input that changes or cannot be read.

use std::ffi::{c_int, c_void};
use std::{panic, thread};

use libc::{BUS_ADRERR, SA_ONSTACK, SA_SIGINFO, SIG_DFL, SIGBUS, siginfo_t};

pub fn catch() {
    hide_panics_of_changed_files();
    // SAFETY: zero bytes are a valid `sigaction`, and the handler has the type that its flags ask for.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) =
            (handle as *const () as _, SA_SIGINFO | SA_ONSTACK);
        libc::sigaction(SIGBUS, &raw const action, std::ptr::null_mut());
    }
}

/// Text that changes after it was validated can make a parser panic. The load catches that and
/// reports the change. Parsers do not run on the main thread.
fn hide_panics_of_changed_files() {
    let show = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if thread::current().name() == Some("main") || !rdfbulk::Input::has_spoilt_map() {
            show(info);
        }
    }));
}

/// Any other `SIGBUS` ends the process, as it would without a handler.
extern "C" fn handle(_: c_int, info: *mut siginfo_t, _: *mut c_void) {
    // SAFETY: the system passes a valid `info`, which holds an address if it has this code.
    unsafe {
        if (*info).si_code != BUS_ADRERR || !rdfbulk::Input::rescue_map((*info).si_addr().addr()) {
            libc::signal(SIGBUS, SIG_DFL);
            libc::raise(SIGBUS);
        }
    }
}
