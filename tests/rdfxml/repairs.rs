//! What a lenient load makes of each breach of the grammar, wherever it stands.

use rdfbulk::Repair::{Reinterpreted, SkippedAttribute, SkippedElement, SkippedText};
use rdfbulk::Strictness::{Default, Lenient};
use rdfbulk::{Code, Loader, Repair};

use crate::harness::{NAMESPACES, RDF, buffer, mode, properties, rdf, read_with};
use crate::loaded::Loaded;

const XHTML: &str = "xmlns='http://www.w3.org/1999/xhtml'";

/// Reads a document whose only faults need these repairs, and returns the lenient load.
#[track_caller]
fn repaired(text: &str, repairs: &[Repair], cause: &str) -> Loaded {
    let refused = read_with(text, &mode(Default));
    assert!(refused.fails(Code::Grammar, cause).message().contains("--lenient"), "{text}");
    let loaded = read_with(text, &mode(Lenient));
    assert_eq!(loaded.error, None, "{text}");
    let found: Vec<_> = loaded.warnings.iter().filter_map(|warning| warning.repair()).collect();
    assert_eq!((&found[..], loaded.warnings.len()), (repairs, repairs.len()), "{text}");
    loaded
}

/// Reads property elements of `e:s` between two others, in each place where they can stand.
#[track_caller]
fn in_every_place(content: &str, repairs: &[Repair], cause: &str, triples: &str) {
    let content = format!("<e:before/>{content}<e:after/>");
    let node = format!("<rdf:Description rdf:about='s'>{content}</rdf:Description>");
    let triples = format!("e:s e:before \"\"\n{triples}\ne:s e:after \"\"");
    let root = node.replacen('>', &format!(" {NAMESPACES} rdf:version='1.2'>"), 1);
    repaired(&root, repairs, cause).holds(&triples);
    repaired(&properties(&content), repairs, cause).holds(&triples);
    repaired(&properties(&format!("<e:in>{node}</e:in>")), repairs, cause)
        .holds(&format!("e:s e:in e:s\n{triples}"));
    for (parse_type, content, more) in [("Collection", &node, 3), ("Resource", &content, 1)] {
        let text = properties(&format!("<e:in rdf:parseType='{parse_type}'>{content}</e:in>"));
        let expected = more + triples.lines().filter(|line| !line.is_empty()).count();
        assert_eq!(repaired(&text, repairs, cause).lines().count(), expected, "{text}");
    }
}

#[test]
fn an_attribute_that_is_not_allowed_is_passed_over() {
    for (content, cause, triples) in [
        ("<e:p class='c'>x</e:p>", "no namespace", "e:s e:p \"x\""),
        ("<e:p rdf:bagID='b'>x</e:p>", "withdrawn", "e:s e:p \"x\""),
        ("<e:p its:dir='up'>x</e:p>", "ltr or rtl", "e:s e:p \"x\""),
        ("<e:p rdf:datatype='t' rdf:resource='o'/>", "is a resource", "e:s e:p e:o"),
        ("<e:p rdf:nodeID='n' rdf:resource='o'/>", "exclude", "e:s e:p e:o"),
        ("<e:p rdf:resource='o' resource='x'/>", "without a prefix", "e:s e:p e:o"),
        ("<e:p rdf:parseType='Resource' e:q='1'/>", "beside rdf:parseType", "e:s e:p _:1"),
        ("<e:p rdf:datatype='t' e:unit='m'>4</e:p>", "e:unit", "e:s e:p \"4\"^^e:t"),
        ("<e:p><rdf:Description rdf:ID='x' rdf:about='o'/></e:p>", "only one of", "e:s e:p e:o"),
        ("<e:p><rdf:Description rdf:about='o' n='1'/></e:p>", "no namespace", "e:s e:p e:o"),
        ("<e:p rdf:datatype='t'><rdf:Description/></e:p>", "rdf:datatype", "e:s e:p _:1"),
        ("<e:p e:q='1'> <rdf:Description rdf:about='o'/></e:p>", "e:q", "e:s e:p e:o"),
        (
            "<e:p rdf:annotationNodeID='n' rdf:annotation='r'/>",
            "exclude",
            "e:s e:p \"\"\ne:r rdf:reifies <<( e:s e:p \"\" )>>",
        ),
    ] {
        in_every_place(content, &[SkippedAttribute], cause, triples);
    }
    let root = format!("<rdf:RDF {NAMESPACES} its:dir='up'><e:A/></rdf:RDF>");
    repaired(&root, &[SkippedAttribute], "its:dir").holds("_:1 rdf:type e:A");
}

#[test]
fn text_beside_property_attributes_is_the_literal() {
    let content = "<e:p e:kind='Integer' rdf:type='T' xml:lang='en'> &#52;2</e:p>";
    in_every_place(content, &[SkippedAttribute; 2], "'e:kind'", "e:s e:p \" 42\"@en");
    read_with(properties(content), &mode(Lenient)).warns(&["3:1 grammar"; 2]);
}

