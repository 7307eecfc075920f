//! What `--lenient` makes of broken Turtle. No repair makes up a triple.

use rdfbulk::{Code, Repair};

use crate::turtle::document;

#[test]
fn a_name_that_needs_escapes_is_read_whole() {
    for local in [
        "AC/DC",
        "Heron_(bird)",
        "Cup_2031–32",
        "O’Neil",
        "O'Neil",
        "Paris,_Texas",
        "1,2-Diol",
        ".NET",
        "Yes!",
        "Yes,a",
        "x~a",
        "Vol.(2020)",
        "Take,2,3,4,5,6,7-x",
    ] {
        for (statement, triple) in
            [("‸e:* e:p e:o .", "e:* e:p e:o"), ("e:s e:p ‸e:*.", "e:s e:p e:*")]
        {
            let case = document(&statement.replace('*', local));
            case.is_repaired(local, Repair::Reinterpreted, &triple.replace('*', local));
        }
    }
    document("e:s e:p ‸e:Inc. ; e:q e:o .").is_repaired(
        "Inc.",
        Repair::Reinterpreted,
        "e:s e:p e:Inc.\ne:s e:q e:o",
    );
    document("e:s ‸e:area(2020) e:o .").is_repaired(
        "(2020)",
        Repair::Reinterpreted,
        "e:s e:area(2020) e:o",
    );
}

#[test]
fn half_a_term_is_not_delivered_before_the_error() {
    for rest in [
        "e:AC/DC .",
        "e:my page .",
        "1.2.3 .",
        "'say 'hi' now' .",
        "<a>b> .",
        "_:a/b .",
        "e:a ~ e:b c .",
    ] {
        let outcome = document(&format!("e:s e:p {rest}")).load();
        assert_eq!(outcome.errors.len(), 1, "{rest}");
        assert_eq!(outcome.triples.len(), usize::from(rest.contains('~')), "{rest}");
    }
}

#[test]
fn a_broken_term_costs_only_the_triples_that_hold_it() {
    for (term, words) in [
        ("‸2020-01-05", "'2020-01-05'"),
        ("‸1.2.3", "'1.2.3'"),
        ("‸word", "'word'"),
        ("‸zoo:cage", "prefix 'zoo'"),
        ("‸e:a\\u0039", "local name"),
        ("'a‸\\uDC00'", "surrogate"),
        ("'a'‸@en--up", "language tag"),
        ("'a'^^‸zoo:t", "prefix 'zoo'"),
        ("<<( e:a ‸zoo:b e:c )>>", "prefix 'zoo'"),
        ("‸zoo:x ~ e:r {| e:q e:o |}", "prefix 'zoo'"),
    ] {
        let case = document(&format!("e:s e:p '1', {term}, '2' ."));
        case.is_repaired(words, Repair::SkippedElement, "e:s e:p \"1\"\ne:s e:p \"2\"");
    }
    let predicate = document("e:s ‸zoo:p e:a, e:b; e:q e:c .");
    predicate.is_repaired("'zoo'", Repair::SkippedElement, "e:s e:q e:c");
}

#[test]
fn a_missing_mark_is_supplied_where_there_is_one_reading() {
    for (text, words, triples) in [
        ("e:a e:p 'x'\n‸e:b e:p e:o .", "dot", "e:a e:p \"x\"\ne:b e:p e:o"),
        ("e:a e:p e:o ;\n‸e:b e:p e:o .", "dot", "e:a e:p e:o\ne:b e:p e:o"),
        ("e:a e:p e:o\n‸[] e:p e:o .", "dot", "e:a e:p e:o\n_:b e:p e:o"),
        ("e:a e:p 'x' ‸@prefix e: <b/> . e:a e:p e:o .", "dot", "e:a e:p \"x\"\ne:b/a e:b/p e:b/o"),
        ("e:a e:p 'x'\n  ‸e:q e:o .", "';'", "e:a e:p \"x\"\ne:a e:q e:o"),
        ("[ e:p e:o\n  ‸a e:C ] .", "';'", "_:a e:p e:o\n_:a rdf:type e:C"),
        ("@prefix x: <x/>\n‸e:s e:p x:o .", "the dot", "e:s e:p e:x/o"),
    ] {
        document(text).is_repaired(words, Repair::Reinterpreted, triples);
    }
}

