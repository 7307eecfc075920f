//! Programs that were built for version 1 keep working. The files in `ffi-tests/abi/` only grow.

use std::collections::BTreeSet;

use crate::toolchain::{Program, compiler, in_repository, output_of, read};

const FROZEN: &str = "ffi-tests/abi/v1";
const FROZEN_1_1: &str = "ffi-tests/abi/v1.1";

#[test]
#[cfg(target_os = "linux")]
fn the_library_exports_the_listed_symbols_and_no_others() {
    let mut nm = std::process::Command::new("nm");
    let table =
        output_of(nm.args(["-DP", "--defined-only"]).arg(crate::toolchain::shared_library()));
    let exported = BTreeSet::from_iter(table.lines().filter_map(|line| line.split(' ').next()));
    assert_eq!(exported, read("ffi-tests/abi/symbols.txt").lines().collect());
}

#[test]
fn no_member_of_a_struct_has_moved() {
    let layout = in_repository("ffi-tests/abi/layout.c");
    output_of(compiler("c11", "include").arg("-fsyntax-only").arg(layout));
}

/// The macros, members and prototypes of a header, without comments and line breaks.
fn declarations(path: &str) -> BTreeSet<String> {
    let (mut macros, mut code) = (BTreeSet::new(), String::new());
    for line in read(path).lines().map(str::trim) {
        if line.starts_with("#define") && !line.contains("RDFBULK_VERSION") {
            macros.insert(line.to_owned());
        } else if !line.starts_with(['#', '/', '*']) {
            code = code + line + " ";
        }
    }
    macros.extend(code.split([';', '{', '}']).map(|piece| piece.trim().to_owned()));
    macros
}

#[test]
fn no_number_or_prototype_has_changed() {
    let mut frozen = declarations(&format!("{FROZEN}/rdfbulk.h"));
    frozen.extend(declarations(&format!("{FROZEN_1_1}/rdfbulk.h")));
    // No function used this type, and its name clashed with those of programs.
    assert!(frozen.remove("typedef struct Progress Progress"));
    assert!(frozen.contains("#define RDFBULK_OK 0"));
    assert!(frozen.contains("const char *rdfbulk_version(void)"));
    let current = declarations("include/rdfbulk.h");
    assert_eq!(Vec::from_iter(frozen.difference(&current)), [""; 0]);
}

#[test]
fn clients_built_with_the_version_1_header_run() {
    for name in ["arguments", "dictionary", "documents", "faults", "lifetimes"] {
        assert_eq!(Program::of_test(name, FROZEN).run(&[]), "");
    }
}

/// With the frozen headers they test the library, and with the present ones the headers too.
#[test]
fn the_clients_of_release_1_1_run() {
    for (standard, name) in [("c99", "client.c"), ("c++17", "client.cpp")] {
        for include in [FROZEN_1_1, "include"] {
            let source = in_repository(FROZEN_1_1).join(name);
            let program = Program::link(compiler(standard, include).arg(source));
            assert_eq!(program.run(&[&in_repository("tests/compatibility/1.1")]), "");
        }
    }
}
