//! RDF 1999, but for `aboutEach` and `aboutEachPrefix`.

use rdfbulk::{Code, Format, Repair};

use crate::support::graph::{E, RDF, reification};
use crate::support::harness::Case;

pub fn document(body: &str) -> Case {
    let later = "http://www.w3.org/TR/REC-rdf-syntax-2#";
    let root = format!("<rdf:RDF xmlns:rdf='{RDF}' xmlns:e='{E}' xmlns:later='{later}'>");
    Case::new(Format::Rdf1999, format!("{root}\n{body}\n</rdf:RDF>"))
}

fn properties(body: &str) -> Case {
    document(&format!("<rdf:Description about='s'>{body}</rdf:Description>"))
}

#[test]
fn attributes_of_the_syntax_need_no_prefix() {
    let body = "<rdf:Description @about='s' @type='C'><e:p @resource='o'/></rdf:Description>
        <e:D @ID='d'><e:p @parseType='Resource'><e:q>v</e:q></e:p></e:D>";
    for prefix in ["", "rdf:"] {
        document(&body.replace('@', prefix)).gives(
            r#"e:s rdf:type e:C
            e:s e:p e:o
            e:doc#d rdf:type e:D
            e:doc#d e:p _:a
            _:a e:q "v""#,
        );
    }
}

#[test]
fn another_attribute_without_a_prefix_is_in_the_namespace_of_its_element() {
    document("<e:C about='s' size='3'/><rdf:Description about='t' value='v' _1='m'/>").gives(
        r#"e:s rdf:type e:C
        e:s e:size "3"
        e:t rdf:value "v"
        e:t rdf:_1 "m""#,
    );
    document("‸<rdf:Description size='3'/>").is_refused("'size' has no namespace");
}

#[test]
fn the_root_may_be_a_description() {
    let text =
        format!("<Description xmlns='{RDF}' about='s' bagID='b'><value>v</value></Description>");
    let bag = "e:s rdf:value \"v\"\ne:doc#b rdf:type rdf:Bag\ne:doc#b rdf:_1 _:r";
    Case::new(Format::Rdf1999, text).gives(&(reification("_:r", "e:s rdf:value \"v\"") + bag));
    Case::new(Format::Rdf1999, "‸<rss/>").fails(Code::WrongFormat, "RSS 2.0");
}

#[test]
fn values_are_text_descriptions_or_markup() {
    properties(
        "<e:text> a &amp; b </e:text><e:empty/>
        <e:node> <e:C about='o' e:q='v'/> </e:node>
        <e:markup parseType='Literal'>a<e:b z='1' y='2'/><!--c--></e:markup>",
    )
    .gives(
        r#"e:s e:text " a & b "
        e:s e:empty ""
        e:s e:node e:o
        e:o rdf:type e:C
        e:o e:q "v"
        e:s e:markup "a<e:b xmlns:e=\"http://example.org/\" y=\"2\" z=\"1\"></e:b><!--c-->"^^rdf:XMLLiteral"#,
    );
}

#[test]
fn another_parse_type_is_literal() {
    let triples = r#"e:s e:p "<a></a>"^^rdf:XMLLiteral"#;
    properties("‸<e:p parseType='Collection'><a/></e:p>").warns(
        Code::Ignored,
        "'Literal'",
        triples,
    );
}

#[test]
fn language_and_base_are_inherited() {
    document(
        "<rdf:Description about='s' xml:lang='EN' xml:base='dir/' e:a='1'>
           <e:b>2</e:b><e:c xml:lang=''>3</e:c><e:d><rdf:Description ID='o' e:a='4'/></e:d>
         </rdf:Description>",
    )
    .gives(
        r#"e:dir/s e:a "1"@en
        e:dir/s e:b "2"@en
        e:dir/s e:c "3"
        e:dir/s e:d e:dir/#o
        e:dir/#o e:a "4"@en"#,
    );
}

#[test]
fn node_ids_and_datatypes_are_read_although_they_are_younger() {
    document("<rdf:Description rdf:nodeID='n'><e:p rdf:nodeID='n'/><e:p rdf:datatype='T'>1</e:p></rdf:Description>")
        .gives("_:n e:p _:n\n_:n e:p \"1\"^^e:T");
}

