//! RxML, written as XML.

use rdfbulk::{Code, Format, Repair};

use crate::support::graph::{E, RDF, RX, reification};
use crate::support::harness::Case;

pub fn document(body: &str) -> Case {
    let root =
        format!("<rx:rx xmlns:rx='{RX}' xmlns:e='{E}' xmlns:rdf='{RDF}' xmlns:bnode='bnode:'>");
    Case::new(Format::Rxml, format!("{root}\n{body}\n</rx:rx>"))
}

fn properties(body: &str) -> Case {
    document(&format!("<e:s>{body}</e:s>"))
}

#[test]
fn the_name_of_an_element_is_a_resource() {
    properties("<e:p> text </e:p><e:p/><e:p> <e:page.html/> </e:p><rx:a><e:C/></rx:a>").gives(
        r#"e:s e:p " text "
        e:s e:p ""
        e:s e:p e:page.html
        e:s rdf:type e:C"#,
    );
    document("<e:s/>").gives("");
}

#[test]
fn a_name_of_underscores_loses_one() {
    properties("<e:__><e:_/></e:__>").gives("e:s e:_ e:");
}

#[test]
fn resource_takes_any_iri_as_subject_predicate_or_object() {
    document(
        "<rx:resource id='1'><rx:resource rx:id='#2'><rx:resource id='urn:x:3'/></rx:resource></rx:resource>",
    )
    .gives("e:1 e:doc#2 <urn:x:3>");
}

#[test]
fn blank_nodes_are_named_by_bnode_or_have_no_id() {
    document(
        "<bnode:a><e:p><rx:resource id='bnode:a'/></e:p><e:q><rx:resource/></e:q></bnode:a>
         <rx:resource id=''><e:r><bnode:a/></e:r></rx:resource>
         <rx:resource id='bnode:not a name'><e:r><bnode:b/></e:r></rx:resource>",
    )
    .gives("_:a e:p _:a\n_:a e:q _:1\n_:2 e:r _:a\n_:3 e:r _:b");
}

#[test]
fn names_without_a_prefix_are_those_of_rxml() {
    let text = format!(
        "<rx xmlns:e='{E}'><prefixes><e> {E} </e></prefixes>
           <resource id='s'><a><e:C/></a><e:p><l>v</l></e:p></resource></rx>"
    );
    Case::new(Format::Rxml, text).gives("e:s rdf:type e:C\ne:s e:p \"v\"");
    properties("‸<name>v</name>").mends(Code::Grammar, "no such name", "e:s rx:name \"v\"");
}

#[test]
fn default_ns_gives_them_another_namespace() {
    for name in ["default-ns", "rx:default-ns"] {
        document(&format!("<rx:prefixes><{name}>{E}</{name}></rx:prefixes><s><a><l/></a></s>"))
            .gives("e:s e:a e:l");
    }
}

#[test]
fn breaches_in_prefixes_are_refused() {
    for (body, words) in [
        ("<e:s/>‸<rx:prefixes/>", "only be the first"),
        ("<rx:prefixes/>‸<rx:prefixes/>", "only be the first"),
        ("<rx:prefixes><x> ‸</x></rx:prefixes>", "no namespace"),
        ("<rx:prefixes><x>urn:a</x><x>urn:b‸</x></rx:prefixes>", "two namespaces"),
        ("<rx:prefixes>‸<e:x>urn:a</e:x></rx:prefixes>", "cannot declare a prefix"),
        ("<rx:prefixes><x>‸<e:y/></x></rx:prefixes>", "only text"),
        ("<rx:prefixes><e>urn:a</e></rx:prefixes>‸<e:s/>", "by xmlns, but in 'urn:a'"),
    ] {
        document(body).is_refused(words);
    }
    document("<rx:prefixes><x>urn:a</x></rx:prefixes>‸<x:s/>").fails(Code::Xml, "'x'");
}

#[test]
fn literal_elements_give_a_language_a_datatype_or_markup() {
    properties(
        "<e:p><rx:l xml:lang='en'> a </rx:l></e:p>
         <e:p><rx:l rdf:datatype='T'>1</rx:l></e:p><e:p><rx:l rdf:Datatype='T'>2</rx:l></e:p>
         <e:p><rx:xml>b<i>c</i></rx:xml></e:p>",
    )
    .gives(
        r#"e:s e:p " a "@en
        e:s e:p "1"^^e:T
        e:s e:p "2"^^e:T
        e:s e:p "b<i>c</i>"^^rdf:XMLLiteral"#,
    );
    let both = properties("<e:p>‸<rx:l rdf:datatype='T' xml:lang='en'>1</rx:l></e:p>");
    both.mends(Code::Grammar, "both a datatype and a language", "e:s e:p \"1\"^^e:T");
}

#[test]
fn several_values_are_a_list() {
    properties("<e:p><e:a/><rx:l>b</rx:l><rx:xml/></e:p>").gives(
        r#"e:s e:p _:1
        _:1 rdf:first e:a
        _:1 rdf:rest _:2
        _:2 rdf:first "b"
        _:2 rdf:rest _:3
        _:3 rdf:first ""^^rdf:XMLLiteral
        _:3 rdf:rest rdf:nil"#,
    );
}

#[test]
fn an_attribute_makes_a_list_of_one_and_may_name_it() {
    for (attribute, head) in [
        ("list=''", "_:l"),
        ("list='bnode:l'", "_:l"),
        ("rx:list='l'", "e:l"),
        ("listType='rdf:List'", "_:l"),
    ] {
        properties(&format!("<e:p {attribute}><e:a/></e:p>"))
            .gives(&format!("e:s e:p {head}\n{head} rdf:first e:a\n{head} rdf:rest rdf:nil"));
    }
}

