//! The text of each syntax.

use rdfbulk::{Format, Syntax};

use crate::harness::{Job, RDF, READABLE, rdfxml};

fn book() -> Job {
    Job::turtle(
        r#"e:b a e:Book ; e:title "Tides & more"@en , " " ; e:pages 212 ;
           <http://example.org/x/by> <mailto:ann@example.org> ."#,
    )
}

#[test]
fn turtle() {
    let expected = format!(
        r#"@prefix e: <http://example.org/> .
@prefix rdf: <{RDF}> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

e:b a e:Book ;
    e:title "Tides & more"@en ,
        " " ;
    e:pages 212 ;
    <http://example.org/x/by> <mailto:ann@example.org> .
"#
    );
    assert_eq!(book().to(Syntax::Turtle).round_trip(), expected);
}

#[test]
fn rdfxml_and_sub_rdfxml() {
    let expected = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF
    xmlns:rdf="{RDF}"
    xmlns:e="http://example.org/"
    xmlns:ns1="http://example.org/x/">
  <rdf:Description rdf:about="http://example.org/b">
    <rdf:type rdf:resource="http://example.org/Book"/>
    <e:title xml:lang="en">Tides &amp; more</e:title>
    <e:title> </e:title>
    <e:pages rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">212</e:pages>
    <ns1:by rdf:resource="mailto:ann@example.org"/>
  </rdf:Description>
</rdf:RDF>
"#
    );
    assert_eq!(book().to(Syntax::RdfXml).round_trip(), expected);
    let sorted = book().to(Syntax::RdfXml).sorted().round_trip();
    let respelled = sorted.replace("rdf:resource", "rdf:about").replace("rdf:datatype", "rdf:type");
    assert_eq!(book().to(Syntax::SubRdfXml).round_trip(), respelled);
}

#[test]
fn treetriples() {
    let expected = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<rdf xmlns="http://djpowell.net/schemas/treetriples/1/">
  <s id="http://example.org/b">
    <p id="http://example.org/pages">
      <o datatype="http://www.w3.org/2001/XMLSchema#integer">212</o>
    </p>
    <p id="http://example.org/title">
      <o> </o>
      <o xml:lang="en">Tides &amp; more</o>
    </p>
    <p id="http://example.org/x/by">
      <o id="mailto:ann@example.org"/>
    </p>
    <p id="{RDF}type">
      <o id="http://example.org/Book"/>
    </p>
  </s>
</rdf>
"#
    );
    assert_eq!(book().to(Syntax::TreeTriples).round_trip(), expected);
}

