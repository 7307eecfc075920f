//! RDF inside other XML.

use rdfbulk::{Code, Options};

use crate::harness::{NAMESPACES, options, rdf, read, read_with, records};

fn embedded() -> Options {
    options(|options| options.embedded = true)
}

#[test]
fn each_root_inherits_base_language_and_namespaces_from_its_place() {
    let root = "<rdf:RDF><rdf:Description rdf:about='s' e:p='x'/></rdf:RDF>";
    let text = format!(
        "<host {NAMESPACES} xml:base='a/' xml:lang='en'>text<e:A rdf:about='no triple'/>
            <part xml:base='b/' xml:lang='de' xmlns:e='f:'>{root}</part>{root}</host>"
    );
    read_with(&text, &embedded()).gives("e:a/b/s <f:p> \"x\"@de\ne:a/s e:p \"x\"@en");
    read(&text).holds("").fails(Code::WrongFormat, "--embedded");
}

#[test]
fn the_roots_of_one_host_share_their_names() {
    let twice = |element| format!("<host>{0}\n{0}</host>", rdf(element));
    read_with(twice("<e:A rdf:nodeID='n'/>"), &embedded())
        .gives("_:1 rdf:type e:A\n_:1 rdf:type e:A");
    read_with(twice("<e:A rdf:ID='a'/>"), &embedded()).fails_at((4, 1), Code::RepeatedId, "'a'");
}

#[test]
fn xmp_svg_and_xhtml_need_no_option() {
    for (name, namespace) in [
        ("xmpmeta", "adobe:ns:meta/"),
        ("svg", "http://www.w3.org/2000/svg"),
        ("html", "http://www.w3.org/1999/xhtml"),
    ] {
        read(format!("<{name} xmlns='{namespace}'><a>{}</a></{name}>", rdf("<e:A/>")))
            .gives("_:1 rdf:type e:A");
    }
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
    let (records, root) = (records(30), rdf(&records(30)));
    let text = format!("<host {NAMESPACES}>{root}{records}<a xml:base='b/'>{root}</a></host>");
    let loaded = read_with(text, &embedded());
    loaded.counts(60);
    assert!(loaded.short_lines()[30..].iter().all(|line| line.starts_with("e:b/r")));
}
