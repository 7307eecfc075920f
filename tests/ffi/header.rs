//! `include/rdfbulk.h` is the generated header, and covers the Rust API.

use std::collections::BTreeMap;

use rdfbulk::{Code, Format, InvalidIris, Lane, Strictness, Syntax};

use crate::toolchain::{compiler, in_repository, output_of, read};

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/rdfbulk.h"));

/// The macros whose names start with `prefix`, by the rest of the name as the command spells it.
fn constants(prefix: &str) -> BTreeMap<String, u32> {
    let definitions = GENERATED.lines().filter_map(|line| {
        let (name, value) = line.strip_prefix("#define ")?.strip_prefix(prefix)?.split_once(' ')?;
        Some((name.to_lowercase().replace('_', "-"), value.parse().unwrap()))
    });
    definitions.collect()
}

#[test]
fn the_committed_header_is_the_generated_one() {
    if std::env::var_os("RDFBULK_UPDATE_HEADER").is_some_and(|value| value == "1") {
        std::fs::write(in_repository("include/rdfbulk.h"), GENERATED).unwrap();
    }
    assert!(
        read("include/rdfbulk.h") == GENERATED,
        "run `RDFBULK_UPDATE_HEADER=1 cargo test --test ffi committed_header`"
    );
}

#[test]
fn the_header_stands_alone_in_c99_and_cpp11() {
    for (standard, language) in [("c99", "c"), ("c++11", "c++")] {
        let mut compiler = compiler(standard, "include");
        output_of(
            compiler
                .args(["-fsyntax-only", "-x", language])
                .arg(in_repository("include/rdfbulk.h")),
        );
    }
}

#[test]
fn every_macro_has_the_prefix() {
    let names = GENERATED.lines().filter_map(|line| line.strip_prefix("#define "));
    assert_eq!(Vec::from_iter(names.filter(|name| !name.starts_with("RDFBULK_"))), [""; 0]);
}

#[test]
fn every_code_has_a_macro_with_its_name_and_number() {
    let codes = Code::ALL.iter().map(|&code| (code.name().to_owned(), code as u32));
    assert_eq!(constants("RDFBULK_CODE_"), codes.collect());
}

#[test]
fn every_value_of_a_choice_is_documented() {
    let formats = Format::ALL.iter().map(|value| value.name());
    let levels = Strictness::ALL.iter().map(|value| value.name());
    let lanes = Lane::ALL.iter().map(|value| value.name());
    let treatments = InvalidIris::ALL.iter().map(|value| value.name());
    let syntaxes = Syntax::ALL.iter().map(|value| value.name());
    for name in formats.chain(syntaxes).chain(levels).chain(lanes).chain(treatments) {
        assert!(GENERATED.contains(&format!("\"{name}\"")), "{name}");
    }
}

/// A unit test in `src/ffi/options.rs` does the same for the fields of `Options`.
#[test]
#[cfg(feature = "cli")]
fn every_loading_flag_of_the_command_has_a_key_with_its_name() {
    use std::collections::BTreeSet;
    use std::process::Command;

    let help = output_of(Command::new(env!("CARGO_BIN_EXE_rdfbulk")).args(["count", "--help"]));
    let flags = help.lines().filter_map(|line| {
        let name = line.get(6..)?.strip_prefix("--")?.split(' ').next()?;
        match name {
            // These say how the command reports.
            "help" | "version" | "quiet" | "report" | "max-warnings" => None,
            "strict" | "lenient" => Some("strictness".to_owned()),
            _ => Some(name.to_owned()),
        }
    });
    let (flags, keys) = (BTreeSet::from_iter(flags), constants("RDFBULK_OPTION_"));
    assert!(flags.contains("max-depth") && flags.contains("threads"), "{help}");
    assert_eq!(Vec::from_iter(flags.iter().filter(|&flag| !keys.contains_key(flag))), [""; 0]);
}