#[test]
fn an_empty_list_is_nil() {
    properties("<e:p list=''/>").gives("e:s e:p rdf:nil");
    properties("<e:p list='l'>‸</e:p>").warns(Code::Ignored, "name is not used", "e:s e:p rdf:nil");
}

#[test]
fn a_list_type_makes_a_container() {
    for class in ["rdf:Seq", "rdf:Bag", "rdf:Alt"] {
        properties(&format!("<e:p list='c' listType='{class}'><e:a/><e:b/></e:p>"))
            .gives(&format!("e:s e:p e:c\ne:c rdf:type {class}\ne:c rdf:_1 e:a\ne:c rdf:_2 e:b"));
        properties(&format!("<e:p rx:listType='{class}'/>"))
            .gives(&format!("e:s e:p _:c\n_:c rdf:type {class}"));
    }
}

#[test]
fn a_statement_id_reifies_the_statement_and_not_its_list() {
    properties("<e:p stmtID='r'>v</e:p>")
        .gives(&(reification("e:r", "e:s e:p \"v\"") + "e:s e:p \"v\""));
    let list = "e:s e:p _:l\n_:l rdf:first e:a\n_:l rdf:rest rdf:nil";
    properties("<e:p rx:stmtID='bnode:r' list=''><e:a/></e:p>")
        .gives(&(reification("_:r", "e:s e:p _:l") + list));
}

#[test]
fn a_query_needs_a_store() {
    document("‸<rx:res-query select='/*'><e:p/></rx:res-query>").is_refused("needs a store");
}

#[test]
fn the_root_is_a_bare_rx_element() {
    Case::new(Format::Rxml, "‸<rx xmlns='urn:x'/>").fails(Code::WrongFormat, "the root of RxML");
    Case::new(Format::Rxml, "‸<rx id='a'/>").is_refused("'id' is not allowed");
}

#[test]
fn breaches_in_a_subject_are_refused() {
    for (body, words) in [
        ("‸<rx:l/>", "where a resource belongs"),
        ("‸<rx:a/>", "where a resource belongs"),
        ("‸<rx:rx/>", "not allowed here"),
        ("‸<rx:other/>", "no such name"),
        ("‸<e:s id='a'/>", "'id' is not allowed"),
        ("‸<rx:resource id='a' rx:id='a'/>", "another spelling"),
        ("<e:s>‸text</e:s>", "only elements"),
    ] {
        document(body).is_refused(words);
    }
}

#[test]
fn breaches_in_a_property_are_refused() {
    for (body, words) in [
        ("‸<rx:l/>", "where a property belongs"),
        ("‸<bnode:p/>", "cannot be a property"),
        ("‸<rx:resource/>", "cannot be a property"),
        ("‸<e:p rdf:resource='o'/>", "'rdf:resource' is not allowed"),
        ("‸<e:p xml:lang='en'/>", "'xml:lang' is not allowed"),
        ("‸<e:p listType='rdf:Set'/>", "listType must be"),
        ("<e:p list=''>‸text</e:p>", "only elements"),
        ("<e:p><e:o/>‸text</e:p>", "only elements"),
        ("<e:p>text‸<e:o/></e:p>", "follows text"),
        ("<e:p><e:o>‸<e:q/></e:o></e:p>", "must be empty"),
        ("<e:p>‸<e:o stmtID='r'/></e:p>", "'stmtID' is not allowed"),
        ("<e:p><rx:l>‸<e:b/></rx:l></e:p>", "only text"),
        ("<e:p>‸<rx:l rdf:datatype='bnode:T'/></e:p>", "cannot be a blank node"),
        ("<e:p>‸<rx:xml xml:lang='en'/></e:p>", "'xml:lang' is not allowed"),
    ] {
        properties(body).is_refused(words);
    }
}

#[test]
fn names_and_absolute_ids_keep_their_dot_segments() {
    document(&format!(
        "<x:s xmlns:x='{E}a/../'><x:p><rx:resource id='{E}./o'/></x:p><x:q><rx:resource id='a/../o'/></x:q></x:s>"
    ))
    .gives("e:a/../s e:a/../p e:./o\ne:a/../s e:a/../q e:o");
}

#[test]
fn a_fault_costs_the_smallest_thing_that_holds_it() {
    use Repair::{Reinterpreted, SkippedAttribute, SkippedElement, SkippedText};
    let (link, markup) = ("e:s e:p e:o", "e:s e:p \"a<b></b>\"^^rdf:XMLLiteral");
    for (body, words, repair, triples) in [
        ("‸<e:p size='1'><e:o/></e:p>", "'size'", SkippedAttribute, link),
        ("<e:p><e:o>‸x</e:o></e:p>", "'x'", SkippedText, link),
        ("<e:p>x‸<e:o/></e:p>", "'x'", SkippedText, link),
        ("<e:p>a‸<b/></e:p>", "rx:xml", Reinterpreted, markup),
        ("<e:p><rx:l>a‸<b/></rx:l></e:p>", "rx:xml", Reinterpreted, markup),
        ("<e:p><e:o>‸<e:q>v</e:q></e:o></e:p>", "must be empty", SkippedElement, link),
        ("<e:q>‸<rx:a/></e:q><e:p><e:o/></e:p>", "resource belongs", SkippedElement, link),
    ] {
        properties(body).is_repaired(words, repair, triples);
    }
}
