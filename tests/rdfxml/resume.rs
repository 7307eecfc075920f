//! Ill-formed XML in a load that is lenient and keeps going.

use rdfbulk::{Code, Options, Repair, Strictness};

use crate::harness::{NAMESPACES, brief, mode, options, rdf, read, read_with, records};
use crate::loaded::Loaded;

fn resuming() -> Options {
    options(|options| (options.strictness, options.keep_going) = (Strictness::Lenient, true))
}

#[track_caller]
fn failure(loaded: &Loaded) -> String {
    brief(loaded.documents[0].outcome.as_ref().unwrap().as_ref().unwrap_err())
}

#[test]
fn a_broken_record_costs_only_its_own_rest() {
    for broken in [
        "<e:A rdf:about='b'><e:p>1</e:q><e:r>2</e:r></e:A>",
        "<e:A rdf:about='b'><e:p>a < b</e:p></e:A>",
        "<e:A rdf:about='b'><e:p>&unknown;</e:p><e:q><e:A rdf:about='inner'/></e:q></e:A>",
        "<e:A rdf:about='b'><e:p e:q='1' e:q='2'/></e:A>",
        "<e:A rdf:about='b'><x:p>1</x:p><!-- </e:A><e:A rdf:about='no'/> --></e:A>",
        "<e:A rdf:about='b'><e:p>]]></e:p><e:q><![CDATA[</e:A><e:A rdf:about='no'/>]]></e:q></e:A>",
        "<e:A rdf:about='b'></e:a>",
        "<e:A rdf:about='b'/></e:A>",
        "<e:A rdf:about='b'/><x:B><e:p>1</e:p></x:B>",
        "<e:A rdf:about='b'/><x:B/>",
        "<e:A rdf:about='b'/><e:B a=1><e:p>1</e:p></e:B>",
    ] {
        let text = rdf(&format!("<e:A rdf:about='a'/>\n{broken}\n<e:C rdf:about='c' e:p='3'/>"));
        let loaded = read_with(text, &resuming());
        loaded
            .holds("e:a rdf:type e:A\ne:b rdf:type e:A\ne:c rdf:type e:C\ne:c e:p \"3\"")
            .warns(&[]);
        let failure = failure(&loaded);
        assert!(failure.starts_with("3:") && failure.ends_with("ill-formed-xml"), "{broken}");
    }
}

#[test]
fn the_scope_of_a_broken_record_ends_with_it() {
    let broken =
        "<rdf:Description xmlns:e='urn:x:' xml:lang='fr' xml:base='urn:y'><<></rdf:Description>";
    let loaded = read_with(rdf(&format!("{broken}<e:A rdf:about='a' e:p='1'/>")), &resuming());
    loaded.holds("e:a rdf:type e:A\ne:a e:p \"1\"");
}

#[test]
fn the_first_fault_fails_the_document_and_the_others_are_warnings() {
    let broken = "<rdf:Description><e:p></e:q></rdf:Description>\n";
    let text =
        rdf(&[broken, &records(300), broken, &records(300), "<e:A rdf:about='open'>"].concat());
    let loaded = read_with(&text, &resuming());
    loaded.warns(&["303:23 ill-formed-xml", "604:23 ill-formed-xml"]);
    assert_eq!(loaded.warnings[0].repair(), Some(Repair::SkippedElement));
    assert_eq!((failure(&loaded), loaded.lines().count()), ("2:23 ill-formed-xml".into(), 601));

    let cut_off = read_with(&text[..text.find("</e:q>").unwrap() + 10], &resuming());
    cut_off.warns(&["2:23 ill-formed-xml"]);
    assert_eq!(failure(&cut_off), "2:33 truncated");
    read_with(&text, &mode(Strictness::Lenient)).fails(Code::Xml, "--keep-going");
}

#[test]
fn a_document_of_nothing_but_faults_gives_one_message_for_each() {
    let loaded = read_with(rdf(&"<e:A><</e:A>\n".repeat(5000)), &resuming());
    assert_eq!((loaded.warnings.len(), loaded.lines().count()), (4999, 5000));
}

#[test]
fn reading_resumes_in_hosts_and_in_other_syntaxes() {
    let block =
        format!("<rdf:RDF {NAMESPACES}><e:A rdf:about='a'><</e:A><e:B rdf:about='b'/></rdf:RDF>");
    let expected = "e:a rdf:type e:A\ne:b rdf:type e:B";
    read_with(format!("<svg><g>{block}</g></svg>"), &resuming()).holds(expected);
    let mut old = resuming();
    old.format = rdfbulk::Format::Rdf1999;
    assert!(failure(read_with(block, &old).holds(expected)).ends_with("ill-formed-xml"));
}

#[test]
fn a_stray_or_missing_quote_is_ill_formed_and_costs_only_its_record() {
    for broken in [
        r#"<e:p rdf:resource=""x"/>"#,
        r#"<e:p rdf:resource="x""/>"#,
        r#"<e:p rdf:resource=x"/>"#,
        r#"<e:p rdf:resource="x/>"#,
        r#"<e:p e:q='it's'/>"#,
        r#"<e:p e:q="a < b"/>"#,
        r#"<e:p">1</e:p>"#,
        r#"<e:p>1</e:p">"#,
    ] {
        // The quotes of later tags must not close it, whichever kind they are.
        for rest in ["<e:C rdf:about='c'/>", r#"<e:C rdf:about="c"/>"#] {
            let text = rdf(&format!("<e:A rdf:about='b'>\n{broken}</e:A>\n{rest}"));
            let error = read(&text).fails(Code::Xml, "quote").clone();
            assert_eq!(error.position().unwrap().line, 3, "{broken}");
            let loaded = read_with(text, &resuming());
            loaded.holds("e:b rdf:type e:A\ne:c rdf:type e:C").warns(&[]);
            assert_eq!(failure(&loaded), brief(&error));
        }
    }
}

#[test]
fn a_stray_quote_in_the_last_tag_is_no_cut() {
    read(format!(r#"<e:A {NAMESPACES} rdf:about=""a"/>"#)).fails(Code::Xml, "stray quote");
    read(format!(r#"<e:A {NAMESPACES} rdf:about = "it's"#)).fails(Code::Truncated, "ends inside");
}