#[test]
fn text_that_has_no_place_is_passed_over() {
    for (content, cause, triples) in [
        ("<e:p rdf:resource='o'>Birds</e:p>", "beside rdf:resource", "e:s e:p e:o"),
        ("<e:p rdf:nodeID='n' e:q=''>Birds</e:p>", "'Birds'", "e:s e:p _:1\n_:1 e:q \"\""),
        ("oops", "where a property element belongs", ""),
        ("<e:p>oops<rdf:Description rdf:about='o'/></e:p>", "'oops'", "e:s e:p e:o"),
        ("<e:p>oops<e:A/></e:p>", "'oops'", "e:s e:p _:1\n_:1 rdf:type e:A"),
        ("<e:p><rdf:Description rdf:about='o'/>oops</e:p>", "'oops'", "e:s e:p e:o"),
        ("<e:p rdf:parseType='Collection'>oops</e:p>", "'oops'", "e:s e:p rdf:nil"),
        (
            "<e:p rdf:parseType='Triple'>oops<e:A rdf:about='a'/></e:p>",
            "'oops'",
            "e:s e:p <<( e:a rdf:type e:A )>>",
        ),
    ] {
        in_every_place(content, &[SkippedText], cause, triples);
    }
    repaired(&rdf("a<e:A/>b"), &[SkippedText; 2], "a node element").holds("_:1 rdf:type e:A");
}

#[test]
fn the_pieces_of_a_text_make_one_warning_at_its_start() {
    let text = properties("<e:p rdf:resource='o'> <!---->\n Fish &amp;\n<![CDATA[frogs]]> </e:p>");
    let loaded = repaired(&text, &[SkippedText], "'Fish &\\nfrogs'");
    loaded.warns(&["4:2 grammar"]);
    read_with(&text, &mode(Default)).fails_at((4, 2), Code::Grammar, "frogs");
}

#[test]
fn each_of_several_node_elements_is_an_object() {
    let node = |name| format!("<rdf:Description rdf:about='{name}'><e:q/></rdf:Description>");
    let (a, b) = (node("a"), node("b"));
    let first = "e:s rdf:_1 e:a\ne:a e:q \"\"";
    let both = format!("{first}\ne:s rdf:_1 e:b\ne:b e:q \"\"");
    in_every_place(&format!("<rdf:li>{a}{b}</rdf:li>"), &[Reinterpreted], "only one", &both);
    let content = format!("<rdf:li rdf:resource='o'>\n{a}\n</rdf:li>");
    in_every_place(&content, &[Reinterpreted], "attributes", &format!("e:s rdf:_1 e:o\n{first}"));
}

#[test]
fn further_objects_get_their_subject_and_predicate_in_later_batches_too() {
    let objects = "<e:A rdf:about='o'/>".repeat(5_000);
    let loaded = read_with(rdf(&format!("<e:B><e:p>{objects}</e:p></e:B>")), &mode(Lenient));
    assert_eq!(loaded.short_lines().iter().filter(|line| *line == "_:1 e:p e:o").count(), 5_000);
}

#[test]
fn markup_in_a_literal_makes_an_xml_literal() {
    let xhtml = XHTML.replace('\'', "\\\"");
    for (content, literal) in [
        ("<e:p>A <b>tall</b> bird</e:p>", "A <b>tall</b> bird"),
        ("<e:p xml:lang='en'> <br/><!--c-->&amp;</e:p>", " <br></br><!--c-->&amp;"),
        ("<e:p rdf:datatype='t'><b a='1'/></e:p>", "<b a=\\\"1\\\"></b>"),
        ("<e:p>A <b xmlns='u:#'>b</b></e:p>", "A <b xmlns=\\\"u:#\\\">b</b>"),
        (&format!("<e:p><p {XHTML}>a</p></e:p>"), &format!("<p {xhtml}>a</p>")),
        (&format!("<e:p><br {XHTML}/>a</e:p>"), &format!("<br {xhtml}></br>a")),
        (&format!("<e:p><a {XHTML} href=''/></e:p>"), &format!("<a {xhtml} href=\\\"\\\"></a>")),
        (
            &format!("<e:p rdf:datatype='{RDF}XMLLiteral'><e:A/></e:p>"),
            "<e:A xmlns:e=\\\"http://e.org/\\\"></e:A>",
        ),
    ] {
        let triple = format!("e:s e:p \"{literal}\"^^rdf:XMLLiteral");
        in_every_place(content, &[Reinterpreted], "needs rdf:parseType=\"Literal\"", &triple);
    }
}

