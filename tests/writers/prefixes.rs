//! Which prefixes are declared and used.

use rdfbulk::{Code, Format, Syntax};

use crate::harness::{Job, RDF, READABLE};

fn document(name: &str, namespace: &str) -> String {
    let (attribute, element) = match name {
        "" => ("xmlns".to_owned(), "p".to_owned()),
        _ => (format!("xmlns:{name}"), format!("{name}:p")),
    };
    format!(
        r#"<r:RDF xmlns:r="{RDF}" {attribute}="{namespace}">
           <r:Description r:about="urn:s"><{element}>x</{element}></r:Description></r:RDF>"#
    )
}

fn with_prefix(job: &Job, name: &str, iri: &str) -> Job {
    job.with(|job| job.output.prefixes.push((name.into(), iri.into())))
}

#[test]
fn a_name_that_documents_bind_differently_is_numbered() {
    let job = Job::new(Format::RdfXml, [document("a", "urn:two:"), document("a", "urn:one:")]);
    let expected = format!(
        "@prefix a: <urn:one:> .\n@prefix r: <{RDF}> .\n@prefix a1: <urn:two:> .\n\n\
         <urn:s> a1:p \"x\" ;\n    a:p \"x\" .\n"
    );
    assert_eq!(job.to(Syntax::Turtle).round_trip(), expected);
}

#[test]
fn the_callers_prefixes_come_first_and_the_longest_is_used() {
    let job = Job::turtle("e:s e:p e:GO_1, e:GO .").to(Syntax::Turtle);
    let job = with_prefix(&with_prefix(&job, "my", "http://example.org/"), "e", "urn:other:");
    let job = with_prefix(&job, "go", "http://example.org/GO_");
    for job in [job.sorted(), job] {
        let text = job.round_trip();
        assert!(text.contains("@prefix e: <urn:other:> .\n"), "{text}");
        assert!(["my:s my:p ", "go:1", "my:GO "].iter().all(|it| text.contains(it)), "{text}");
    }
}

#[test]
fn names_that_a_syntax_cannot_have_are_replaced() {
    for name in ["", "rdf", "rx", "its", "bnode", "ns", "ns1", "_a", "a.", "default-ns", "prefixes"]
    {
        for (syntax, _) in READABLE {
            let job = Job::new(Format::RdfXml, [document(name, "urn:a?b&amp;c=")]);
            job.to(syntax).round_trip();
        }
    }
    let job = Job::turtle("@prefix xmlish: <urn:x:> . xmlish:s xmlish:p 1 .");
    assert!(job.to(Syntax::RdfXml).round_trip().contains("<ns1:p "));
    assert!(job.to(Syntax::Turtle).round_trip().contains("xmlish:p "));
}

#[test]
fn a_late_document_adds_no_prefix_unless_the_output_is_sorted() {
    let first = document("a", "urn:one:").replace(">x<", &format!(">{}<", "x".repeat(1 << 20)));
    let job = Job::new(Format::RdfXml, [first, document("b", "urn:two:")]);
    assert!(job.to(Syntax::Turtle).round_trip().ends_with("    <urn:two:p> \"x\" .\n"));
    assert!(job.to(Syntax::RdfXml).round_trip().contains(r#"<ns:p xmlns:ns="urn:two:">x</ns:p>"#));
    assert!(job.to(Syntax::Turtle).sorted().round_trip().ends_with("    b:p \"x\" .\n"));
}

#[test]
fn a_flood_of_prefixes_gives_a_header_that_can_be_read() {
    let triples: String = (0..12_000)
        .map(|number| format!("@prefix p{number}: <urn:{number}:> . e:s p{number}:p 1 ."))
        .collect();
    let text = Job::turtle(&triples).to(Syntax::RdfXml).round_trip();
    assert!(text.matches("\n    xmlns:").count() < 300);
}

#[test]
fn prefixes_that_cannot_be_declared_are_refused() {
    let (turtle, xml) = (Job::turtle("").to(Syntax::Turtle), Job::turtle("").to(Syntax::RdfXml));
    for job in [
        with_prefix(&turtle, "1a", "urn:a:"),
        with_prefix(&turtle, "a:", "urn:a:"),
        with_prefix(&turtle, "_", "urn:a:"),
        with_prefix(&turtle, "a", "relative/"),
        with_prefix(&turtle, "a", "http://example.org/../"),
        with_prefix(&with_prefix(&turtle, "a", "urn:a:"), "a", "urn:b:"),
        with_prefix(&xml, "rdf", "urn:a:"),
        with_prefix(&xml, "xmlns", "urn:a:"),
    ] {
        assert_eq!(job.error().code(), Code::InvalidArgument, "{:?}", job.output);
    }
}

#[test]
fn a_letter_of_the_fifth_edition_stays_out_of_names_where_it_can() {
    let job = Job::turtle("e:s e:județul 1 ; e:județ1 2 .");
    for (syntax, unsplit, warnings) in [
        (Syntax::RdfXml, "<e:județ1 ", 1),
        (Syntax::Rxml, r#"<resource id="http://example.org/județ1">"#, 0),
        (Syntax::Zml, r#"resource id="http://example.org/județ1":"#, 0),
    ] {
        let (job, text) = (job.to(syntax), job.to(syntax).text());
        assert!(text.contains("ns1:ul") && text.contains(unsplit), "{text}");
        assert_eq!(job.run().0.warnings.len(), warnings);
        job.round_trip();
    }
}

#[test]
fn an_elements_own_prefix_hides_none_of_the_root() {
    let job = Job::turtle(&format!(
        "@prefix ns: <urn:a:> . @prefix ns1: <urn:b:> . e:s e:p '{}' .
         e:s <urn:late:p> <<( e:s ns:p <<( e:s <urn:later:p> <<( e:s ns1:p 1 )>> )>> )>> .",
        "x".repeat(1 << 20)
    ));
    let text = job.to(Syntax::RdfXml).text();
    let start = text.rfind("xx<").unwrap();
    assert!(text[start..].contains(r#"<ns2:p xmlns:ns2="urn:late:" "#), "{}", &text[start..]);
    job.to(Syntax::RdfXml).round_trip();
}