#[test]
fn anything_else_costs_the_rest_of_its_statement() {
    for (rest, words) in [
        ("‸; e:q [ e:r 1.5 ] .", "an object"),
        ("‸.", "an object"),
        ("‸'open .", "inside a string"),
        ("‸'open", "inside a string"),
        ("‸<open ; e:q <x> .", "closing '>'"),
        ("e:a ‸e:b .", "'e:b'"),
        ("e:a\n  ‸e:b\n  e:c .", "'e:b'"),
        // The object is missing, and the next statement has begun.
        ("\ne:t\n  ‸e:q e:o .", "'e:q'"),
        ("‸{ e:a e:b e:c . e:d e:e e:f . } .", "'{'"),
        ("‸{ e:a e:b e:c . e:d e:e e:f . e:d e:e 'x } .", "'{'"),
        ("‸{\n e:a e:b e:c .\n e:d e:e e:f {| e:x e:y |} .\n} .", "'{'"),
        ("‸{\n e:a e:b ?x .\n e:d e:e e:f .\n} .", "'{'"),
        ("‸{\n e:a e:b e:c {| e:k 'v |} .\n e:d e:e e:f .\n e:g e:h e:i .\n} .", "'{'"),
        ("‸{\n e:a\n e:b\n e:c .\n e:d e:e e:f .\n} .", "'{'"),
    ] {
        let case = document(&format!("e:s e:p '1', {rest}\ne:s e:p '2' ."));
        case.is_repaired(words, Repair::SkippedElement, "e:s e:p \"1\"\ne:s e:p \"2\"");
    }
    let fragment = document("e:s e:p e:page#top .\n‸e:s e:p e:o .");
    fragment.is_repaired("comment", Repair::SkippedElement, "e:s e:p e:o");
}

#[test]
fn a_brace_in_a_string_or_a_comment_closes_no_formula() {
    for open in ["‸{\n e:a\n e:b\n e:c .", "‸{ e:a e:b e:c .", "‸{ '}' .", "‸{ oops . # }"]
    {
        let case = document(&format!("e:s e:p {open}\ne:s e:p '}}' . # }}"));
        case.is_repaired("'{'", Repair::SkippedElement, "e:s e:p \"}\"");
    }
}

#[test]
fn an_annotation_that_has_lost_its_bar_is_no_formula() {
    let text =
        "e:s e:p ‸{ e:x e:y e:z {| e:k e:l |} |} .\ne:s e:p e:o .\ne:s e:p ‸{ e:f e:f e:f } .";
    document(text).lenient().reports(&[(Code::Grammar, "'{'"); 2], 0, "e:s e:p e:o");
}

#[test]
fn a_directive_is_never_lost() {
    for (text, words, repair) in [
        ("e:s e:p ‸@prefix e: <b/> .", "rest of the statement", Repair::SkippedElement),
        ("‸'broken' e:p PREFIX e: <b/>", "a subject", Repair::SkippedElement),
        ("PREFIX ‸x <a/>\nPREFIX e: <b/>", "a prefix", Repair::SkippedElement),
        ("e:s e:p ‸1/2.@prefix e: <b/> .", "'1/2'", Repair::SkippedElement),
        ("‸\u{FEFF}\u{FEFF}PREFIX e: <b/>", "mark", Repair::Reinterpreted),
        ("‸@PREFIX e: <b/> .", "lower case", Repair::Reinterpreted),
    ] {
        document(&format!("{text} e:s e:p e:o .")).is_repaired(words, repair, "e:b/s e:b/p e:b/o");
    }
}