#[test]
fn xhtml_that_happens_to_be_valid_rdf_is_no_repair() {
    let text = properties(&format!("<e:p><div {XHTML}><p>a</p></div></e:p>"));
    read_with(&text, &mode(Default)).counts(3);
    let loaded = read_with(&text, &mode(Lenient));
    loaded.warns(&["3:6 suspicious"]);
    assert!(loaded.lines().eq(loaded.lines().filter(|line| line.ends_with("XMLLiteral>")).take(1)));
    assert_eq!(loaded.warnings[0].repair(), None);
    let named = properties(&format!("<e:p><div {XHTML} rdf:about='o'/></e:p>"));
    read_with(named, &mode(Lenient)).counts(2);
}

#[test]
fn rdf_resource_as_a_property_element_is_a_predicate() {
    let content = "<rdf:resource rdf:resource='o'/>";
    in_every_place(content, &[Reinterpreted], "cannot be a property", "e:s rdf:resource e:o");
}

#[test]
fn a_daml_collection_is_a_collection_when_lenient() {
    let text = properties("<e:p rdf:parseType='daml:collection'><e:A rdf:about='a'/></e:p>");
    let loaded = read_with(&text, &mode(Default));
    assert!(loaded.lines().count() == 1 && loaded.warnings[0].message().contains("--lenient"));
    read_with(&text, &mode(Lenient))
        .holds("e:s e:p _:1\n_:1 rdf:first e:a\ne:a rdf:type e:A\n_:1 rdf:rest rdf:nil")
        .warns(&["3:1 unknown-name"]);
}

#[test]
fn any_other_breach_costs_one_element() {
    let quoted = |content| format!("<e:p rdf:parseType='Triple'>{content}</e:p>");
    for (content, cause, triples) in [
        ("<span><e:p>x</e:p></span>", "no namespace", ""),
        ("<rdf:Description><e:p/></rdf:Description>", "cannot be a property", ""),
        ("<e:p> <rdf:li>x</rdf:li> </e:p>", "cannot be a node", ""),
        ("<e:p><bird rdf:about='o'/></e:p>", "no namespace", ""),
        ("<e:p>a<rdf:li/>b</e:p>", "cannot be a node", "e:s e:p \"ab\""),
        ("<e:p><rdf:li/><rdf:Description rdf:about='o'/></e:p>", "cannot be a node", "e:s e:p e:o"),
        ("<e:p rdf:resource='o'> <b>x</b> </e:p>", "attributes give", "e:s e:p e:o"),
        ("<e:p rdf:parseType='Collection'><bird/></e:p>", "no namespace", "e:s e:p rdf:nil"),
        (&quoted(""), "no triple", ""),
        (&quoted("<e:A e:q='1' e:r='2'/>"), "more than one", ""),
        (&quoted("<e:A rdf:about='a'/><e:B/>"), "second", "e:s e:p <<( e:a rdf:type e:A )>>"),
        (&quoted("<e:A rdf:about='a'><bad/></e:A>"), "'bad'", "e:s e:p <<( e:a rdf:type e:A )>>"),
    ] {
        in_every_place(content, &[SkippedElement], cause, triples);
    }
}

#[test]
fn a_document_of_which_nothing_is_left_fails() {
    let loaded = read_with(rdf("<bird><name>Heron</name></bird>"), &mode(Lenient));
    assert_eq!(loaded.error.unwrap().code(), Code::Grammar);
    read_with(rdf("text"), &mode(Lenient)).warns(&["2:1 grammar"]);
    for &strictness in &[Default, Lenient] {
        let loaded = read_with(format!("<rdf:li {NAMESPACES}/>"), &mode(strictness));
        assert!(loaded.fails(Code::Grammar, "rdf:li").message().ends_with("a node element"));
    }
}

/// Nothing is read twice or held back, so the work is that of the warnings, and they leave in
/// batches of the usual size.
#[test]
fn a_document_that_is_all_faults_takes_linear_work_and_flat_memory() {
    let faults = "<bad/>text<e:p n='1' rdf:resource='o'>x</e:p><e:p><e:A/><e:A/></e:p>";
    let measure = |count: usize| {
        let nested = "<e:p rdf:parseType='Resource'>".repeat(count / 10);
        let content = [nested, faults.repeat(count), "</e:p>".repeat(count / 10)].concat();
        let (mut warnings, mut terms, mut largest) = (0, 0, 0);
        for batch in Loader::start([buffer(properties(&content))], &mode(Lenient)).unwrap() {
            let batch = batch.unwrap();
            warnings += batch.warnings().len();
            terms += batch.terms().len();
            largest = batch.warnings().len().max(largest);
        }
        assert_eq!(warnings, 5 * count);
        assert!(terms < 3 * count && largest < 2_500, "{count}: {terms} terms, {largest} warnings");
    };
    measure(2_000);
    measure(16_000);
}
