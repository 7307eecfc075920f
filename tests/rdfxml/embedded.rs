//! RDF inside other XML.

use rdfbulk::{Code, Loader, Options, Strictness};

use crate::harness::{NAMESPACES, RDF, buffer, mode, options, rdf, read, read_with, records};

fn embedded() -> Options {
    options(|options| options.embedded = true)
}

#[test]
fn each_root_inherits_base_language_and_namespaces_from_its_place() {
    let root = "<rdf:RDF><rdf:Description rdf:about='s' e:p='x'/></rdf:RDF>";
    let text = format!(
        "<host {NAMESPACES} xml:base='a/' xml:lang='en'>text<e:A about='no triple'/>
            <part xml:base='b/' xml:lang='de' xmlns:e='f:'>{root}</part>{root}</host>"
    );
    read_with(&text, &embedded()).gives("e:a/b/s <f:p> \"x\"@de\ne:a/s e:p \"x\"@en");
    read(&text).holds("").fails(Code::WrongFormat, "--embedded");
}

#[test]
fn each_root_has_its_own_blank_nodes_and_ids() {
    let twice = |element: &str| format!("<host>{0}\n{0}</host>", rdf(element));
    read_with(twice("<e:A rdf:nodeID='n' e:p=''/>"), &embedded())
        .gives("_:1 rdf:type e:A\n_:1 e:p \"\"\n_:2 rdf:type e:A\n_:2 e:p \"\"");
    read_with(twice("<e:A rdf:ID='a'/>"), &embedded()).counts(2);
    let second = format!("<host>{}{}</host>", rdf(""), rdf(&"<e:A rdf:ID='a'/>".repeat(2)));
    read_with(second, &embedded()).fails(Code::RepeatedId, "'a'");

    let long = read_with(twice(&"<e:A rdf:nodeID='n'/>".repeat(200)), &embedded()).short_lines();
    assert_eq!(long, [["_:1 rdf:type e:A"; 200], ["_:2 rdf:type e:A"; 200]].concat());
}

#[test]
fn roots_from_one_entity_are_apart_too() {
    let doctype = format!("<!DOCTYPE host [<!ENTITY r '{}'>]>", rdf("<e:A rdf:nodeID=\"n\"/>"));
    let doctype = doctype.replace("]>", "<!ENTITY two '&r;&r;'>]>");
    read_with(doctype + "<host>&two;</host>", &embedded())
        .gives("_:1 rdf:type e:A\n_:2 rdf:type e:A");
}

#[test]
fn the_first_root_keeps_the_labels_of_a_document_without_a_host() {
    let root = rdf("<e:A rdf:nodeID='n'/>");
    let hosted = read_with(format!("<host>{root}{root}</host>"), &embedded());
    assert_eq!(hosted.lines().next(), read(root).lines().next());
}

#[test]
fn bare_node_elements_need_the_option_and_share_names_with_their_siblings() {
    let nodes = "<rdf:Description rdf:about='a'><e:p rdf:nodeID='n'/></rdf:Description>
        <other><e:B ID='b'/></other><e:A rdf:nodeID='n'/>";
    let text = format!("<svg {NAMESPACES}><g>{nodes}</g><g xml:base='x/'>{nodes}</g></svg>");
    read_with(&text, &embedded())
        .gives("e:a e:p _:1\n_:1 rdf:type e:A\ne:x/a e:p _:2\n_:2 rdf:type e:A");
    assert_eq!(read(&text).holds("").warnings[0].code(), Code::NoRdf);
    read_with(format!("<e:A {NAMESPACES} rdf:about='a'/>"), &embedded()).gives("e:a rdf:type e:A");
}

