//! TreeTriples.

use rdfbulk::{Code, Format, Repair};

use crate::support::graph::{E, RDF, reification};
use crate::support::harness::Case;

pub const NAMESPACE: &str = "http://djpowell.net/schemas/treetriples/1/";

/// `'e:` in the body stands for the example namespace, since ids are absolute.
pub fn document(body: &str) -> Case {
    let body = body.replace("'e:", &format!("'{E}"));
    Case::new(Format::TreeTriples, format!("<rdf xmlns='{NAMESPACE}'>\n{body}\n</rdf>"))
}

fn objects(body: &str) -> Case {
    document(&format!("<s id='e:s'><p id='e:p'>{body}</p></s>"))
}

#[test]
fn subjects_hold_predicates_that_hold_objects() {
    document(
        "<s id='e:s'><p id='e:p'><o id='e:a'/><o id='_:b.1'/></p><p id='e:q'><o id='e:a'/></p></s>
         <s id='_:b.1'><p id='e:p'><o id='e:s'/></p></s>",
    )
    .gives("e:s e:p e:a\ne:s e:p _:b\ne:s e:q e:a\n_:b e:p e:s");
    document("").gives("");
}

#[test]
fn literals_have_a_language_or_a_datatype_or_markup() {
    objects(
        "<o> a </o><o/><o xml:lang='en-GB'>b</o><o datatype='e:T'>1</o>
         <o parse='xml'>c<s/><b xmlns=''/></o>",
    )
    .gives(&format!(
        r#"e:s e:p " a "
        e:s e:p ""
        e:s e:p "b"@en-gb
        e:s e:p "1"^^e:T
        e:s e:p "c<s xmlns=\"{NAMESPACE}\"></s><b></b>"^^rdf:XMLLiteral"#
    ));
}

#[test]
fn a_statement_id_reifies_an_asserted_statement() {
    let reified = reification("e:r", "e:s e:p e:o") + &reification("_:r", "e:s e:p \"v\"");
    objects("<o stmtId='e:r' id='e:o'/><o stmtId='_:r'>v</o>")
        .gives(&(reified + "e:s e:p e:o\ne:s e:p \"v\""));
}

#[test]
fn a_list_id_names_a_cell() {
    document(
        "<s id='e:s'><p id='e:p'><o id='_:head'/></p></s>
         <d parse='list'><o listId='_:head' id='e:a'/><o>b</o><o listId='e:last' parse='xml'/></d>",
    )
    .gives(
        r#"e:s e:p _:1
        _:1 rdf:first e:a
        _:1 rdf:rest _:2
        _:2 rdf:first "b"
        _:2 rdf:rest e:last
        e:last rdf:first ""^^rdf:XMLLiteral
        e:last rdf:rest rdf:nil"#,
    );
    document("<d parse='list'><o>a</o></d>").gives("_:1 rdf:first \"a\"\n_:1 rdf:rest rdf:nil");
    document("<d parse='list'/>").gives("");
}

#[test]
fn containers_number_their_members() {
    for (parse, typing) in [
        ("seq", "e:c rdf:type rdf:Seq"),
        ("bag", "e:c rdf:type rdf:Bag"),
        ("alt", "e:c rdf:type rdf:Alt"),
        ("container", ""),
    ] {
        document(&format!("<d parse='{parse}' id='e:c'><o id='e:a'/><o>b</o></d>"))
            .gives(&format!("{typing}\ne:c rdf:_1 e:a\ne:c rdf:_2 \"b\""));
    }
}

#[test]
fn unasserted_statements_are_only_reified() {
    let reified = reification("e:r", "e:s e:p e:o") + &reification("_:r", "e:s e:p \"v\"");
    document(
        "<d parse='statement'><s id='e:s'><p id='e:p'><o stmtId='e:r' id='e:o'/><o>v</o></p></s></d>
         <s id='e:s'><p id='e:p'><o>asserted</o></p></s>",
    )
    .gives(&(reified + "e:s e:p \"asserted\""));
}

#[test]
fn the_root_is_a_bare_rdf_element() {
    Case::new(Format::TreeTriples, "‸<rdf/>").fails(Code::WrongFormat, "the root of TreeTriples");
    let root = format!("‸<rdf xmlns='{NAMESPACE}' xml:lang='en'/>");
    Case::new(Format::TreeTriples, root).is_refused("'xml:lang' is not allowed");
}

#[test]
fn breaches_of_the_tree_are_refused() {
    let (p, s) = ("<p id='e:p'><o/></p>", "<s id='e:s'><p id='e:p'><o/></p></s>");
    for (body, words) in [
        (&*format!("{s}‸{s}"), "second s element"),
        (&format!("<s id='e:s'>{p}‸{p}</s>"), "second p element"),
        ("<s id='e:s'>‸</s>", "at least one p"),
        ("<s id='e:s'><p id='e:p'>‸</p></s>", "at least one o"),
        ("‸<s/>", "needs an id"),
        ("<s id='e:s'>‸<p/></s>", "needs an id"),
        ("<s id='e:s'>‸<p id='_:p'/></s>", "is a blank node"),
        ("‸<s id='e:s' xml:lang='en'/>", "'xml:lang' is not allowed"),
        ("‸<p id='e:p'/>", "where s or d belongs"),
        ("<s id='e:s'>‸<o/></s>", "where p belongs"),
        ("<s id='e:s'><p id='e:p'>‸<s/></p></s>", "where o belongs"),
        ("<s id='e:s'><p id='e:p'>‸text</p></s>", "only elements"),
        ("‸<s xmlns='' id='e:s'/>", "not in the TreeTriples namespace"),
    ] {
        document(body).is_refused(words);
    }
}

