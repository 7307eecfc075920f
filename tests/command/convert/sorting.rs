//! `--sort`, `--memory` and `--temp-dir`.

use crate::harness::*;

#[test]
fn each_triple_is_written_once_in_one_order_however_the_work_is_done() {
    const COUNT: usize = 20_000;
    let sandbox = Sandbox::with("in/a.rdf", rdf(&(0..COUNT).rev().map(record).collect::<String>()));
    sandbox.write("in/b.rdf", rdf(&records(100)));
    sandbox.write("temp/other", "");
    let run = sandbox.run("convert --sort in").exits(0);
    assert!(sorted_lines(&run.out) == sorted_lines(&lines(COUNT)));
    let run = run.says("20,100 triples from 2 documents").says("; 20,000 distinct triples written");
    for work in ["-j 1 in/b.rdf in/a.rdf", "-j 3 --memory 1M --temp-dir temp in"] {
        assert!(sandbox.run(&format!("convert --sort {work}")).exits(0).out == run.out, "{work}");
    }
    assert_eq!(sandbox.files_in("temp"), ["other"]);
}

#[test]
fn sorted_quads_keep_their_graphs() {
    let sandbox = Sandbox::with("a.rdf", rdf(&record(0).repeat(2)));
    sandbox.write("b.rdf", document(0));
    let quad = |name| line(0).replace(" .", &format!(" <{}> .", sandbox.iri(name)));
    let run = sandbox.run("convert --sort --to nquads b.rdf a.rdf").exits(0);
    run.prints(quad("a.rdf") + &quad("b.rdf"));
}

#[test]
fn a_failed_load_writes_nothing_unless_it_keeps_going() {
    let sandbox = Sandbox::with("a.rdf", broken(0));
    sandbox.write("b.rdf", document(1));
    sandbox.run("convert --sort a.rdf b.rdf").exits(1).prints("").says("[truncated]");
    sandbox.run("convert --sort --keep-going a.rdf b.rdf").exits(1).prints(lines(2));
}

#[test]
fn a_missing_temporary_directory_is_found_before_the_load() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("convert --temp-dir missing - -o out.hdt");
    assert!(!exit_of(&mut child).success());
    Run::from(child.wait_with_output().unwrap()).says("missing");
    assert!(sandbox.listing().is_empty());
}
