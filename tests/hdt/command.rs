//! HDT in the command.

use std::fs;

use crate::file::{File, SAMPLE};
use crate::harness::{MANY, Sandbox, document, lines, sorted_lines};

#[test]
fn an_hdt_file_is_merged_with_other_inputs() {
    let sandbox = Sandbox::with("old.nt", lines(MANY));
    sandbox.write("new.rdf", document(MANY));
    sandbox.write("all.nt", lines(MANY + 1));
    sandbox.run("convert old.nt -o old.hdt").exits(0);
    sandbox.run("convert old.hdt new.rdf -o merged.hdt").exits(0);
    sandbox.run("convert all.nt -o all.hdt").exits(0);
    let [merged, all] = ["merged.hdt", "all.hdt"].map(|it| fs::read(sandbox.path(it)).unwrap());
    assert!(merged == all);
    sandbox.run("convert --format hdt --no-mmap merged.hdt -o back.nt").exits(0);
    assert!(sorted_lines(&sandbox.read("back.nt")) == sorted_lines(&lines(MANY + 1)));
}

#[test]
fn a_search_says_that_it_has_passed_over_hdt() {
    let sandbox = Sandbox::with("in/a.hdt", File::of(&SAMPLE).bytes());
    sandbox.write("in/a.hdt.index.v1-1", "$HDT\x05");
    sandbox.write("in/b.rdf", document(0));
    sandbox.run("count in").exits(0).says("passed over ('a.hdt'); --all-formats reads it");
    sandbox.run("convert --all-formats in -o all.nt").exits(0);
    assert_eq!(sandbox.read("all.nt").lines().count(), SAMPLE.len() + 1);
}

#[test]
#[cfg(feature = "gzip")]
fn a_compressed_file_is_unpacked_in_the_chosen_directory() {
    let bytes = File::of(&crate::scattered(300, 2000)).bytes();
    let sandbox = Sandbox::with("a.hdt.gz", crate::pack::gzip(&bytes));
    let convert = |flags: &[&str]| {
        let mut command = std::process::Command::new(crate::harness::BINARY);
        command.current_dir(sandbox.path("")).env("TMPDIR", "missing");
        command.args(["convert", "a.hdt.gz"]).args(flags).output().unwrap().status.success()
    };
    assert!(!convert(&[]) && convert(&["--temp-dir", "."]));
}
