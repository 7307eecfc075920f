//! The programs that check themselves.

use crate::toolchain::{Program, compiler, in_repository, shared_library};

macro_rules! programs {
    ($($(#[$attribute:meta])* $name:ident,)*) => {$(
        #[test]
        $(#[$attribute])*
        fn $name() {
            assert_eq!(Program::of_test(stringify!($name), "include").run(&[]), "");
        }
    )*};
}

programs! {
    arguments,
    convert,
    datasets,
    detach,
    dictionary,
    documents,
    faults,
    files,
    graph,
    lifetimes,
    #[cfg(target_os = "linux")]
    panic,
    options,
    parser,
    repairs,
    signals,
    streams,
    threads,
}

#[test]
fn dlopen() {
    let source = in_repository("ffi-tests/dlopen.c");
    let program = Program::build(compiler("c99", "include").arg(source));
    assert_eq!(program.run(&[&shared_library()]), "");
}

#[test]
fn wrapper() {
    let source = in_repository("ffi-tests/wrapper.cpp");
    assert_eq!(Program::link(compiler("c++17", "include").arg(source)).run(&[]), "");
}

/// The header promises 32 KiB for a release build, which `.ci/c-library` tests. Unoptimised frames
/// are up to ten times as large, but a recursion over the input still shows.
#[test]
fn small_stack() {
    let mut compiler = compiler("c99", "include");
    if cfg!(debug_assertions) && std::env::var_os("RDFBULK_TEST_LIBRARY").is_none() {
        compiler.arg("-DSTACK_LIMIT=(512 << 10)");
    }
    let sources = ["ffi-tests/small_stack.c", "ffi-tests/support.c"].map(in_repository);
    assert_eq!(Program::link(compiler.args(sources)).run(&[]), "");
}
