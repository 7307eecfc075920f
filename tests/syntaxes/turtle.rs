//! Turtle.

use rdfbulk::{Code, Format, Input, Lane, Loader};

use crate::support::graph::{self, E, RDF};
use crate::support::harness::{Case, load};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

pub fn document(body: &str) -> Case {
    Case::new(Format::Turtle, format!("@prefix e: <{E}> .\nPREFIX rdf: <{RDF}>\n{body}"))
}

#[test]
fn abbreviations_are_read() {
    document("e:s a e:C; e:p [ e:q 'a', \"\"\"b\n\"c\" \"\"\"@en ], (e:x []);. # note").gives(
        r#"e:s rdf:type e:C
        e:s e:p _:a
        _:a e:q "a"
        _:a e:q "b\n\"c\" "@en
        e:s e:p _:1
        _:1 rdf:first e:x
        _:1 rdf:rest _:2
        _:2 rdf:first _:b
        _:2 rdf:rest rdf:nil"#,
    );
}

#[test]
fn a_dot_ends_a_statement_only_where_it_cannot_go_on_a_token() {
    document(
        "e:s e:p 1.e:s e:p 1.e+2, -.5, true.\ne:s e:p _:a.b, e:a.b\\., e:%41\\/.\ne:s e:p e:.",
    )
    .gives(&format!(
        r#"e:s e:p "1"^^<{XSD}integer>
            e:s e:p "1.e+2"^^<{XSD}double>
            e:s e:p "-.5"^^<{XSD}decimal>
            e:s e:p "true"^^<{XSD}boolean>
            e:s e:p _:a
            e:s e:p e:a.b.
            e:s e:p e:%41/
            e:s e:p e:"#
    ));
}

#[test]
fn rdf_12_is_read() {
    document("VERSION '1.2' e:s e:p e:o ~ e:r {| e:q 'v'@ar--rtl |} . << e:s e:p e:t >> e:q <<( e:a e:b e:c )>> .")
        .gives(
            r#"e:s e:p e:o
            e:r rdf:reifies (e:s e:p e:o)
            e:r e:q "v"@ar--Rtl
            _:r rdf:reifies (e:s e:p e:t)
            _:r e:q (e:a e:b e:c)"#,
        );
}

