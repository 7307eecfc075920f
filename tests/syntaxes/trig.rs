//! Graph names in TriG and N-Quads.

use rdfbulk::{Code, Format, InvalidIris, NamedGraphs, Repair};

use crate::support::graph::E;
use crate::support::harness::Case;

fn trig(body: &str) -> Case {
    let case = Case::new(Format::TriG, format!("@prefix e: <{E}> .\n{body}"));
    case.with(|options| options.named_graphs = NamedGraphs::Keep)
}

/// `<e:` stands for the example namespace.
fn nquads(text: &str) -> Case {
    let case = Case::new(Format::NQuads, text.replace("<e:", &format!("<{E}")));
    case.with(|options| options.named_graphs = NamedGraphs::Keep)
}

#[test]
fn statements_keep_their_graphs() {
    trig("e:a e:p e:o . e:g { e:b e:p e:o ; } { e:c e:p e:o } graph e:h { [ e:p e:o ] } e:d e:p e:o .")
        .gives("e:a e:p e:o\ne:b e:p[e:g] e:o\ne:c e:p e:o\n_:x e:p[e:h] e:o\ne:d e:p e:o");
    nquads("<e:a> <e:p> <e:o> <e:g> .\n<e:b> <e:p> <e:o> .\n<e:c> <e:p> \"v\"@en<e:g>.\n")
        .gives("e:a e:p[e:g] e:o\ne:b e:p e:o\ne:c e:p[e:g] \"v\"@en");
}

#[test]
fn a_reified_triple_may_stand_alone_before_the_brace() {
    trig("e:g { << e:a e:p e:o >> }").gives("_:r rdf:reifies[e:g] (e:a e:p e:o)");
}

#[test]
fn a_blank_node_that_names_a_graph_is_the_one_in_its_triples() {
    for case in [trig("_:g { _:g e:p e:o . }"), nquads("_:g <e:p> <e:o> _:g .\n")] {
        let [subject, predicate, _] = &case.load().triples[0];
        assert_eq!(*predicate, format!("e:p[{subject}]"));
    }
}

#[test]
fn names_are_refused_or_merged_as_asked() {
    for case in [
        trig("e:empty { } e:a e:p e:o . e:g { e:b e:p ‸e:o . }"),
        nquads("<e:a> <e:p> <e:o> .\n<e:b> <e:p> <e:o> ‸<e:g> .\n"),
    ] {
        let with = |graphs| case.with(|options| options.named_graphs = graphs);
        with(NamedGraphs::Merge).gives("e:a e:p e:o\ne:b e:p e:o");
        let fault = [(Code::NamedGraph, "--merge-graphs")];
        with(NamedGraphs::Refuse).lenient().reports(&fault, 1, "e:a e:p e:o");
    }
}

#[test]
fn a_graph_whose_name_is_of_no_use_is_left_out() {
    let rest = "{ e:a e:p e:o . e:b e:p e:o } e:c e:p e:o .";
    trig(&format!("‸zoo:g {rest}")).is_repaired("'zoo'", Repair::SkippedElement, "e:c e:p e:o");
    let faults = [(Code::Grammar, "the rest of"), (Code::Grammar, "no usable name")];
    for header in
        ["e:g e:h ‸‸{", "GRAPH ‸'g' ‸{", "‸word ‸{", "‸<urn:g‸{\n", "e:g ‸{|\n‸", "GRAPH ‸5\n‸"]
    {
        let case = trig(&format!("{header}{}", &rest[2..]));
        case.lenient().reports(&faults, 0, "e:c e:p e:o");
    }
    let spread = trig("'g' {\n e:a\n e:p\n e:o .\n e:b e:p e:o .\n}\ne:c e:p e:o .").lenient();
    assert_eq!(spread.load().triples.len(), 1);
    for case in [
        trig(&format!("‸<%zz> {rest}")),
        nquads("<e:a> <e:p> <e:o> ‸<e:%zz> .\n<e:c> <e:p> <e:o> .\n"),
    ] {
        let dropping = case.with(|options| options.invalid_iris = InvalidIris::Drop);
        dropping.warns(Code::InvalidIri, "left out", "e:c e:p e:o");
    }
}

