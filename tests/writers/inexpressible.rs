//! What a syntax cannot express.

use rdfbulk::Syntax::{RdfXml, Rxml, SubRdfXml, TreeTriples, Zml};
use rdfbulk::{Code, Repair, Syntax};

use crate::harness::{Job, READABLE, read};

const XML: &[Syntax] = &[RdfXml, SubRdfXml, TreeTriples, Rxml, Zml];
const BEFORE_RDF_12: &[Syntax] = &[SubRdfXml, TreeTriples, Rxml, Zml];

/// The triple is refused by these syntaxes with these words, and written by all others.
#[track_caller]
fn check(triple: &str, refusing: &[Syntax], words: &str) {
    let (before, after) = ("e:s e:a 'before' .", "e:s e:z 'after' .");
    let all = Job::turtle(&format!("{before} {triple} . {after}"));
    let others = Job::turtle(&format!("{before} {after}")).graph();
    for (syntax, _) in READABLE {
        let job = all.to(syntax);
        if !refusing.contains(&syntax) {
            job.round_trip();
            continue;
        }
        for job in [job.sorted(), job] {
            let error = job.error();
            assert_eq!((error.code(), error.document()), (Code::Inexpressible, Some("doc0")));
            assert!(error.message().contains(words), "{error}");

            let (files, written) = job.lenient().run();
            let written = written.unwrap();
            assert_eq!((written.triples, written.left_out), (2, 1));
            let warning = files.warnings.last().unwrap();
            assert_eq!(warning.code(), Code::Inexpressible);
            assert_eq!(warning.repair(), Some(Repair::SkippedElement));
            assert_eq!(read(syntax, files.texts).graph(), others);
        }
    }
}

#[test]
fn the_error_shows_the_triple_and_names_a_syntax_that_can() {
    let job = Job::turtle(&format!("e:s e:1 '{}' .", "é".repeat(500))).to(RdfXml);
    let expected = format!(
        "doc0: rdfxml cannot express a predicate that does not end in an XML name: \
         <http://example.org/s> <http://example.org/1> \"{}...; --to turtle can; \
         --lenient leaves the triple out [inexpressible]",
        "é".repeat(159)
    );
    assert_eq!(job.error().to_string(), expected);
    assert!(!job.run().0.texts[0].contains("</rdf:RDF>"));
}

#[test]
fn predicates_that_cannot_be_elements() {
    for predicate in ["e:", "e:123", "<urn:a#>", "rdf:1a"] {
        check(&format!("e:s {predicate} 1"), &[RdfXml, SubRdfXml], "does not end in an XML name");
    }
    for term in ["li", "Description", "about", "bagID", "annotation", "version"] {
        check(&format!("e:s rdf:{term} 1"), &[RdfXml, SubRdfXml], "term of the syntax");
    }
    check("e:s e:p <<( e:s e:1 1 )>>", XML, "cannot express a");
}

#[test]
fn predicates_that_only_look_hard() {
    for predicate in [
        "e:1a",
        "e:__",
        "rdf:_1",
        "<http://example.org/caf%C3%A9>",
        "<http://www.w3.org/2000/xmlns/name>",
        "<http://www.w3.org/XML/1998/namespacelang>",
        "<http://rx4rdf.sf.net/ns/rxml#a>",
        "<http://example.org/?a=1&b>",
    ] {
        check(&format!("e:s {predicate} {predicate}"), &[], "");
    }
}

#[test]
fn characters_that_xml_forbids() {
    for escape in ["0000", "0008", "001F", "FFFE", "FFFF"] {
        check(&format!("e:s e:p 'a\\u{escape}'"), XML, "a character that XML forbids");
    }
    check(r"e:s e:p '\t\r\n\u007F\u0085\u00A0\uFFFD]]>'", &[], "");
}

#[test]
fn dot_segments() {
    let dotted = "<http://example.org/a/../b>";
    for triple in
        [format!("{dotted} e:p 1"), format!("e:s e:p {dotted}"), format!("e:s e:p ''^^{dotted}")]
    {
        check(&triple, &[RdfXml, SubRdfXml], "'.' or '..' segment");
    }
    // The name of an element is not resolved.
    check(&format!("e:s {dotted} 1"), &[], "");
    check("e:s e:p <http://example.org/a?../b#/./>", &[], "");
}

#[test]
fn rdf_12() {
    check("e:s e:p <<( _:a e:p 1 )>>", BEFORE_RDF_12, "a triple term");
    check("e:s e:p 'x'@en--ltr", BEFORE_RDF_12, "base direction");
}

#[test]
fn iris_that_rxml_takes_for_blank_nodes() {
    for triple in
        ["<bnode:a> e:p 1", "e:s <bnode:a> 1", "e:s e:p <bnode:a>", "e:s e:p ''^^<bnode:a>"]
    {
        check(triple, &[Rxml, Zml], "begins with 'bnode:'");
    }
}

#[test]
fn xml_literals() {
    let triple = |markup: &str| format!("e:s e:p '''{markup}'''^^rdf:XMLLiteral");
    for markup in [
        "",
        " a &amp; &lt;&gt; &#xD;\n\" ",
        "<a></a><!-- c --><?p d?><?q?>",
        r#"<a xmlns="urn:a" b=">&quot;&#x9;" xml:lang="en"><c xmlns=""></c><d></d></a>"#,
        r#"<t:a xmlns:t="urn:z" xmlns:u="urn:a" z="" u:b="" t:a=""><t:c></t:c></t:a>"#,
        r#"<e:a xmlns:e="http://example.org/"></e:a>"#,
    ] {
        check(&triple(markup), &[], "");
    }
    for markup in [
        "a > b",
        "a & b",
        "&#65;",
        r"\r",
        "<a/>",
        "<a>",
        "</a>",
        "<a></b>",
        "<a ></a>",
        "<![CDATA[a]]>",
        "<!-- -- -->",
        "<?p  d?>",
        "<?xml d?>",
        "<e:a></e:a>",
        r#"<a c="" b=""></a>"#,
        r#"<a b="" b=""></a>"#,
        r#"<a xmlns=""></a>"#,
        r#"<a xmlns:u="urn:u"></a>"#,
        r#"<a b="" xmlns="urn:a"></a>"#,
        r#"<a xmlns="urn:a"><b xmlns="urn:a"></b></a>"#,
    ] {
        check(&triple(markup), &[SubRdfXml, TreeTriples], "not in canonical form");
    }
}
