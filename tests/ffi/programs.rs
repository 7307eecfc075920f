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
    detach,
    dictionary,
    documents,
    faults,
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
