//! The C ABI. `build.rs` turns this module into `rdfbulk.h`, so the documentation of every `pub`
//! item is written for C, and the order of the modules is the order of the header.
//!
//! The rules for pointers stand once, at the top of the header (see `cbindgen.toml`). Each `unsafe`
//! function here requires them, and "the header's rules" in a `SAFETY` comment means those.

#![allow(non_camel_case_types)]

mod codes;

mod options;

mod input;

mod batch;

mod sink;

mod counts;

mod loader;

mod parser;

#[cfg(feature = "graph")]
mod graph;

mod converter;

mod error;

mod arguments;
mod guard;
mod read_callback;
mod thread;
#[cfg(not(feature = "graph"))]
mod without_graph;

use std::ffi::c_char;

#[cfg(feature = "capi-mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The `RDFBULK_VERSION_NUMBER` of the library that is running.
#[unsafe(no_mangle)]
pub extern "C" fn rdfbulk_version_number() -> u32 {
    const {
        match u32::from_str_radix(env!("RDFBULK_VERSION_NUMBER"), 10) {
            Ok(number) => number,
            Err(_) => panic!("build.rs sets a number"),
        }
    }
}

/// The `RDFBULK_VERSION` of the library that is running. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn rdfbulk_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
