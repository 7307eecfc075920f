//! The programs in `docs/c-api.md` work, and the names in it exist.

use crate::toolchain::{Program, compiler, in_repository, read};

#[test]
fn the_programs_print_the_literals_of_the_sample() {
    let manual = read("docs/c-api.md");
    for (fence, standard) in [("c", "c99"), ("cpp", "c++17")] {
        let (_, rest) = manual.split_once(&format!("```{fence}\n")).unwrap();
        let source = tempfile::Builder::new().suffix(&format!(".{fence}")).tempfile().unwrap();
        std::fs::write(&source, rest.split_once("```").unwrap().0).unwrap();
        let program = Program::link(compiler(standard, "include").arg(source.path()));
        let literals = program.run(&[&in_repository("examples/library.rdf")]);
        assert!(literals.starts_with("https://schema.org/name The Reading Room\n"), "{literals}");
        assert!(literals.ends_with("https://schema.org/name Wilhelm Grimm\n"), "{literals}");
    }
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
