//! The programs in `docs/c-api.md` work, and the names in it exist.

use crate::toolchain::{Program, compiler, in_repository, read};

const SAMPLE: &str = "examples/library.rdf";
/// The sample for a program about graph names.
const DATASET: &str = "examples/shelves.trig";

/// What each program in one language prints for the sample, which is its argument and its input.
fn outputs(language: &str, standard: &str) -> Vec<String> {
    let run = |rest: &str| {
        let source = tempfile::Builder::new().suffix(&format!(".{language}")).tempfile().unwrap();
        let code = rest.split_once("```").unwrap().0;
        std::fs::write(&source, code).unwrap();
        let sample = if code.contains("NAMED_GRAPHS") { DATASET } else { SAMPLE };
        let program = Program::link(compiler(standard, "include").arg(source.path()));
        program.write("input", read(sample));
        program.run(&[&in_repository(sample)])
    };
    read("docs/c-api.md").split(&format!("```{language}\n")).skip(1).map(run).collect()
}

fn check_literals(literals: &str) {
    assert!(literals.starts_with("https://schema.org/name The Reading Room\n"), "{literals}");
    assert!(literals.ends_with("https://schema.org/name Wilhelm Grimm\n"), "{literals}");
}

#[test]
fn the_c_programs_work() {
    let [literals, graphs, count, written, turtle] = outputs("c", "c99").try_into().unwrap();
    check_literals(&literals);
    let start = "the default graph\nhttps://example.org/library/shelves/german\n";
    assert!(graphs.starts_with(start), "{graphs}");
    assert_eq!(count, "25 triples\n");
    assert_eq!(written, "25 triples written\n");
    assert!(turtle.contains("dc:title \"Les Misérables\"@fr"), "{turtle}");
}

#[test]
fn the_cpp_programs_work() {
    let [literals, uses] = outputs("cpp", "c++17").try_into().unwrap();
    check_literals(&literals);
    assert!(uses.contains("https://schema.org/name 5\n"), "{uses}");
}

#[test]
fn every_name_is_in_a_header_or_the_build() {
    let known = ["include/rdfbulk.h", "CMakeLists.txt", "cmake/rdfbulk-config.cmake"].map(read);
    for word in read("docs/c-api.md").split(|c: char| !c.is_alphanumeric() && c != '_') {
        if word.to_lowercase().starts_with("rdfbulk_") {
            assert!(known.iter().any(|text| text.contains(word)), "{word}");
        }
    }
}