#[test]
fn each_container_numbers_its_own_members() {
    document(
        "<rdf:Seq ID='q'><rdf:li resource='a'/>
           <rdf:li><rdf:Bag><rdf:li>x</rdf:li></rdf:Bag></rdf:li>
           <rdf:li parseType='Literal'>y</rdf:li><rdf:li parseType='Resource'/></rdf:Seq>
         <rdf:Alt rdf:_1='z'/>",
    )
    .gives(
        r#"e:doc#q rdf:type rdf:Seq
        e:doc#q rdf:_1 e:a
        e:doc#q rdf:_2 _:bag
        _:bag rdf:type rdf:Bag
        _:bag rdf:_1 "x"
        e:doc#q rdf:_3 "y"^^rdf:XMLLiteral
        e:doc#q rdf:_4 _:empty
        _:alt rdf:type rdf:Alt
        _:alt rdf:_1 "z""#,
    );
}

#[test]
fn an_alt_needs_a_member_unless_it_is_described_elsewhere() {
    document("<rdf:Alt ID='a'><e:p/>‸</rdf:Alt>").is_refused("at least one member");
    document("<rdf:Alt about='a'/>").gives("e:a rdf:type rdf:Alt");
}

#[test]
fn an_id_on_a_property_names_the_statement() {
    for (rest, object) in [
        (">v</e:p>", "\"v\""),
        ("/>", "\"\""),
        ("><rdf:Description about='o'/></e:p>", "e:o"),
        (" parseType='Resource'/>", "_:o"),
    ] {
        let triple = format!("e:s e:p {object}");
        properties(&format!("<e:p ID='r'{rest}"))
            .gives(&(reification("e:doc#r", &triple) + &triple));
    }
}

#[test]
fn an_id_beside_property_attributes_names_the_object() {
    properties("<e:p ID='o' e:q='v'/>").gives("e:s e:p e:doc#o\ne:doc#o e:q \"v\"");
    properties("<e:p e:q='v'/>").gives("e:s e:p _:o\n_:o e:q \"v\"");
    properties("<e:p resource='o' e:q='v'/>").gives("e:s e:p e:o\ne:o e:q \"v\"");
}

#[test]
fn an_id_beside_a_resource_names_the_statement() {
    let triples = reification("e:doc#r", "e:s e:p e:o") + "e:s e:p e:o";
    properties("‸<e:p ID='r' resource='o'/>").mends(Code::Grammar, "an ID beside", &triples);
}

#[test]
fn a_bag_id_gathers_the_statements_of_its_own_description() {
    let reified = [
        ("_:1", "e:s rdf:type e:C"),
        ("_:2", "e:s e:a \"v\""),
        ("e:doc#r", "e:s e:b \"w\""),
        ("_:4", "e:s e:c e:o"),
    ];
    let mut triples = "e:doc#b rdf:type rdf:Bag\ne:o e:inner \"x\"".to_owned();
    for (number, (id, triple)) in (1..).zip(reified) {
        triples += &format!("{}{triple}\ne:doc#b rdf:_{number} {id}", reification(id, triple));
    }
    document(
        "<e:C about='s' bagID='b' e:a='v'><e:b ID='r'>w</e:b>
           <e:c><rdf:Description about='o' e:inner='x'/></e:c></e:C>",
    )
    .gives(&triples);
    document("<rdf:Description bagID='b'/>").gives("e:doc#b rdf:type rdf:Bag");
}

#[test]
fn a_bag_id_on_a_property_gathers_its_property_attributes() {
    let triples = "e:s e:p e:o\ne:o e:q \"v\"\ne:doc#b rdf:type rdf:Bag\ne:doc#b rdf:_1 _:r";
    properties("<e:p resource='o' bagID='b' e:q='v'/>")
        .gives(&(reification("_:r", "e:o e:q \"v\"") + triples));
}

