//! Directories and archives that hold several syntaxes.

use rdfbulk::{Code, Fault, Format, Input, Options};

use crate::harness::{Sandbox, document, line, lines};
use crate::{load, load_both_ways, options, pack};

const WARNING: &str = "4 files in other RDF syntaxes were passed over ('b.nt', 'c.ttl', \
                       'sub/d.nq', ...); --all-formats reads them";

fn mixed() -> Vec<(&'static str, String)> {
    let names = ["b.nt", "c.ttl", "sub/d.nq", "sub/e.trig"].into_iter().zip((1..).map(line));
    [("README", String::new()), ("a.rdf", document(0))].into_iter().chain(names).collect()
}

fn directory() -> Sandbox {
    let sandbox = Sandbox::new();
    mixed().into_iter().for_each(|(name, text)| sandbox.write(format!("d/{name}"), text));
    sandbox
}

fn messages(warnings: &[Fault]) -> Vec<&str> {
    warnings.iter().map(Fault::message).collect()
}

#[test]
fn the_default_search_warns_of_the_other_syntaxes() {
    let sandbox = directory();
    let run = sandbox.run("convert d").exits(0).prints(line(0));
    run.says(&format!("d: {WARNING} [passed-over]"));
    sandbox.run("convert d --output-dir out").exits(0).says(WARNING);
    sandbox.run("convert d --ordered --all-formats").exits(0).prints(lines(5));
}

#[test]
fn so_does_that_of_an_archive() {
    let tar = pack::tar(&mixed());
    for archive in [pack::gzip(&tar), tar, pack::zip(0, &mixed())] {
        for loaded in load_both_ways(&archive, &options(|_| {})) {
            assert_eq!(loaded.names(), ["in!/a.rdf"]);
            assert_eq!(loaded.warned(), [("in", Code::PassedOver)]);
            assert_eq!(messages(&loaded.warnings), [WARNING]);
        }
        for loaded in load_both_ways(&archive, &options(|options| options.all_formats = true)) {
            assert_eq!((loaded.names().len(), loaded.warned()), (5, vec![]));
        }
    }
}

#[test]
fn a_search_that_the_caller_has_narrowed_does_not_warn() {
    let sandbox = directory();
    let changes: [fn(&mut Options); 4] = [
        |options| options.format = Format::RdfXml,
        |options| options.format = Format::NTriples,
        |options| options.include = vec!["*.rdf".into()],
        |options| options.exclude = vec!["sub".into(), "[bc].*".into()],
    ];
    for change in changes {
        let loaded = load(|| Input::path(sandbox.path("d")), &options(change));
        assert_eq!((loaded.names().len(), loaded.warned()), (1, vec![]));
    }
}

#[test]
fn a_search_that_finds_nothing_else_fails_and_names_the_options() {
    let run = Sandbox::with("d/a.ttl", line(0)).run("convert d").exits(1);
    run.says("1 file in another RDF syntax was passed over ('a.ttl'); --all-formats reads it")
        .says("--format turtle reads .ttl files, as does --all-formats [no-document]");
}

#[test]
fn a_caller_who_searches_gets_the_same_warning() {
    let (sandbox, options) = (directory(), Options::default());
    let mut files = options.files(sandbox.path("d")).unwrap();
    assert_eq!(files.by_ref().count(), 1);
    let warnings = files.take_warnings();
    assert_eq!((messages(&warnings), files.passed_over()), (vec![WARNING], 5));

    let names = mixed().into_iter().map(|(name, _)| name);
    let own = options.passed_over_warning(sandbox.path("d").to_str().unwrap(), names);
    assert_eq!(Vec::from_iter(own), warnings);
}

#[test]
fn the_rarer_extensions_are_read_only_with_all_formats() {
    let sandbox = Sandbox::with("d/a.n3", line(0));
    let run = sandbox.run("convert d").exits(1).says("passed over ('a.n3')");
    run.says("; --all-formats reads the files of every syntax [no-document]");
    sandbox.run("convert d --format turtle").exits(1).says("[no-document]");
    sandbox.run("convert d --all-formats").exits(0).prints(line(0));
}

#[test]
fn the_outputs_of_a_run_are_not_among_the_files_that_it_warns_of() {
    for output in [
        "--output-dir d/out --resume",
        "--output-dir d",
        "-o d/all.nt",
        "-o d/../d/all.nt --shard-size 1M",
    ] {
        let sandbox = Sandbox::with("d/a.rdf", document(0));
        sandbox.write("d/b.ttl", line(1));
        for _ in 0..2 {
            let run = sandbox.run(&format!("convert d {output}")).exits(0);
            run.says("1 file in another RDF syntax was passed over ('b.ttl')");
        }
    }
}
