//! The graph's functions in a library that was built without the `graph` feature. They refuse every
//! call, and exist so that every build has the same symbols. cbindgen does not look into macros.

use std::ffi::c_void;
use std::ptr;

use super::arguments::{missing_graph, output};
use super::codes::{RDFBULK_CODE_INVALID_ARGUMENT, rdfbulk_code};
use super::error::{rdfbulk_error, report};

type Pointer = *mut c_void;

macro_rules! define {
    // The function's result is a pointer, which becomes NULL.
    (making $($name:ident($($argument:ty),*);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            $(_: $argument,)* result: *mut Pointer, error: *mut *mut rdfbulk_error,
        ) -> rdfbulk_code {
            // SAFETY: the header's rules.
            unsafe {
                report(error, || {
                    output(result, "the place for the result", ptr::null_mut())?;
                    Err(missing_graph())
                })
            }
        }
    )*};
    (reporting $($name:ident($($argument:ty),*);)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($(_: $argument,)* error: *mut *mut rdfbulk_error) -> rdfbulk_code {
            // SAFETY: the header's rules.
            unsafe { report(error, || Err(missing_graph())) }
        }
    )*};
    ($($name:ident($($argument:ty),*) -> $result:ty = $value:expr;)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name($(_: $argument),*) -> $result {
            $value
        }
    )*};
}

define! { making
    rdfbulk_loader_graph(Pointer);
    rdfbulk_graph_terms(Pointer);
    rdfbulk_graph_triples(Pointer, u32);
    rdfbulk_cursor_next(Pointer);
}

define! { reporting
    rdfbulk_graph_find_id(Pointer, Pointer, usize, Pointer);
    rdfbulk_graph_find_key(Pointer, u64, Pointer, usize, Pointer);
}

define! {
    rdfbulk_graph_count(Pointer, u32, Pointer) -> rdfbulk_code = RDFBULK_CODE_INVALID_ARGUMENT;
    rdfbulk_graph_cancel(Pointer) -> rdfbulk_code = RDFBULK_CODE_INVALID_ARGUMENT;
    rdfbulk_graph_free(Pointer) -> () = ();
    rdfbulk_cursor_free(Pointer) -> () = ();
}
