//! What counts as one term, their order, and prefixes.

use rdfbulk::graph::{Graph, GraphNames, GraphOptions, Order};
use rdfbulk::{Input, Options};

use crate::{document, graph_of, keys, with_memory};

fn about_s(properties: &str) -> Input {
    let body = format!(r#"<rdf:Description rdf:about="http://e/s">{properties}</rdf:Description>"#);
    Input::bytes(document(&body))
}

#[test]
fn terms_are_in_the_byte_order_of_their_keys() {
    let input = about_s(
        r#"<e:p xml:lang="EN" its:dir="rtl">a</e:p> <e:p xml:lang="en">a</e:p> <e:p>a</e:p>
        <e:p rdf:datatype="http://e/int">1</e:p> <e:p rdf:datatype="http://e/int">01</e:p>
        <e:p rdf:datatype="http://www.w3.org/2001/XMLSchema#string">a</e:p>
        <e:p rdf:parseType="Triple"><rdf:Description rdf:about="http://e/x" e:y="z"/></e:p>"#,
    );
    let graph = graph_of([input], &GraphOptions::default());
    let expected = [
        r#""01"^^<http://e/int>"#,
        r#""1"^^<http://e/int>"#,
        r#""a""#,
        r#""a"@en"#,
        r#""a"@en--rtl"#,
        r#"<<( http://e/x http://e/y "z" )>>"#,
        "http://e/p",
        "http://e/s",
    ];
    assert_eq!(keys(&graph), expected);
    assert_eq!(graph.counts().triples, 6);
    assert_eq!(graph.id(r#""a"^^<http://www.w3.org/2001/XMLSchema#string>"#), Ok(Some(2)));
    assert_eq!(graph.id(r#""a"@EN"#), Ok(Some(3)));
    assert_eq!(
        [graph.id(""), graph.id("http://e/int"), graph.id("z")],
        [Ok(None), Ok(None), Ok(None)]
    );
}

#[test]
fn an_empty_graph_has_nothing_not_even_its_name() {
    let mut options = GraphOptions::default();
    options.names = GraphNames::Fixed("http://e/g".into());
    let graph = graph_of([Input::bytes(document(""))], &options);
    assert_eq!((graph.counts().terms, graph.counts().triples), (0, 0));
    assert_eq!((graph.terms().count(), graph.batches(drop).count()), (0, 0));
    assert!(Order::ALL.iter().all(|&order| graph.triples(order).next().is_none()));
    assert_eq!((graph.id("http://e/g"), graph.key(0)), (Ok(None), Ok(None)));
}

#[test]
fn a_term_may_be_far_larger_than_the_memory() {
    let text = "x".repeat(2 << 20);
    let input = about_s(&format!("<e:p>{text}b</e:p><e:p>{text}a</e:p><e:q>{text}b</e:q>"));
    let graph = graph_of([input], &with_memory(8 << 10));
    assert!(keys(&graph)[..2] == [format!("\"{text}a\""), format!("\"{text}b\"")]);
    assert_eq!(graph.batches(|batch| batch.triples().len()).sum::<Result<usize, _>>(), Ok(3));
}

#[test]
fn a_failed_document_keeps_its_triples_only_if_the_load_goes_on() {
    let broken = || [about_s("<e:p>kept</e:p><e:p>cut"), about_s("<e:p>whole</e:p>")];
    let mut options = Options::default();
    assert!(Graph::load(broken(), &options, &GraphOptions::default()).is_err());
    options.keep_going = true;
    let (graph, summary) = Graph::load(broken(), &options, &GraphOptions::default()).unwrap();
    assert_eq!(keys(&graph)[..2], ["\"kept\"", "\"whole\""]);
    assert_eq!((summary.documents, summary.failed_documents), (1, 1));
}

#[test]
fn a_nul_is_a_character_like_any_other() {
    let lines = ["a\\u0000", "a", "a\\\"\\u0000", "\\u0000"]
        .map(|text| format!("<a:s> <a:p> \"{text}\" .\n"));
    let input = Input::bytes(lines.concat()).with_format(rdfbulk::Format::NTriples);
    let graph = graph_of([input], &GraphOptions::default());
    assert_eq!(keys(&graph)[..4], ["\"\0\"", "\"a\0\"", "\"a\"", "\"a\"\0\""]);
    assert_eq!(graph.id("\"a\0\""), Ok(Some(1)));
}

#[test]
fn prefixes_do_not_depend_on_the_order_of_the_documents() {
    let input = |name: &str, declarations: &str| {
        let text = document("").replacen(' ', &format!(" {declarations} "), 1);
        Input::bytes(text).with_name(name)
    };
    for is_reversed in [false, true] {
        let mut inputs =
            [input("1", r#"xmlns:b="a:z""#), input("2", r#"xmlns:b="a:y" xmlns:a="a:x""#)];
        if is_reversed {
            inputs.reverse();
        }
        let graph = graph_of(inputs, &GraphOptions::default());
        let prefixes: Vec<_> = graph.prefixes().iter().map(|p| (p.name(), p.iri())).collect();
        assert_eq!(prefixes[..3], [("a", "a:x"), ("b", "a:z"), ("e", "http://e/")]);
    }
}

#[test]
fn keys_that_share_a_long_start_are_looked_up_in_the_temporary_file() {
    let key = |number: u64| format!("http://e/{}{number:05}", "x".repeat(300));
    let text: String = (0..3000).map(|it| format!("<{}> <z:p> <z:p> .\n", key(2 * it))).collect();
    let input = Input::bytes(text).with_format(rdfbulk::Format::NTriples);
    let graph = graph_of([input], &with_memory(20_000));
    for id in 0..3000 {
        assert_eq!(graph.id(&key(2 * id)), Ok(Some(id)));
        assert_eq!(graph.id(&key(2 * id + 1)), Ok(None));
        assert_eq!(graph.key(id), Ok(Some(key(2 * id))));
    }
}

#[test]
fn a_long_subject_is_not_stored_with_each_of_its_triples() {
    let mut rng = fastrand::Rng::with_seed(1);
    let subject: String = (0..6000).map(|_| rng.alphanumeric()).collect();
    let objects = Vec::from_iter((0..10_000).map(|_| rng.u64(..).to_string())).join(", ");
    let text = format!("<a:{subject}> <a:p> {objects} .");
    let graph =
        graph_of([Input::bytes(text).with_format(rdfbulk::Format::Turtle)], &with_memory(500_000));
    assert_eq!(graph.batches(|batch| batch.triples().len()).sum::<Result<usize, _>>(), Ok(10_000));
    assert!((1..10_000 * 600).contains(&graph.counts().spilled_bytes), "{graph:?}");
}

#[test]
fn one_huge_term_adds_at_most_one_pass() {
    let huge = format!("<a:s> <a:p> \"{}\" .", "x".repeat(1 << 20));
    let huge = Input::bytes(huge).with_format(rdfbulk::Format::NTriples);
    let passes = |inputs| graph_of(inputs, &with_memory(300_000)).counts().merge_passes;
    let usual = passes(vec![crate::records(10_000)]);
    assert!(passes(vec![huge, crate::records(10_000)]) <= usual + 1, "{usual}");
}