#[test]
fn a_triple_term_can_hold_a_long_string() {
    document("e:s e:p <<( e:a e:b '''\"a\\\\\"\n\\\"''' )>> .")
        .gives(r#"e:s e:p (e:a e:b "\"a\\\"\n\"")"#);
}

#[test]
fn each_annotation_block_has_a_reifier_of_its_own() {
    document("e:s e:p e:o ~ e:r {| e:q 1 |} {| e:q 2 |} ~ [] .").gives(&format!(
        r#"e:s e:p e:o
        e:r rdf:reifies (e:s e:p e:o)
        e:r e:q "1"^^<{XSD}integer>
        _:a rdf:reifies (e:s e:p e:o)
        _:a e:q "2"^^<{XSD}integer>
        _:b rdf:reifies (e:s e:p e:o)"#
    ));
}

#[test]
fn terms_may_touch_where_the_grammar_allows_it() {
    document("e:s e:p(e:a'b'(e:c)_:d\"e\"@en),e:f,e:g;e:q'h'.<urn:s>a[].").gives(
        r#"e:s e:p _:1
        _:1 rdf:first e:a
        _:1 rdf:rest _:2
        _:2 rdf:first "b"
        _:2 rdf:rest _:3
        _:3 rdf:first _:inner
        _:inner rdf:first e:c
        _:inner rdf:rest rdf:nil
        _:3 rdf:rest _:4
        _:4 rdf:first _:d
        _:4 rdf:rest _:5
        _:5 rdf:first "e"@en
        _:5 rdf:rest rdf:nil
        e:s e:p e:f
        e:s e:p e:g
        e:s e:q "h"
        <urn:s> rdf:type _:x"#,
    );
}

#[test]
fn a_prefix_or_a_base_holds_until_it_is_declared_again() {
    let statement = "x:s <p> x:o .";
    document(&format!(
        "PREFIX x: <a/> {statement} BASE <b/> {statement} PREFIX x: <c/> {statement} "
    ))
    .gives("e:a/s e:p e:a/o\ne:a/s e:b/p e:a/o\ne:b/c/s e:b/p e:b/c/o");
}

#[test]
fn language_tags_are_mended() {
    document("e:s e:p 'v'‸@en_GB .").mends(Code::InvalidLanguage, "en_GB", "e:s e:p \"v\"@en-gb");
}

#[test]
fn lints_are_located() {
    let case = document(&format!("e:s e:p ‸'x'\n ^^<{XSD}date>  , ‸<e\u{301}> ."));
    let faults = [(Code::InvalidLiteral, "xsd:date"), (Code::NotNormalized, "IRI")];
    let triples = format!("e:s e:p \"x\"^^<{XSD}date>\ne:s e:p e:e\u{301}");
    if cfg!(feature = "lint") {
        case.with(|options| options.lint = true).reports(&faults, 0, &triples);
    }
    case.gives(&triples);
}

#[test]
fn surrogate_pairs_are_mended() {
    let literal = r#""\\ud83d ‸\ud83d\ude00""#;
    for format in [Format::Turtle, Format::NTriples] {
        let case = Case::new(format, format!("_:s <{E}p> {literal} ."));
        case.mends(Code::IllegalCharacter, "surrogate", r#"_:s e:p "\\ud83d 😀""#);
    }
}

#[test]
fn relative_iris_are_resolved_and_absolute_ones_kept() {
    document(&format!("<s> <#p> <{E}a/../o> . BASE <a/b/> @prefix x: <../> . x:s x: <\\u00E9> ."))
        .gives("e:s e:doc#p e:a/../o\ne:a/s e:a/ e:a/b/é");
    document("e:s e:p ‸<o> .").with(|options| options.base = None).fails(Code::NoBase, "--base");
}

#[test]
fn an_invalid_iri_is_reported_once_where_it_is_written() {
    document("‸<a b> e:p 'x', 'y' .").mends(
        Code::InvalidIri,
        "'a b'",
        "e:a%20b e:p \"x\"\ne:a%20b e:p \"y\"",
    );
    document("e:s e:p ‸e:a\\%zz .").mends(Code::InvalidIri, "%zz", "e:s e:p e:a%zz");
    document("e:s ‸rdf:tpye e:C .").warns(Code::UnknownName, "rdf:type", "e:s rdf:tpye e:C");
}

#[test]
fn labels_are_the_same_on_every_run_and_apart_for_each_document() {
    let hex = "abcdef0123456789abcdef0123456789";
    let case = document(&format!("_:{hex} e:p [], [] . _:{hex} e:p _:{hex}_ ."));
    case.gives("_:h e:p _:1\n_:h e:p _:2\n_:h e:p _:3");
    let twice = || load([(); 2].map(|()| Input::bytes(case.text())), &case.options);
    assert_eq!(graph::blanks(&twice().triples).len(), 8);
    assert_eq!(twice(), twice());
}

#[test]
fn a_cut_statement_is_an_error_in_every_mode_and_half_a_token_is_no_term() {
    for statement in
        ["e:s e:p e:long, 'a. b'@en-gb, <urn:x>, _:label, 123 .", "@prefix x: <urn:> ."]
    {
        let whole = document(statement).load_once().without_identity();
        for length in 1..statement.len() {
            let outcome = document(&statement[..length]).lenient().load_once();
            assert_eq!(outcome.errors[0].code(), Code::Truncated, "{length}");
            assert!(whole.starts_with(&outcome.without_identity()), "{length}");
        }
    }
}

#[test]
fn limits_hold() {
    let deep = document(&format!("e:s e:p {}‸( {}.", "( ".repeat(20), ") ".repeat(21)));
    assert_eq!(deep.load_once().errors, []);
    deep.with(|options| options.limits.depth = 20).fails(Code::Limit, "--max-depth");
    let nested = document(&format!("e:s e:p {}‸<<( .", "<<( e:s e:p ".repeat(64)));
    nested.fails(Code::Limit, "--max-triple-depth");
    let long =
        format!("@prefix x: <urn:{}> . x:s x:p {} x:o .", "x".repeat(50_000), "x:o,".repeat(5000));
    assert!(document(&long).load_once().errors[0].message().contains("--max-expansion"));
    let subject = format!("<urn:{}> e:p {} 1 .", "x".repeat(50_000), "1,".repeat(5000));
    assert!(document(&subject).load_once().errors[0].message().contains("--max-expansion"));
    let small = document(&format!("e:s e:p ‸'{}' .", "x".repeat(300)));
    small.with(|options| options.limits.term_size = 200).fails(Code::Limit, "--max-term-size");
}

#[test]
fn prefixes_are_reported_in_order() {
    let case = document("@prefix : <a/> . :s :p :o . @prefix e: <urn:again:> .");
    let batch = Loader::start([Input::bytes(case.text())], &case.options).unwrap().last();
    let batch = batch.unwrap().unwrap();
    let prefixes = batch.spans()[0].prefixes().iter().map(|it| (it.name(), it.iri()));
    assert!(prefixes.eq([("e", E), ("rdf", RDF), ("", "http://example.org/a/")]));
}

#[test]
fn a_statement_may_fill_many_batches() {
    let members: String = (0..6000).map(|number| format!("'{number:0200}' ")).collect();
    let case = document(&format!("[] e:p ({members}) ."));
    let outcome = case.load_once();
    assert_eq!((outcome.triples.len(), graph::blanks(&outcome.triples).len()), (12_001, 6001));
    assert!(case.with(|it| (it.threads, it.chunk_size) = (3, 4099)).load_once() == outcome);
}

#[test]
fn the_order_of_triples_does_not_depend_on_where_a_batch_ends() {
    let case = document(&"[ e:p [ e:q 'a' ], ( 'b' e:c 'd' ) ] .\n".repeat(8000));
    let outcome = case.load_once();
    assert_eq!(outcome.triples.len(), 72_000);
    assert!(case.with(|options| options.lane = Lane::Off).load_once() == outcome);
}

#[test]
#[cfg(feature = "lint")]
fn a_literal_is_linted_once_wherever_a_batch_ends() {
    let case = document(&format!("e:s e:p 'x'^^<{XSD}int> ~ e:r {{| e:q 1 |}} ~ .\n").repeat(4000));
    assert_eq!(case.with(|options| options.lint = true).load_once().warnings.len(), 4000);
}

#[test]
fn comments_are_not_held_while_a_line_is_judged() {
    let case = document(&format!("e:s e:p e:o ;\ne:q\n{}e:r .", "# note\n".repeat(200_000)));
    let outcome = case.with(|options| options.limits.term_size = 100).load_once();
    assert_eq!((outcome.triples.len(), outcome.errors), (2, Vec::new()));
}

#[test]
fn a_language_tag_may_be_spelt_like_a_directive() {
    document("e:s e:p 'a'@prefix, ( 'b'@base <x> ) .").gives(
        r#"e:s e:p "a"@prefix
        e:s e:p _:1
        _:1 rdf:first "b"@base
        _:1 rdf:rest _:2
        _:2 rdf:first e:x
        _:2 rdf:rest rdf:nil"#,
    );
}

#[test]
fn open_brackets_outlive_their_batches() {
    let (text, depth) = ("x".repeat(1000), 700);
    let open = format!("[ e:p '{text}'@ar--rtl ~ {{| e:q ( <<( [] e:r '{text}'^^e:t )>> ");
    let case =
        document(&format!("e:s e:p {} {} .", open.repeat(depth), ") |} ; e:z 1 ]".repeat(depth)));
    let outcome = case.load_once();
    assert_eq!((outcome.errors.len(), outcome.triples.len()), (0, 8 * depth - 1));
    assert!(case.with(|it| (it.threads, it.chunk_size) = (3, 1009)).load_once() == outcome);
}