#[test]
fn a_fault_stops_at_the_end_of_its_graph() {
    for fault in ["‸1.2.3", "[ e:q ‸}\n{", "‸'open }\n{", "e:o ‸e:o"] {
        let case = trig(&format!("e:g {{ e:a e:p {fault} }} e:b e:p e:o ."));
        case.is_repaired("passes over", Repair::SkippedElement, "e:b e:p e:o");
    }
    let spread = trig("e:g { e:a e:p 'x' ‸'y' }\ne:b\n e:p\n e:o .");
    spread.is_repaired("belongs", Repair::SkippedElement, "e:b e:p e:o");
    let unbarred = trig("e:a e:p 'x' ‸{ e:q e:r\n e:s e:t } .\ne:b e:p e:o .");
    unbarred.is_repaired("belongs", Repair::SkippedElement, "e:b e:p e:o");
    let annotated = trig("e:g { e:r ‸{| e:q 1 |} . e:b e:p e:o }");
    annotated.is_repaired("belongs", Repair::SkippedElement, "e:b e:p[e:g] e:o");
    let faults = [(Code::Grammar, "'y'"), (Code::Grammar, "'.'")];
    trig("e:g { e:a e:p 'x' ‸'y' ;\n} ‸.\ne:b e:p e:o .").lenient().reports(
        &faults,
        0,
        "e:b e:p e:o",
    );
    let undotted = trig("e:a e:p e:o\n‸e:g { e:b e:p e:o }");
    undotted.is_repaired("dot", Repair::Reinterpreted, "e:a e:p e:o\ne:b e:p[e:g] e:o");
    let dotted = trig("e:g { e:b e:p e:o } ‸.");
    dotted.is_repaired("'.'", Repair::Reinterpreted, "e:b e:p[e:g] e:o");
}

#[test]
fn a_brace_in_a_broken_statement_does_not_end_or_start_a_graph() {
    for object in [
        "‸'line\n two } three'",
        "‸'a {\n}.b { c }'",
        "‸e:x}y",
        "‸e:x{y",
        "e:o ‸'{ a'b",
        "‸; { e:x e:y e:z . }",
    ] {
        let case = trig(&format!("e:g {{\n e:a e:p {object} .\n e:b e:p e:o .\n}}\ne:c e:p e:o ."));
        case.is_repaired("passes over", Repair::SkippedElement, "e:b e:p[e:g] e:o\ne:c e:p e:o");
    }
}

#[test]
fn a_guess_knows_that_it_has_opened_a_graph_without_a_name() {
    let plain = "e:a e:p e:o .\n".repeat(100);
    let case = trig(&format!("{plain}e:s {{| .\n{{\ne:x e:y e:z .\n}}\n{plain}")).lenient();
    assert_eq!(
        case.with(|it| (it.threads, it.chunk_size) = (2, 1000)).load_once(),
        case.load_once()
    );
}

#[test]
fn a_missing_brace_is_supplied() {
    for (text, words) in [
        ("GRAPH e:g\n ‸e:a e:p e:o .\n}\ne:h {", "'{'"),
        ("e:g { e:a e:p e:o .\ne:h ‸{", "'}'"),
        ("e:g { e:a e:p e:o .\n‸GRAPH e:h {", "'}'"),
    ] {
        let case = trig(&format!("{text} e:b e:p e:o }} e:c e:p e:o ."));
        case.is_repaired(
            words,
            Repair::Reinterpreted,
            "e:a e:p[e:g] e:o\ne:b e:p[e:h] e:o\ne:c e:p e:o",
        );
    }
}

#[test]
fn a_graph_of_trig_is_not_passed_over_as_a_broken_line() {
    for start in ["<e:g> {", "<e:g> { [] a <e:T> .", "GRAPH _:g\n{"] {
        let case = nquads(&format!("‸{start}\n<e:a> <e:p> <e:o> .\n}}\n")).lenient();
        case.reports(&[(Code::WrongFormat, "--format trig")], 1, "");
    }
    for line in ["<e:a>‸{b}> <e:p> <e:o> .", "‸Graph <i>theory</i> is\" ."] {
        let case = nquads(&format!("{line}\n<e:a> <e:p> <e:o> .\n"));
        case.is_repaired("belongs", Repair::SkippedElement, "e:a e:p e:o");
    }
}

#[test]
fn a_line_without_its_dot_may_have_lost_its_graph() {
    let case = nquads("<e:a> <e:p> <e:o>‸\n<e:b> <e:p> <e:o> .\n");
    case.is_repaired("dot", Repair::SkippedElement, "e:b e:p e:o");
}

#[test]
fn an_open_graph_is_an_error_in_every_mode() {
    let case = trig("e:g { e:a e:p e:o .\n‸").lenient();
    case.reports(&[(Code::Truncated, "inside a graph")], 1, "e:a e:p[e:g] e:o");
}

#[test]
fn turtle_has_no_graphs() {
    for start in ["e:g ‸{", "e:g ‸{ } e:h {", "e:g ‸{\n oops .", "‸GRAPH e:g {"] {
        let case = trig(&format!("{start} e:a e:p e:o }}")).lenient();
        let turtle = case.with(|options| options.format = Format::Turtle);
        turtle.reports(&[(Code::WrongFormat, "--format trig")], 1, "");
    }
}

#[test]
fn a_graph_may_fill_many_batches() {
    let case = trig(&format!("e:g {{ e:s e:p {} 1 }} e:s e:p 2 .", "'text', ".repeat(40_000)));
    let triples = case.load_once().triples;
    assert_eq!(triples.iter().position(|[_, predicate, _]| predicate != "e:p[e:g]"), Some(40_001));
}
