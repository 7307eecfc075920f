//! HDT. `.ci/graph` also reads it back with another implementation.

use std::io;

use rdfbulk::{Code, Converter, Fault, Input, Options, Strictness, Syntax, WriteOptions};

use crate::hdt_reader::{Contents, Reader};
use crate::random::Generator;
use crate::{document, records, with_memory};

fn converter(inputs: Vec<Input>, options: &Options, memory: u64) -> Converter {
    let mut output = WriteOptions::default();
    output.syntax = Syntax::Hdt;
    output.sorting = with_memory(memory);
    Converter::new(inputs, options, &output).unwrap()
}

fn hdt(inputs: Vec<Input>, options: &Options, memory: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    converter(inputs, options, memory).write_to(&mut bytes).map(|_| bytes)
}

fn hdt_of(body: &str) -> Vec<u8> {
    hdt(vec![Input::bytes(document(body))], &Options::default(), 0).unwrap()
}

fn lenient() -> Options {
    let mut options = Options::default();
    options.strictness = Strictness::Lenient;
    options
}

#[test]
fn a_small_graph_has_the_layout_of_the_format() {
    let bytes = hdt_of(
        r#"<rdf:Description rdf:about="http://e/a" e:q="say &quot;\&#10;">
            <e:p rdf:resource="http://e/p"/> <e:p rdf:resource="http://e/z"/> <e:p xml:lang="en">b</e:p>
        </rdf:Description>
        <rdf:Description rdf:about="http://e/z"><e:p rdf:resource="http://e/z"/></rdf:Description>"#,
    );
    let Contents { header, sections, triples } = Reader(&bytes).contents();
    assert_eq!(sections[0], ["http://e/z"]);
    assert_eq!(sections[1], ["http://e/a"]);
    assert_eq!(sections[2], ["http://e/p", "http://e/q"]);
    assert_eq!(sections[3], ["\"b\"@en", "\"say \"\\\n\"", "http://e/p"]);
    assert_eq!(triples, [vec![1, 0, 1], vec![1, 0, 0, 1, 1], vec![1, 1, 2], vec![1, 1, 2, 4, 3]]);
    for count in [r#"#triples> "5""#, r#"properties> "2""#, r#"Subjects> "2""#, r#"Objects> "4""#] {
        assert!(header.contains(count), "{count} in {header}");
    }
}

#[test]
fn an_empty_graph_is_a_whole_file() {
    let Contents { header, sections, triples } = Reader(&hdt_of("")).contents();
    assert!(header.contains(r#"void#triples> "0""#) && sections.iter().all(Vec::is_empty));
    assert_eq!(triples, [vec![1], vec![1], vec![], vec![]]);
}

#[test]
fn random_graphs_come_back_and_their_bytes_depend_on_nothing_else() {
    for seed in 0..6 {
        let inputs = || Generator::new(seed).inputs(200);
        let bytes = hdt(inputs(), &lenient(), 0).unwrap();
        let mut options = lenient();
        options.threads = 1 + seed as usize % 3;
        assert!(bytes == hdt(inputs(), &options, 8000).unwrap(), "seed {seed}");

        let mut model = crate::model::Model::default();
        for batch in rdfbulk::Loader::start(inputs(), &options).unwrap() {
            model.0.extend(crate::model::statements(&batch.unwrap(), &Default::default()));
        }
        let expected =
            model.0.into_iter().map(|(keys, _)| keys).filter(|[.., o]| !o.starts_with('<'));
        let mut statements = Reader(&bytes).contents().statements();
        statements.sort();
        assert_eq!(statements, expected.collect::<Vec<_>>(), "seed {seed}");
    }
}

/// The refused triple's terms must go too: a subject without triples would shift all others.
fn assert_refused(input: impl Fn() -> Input, obstacle: &str) {
    let fault = hdt(vec![input()], &Options::default(), 0).unwrap_err();
    assert_eq!(fault.code(), Code::Inexpressible);
    assert!(
        fault.message().contains(obstacle) && fault.message().contains("http://e/a"),
        "{fault}"
    );
    let kept = hdt_of(r#"<rdf:Description rdf:about="http://e/b" e:q="kept"/>"#);
    assert!(hdt(vec![input()], &lenient(), 0).unwrap() == kept);
}

#[test]
fn a_triple_term_is_refused_or_left_out() {
    let body = r#"<rdf:Description rdf:about="http://e/b" e:q="kept"/><rdf:Description rdf:about="http://e/a">
        <e:p rdf:parseType="Triple"><rdf:Description rdf:about="http://e/x" e:y="z"/></e:p></rdf:Description>"#;
    assert_refused(|| Input::bytes(document(body)), "a triple term");
}

#[test]
fn a_nul_is_refused_or_left_out() {
    let text = "<http://e/a> <http://e/p> \"a\\u0000b\" .\n<http://e/b> <http://e/q> \"kept\" .\n";
    assert_refused(|| Input::bytes(text).with_format(rdfbulk::Format::NTriples), "U+0000");
}

#[test]
fn a_nul_in_an_iri_never_reaches_the_dictionary() {
    let text = r#"<a:s\u0000> <a:p\u0000> "x"^^<a:t\u0000> ."#;
    let input = Input::bytes(text).with_format(rdfbulk::Format::NTriples);
    let bytes = hdt(vec![input], &Options::default(), 0).unwrap();
    assert_eq!(Reader(&bytes).contents().statements(), [["a:s%00", "a:p%00", "\"x\"^^<a:t%00>"]]);
}

#[test]
fn a_failed_write_is_an_error() {
    for room in [0, 2000, 50_000] {
        let converter = converter(vec![records(3000)], &Options::default(), 0);
        let fault = converter.write_to(&mut vec![0; room][..]).unwrap_err();
        assert_eq!(fault.io_kind(), Some(io::ErrorKind::WriteZero));
    }
}
