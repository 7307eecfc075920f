//! Graph names: which subcommands and outputs keep them, and `--merge-graphs`.

use crate::harness::*;

const QUADS: &str = "<e:s> <e:p> <e:a> .\n<e:s> <e:p> <e:b> <e:g> .\n";
const TRIG: &str = "\n<e:s> <e:p> <e:a> .\n\n<e:g> {\n    <e:s> <e:p> <e:b> .\n}\n";
const MERGED: &str = "<e:s> <e:p> <e:a> .\n<e:s> <e:p> <e:b> .\n";

#[test]
fn nquads_and_trig_become_each_other() {
    let sandbox = Sandbox::with("a.nq", QUADS);
    sandbox.run("convert -q a.nq -o b.trig").exits(0).says_nothing();
    assert_eq!(sandbox.read("b.trig"), TRIG);
    sandbox.run("convert a.nq -o b.trig.gz").exits(0);
    sandbox.run("convert --to nquads b.trig.gz").exits(0).prints(QUADS);
    sandbox.run_with_input("convert --format trig --to nquads -", TRIG).exits(0).prints(QUADS);
    let prefixed = sandbox.run("convert --to trig --prefix x=e: a.nq").exits(0).out;
    assert!(prefixed.contains("x:g {\n    x:s x:p x:b .\n}"), "{prefixed}");
}

#[test]
fn count_check_and_bench_need_no_option() {
    let sandbox = Sandbox::with("a.nq", QUADS);
    sandbox.run("count a.nq").exits(0).prints("2\n");
    sandbox.run("count --merge-graphs a.nq").exits(0).prints("2\n");
    sandbox.run("check a.nq").exits(0).prints("");
    let report = sandbox.run("bench --json --runs 1 -j 1 a.nq").exits(0).out;
    assert!(report.contains("\"triples\": 2,"), "{report}");
}

#[test]
fn an_output_without_graph_names_needs_merge_graphs() {
    let sandbox = Sandbox::with("a.nq", QUADS);
    sandbox.write("out.nt", "old");
    let refused = sandbox.run("convert a.nq -o out.nt").exits(1).says("a.nq:2:");
    refused.says("[named-graph]").says("--merge-graphs").says("nquads");
    assert_eq!(sandbox.read("out.nt"), "old");
    sandbox.run("convert --merge-graphs a.nq").exits(0).prints(MERGED);
}

#[test]
fn graph_names_the_default_graph_or_with_merge_graphs_all() {
    let sandbox = Sandbox::with("a.nq", QUADS);
    sandbox.run("convert --graph e:x a.nq").exits(0).prints(QUADS.replacen(" .", " <e:x> .", 1));
    let all = MERGED.replace(" .", " <e:x> .");
    sandbox.run("convert --merge-graphs --graph e:x a.nq").exits(0).prints(all);
    sandbox.run("convert --graph e:x --to turtle a.nq").exits(2).says("--to nquads or --to trig");
}

#[test]
fn a_document_in_another_syntax_is_a_graph_in_trig() {
    let sandbox = Sandbox::with("a.nt", line(0));
    let expected = format!("\n<{}> {{\n    {}}}\n", sandbox.iri("a.nt"), line(0));
    sandbox.run("convert --to trig a.nt").exits(0).prints(expected);
}

#[test]
fn merging_makes_an_output_with_graph_names_out_of_date() {
    let sandbox = Sandbox::with("a.nq", QUADS);
    let resume = |flags| sandbox.run(&format!("convert --output-dir out --resume {flags} a.nq"));
    resume("--to trig").exits(0).says("1 file written");
    assert_eq!(sandbox.read("out/a.trig"), TRIG);
    resume("--to trig").exits(0).says("1 input up to date");
    resume("--to trig --merge-graphs").exits(0).says("1 file written");
    assert_eq!(sandbox.read("out/a.trig"), "\n<e:s> <e:p> <e:a> ,\n        <e:b> .\n");
}