#[test]
fn ids_and_bag_ids_are_names_that_are_used_once() {
    for body in ["<e:C ID='a'/>‸<e:C bagID='a'/>", "<e:C bagID='a'/>‸<e:C bagID='a'/>"] {
        document(body).fails(Code::RepeatedId, "'a' is used twice");
    }
    document("‸<e:C bagID='1'/>").fails(Code::InvalidId, "'1'");
}

#[test]
fn an_element_with_a_name_from_a_later_version_is_skipped() {
    for skipped in [
        "‸<later:p><e:C about='o'/></later:p>",
        "‸<e:p later:x='1'>v</e:p>",
        "<e:p> ‸<later:C about='o'/> </e:p>",
        "‸<rdf:li later:x='1'/>",
    ] {
        let case = properties(&format!("{skipped}<rdf:li>kept</rdf:li>")).strict();
        case.warns(Code::Ignored, "unknown name", "e:s rdf:_1 \"kept\"");
    }
    document("‸<later:C><e:p/></later:C>").warns(Code::Ignored, "'later:C' is skipped", "");
    properties("<e:p parseType='Literal'><later:a/></e:p>").gives(
        r#"e:s e:p "<later:a xmlns:later=\"http://www.w3.org/TR/REC-rdf-syntax-2#\"></later:a>"^^rdf:XMLLiteral"#,
    );
}

#[test]
fn breaches_in_a_description_are_refused() {
    for (body, words) in [
        ("‸<e:C about='a' ID='b'/>", "both about and ID"),
        ("‸<e:C about='a' aboutEach='b'/>", "both about and aboutEach"),
        ("‸<e:C about='a' rdf:about='a'/>", "another spelling"),
        ("‸<e:C resource='a'/>", "'resource' is not allowed"),
        ("‸<e:C parseType='Literal'/>", "'parseType' is not allowed"),
        ("‸<e:C rdf:li='a'/>", "'rdf:li' is not allowed"),
        ("‸<e:C rdf:annotation='a'/>", "'rdf:annotation' is not allowed"),
        ("‸<C/>", "has no namespace"),
        ("‸<rdf:li/>", "cannot be a description"),
        ("‸<rdf:RDF/>", "cannot be a description"),
        ("<e:C>‸text</e:C>", "only elements"),
        ("<e:C/>‸text", "only elements"),
    ] {
        document(body).is_refused(words);
    }
}

#[test]
fn breaches_in_a_property_are_refused() {
    for (body, words) in [
        ("‸<p/>", "has no namespace"),
        ("‸<rdf:Description/>", "cannot be a property"),
        ("‸<rdf:bagID/>", "cannot be a property"),
        ("‸<e:p about='a'/>", "'about' is not allowed"),
        ("‸<e:p resource='a' aboutEach='a'/>", "'aboutEach' is not allowed"),
        ("‸<e:p parseType='Resource' bagID='b'/>", "'bagID' is not allowed"),
        ("‸<e:p parseType='Literal' e:q='v'/>", "'e:q' is not allowed"),
        ("‸<e:p resource='a' rdf:nodeID='a'/>", "both resource and nodeID"),
        ("<e:p resource='a'>‸text</e:p>", "must be empty"),
        ("<e:p e:q='v'>‸<e:C/></e:p>", "must be empty"),
        ("<e:p>text‸<e:C/></e:p>", "follows text"),
        ("<e:p><e:C/>‸text</e:p>", "only elements"),
        ("<e:p><e:C/>‸<e:C/></e:p>", "second value"),
        ("<e:p rdf:datatype='T'>‸<e:C/></e:p>", "only text"),
    ] {
        properties(body).is_refused(words);
    }
}

