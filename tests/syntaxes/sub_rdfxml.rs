//! Sub-RDF/XML.

use rdfbulk::{Code, Format, Repair};

use crate::support::graph::{E, RDF};
use crate::support::harness::Case;

pub fn document(body: &str) -> Case {
    let text = format!("<rdf:RDF xmlns:rdf='{RDF}' xmlns:e='{E}'>\n{body}\n</rdf:RDF>");
    Case::new(Format::SubRdfXml, text)
}

fn properties(body: &str) -> Case {
    document(&format!("<rdf:Description rdf:about='{E}s'>{body}</rdf:Description>"))
}

#[test]
fn about_on_a_property_is_the_object() {
    properties("<e:p rdf:about='urn:o'/><rdf:type rdf:about='C'/><rdf:_1 rdf:about='#m'/>")
        .gives("e:s e:p <urn:o>\ne:s rdf:type e:C\ne:s rdf:_1 e:doc#m");
}

#[test]
fn both_spellings_of_a_node_id_name_the_same_node() {
    document(
        "<rdf:Description rdf:nodeId='a'><e:p rdf:nodeID='b'/></rdf:Description>
         <rdf:Description rdf:nodeID='b'><e:q rdf:nodeId='a'/></rdf:Description>",
    )
    .gives("_:a e:p _:b\n_:b e:q _:a");
}

#[test]
fn literals_have_a_language_or_a_type_or_markup() {
    properties(
        "<e:p> a&lt;<![CDATA[b]]> </e:p><e:p/><e:p xml:lang='de-CH'>c</e:p>
         <e:p rdf:type='http://example.org/T'>1</e:p>
         <e:p rdf:parseType='XMLLiteral'> x <e:em rdf:nodeId='n'/></e:p>",
    )
    .gives(&format!(
        r#"e:s e:p " a<b "
        e:s e:p ""
        e:s e:p "c"@de-ch
        e:s e:p "1"^^e:T
        e:s e:p " x <e:em xmlns:e=\"{E}\" xmlns:rdf=\"{RDF}\" rdf:nodeId=\"n\"></e:em>"^^rdf:XMLLiteral"#
    ));
}

#[test]
fn the_root_is_a_bare_rdf_element() {
    document("").gives("");
    let root = |rest| Case::new(Format::SubRdfXml, format!("‸<rdf:{rest} xmlns:rdf='{RDF}'/>"));
    root("Description").fails(Code::WrongFormat, "the root of Sub-RDF/XML");
    root("RDF xml:base='a'").is_refused("'xml:base' is not allowed");
    root("RDF xml:lang='en'").lenient().warns(Code::Grammar, "'xml:lang' is not allowed", "");
}

#[test]
fn a_subject_has_one_description_however_it_is_spelled() {
    for (first, second) in
        [("about='s'", "about='http://example.org/s'"), ("nodeId='n'", "nodeID='n'")]
    {
        let description = |name| format!("<rdf:Description rdf:{name}><e:p/></rdf:Description>");
        document(&format!("{}‸{}", description(first), description(second)))
            .is_refused("second rdf:Description");
    }
}

#[test]
fn a_description_without_a_property_is_passed_over() {
    properties("‸").mends(Code::Grammar, "has no property", "");
}

#[test]
fn descriptions_outside_the_subset_are_refused() {
    for (body, words) in [
        ("‸<e:C rdf:about='s'/>", "holds only rdf:Description"),
        ("‸<rdf:Description/>", "needs rdf:about or"),
        ("‸<rdf:Description rdf:about='s' rdf:nodeId='n'/>", "has both"),
        ("‸<rdf:Description rdf:nodeID='n' rdf:nodeId='n'/>", "another spelling"),
        ("‸<rdf:Description about='s'/>", "'about' is not allowed"),
        ("‸<rdf:Description rdf:ID='s'/>", "'rdf:ID' is not allowed"),
        ("‸<rdf:Description rdf:about='s' e:p='v'/>", "'e:p' is not allowed"),
        ("‸<rdf:Description rdf:about='s' xml:lang='en'/>", "'xml:lang' is not allowed"),
        ("<rdf:Description rdf:about='s'>‸text</rdf:Description>", "only elements"),
    ] {
        document(body).is_refused(words);
    }
    document("‸<rdf:Description rdf:nodeId='a b'/>").fails(Code::InvalidId, "'a b'");
}

#[test]
fn properties_outside_the_subset_are_refused() {
    for (body, words) in [
        ("<e:p>‸<rdf:Description rdf:about='o'/></e:p>", "only text"),
        ("<e:p rdf:about='o'>‸text</e:p>", "must be empty"),
        ("<e:p rdf:nodeId='o'>‸<e:q/></e:p>", "must be empty"),
        ("‸<e:p rdf:resource='o'/>", "'rdf:resource' is not allowed"),
        ("‸<e:p rdf:datatype='T'/>", "'rdf:datatype' is not allowed"),
        ("‸<e:p rdf:ID='r'/>", "'rdf:ID' is not allowed"),
        ("‸<e:p e:q='v'/>", "'e:q' is not allowed"),
        ("‸<e:p rdf:about='o' rdf:nodeId='o'/>", "has both"),
        ("‸<e:p rdf:type='T' xml:lang='en'/>", "has both"),
        ("‸<e:p rdf:parseType='Literal'/>", "must be XMLLiteral"),
        (&format!("‸<e:p rdf:type='{RDF}XMLLiteral'/>"), "not rdf:type"),
        ("‸<rdf:li/>", "cannot be a property"),
        ("‸<p/>", "has no namespace"),
    ] {
        properties(body).is_refused(words);
    }
}

#[test]
fn a_fault_costs_the_smallest_thing_that_holds_it() {
    use Repair::{Reinterpreted, SkippedAttribute, SkippedElement, SkippedText};
    let link = "e:s e:p e:o";
    for (body, words, repair, triples) in [
        ("‸<e:p rdf:about='o' size='1'/>", "'size'", SkippedAttribute, link),
        ("‸<e:p rdf:about='o' xml:lang='en'/>", "has both", SkippedAttribute, link),
        ("‸<e:p rdf:resource='o'/>", "has rdf:about for it", Reinterpreted, link),
        ("‸<e:p rdf:datatype='T'>1</e:p>", "has rdf:type", Reinterpreted, "e:s e:p \"1\"^^e:T"),
        ("<e:p rdf:about='o'>‸x</e:p>", "'x' stands beside rdf:about", SkippedText, link),
        ("<e:p>a‸<b/></e:p>", "XMLLiteral", Reinterpreted, "e:s e:p \"a<b></b>\"^^rdf:XMLLiteral"),
        ("<e:p>‸<e:C/></e:p><e:p rdf:about='o'/>", "only text", SkippedElement, link),
        (
            "<e:p rdf:about='o'/></rdf:Description>‸<rdf:Description rdf:about='s'><e:q/>",
            "second rdf:Description",
            Reinterpreted,
            "e:s e:p e:o\ne:s e:q \"\"",
        ),
    ] {
        properties(body).is_repaired(words, repair, triples);
    }
}
