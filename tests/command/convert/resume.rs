//! What `--resume` takes for up to date.

use std::fs::{self, File};

use crate::harness::*;

const RESUME: &str = "convert --output-dir out --resume in";

/// Two inputs, which are converted already.
fn converted(flags: &str) -> Sandbox {
    let sandbox = Sandbox::with("in/a.rdf", document(0));
    sandbox.write("in/b.rdf", document(1));
    ["a", "b"].into_iter().for_each(|name| sandbox.backdate(&format!("in/{name}.rdf"), 2));
    sandbox.run(&format!("convert --output-dir out {flags} in")).exits(0);
    sandbox
}

#[test]
fn only_what_is_missing_or_has_changed_is_converted() {
    let sandbox = converted("");
    sandbox.run(RESUME).exits(0).says("0 files written; 2 inputs up to date");
    fs::remove_file(sandbox.path("out/a.nt")).unwrap();
    sandbox.run(RESUME).exits(0).says("1 file written; 1 input up to date");
    sandbox.write("in/a.rdf", document(5));
    sandbox.run(RESUME).exits(0).says("1 file written; 1 input up to date");
    assert_eq!(sandbox.read("out/a.nt"), line(5));
    sandbox.run("convert --output-dir out in").exits(0).says("2 files written");
}

#[test]
fn a_new_input_is_converted_whatever_its_date() {
    // Older than the old input, as wget sets it; and between that and the output, as when a file
    // grows after it was read.
    for hours in [3, 1] {
        let sandbox = converted("");
        sandbox.write("in/a.rdf", rdf(&records(2)));
        sandbox.backdate("in/a.rdf", hours);
        sandbox.run(RESUME).exits(0).says("1 file written; 1 input up to date");
        assert_eq!(sandbox.read("out/a.nt"), lines(2));
    }
}

#[test]
fn a_new_input_of_the_same_size_and_date_is_converted() {
    let sandbox = converted("");
    let date = sandbox.path("in/a.rdf").metadata().unwrap().modified().unwrap();
    sandbox.write("in/a.rdf", document(7));
    File::open(sandbox.path("in/a.rdf")).unwrap().set_modified(date).unwrap();
    sandbox.run(RESUME).exits(0);
    assert_eq!(sandbox.read("out/a.nt"), line(7));
}

#[test]
fn an_output_of_another_input_is_not_up_to_date() {
    let sandbox = converted("");
    sandbox.write("other/a.rdf", document(7));
    sandbox.backdate("other/a.rdf", 2);
    sandbox.run("convert --output-dir out --resume other").exits(0);
    assert_eq!(sandbox.read("out/a.nt"), line(7));
}

#[test]
fn another_path_to_an_input_gives_another_base() {
    let sandbox = Sandbox::with("v1/a.rdf", rdf("<rdf:Description rdf:about='' e:p='0'/>"));
    sandbox.symlink("in", "v1");
    sandbox.run(RESUME).exits(0);
    sandbox.run("convert --output-dir out --resume ./in/").exits(0).says("1 input up to date");
    sandbox.run("convert --output-dir out --resume v1").exits(0);
    assert!(sandbox.read("out/a.nt").starts_with(&format!("<{}>", sandbox.iri("v1/a.rdf"))));
}

/// Release 1.1.0 left no record on its outputs.
#[test]
fn outputs_without_a_record_are_converted_once_more() {
    let sandbox = Sandbox::with("in/a.rdf", document(0));
    sandbox.backdate("in/a.rdf", 1);
    sandbox.write("out/a.nt", "stale");
    sandbox.run(RESUME).exits(0).says("1 file written");
    assert_eq!(sandbox.read("out/a.nt"), line(0));
    sandbox.run(RESUME).exits(0).says("1 input up to date");
}

#[test]
fn only_options_that_change_an_output_outdate_it() {
    let sandbox = converted("--graph urn:old");
    let harmless = "--graph urn:old --lenient --keep-going -j 1 --exclude c.rdf";
    sandbox.run(&format!("{RESUME} {harmless}")).exits(0).says("2 inputs up to date");
    sandbox.run(&format!("{RESUME} --graph urn:new")).exits(0).says("2 files written");
    assert!(sandbox.read("out/a.nq").ends_with("<urn:new> .\n"));
}

#[test]
fn an_output_that_has_lost_bytes_or_a_shard_is_converted_again() {
    let sandbox = converted("");
    sandbox.write("out/a.nt", "");
    sandbox.run(RESUME).exits(0).says("1 file written");
    assert_eq!(sandbox.read("out/a.nt"), line(0));

    sandbox.write("in/a.rdf", rdf(&records(3)));
    sandbox.backdate("in/a.rdf", 1);
    let words = format!("{RESUME} --shard-size 1 --skolemize urn:x:");
    sandbox.run(&words).exits(0);
    fs::remove_file(sandbox.path("out/a-shard-00003.nt")).unwrap();
    sandbox.run(&words).exits(0).says("3 files written; 1 input up to date");
}

#[test]
fn the_report_of_the_earlier_run_is_continued() {
    let sandbox = Sandbox::with("in/a.rdf", rdf(&invalid_iris(2)));
    sandbox.backdate("in/a.rdf", 1);
    let words = format!("{RESUME} --report r");
    sandbox.run(&words).exits(0);
    let first = sandbox.read("r");
    assert_eq!(first.lines().count(), 2);

    // A kill has cut off its last line.
    sandbox.write("r", format!("{first}{}", &first[..50]));
    sandbox.write("in/b.rdf", rdf(&invalid_iris(2)));
    sandbox.run(&words).exits(0).says("1 input up to date");
    assert_eq!(sandbox.read("r"), format!("{first}{}", first.replace("a.rdf", "b.rdf")));
}
