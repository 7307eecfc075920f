//! Files named `.xml` that a search finds.

use rdfbulk::{Code, Input};

use crate::harness::{Sandbox, document, line};
use crate::loaded::Loaded;
use crate::{load, load_both_ways, options, pack};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// More elements than a load looks at before it begins to read.
fn filler() -> String {
    "<target name='compile' depends='init'/>\n".repeat(8000)
}

fn unrelated() -> Vec<String> {
    vec![
        format!(
            "<?xml version='1.0'?><catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
             <uri name='{RDF}' uri='rdf.owl'/></catalog>"
        ),
        "<!-- A licence --><project default='all'><property name='a'/></project>".into(),
        "<!DOCTYPE p [<!ENTITY more SYSTEM 'more.xml'>]><p>&more;&product;&nbsp;</p>".into(),
        "<project xmlns='http://maven.apache.org/POM/4.0.0'><name>a</name></project>".into(),
        "<sparql xmlns='http://www.w3.org/2005/sparql-results#'><head/></sparql>".into(),
        format!("<rss xmlns:rdf='{RDF}'><channel/></rss>"),
        "<l:configuration xmlns:l='http://jakarta.apache.org/log4j/'><root/></l:configuration>"
            .into(),
        format!("<project>{}</project>", filler()),
    ]
}

/// Checks that a search makes the same of this text as a load that names it.
#[track_caller]
fn as_if_named(text: &str) -> Loaded {
    let sandbox = Sandbox::with("d/a.xml", text);
    let [searched, named] =
        ["d", "d/a.xml"].map(|path| load(|| Input::path(sandbox.path(path)), &options(|_| {})));
    assert_eq!(searched, named);
    searched
}

#[test]
fn unrelated_xml_is_passed_over_and_counted() {
    let sandbox = Sandbox::with("d/onto.xml", document(1));
    for (number, text) in unrelated().iter().enumerate() {
        sandbox.write(format!("d/{number}.xml"), text);
    }
    sandbox.write("d/packed.XML.gz", pack::gzip(b"<project/>"));
    for flags in ["", "--strict", "--lenient", "--include *.xml --include *.gz"] {
        let run = sandbox.run(&format!("convert d {flags}")).exits(0).prints(line(1));
        assert!(!run.says("from 1 document").says("9 files passed over").err.contains("warning"));
    }
    sandbox.run("convert d --output-dir out").exits(0).says("9 files passed over");
    assert_eq!(sandbox.files_in("out"), ["onto.nt"]);
    sandbox.run("convert d/0.xml").exits(1).says("[wrong-format]");
}

#[test]
fn unrelated_xml_in_an_archive_is_passed_over() {
    for text in unrelated() {
        let members = [("build.xml", text), ("a.rdf", document(1))];
        for archive in [pack::tar(&members), pack::zip(0, &members)] {
            for loaded in load_both_ways(&archive, &options(|_| {})) {
                assert_eq!((loaded.names(), loaded.warned()), (vec!["in!/a.rdf"], vec![]));
            }
        }
    }
}

#[test]
fn what_is_or_may_hold_rdf_or_owl_stays_an_error() {
    let rdf = document(1);
    for text in [
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#'><Declaration/></Ontology>".into(),
        "<Ontology/>".into(),
        "<TriX xmlns='http://www.w3.org/2004/03/trix/trix-1/'/>".into(),
        "<triples xmlns='http://marklogic.com/semantics'/>".into(),
        "<RDF/>".into(),
        "<Description about='a'/>".into(),
        "<rdf:RDF/>".into(),
        "<export><rdf:Description/></export>".into(),
        "<!----><rdf:Description xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns'/>".into(),
        "<export xmlns:owl='https://www.w3.org/2002/07/owl#'><owl:Class/></export>".into(),
        "<export xmlns:rdf='misspelt'><item rdf:about='a'/></export>".into(),
        format!("<Bird xmlns:rdf='{RDF}' xmlns:e='http://e/'><e:name>Heron</e:name></Bird>"),
        "<export><p about='a' property='name'>Heron</p></export>".into(),
        "<export><p typeof='Bird'/></export>".into(),
        "<export><TriX xmlns='http://www.w3.org/2004/03/trix/trix-1/'/></export>".into(),
        format!("<export><item xmlns:r='{RDF}' r:about='a'/></export>"),
        format!("<export>{rdf}</export>"),
        format!("<export><![CDATA[{rdf}]]></export>"),
        format!("<export>{}</export>", rdf.replace('<', "&lt;")),
        format!("<export><!-- {rdf} --></export>"),
        format!("<!DOCTYPE export [<!ENTITY a '{rdf}'>]><export>&a;</export>"),
        format!("<export>{}{rdf}</export>", filler()),
        format!("<export/>{rdf}"),
        format!("<export>{}", filler()),
        "<export><item>".into(),
        "<export></item></export>".into(),
        "<?xml version='1.0'?>".into(),
        rdf[..rdf.len() - 3].into(),
        rdf[..20].into(),
        String::new(),
        "<html><body>Not found</body></html>".into(),
        "<?xml version='1.0'?><html/>".into(),
        "<?xml version='1.0'?><Error><Code>AccessDenied</Code></Error>".into(),
        "<ExceptionReport xmlns='http://www.opengis.net/ows/1.1'/>".into(),
        "{\"@id\": \"urn:s\"}".into(),
    ] {
        assert_eq!(as_if_named(&text).failed().len(), 1, "{text:.200}");
    }
}

#[test]
fn what_can_be_read_is_read() {
    for (text, triples) in [
        ("<e:Bird xmlns:e='http://e/'><e:name>Heron</e:name></e:Bird>".into(), 2),
        (format!("<Bird xmlns='http://e/ns' xmlns:rdf='{RDF}'/>"), 1),
        ("<rx xmlns:e='http://e/'><e:heron><e:name>Heron</e:name></e:heron></rx>".into(), 1),
        (
            format!(
                "<configuration xmlns='http://jakarta.apache.org/log4j/' xmlns:rdf='{RDF}' \
                 rdf:about='urn:a'/>"
            ),
            1,
        ),
        (format!("<svg>{}</svg>", document(1)), 1),
        ("<OAI-PMH/>".into(), 0),
    ] {
        let loaded = as_if_named(&text);
        assert_eq!((loaded.error, loaded.documents[0].triples.len()), (None, triples), "{text}");
    }
}

#[test]
fn only_the_extension_xml_promises_nothing() {
    let sandbox = Sandbox::with("d.xml/a.rdf", "<project/>");
    let loaded = load(|| Input::path(sandbox.path("d.xml")), &options(|_| {}));
    assert_eq!(loaded.error.unwrap().code(), Code::WrongFormat);
}

#[test]
fn documents_after_unrelated_xml_in_a_concatenated_file_are_kept() {
    let sandbox = Sandbox::with("d/a.xml", format!("<header/>\n{}", document(0)));
    sandbox.write("d/b.xml", format!("<header>{}</header>\n{}", filler(), document(1)));
    sandbox.write("d/build.xml", "<project/>");
    let run = sandbox.run("convert d --concatenated --keep-going").exits(1);
    run.prints(line(0) + &line(1)).says("2 documents failed; 1 file passed over");
}