#[test]
fn rxml_and_zml() {
    let expected = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<rx xmlns="http://rx4rdf.sf.net/ns/rxml#"
    xmlns:rdf="{RDF}"
    xmlns:e="http://example.org/"
    xmlns:ns1="http://example.org/x/">
  <resource id="http://example.org/b">
    <a><e:Book/></a>
    <e:title><l xml:lang="en">Tides &amp; more</l></e:title>
    <e:title><l> </l></e:title>
    <e:pages><l rdf:datatype="http://www.w3.org/2001/XMLSchema#integer">212</l></e:pages>
    <ns1:by><resource id="mailto:ann@example.org"/></ns1:by>
  </resource>
</rx>
"#
    );
    assert_eq!(book().to(Syntax::Rxml).round_trip(), expected);
    let expected = format!(
        r#"#?zml0.7 markup
rx:
  prefixes:
    rdf: `{RDF}
    e: `http://example.org/
    ns1: `http://example.org/x/

  e:b:
    a: e:Book
    e:title: l xml:lang="en": "Tides & more"
    e:title: " "
    e:pages: l rdf:datatype="http://www.w3.org/2001/XMLSchema#integer": "212"
    ns1:by: resource id="mailto:ann@example.org"
"#
    );
    assert_eq!(book().to(Syntax::Zml).round_trip(), expected);
}

#[test]
fn an_empty_graph_is_a_whole_document() {
    for (syntax, _) in READABLE.into_iter().filter(|(syntax, _)| *syntax != Syntax::NTriples) {
        let empty = Job::new(Format::RdfXml, [rdfxml("")]).to(syntax);
        assert_eq!(empty.round_trip(), empty.sorted().text());
    }
}

#[test]
fn sorting_gives_one_block_for_each_subject_and_no_duplicates() {
    let job = Job::turtle("e:b e:q 1 . e:a e:p 2 . e:b e:p 3 . e:b e:q 0, 1 .").sorted();
    let text = job.to(Syntax::Turtle).round_trip();
    assert!(text.ends_with("\ne:a e:p 2 .\n\ne:b e:p 3 ;\n    e:q 0 ,\n        1 .\n"), "{text}");
    assert_eq!(job.to(Syntax::RdfXml).round_trip().matches("<rdf:Description").count(), 2);
    let written = job.run().1.unwrap();
    assert_eq!((written.load.triples, written.triples), (5, 4));
}

#[test]
fn quads_are_named_by_the_option_or_by_their_documents() {
    let mut job = Job::turtle("e:s e:p e:o, e:o .").to(Syntax::NQuads);
    job.options.base = Some("urn:doc".into());
    let named = job.with(|job| job.output.graph = Some("urn:g".into()));
    for (job, graph) in [(job, "urn:doc"), (named, "urn:g")] {
        let line = format!(
            "<http://example.org/s> <http://example.org/p> <http://example.org/o> <{graph}> .\n"
        );
        assert_eq!((job.text(), job.sorted().text()), (line.repeat(2), line));
    }
}

#[test]
fn rdfxml_announces_rdf_12_on_the_root_or_where_it_first_comes_too_late_for_that() {
    let filler = format!("e:a e:p \"{}\" .", "x".repeat(1 << 20));
    for object in
        ["<<( e:a e:b <<( e:c e:d 1 )>> )>>", "'x'@ar--rtl", "<<( e:a e:b 'x'@ar--rtl )>>"]
    {
        for (start, element) in [("", "rdf:RDF"), (&filler, "e:late ")] {
            let job = Job::turtle(&format!("{start} e:s e:late {object} .")).to(Syntax::RdfXml);
            let text = job.round_trip();
            let (before, _) = text.split_once("rdf:version=\"1.2\"").unwrap();
            assert!(before.rsplit('<').next().unwrap().starts_with(element), "{object}");
        }
    }
    assert!(!book().to(Syntax::RdfXml).text().contains("rdf:version"));
}

#[test]
fn turtle_writes_a_number_bare_only_if_its_text_is_safe() {
    for (text, is_bare) in
        [("0", true), ("-12", true), ("007", false), ("-0", false), ("+1", false), ("", false)]
    {
        let literal = format!("'{text}'^^<http://www.w3.org/2001/XMLSchema#integer>");
        let written = Job::turtle(&format!("e:s e:p {literal} .")).to(Syntax::Turtle).round_trip();
        assert_eq!(written.ends_with(&format!("e:p {text} .\n")), is_bare, "{written}");
    }
}

#[test]
fn a_term_displays_as_it_is_written() {
    let text = String::from_iter((0..0x100).map(|code| format!("\\u{code:04X}")));
    let job = Job::turtle(&format!("e:s e:p '{text}'@en, <<( e:s e:p '{text}'^^e:t )>> ."));
    let mut parser = rdfbulk::Parser::new(&job.options).unwrap();
    let batch = parser.for_slice(job.documents[0].as_bytes()).next().unwrap().unwrap();
    let shown = String::from_iter(batch.resolved().map(|triple| format!("{triple} .\n")));
    assert_eq!(shown, job.text());
    assert!(shown.contains(r"\u0008\t\n\u000B") && shown.contains("\\u009F\u{A0}¡"));
}
