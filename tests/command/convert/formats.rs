//! The choice of syntax and compression.

use std::fs;

use rdfbulk::Syntax;

use crate::harness::*;

#[test]
fn every_text_syntax_reads_back_as_the_same_triples() {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(50)));
    for syntax in Syntax::ALL.iter().filter(|syntax| syntax.is_text()) {
        sandbox.run(&format!("convert --to {syntax} a.rdf -o out")).exits(0);
        let back =
            sandbox.run(&format!("convert --merge-graphs --format {syntax} out")).exits(0).out;
        assert_eq!(sorted_lines(&back), sorted_lines(&lines(50)), "{syntax}");
    }
}

#[test]
fn the_extension_chooses_the_syntax_unless_one_is_given() {
    let sandbox = Sandbox::with("in.rdf", document(0));
    let written = |words: &str, name: &str| {
        let run = sandbox.run(&format!("convert {words} in.rdf -o {name}")).exits(0);
        assert!(!run.err.contains("warning"), "{}", run.err);
        fs::read(sandbox.path(name)).unwrap()
    };
    for (name, syntax) in [
        ("a.rdf", "rdfxml"),
        ("a.OWL", "rdfxml"),
        ("a.xml", "rdfxml"),
        ("a.rxml", "rxml"),
        ("a.zml", "zml"),
        ("a.hdt", "hdt"),
        ("a.nq", "nquads"),
        ("a.trig", "trig"),
        ("a.ttl", "ntriples"),
        ("a.rdf.txt", "ntriples"),
    ] {
        assert_eq!(written("", name), written(&format!("--to {syntax}"), "plain"), "{name}");
    }
    assert!(written("", "a.hdt").starts_with(b"$HDT"));
    assert_eq!(zstd::decode_all(&*written("", "a.rdf.zst")).unwrap(), written("", "a.rdf"));
    assert_eq!(written("--to ntriples", "a.rdf"), line(0).as_bytes());
}

#[test]
fn the_extension_of_another_format_draws_a_warning() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    for name in ["a.parquet", "a.JSONLD.gz", "a.jsonld"] {
        let run = sandbox.run(&format!("convert a.rdf -o {name}")).exits(0);
        run.says(&format!("warning: {name}: rdfbulk does not write .")).says("; 1 warning");
    }
    assert_eq!(sandbox.read("a.jsonld"), line(0));
}

#[test]
fn prefixes_come_from_the_source_and_the_options() {
    let sandbox = Sandbox::with("a.rdf", rdf("<e:T rdf:about='http://f/?q=s'/>"));
    let turtle = sandbox.run("convert --to turtle --prefix f=http://f/?q= a.rdf").exits(0).out;
    assert!(turtle.contains("f:s a e:T"), "{turtle}");
}

#[test]
fn skolemizing_keeps_the_label_of_a_blank_node() {
    let sandbox = Sandbox::with("a.rdf", rdf("<rdf:Description e:p='0'/>"));
    let plain = sandbox.run("convert a.rdf").exits(0).out;
    let (label, rest) = plain.strip_prefix("_:").unwrap().split_once(' ').unwrap();
    let expected = format!("<http://e/.well-known/genid/{label}> {rest}");
    sandbox.run("convert --skolemize http://e a.rdf").exits(0).prints(expected);
}

#[test]
fn a_triple_that_the_syntax_cannot_express_replaces_nothing() {
    let sandbox = Sandbox::with("a.nt", line(0) + "<urn:s> <http://e/1> \"0\" .\n");
    sandbox.write("out.rdf", "old");
    sandbox.run("convert a.nt -o out.rdf").exits(1).says("[inexpressible]");
    assert_eq!(sandbox.read("out.rdf"), "old");
    sandbox.run("convert --lenient a.nt -o out.rdf").exits(0).says("; 1 triple written; 1 warning");
    sandbox.run("convert out.rdf").exits(0).prints(line(0));
}

#[test]
fn the_level_changes_the_size_and_the_threads_change_nothing() {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(MANY)));
    for (codec, extension) in [("gzip", "gz"), ("zstd", "zst")] {
        let packed = |words: &str| {
            sandbox.run(&format!("convert {words} a.rdf -o out.nt.{extension}")).exits(0);
            fs::read(sandbox.path(format!("out.nt.{extension}"))).unwrap()
        };
        let fast = packed("--level 1 -j 1");
        assert!(fast == packed("--level 1 -j 3 --chunk-size 10K"), "{codec}");
        assert_ne!(fast.len(), packed("--level 6").len(), "{codec}");
        let mut piped = sandbox.command(&format!("convert --compress {codec} --level 1 a.rdf"));
        assert!(piped.output().unwrap().stdout == fast, "{codec}");
    }
}