#[test]
fn the_formats_that_carry_rdf_need_no_option() {
    for (name, namespace) in [
        ("xmpmeta", "adobe:ns:meta/"),
        ("svg", "http://www.w3.org/2000/svg"),
        ("html", "http://www.w3.org/1999/xhtml"),
        ("OAI-PMH", "http://www.openarchives.org/OAI/2.0/"),
        ("searchRetrieveResponse", "http://www.loc.gov/zing/srw/"),
        ("searchRetrieveResponse", "http://docs.oasis-open.org/ns/search-ws/sruResponse"),
        ("mets", "http://www.loc.gov/METS/"),
        ("sbml", "http://www.sbml.org/sbml/level3/version2/core"),
        ("model", "http://www.cellml.org/cellml/1.1#"),
    ] {
        read(format!("<{name} xmlns='{namespace}'><a>{}</a></{name}>", rdf("<e:A/>")))
            .gives("_:1 rdf:type e:A");
    }
}

#[test]
fn other_xml_that_holds_rdf_is_an_error_that_names_the_option() {
    let root = rdf("<e:A/>");
    for text in [
        format!("<feed xmlns='http://www.w3.org/2005/Atom'>{root}</feed>"),
        format!("<rss>{root}</rss>"),
        format!("<shelf xmlns='urn:shelf#'>{root}</shelf>"),
        format!("<shelf xmlns='urn:shelf#' row='4'><box>{root}</box></shelf>"),
        format!("<shelf xmlns='urn:shelf#'><box xmlns=''>{root}</box></shelf>"),
        format!("<shelf xmlns='urn:shelf#'><box>text<a>{root}</a></box></shelf>"),
    ] {
        for &strictness in Strictness::ALL {
            let error = read_with(&text, &mode(strictness)).error.unwrap();
            assert!(error.message().contains("--embedded"), "{error}");
        }
        read_with(&text, &embedded()).gives("_:1 rdf:type e:A");
    }
}

#[test]
fn a_document_tells_the_prefixes_in_scope_on_its_roots() {
    let prefixes = |text: String| {
        let batches = Loader::start([buffer(text)], &embedded()).unwrap();
        let batch = batches.last().unwrap().unwrap();
        let prefixes = batch.spans().last().unwrap().prefixes().iter();
        prefixes.map(|it| format!("{}={}", it.name(), it.iri())).collect::<Vec<_>>().join(" ")
    };
    let xml = "xmlns:xml='http://www.w3.org/XML/1998/namespace'";
    let root = |declarations| format!("<r:RDF {declarations}><r:Bag xmlns:no='u:'/></r:RDF>");
    let host =
        |roots: String| format!("<h xmlns='h:' xmlns:r='{RDF}' xmlns:a='1:' {xml}>{roots}</h>");
    assert_eq!(prefixes(host(root("xmlns:b='2:'"))), format!("=h: r={RDF} a=1: b=2:"));
    assert_eq!(prefixes(host(root("xmlns='' xmlns:a='2:'"))), format!("r={RDF} a=2:"));
    let two = root("") + &root("xmlns:a='2:' xmlns:c='3:'");
    assert_eq!(prefixes(host(two)), format!("=h: r={RDF} a=1: c=3:"));
}

#[test]
fn a_host_without_rdf_is_a_warning() {
    let text = format!("<host><!--{}-->\n</host>", rdf("<e:A/>"));
    read_with(text, &embedded()).holds("").warns(&["3:1 no-rdf"]);
}

#[test]
fn a_host_must_be_well_formed_but_only_what_is_inherited_must_be_valid() {
    let root = rdf("<e:A/>");
    read_with(format!("<host><a xml:lang='?' xml:base='a b'/>{root}</host>"), &embedded())
        .counts(1);
    read_with(format!("<host>{root}<a></host>"), &embedded()).fails(Code::Xml, "does not match");
    read_with(format!("<host>{root}"), &embedded()).fails(Code::Truncated, "'host'");
}

#[test]
fn a_guess_from_one_root_is_not_taken_for_the_host_or_the_next_root() {
    let (records, root) = (records(30).replace("rdf:about", "about"), rdf(&records(30)));
    let text =
        format!("<host {NAMESPACES}>{root}<a>{records}</a><a xml:base='b/'>{root}</a></host>");
    let loaded = read_with(text, &embedded());
    loaded.counts(60);
    assert!(loaded.short_lines()[30..].iter().all(|line| line.starts_with("e:b/r")));
}
