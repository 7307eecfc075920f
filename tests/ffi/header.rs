//! `include/rdfbulk.h` is the generated header, and covers the Rust API.

use std::collections::{BTreeMap, BTreeSet};

use rdfbulk::{Code, Codec, Format, InvalidIris, Lane, NamedGraphs, Strictness, Syntax};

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

/// A C++ namespace clashes with any global type, tag, enumerator, function or variable of its name,
/// but not with a member or a parameter.
#[test]
fn every_global_name_has_the_prefix() {
    const STANDARD: &str = "bool char const enum extern int struct typedef union void ptrdiff_t \
        size_t uint8_t uint16_t uint32_t uint64_t UINT32_MAX UINT64_MAX __cplusplus";
    let lines = GENERATED.lines().filter(|line| !line.trim_start().starts_with(['/', '*']));
    let words = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let names = BTreeSet::from_iter(words.filter(|word| {
        word.starts_with(|c: char| !c.is_ascii_digit())
            && !word.starts_with("rdfbulk_")
            && !word.starts_with("RDFBULK_")
            && !STANDARD.split(' ').any(|standard| standard == *word)
    }));
    assert!(names.contains("input_count"));
    let claim = |name| format!("#ifdef {name}\n#error {name}\n#endif\nnamespace {name} {{}}\n");
    let source = tempfile::Builder::new().suffix(".cpp").tempfile().unwrap();
    let claims = String::from_iter(names.into_iter().map(claim));
    std::fs::write(&source, format!("{GENERATED}{claims}")).unwrap();
    output_of(compiler("c++11", "include").arg("-fsyntax-only").arg(source.path()));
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
    let codecs = Codec::ALL.iter().map(|value| value.name());
    let graphs = NamedGraphs::ALL.iter().map(|value| value.name());
    let names = formats.chain(syntaxes).chain(codecs).chain(levels).chain(lanes);
    for name in names.chain(treatments).chain(graphs) {
        assert!(GENERATED.contains(&format!("\"{name}\"")), "{name}");
    }
}

/// A unit test in `src/ffi/options.rs` does the same for the fields of `Options`.
#[test]
#[cfg(feature = "cli")]
fn every_loading_flag_of_the_command_has_a_key_with_its_name() {
    use std::process::Command;

    let help = output_of(Command::new(env!("CARGO_BIN_EXE_rdfbulk")).args(["count", "--help"]));
    let flags = help.lines().filter_map(|line| {
        let name = line.get(6..)?.strip_prefix("--")?.split(' ').next()?;
        match name {
            // These say how the command reports.
            "help" | "version" | "quiet" | "report" | "max-warnings" => None,
            "strict" | "lenient" => Some("strictness".to_owned()),
            "merge-graphs" => Some("named-graphs".to_owned()),
            _ => Some(name.to_owned()),
        }
    });
    let (flags, keys) = (BTreeSet::from_iter(flags), constants("RDFBULK_OPTION_"));
    assert!(flags.contains("max-depth") && flags.contains("threads"), "{help}");
    assert_eq!(Vec::from_iter(flags.iter().filter(|&flag| !keys.contains_key(flag))), [""; 0]);
}
