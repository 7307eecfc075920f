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
    for command in ["convert", "count", "check", "bench --runs 1 -j 1"] {
        let run = |flags| {
            let mut command = sandbox.command(&format!("{command} a.hdt.gz{flags}"));
            crate::harness::Run::of(command.env("TMPDIR", "missing"))
        };
        let failed = run("").exits(1);
        // `check` prints its faults on standard output.
        if command != "check" {
            failed.says("file in missing: ").says("--temp-dir chooses another directory");
        }
        run(" --temp-dir .").exits(0);
    }
}

const NOT_READ: &str = "it was not read, as it is an output that this conversion replaces";

#[test]
fn a_search_passes_over_the_hdt_file_that_the_conversion_replaces() {
    for (output, file) in [("-o d/all.hdt", "d/all.hdt"), ("--to hdt --output-dir d", "d/a.hdt")] {
        let sandbox = Sandbox::with("d/a.nt", lines(5));
        let convert = format!("convert --all-formats d {output}");
        sandbox.run(&convert).exits(0);
        sandbox.write("d/a.nt", lines(2));
        sandbox.run(&convert).exits(0).says(NOT_READ).says(file);
        for more in [file, "--include *"] {
            sandbox.run(&format!("{convert} {more}")).exits(2);
        }
        sandbox.run(&format!("convert {file}")).exits(0).prints(lines(2));
    }
}

#[test]
fn a_search_reads_the_hdt_files_that_the_conversion_leaves() {
    let sandbox = Sandbox::with("d/parts/other.hdt", File::of(&SAMPLE).bytes());
    sandbox.run("convert --all-formats d -o d/all.hdt").exits(0);
    sandbox.symlink("d/latest.hdt", "all.hdt");
    sandbox.run("convert --all-formats d -o d/all.hdt").exits(0).says("d/latest.hdt");
    sandbox.run("convert d/all.hdt -o all.nt").exits(0);
    assert_eq!(sandbox.read("all.nt").lines().count(), SAMPLE.len());
    sandbox.run("count --all-formats d --report d/other.hdt").exits(2);
}

#[test]
fn a_converter_that_runs_into_an_output_file_does_not_read_the_old_one() {
    use rdfbulk::file::{OutputFile, Protected};

    let sandbox = Sandbox::with("d/all.hdt", File::of(&SAMPLE).bytes());
    sandbox.write("d/a.nt", lines(2));
    let inputs = [rdfbulk::Input::path(sandbox.path("d"))];
    let options = crate::options(|it| it.all_formats = true);
    let protected = Protected::new(&inputs, &options).unwrap();
    let mut file = OutputFile::create(sandbox.path("d/all.hdt"), &protected).unwrap();
    let converter = rdfbulk::Converter::new(inputs, &options, &Default::default()).unwrap();
    let written = converter.run(&mut file).unwrap();
    assert_eq!((written.triples, written.load.passed_over, written.load.warnings), (2, 1, 1));
}

#[test]
fn graph_names_in_a_file_beside_it_get_a_warning() {
    let sandbox = Sandbox::with("d/a.hdt", File::of(&SAMPLE).bytes());
    sandbox.run("check --report before d/a.hdt").exits(0);
    assert_eq!(sandbox.read("before"), "");
    sandbox.write("d/a.hdt.graphs", "$HDT");
    for input in ["d/a.hdt", "--all-formats d"] {
        let run = sandbox.run(&format!("convert {input} -o a.nt")).exits(0);
        run.says("its graph names, which are in 'a.hdt.graphs', are not read");
        assert_eq!(sandbox.read("a.nt").lines().count(), SAMPLE.len());
    }
}

#[test]
fn a_merge_into_one_of_the_files_that_a_search_finds_is_refused() {
    let sandbox = Sandbox::with("a.nt", "<a:s> <a:p> <a:o> .\n");
    sandbox.write("d/big.hdt", File::of(&crate::scattered(3, 20)).bytes());
    sandbox.run("convert --format hdt d -o d/big.hdt").exits(2);
    sandbox.run("convert a.nt -o d/new.hdt").exits(0);
    let before = sandbox.tree("d");
    sandbox.run("convert --all-formats d -o d/big.hdt").exits(2).says("refusing to overwrite");
    assert_eq!(sandbox.tree("d"), before);
}