#[test]
fn a_broken_directive_leaves_no_outdated_meaning() {
    let rest = "<urn:s> <urn:p> <urn:o>, ";
    let faults = [(Code::Grammar, "the directive"), (Code::Grammar, "passes over the triples")];
    for (directive, term) in [
        ("@prefix e: ‸<b/ .", "e:o"),
        ("@prefix‸\u{A0}e: <b/> .", "e:o"),
        ("@prefix ‸e <b/> .", "e:o"),
        ("‸@prefixe: <b/> .", "e:o"),
        ("‸@prefx e: <b/> .", "e:o"),
        ("‸@prefx e <b/> .", "e:o"),
        ("‸@prefixes e: <b/> .", "e:o"),
        ("‸@prefixes e: <b/>", "e:o"),
        ("‸@prefixes e:http://e.org/b/ .", "e:o"),
        ("‸@bse: <b/> .", "<o>"),
        ("‸@prefixe http://e.org/b/ .", "e:o"),
        ("‸@baseURI <b/> .", "<o>"),
        ("‸@bsae b/ .", "<o>"),
        ("BASE ‸<b/", "<o>"),
        ("‸@bse <b/> .", "<o>"),
    ] {
        let case = document(&format!("{directive}\n{rest}‸{term} .")).lenient();
        case.reports(&faults, 0, "<urn:s> <urn:p> <urn:o>");
    }
    for directive in [
        "@prefx\n e: <b/> .",
        "@prefx\n e: <b/>\ne:a e:b e:c .",
        "@prefixx\n e: <b/> .",
        "@prefix\n e <b/> .",
        "@prefx\n e <b/> .",
        "@prefx\n e: http://e.org/b/ .",
    ] {
        let split = document(&format!("{directive}\n{rest}e:o .")).lenient();
        assert_eq!(split.load().triples.len(), 1, "{directive}");
    }
    let undotted = document(&format!("{rest}'a'\n‸@prefix ‸e <b/> .\n{rest}‸e:o .")).lenient();
    let triples = "<urn:s> <urn:p> <urn:o>\n<urn:s> <urn:p> \"a\"\n<urn:s> <urn:p> <urn:o>";
    undotted.reports(&[(Code::Grammar, "dot"), faults[0], faults[1]], 0, triples);
}

#[test]
fn a_lone_keyword_leaves_the_prefix_of_the_next_subject_alone() {
    let case = document("‸@prefx\ne: a e:o .");
    case.is_repaired("a subject", Repair::SkippedElement, "e: rdf:type e:o");
}

#[test]
fn a_word_with_an_at_sign_is_not_always_a_directive() {
    for line in ["‸@forAll e:x .", "‸@see e:label", "‸@bob wrote it"] {
        let case = document(&format!("{line}\ne:s e:p <o> ."));
        case.is_repaired("a subject", Repair::SkippedElement, "e:s e:p e:o");
    }
}

#[test]
fn a_brace_or_the_word_graph_is_not_always_trig() {
    for line in ["e:x ‸{{name}} e:o .", "<urn:x>‸{b}> e:p e:o .", "‸Graph (directed) of things"]
    {
        let case = document(&format!("{line}\ne:s e:p e:o ."));
        case.is_repaired("belongs", Repair::SkippedElement, "e:s e:p e:o");
    }
}

#[test]
fn the_items_of_a_list_are_no_statement() {
    let rows = "\n  e:a e:b e:c\n  e:d e:e e:f\n ) .\ne:s e:p e:o .";
    for start in ["e:s e:p 'a' ‸'b' ; e:q (", "e:s e:p ‸; e:q ( ( )", "( ‸,"] {
        let case = document(&format!("{start}{rows}"));
        case.is_repaired("belongs", Repair::SkippedElement, "e:s e:p e:o");
    }
}

#[test]
fn stray_text_at_the_end_is_not_taken_for_a_cut() {
    for (end, words) in [("‸\u{1A}\u{1A}", "a subject"), ("‸the end\n", "'the'")] {
        let case = document(&format!("e:s e:p e:o .\n{end}"));
        case.is_repaired(words, Repair::SkippedElement, "e:s e:p e:o");
    }
    for end in ["\0\0\0", "a e:T ;\n e:s "] {
        let errors = document(&format!("e:s e:p e:o .\n{end}")).lenient().load().errors;
        assert_eq!(errors[0].code(), Code::Truncated);
    }
    document("e:s e:p ‸'''open .\ne:s e:p e:o .\n").lenient().fails(Code::Truncated, "string");
}

#[test]
fn a_backslash_that_starts_no_escape_is_kept() {
    let case = document(r"e:s e:p 'C:‸\programs\x' .");
    case.is_repaired("backslash", Repair::Reinterpreted, r#"e:s e:p "C:\\programs\\x""#);
}