#[test]
fn a_fault_in_a_property_costs_the_smallest_thing_that_holds_it() {
    use Repair::{Reinterpreted, SkippedAttribute, SkippedElement, SkippedText};
    let (link, text) = ("e:s e:p e:o", "e:s e:p \"a & b\"");
    let node = "<rdf:Description about='o'/>";
    for (body, words, repair, triples) in [
        ("‸<e:p resource='o' about='a'/>", "'about'", SkippedAttribute, link),
        ("‸<e:p resource='o' rdf:datatype='T'/>", "'rdf:datatype'", SkippedAttribute, link),
        ("‸<e:p resource='o' rdf:nodeID='n'/>", "both", SkippedAttribute, link),
        ("‸<rdf:li size='1'>v</rdf:li>", "'size'", SkippedAttribute, "e:s rdf:_1 \"v\""),
        ("‸<e:p e:q='v' rdf:datatype='T'>1</e:p>", "'e:q'", SkippedAttribute, "e:s e:p \"1\"^^e:T"),
        ("<e:p resource='o'>‸a<!---->b</e:p>", "'a' stands beside rdf:resource", SkippedText, link),
        ("<e:p e:q='v'>‸a &amp; b</e:p>", "attribute 'e:q'", SkippedAttribute, text),
        ("‸x<e:p resource='o'/>", "'x'", SkippedText, link),
        (&format!("<e:p>x‸{node}</e:p>"), "'x'", SkippedText, link),
        (&format!("<e:p>{node}‸x</e:p>"), "'x'", SkippedText, link),
        (
            &format!("<e:p>{node}‸<e:C about='t'/></e:p>"),
            "second value",
            Reinterpreted,
            "e:s e:p e:o\ne:s e:p e:t\ne:t rdf:type e:C",
        ),
        (
            "<e:p>a &amp; ‸<b>c</b><br/>d</e:p>",
            "parseType=\"Literal\"",
            Reinterpreted,
            "e:s e:p \"a &amp; <b>c</b><br></br>d\"^^rdf:XMLLiteral",
        ),
        ("‸<rdf:resource resource='o'/>", "property", Reinterpreted, "e:s rdf:resource e:o"),
        ("<e:p>‸<rdf:li/></e:p><e:p resource='o'/>", "description", SkippedElement, link),
        ("<e:p resource='o'>‸<e:C><e:q/></e:C></e:p>", "empty", SkippedElement, link),
    ] {
        properties(body).is_repaired(words, repair, triples);
    }
}

#[test]
fn a_lenient_load_reads_a_daml_collection() {
    let case = properties(
        "‸<e:p parseType='daml:collection'><e:C about='a'/><rdf:Description about='b'/></e:p>",
    );
    assert!(case.load().warnings[0].message().contains("--lenient"));
    case.lenient().warns(
        Code::Grammar,
        "daml:collection",
        "e:s e:p _:1\n_:1 rdf:first e:a\n_:1 rdf:rest _:2\n_:2 rdf:first e:b\n_:2 rdf:rest rdf:nil
         e:a rdf:type e:C",
    );
    let empty = properties("‸<e:p parseType='daml:collection'/>").lenient();
    empty.warns(Code::Grammar, "daml:collection", "e:s e:p rdf:nil");
}

#[test]
fn harmless_breaches_are_mended() {
    properties("<e:p resource='o'>‸ </e:p>").mends(Code::Grammar, "white space", "e:s e:p e:o");
    let root = format!("‸<RDF xmlns='{RDF}' about='a'/>");
    Case::new(Format::Rdf1999, root).mends(Code::Grammar, "'about' is not allowed", "");
}

#[test]
fn without_the_format_withdrawn_terms_are_errors_that_name_it() {
    for name in ["bagID", "aboutEach", "aboutEachPrefix", "rdf:bagID", "rdf:aboutEach"] {
        for format in [Format::Auto, Format::RdfXml] {
            let case = document(&format!("‸<e:C {name}='a'/>"));
            case.with(|options| options.format = format).is_refused("--format rdf1999");
        }
    }
}

#[test]
fn it_can_be_embedded() {
    let rdf = document("<e:C ID='c' e:p='v' bagID='b'/>").with(|it| it.embedded = true);
    let host = format!("<page xml:lang='en'><head>{}</head>text</page>", rdf.text());
    let outcome = Case::new(Format::Rdf1999, host).with(|it| it.embedded = true).load();
    assert_eq!((outcome.triples.len(), outcome.errors.len()), (13, 0));
    assert!(outcome.triples.contains(&["e:doc#c", "e:p", "\"v\"@en"].map(str::to_owned)));
}