#[test]
fn breaches_in_an_object_are_refused() {
    for (body, words) in [
        ("‸<o id='relative'/>", "not an absolute IRI"),
        ("‸<o id=''/>", "not an absolute IRI"),
        ("‸<o id='e:o '/>", "white space around it"),
        ("<o id='e:o'>‸text</o>", "must be empty"),
        ("<o>‸<o/></o>", "only text"),
        ("‸<o datatype='_:T'/>", "is a blank node"),
        ("‸<o datatype='e:T' xml:lang='en'/>", "has both"),
        ("‸<o id='e:o' parse='xml'/>", "has both"),
        ("‸<o parse='list'/>", "must be xml"),
        (&format!("‸<o datatype='{RDF}XMLLiteral'/>"), "not a datatype"),
        ("‸<o listId='_:l'/>", "'listId' is not allowed"),
    ] {
        objects(body).is_refused(words);
    }
}

#[test]
fn a_blank_label_is_an_ascii_name() {
    for label in ["_:", "_:1", "_:é", "_:a:b"] {
        let case = objects(&format!("‸<o id='{label}'/>"));
        case.fails(Code::InvalidId, "XML name in ASCII");
        case.lenient().warns(Code::InvalidId, "XML name in ASCII", "e:s e:p _:o");
    }
}

#[test]
fn breaches_in_a_declaration_are_refused() {
    let s = "<s id='e:s'><p id='e:p'><o/></p></s>";
    for (body, words) in [
        ("‸<d/>", "needs a parse of"),
        ("‸<d parse='set' id='e:c'/>", "needs a parse of"),
        ("‸<d parse='seq'/>", "needs an id"),
        ("‸<d parse='list' id='e:l'/>", "only if it is a container"),
        ("‸<d parse='statement' id='e:l'/>", "only if it is a container"),
        ("<d parse='bag' id='e:c'>‸</d>", "at least one o"),
        ("<d parse='bag' id='e:c'>‸<o stmtId='e:r'/></d>", "'stmtId' is not allowed"),
        ("<d parse='bag' id='e:c'>‸<o listId='e:r'/></d>", "'listId' is not allowed"),
        ("<d parse='list'>‸<o stmtId='e:r'/></d>", "'stmtId' is not allowed"),
        ("<d parse='list'>‸<s id='e:s'/></d>", "where o belongs"),
        ("<d parse='statement'>‸</d>", "at least one s"),
        ("<d parse='statement'>‸<o/></d>", "where s belongs"),
        (&format!("<d parse='statement'>{s}‸{s}</d>"), "second s element"),
        (&format!("<d parse='statement'>{s}</d>‸<d parse='statement'/>"), "only one d"),
    ] {
        document(body).is_refused(words);
    }
}

#[test]
fn ids_keep_their_dot_segments() {
    document("<s id='e:a/../s'><p id='e:./p'><o id='e:o/..'/><o datatype='e:./T'/></p></s>")
        .gives("e:a/../s e:./p e:o/..\ne:a/../s e:./p \"\"^^e:./T");
}

#[test]
fn a_fault_costs_the_smallest_thing_that_holds_it() {
    use Repair::{Reinterpreted, SkippedAttribute, SkippedElement, SkippedText};
    let link = "e:s e:p e:o";
    let markup = format!(r#"e:s e:p "a<b xmlns=\"{NAMESPACE}\"></b>"^^rdf:XMLLiteral"#);
    for (body, words, repair, triples) in [
        ("‸<o id='e:o' size='1'/>", "'size'", SkippedAttribute, link),
        ("‸<o id='e:o' datatype='e:T'/>", "has both", SkippedAttribute, link),
        ("‸<o datatype='_:T'>v</o>", "blank node", SkippedAttribute, "e:s e:p \"v\""),
        ("‸<o id='o'/>", "not an absolute IRI", Reinterpreted, link),
        ("‸<o id='e:o '/>", "white space", Reinterpreted, link),
        ("<o id='e:o'>‸x</o>", "'x' stands beside id", SkippedText, link),
        ("<o>a‸<b/></o>", "parse=\"xml\"", Reinterpreted, &markup),
        ("‸<s id='e:t'><p/></s><o id='e:o'/>", "where o belongs", SkippedElement, link),
        (
            "<o id='e:o'/></p>‸<p id='e:p'><o/>",
            "second p",
            Reinterpreted,
            "e:s e:p e:o\ne:s e:p \"\"",
        ),
        ("<o id='e:o'/></p><p id='e:q'>‸", "at least one o", Reinterpreted, link),
    ] {
        objects(body).is_repaired(words, repair, triples);
    }
}
