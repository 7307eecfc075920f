//! `rdfbulk check`.

use crate::harness::*;

const INVALID_IRI: &str = "<e:T rdf:about='http://e/a b'/>";
const TWO_NAMES: &str = "<e:T rdf:about='urn:a' rdf:nodeID='a'/>";
const ILL_TYPED: &str =
    "<e:T><e:p rdf:datatype='http://www.w3.org/2001/XMLSchema#integer'>one</e:p></e:T>";

/// The severity, document and line, and code of each fault in the list.
fn faults(list: &str) -> Vec<String> {
    let headings = list.lines().filter(|line| !line.starts_with(' '));
    let brief = |heading: &str| {
        let place: Vec<_> = heading.split(':').take(3).collect();
        format!("{} {}", place.join(":"), heading.rsplit(' ').next().unwrap())
    };
    headings.map(brief).collect()
}

#[test]
fn a_clean_document_has_only_a_summary() {
    let sandbox = Sandbox::with("a.rdf", SAMPLE);
    sandbox.run("check a.rdf").exits(0).prints("").says("25 triples from 1 document");
}

#[test]
fn every_fault_of_every_document_is_listed_in_order() {
    let sandbox = Sandbox::with("in/a.rdf", format!("{OPENING}\n{INVALID_IRI}\n<oops"));
    sandbox.write("in/b.rdf", rdf(&format!("\n{TWO_NAMES}\n{ILL_TYPED}\n{TWO_NAMES}")));
    sandbox.write("in/c.rdf", document(0));
    for work in ["-j 1", "-j 3 --chunk-size 1"] {
        let run = sandbox.run(&format!("check {work} in")).exits(1);
        assert_eq!(
            faults(&run.out),
            [
                "warning: in/a.rdf:2 [invalid-iri]",
                "error: in/a.rdf:3 [truncated]",
                "error: in/b.rdf:2 [grammar]",
                "warning: in/b.rdf:3 [invalid-literal]",
                "error: in/b.rdf:4 [grammar]",
            ]
        );
        run.says("from 3 documents")
            .says("1 document failed; 3 errors (--lenient repairs 2); 2 warnings");
    }
}

#[test]
fn checking_goes_on_after_ill_formed_xml_which_no_mode_accepts() {
    let broken = "<e:T rdf:about='urn:a'><e:p></e:q></e:T>";
    let sandbox = Sandbox::with("a.rdf", rdf(&["", broken, INVALID_IRI, broken, ""].join("\n")));
    for mode in ["", "--lenient"] {
        let run =
            sandbox.run(&format!("check {mode} a.rdf")).exits(1).says("; 2 errors; 1 warning");
        assert_eq!(
            faults(&run.out),
            [
                "warning: a.rdf:3 [invalid-iri]",
                "error: a.rdf:4 [ill-formed-xml]",
                "error: a.rdf:2 [ill-formed-xml]"
            ]
        );
    }
}

#[test]
fn the_faults_of_a_concatenated_stream_are_in_order_too() {
    let documents = [rdf(INVALID_IRI), rdf("<e:T></e:U>"), rdf(INVALID_IRI)];
    let stream = documents.map(|document| format!("<?xml version='1.0'?>{document}\n")).concat();
    let run = Sandbox::with("a.txt", stream).run("check --concatenated a.txt").exits(1);
    let mut listed = faults(&run.out);
    listed.dedup();
    assert_eq!(
        listed,
        [
            "warning: a.txt:1 [invalid-iri]",
            "error: a.txt:2 [ill-formed-xml]",
            "warning: a.txt:3 [invalid-iri]"
        ]
    );
}

#[test]
fn the_status_is_that_of_a_load_with_the_same_options() {
    let sandbox = Sandbox::new();
    for body in [
        INVALID_IRI,
        TWO_NAMES,
        ILL_TYPED,
        "<e:T xml:lang='en_US' e:p='0'/>",
        "<e:T rdf:ID='a'/><e:T rdf:ID='a'/>",
        "<e:T rdf:ID='1'/>",
        "<e:T rdf:nodeID='1'/>",
        "<e:T stray='0'/>",
        "<e:T/>text",
        "<e:T><e:p rdf:resource='urn:o'> </e:p></e:T>",
        "<e:T><e:p rdf:resource='urn:o'>text</e:p></e:T>",
        "<e:T><e:p><e:T/><e:T/></e:p></e:T>",
        "<e:T><e:p>a <b>bold</b> word</e:p></e:T>",
        "<e:T><e:p rdf:resorce='urn:o'/></e:T>",
        "<e:T><e:p rdf:parseType='daml:collection'><e:T/></e:p></e:T>",
        "<e:T><e:p rdf:datatype='http://www.w3.org/1999/02/22-rdf-syntax-ns#langString'>a</e:p></e:T>",
        "<e:T e:p='\u{1}'/>",
        "<e:T e:p='a & b &eacute;'/>",
        "<e:T/><!-- a -- b -->",
        "<e:T></e:U>",
    ] {
        sandbox.write("a.rdf", rdf(body));
        for mode in ["--strict", "", "--lenient"] {
            let [load, check] =
                ["count", "check"].map(|command| sandbox.run(&format!("{command} {mode} a.rdf")));
            assert_eq!(check.status, load.status, "{mode} {body}\n{}{}", check.out, load.err);
            assert_eq!(check.out.contains("error: "), check.status == Some(1), "{mode} {body}");
        }
    }
}

#[test]
fn the_caret_stands_under_the_fault_as_a_terminal_shows_it() {
    let sandbox = Sandbox::new();
    // The text before the fault, as written and as shown, and the columns that it takes.
    for (before, shown, columns) in [
        ("  ", "  ", 2),
        ("\t\t", "        ", 8),
        ("<!--日本-->", "<!--日本-->", 11),
        ("<!--e\u{301}-->", "<!--e\u{301}-->", 8),
        ("<!--\u{9B}\u{202E}-->", r"<!--\u{9b}\u{202e}-->", 21),
    ] {
        sandbox.write("a.rdf", rdf(&format!("\n{before}{INVALID_IRI}\r\n")));
        let list = sandbox.run("check a.rdf").exits(0).out;
        let source = format!("    2 | {shown}{INVALID_IRI}");
        let caret = format!("      | {}^", " ".repeat(columns));
        assert_eq!(list.lines().skip(1).collect::<Vec<_>>(), [source, caret]);
    }
}

#[test]
fn a_long_line_is_cut_around_the_fault() {
    let sandbox =
        Sandbox::with("a.rdf", rdf(&[&records(500), INVALID_IRI, &records(500)].concat()));
    let list = sandbox.run("check a.rdf").exits(0).out;
    let [_, source, caret] = list.lines().collect::<Vec<_>>()[..] else { panic!("{list}") };
    assert!(source.starts_with("    1 | ...") && source.len() < 400, "{list}");
    assert!(source[caret.find('^').unwrap()..].starts_with(INVALID_IRI), "{list}");
}

#[test]
fn all_warnings_are_shown_unless_limited_and_errors_always() {
    let sandbox = Sandbox::with("a.rdf", rdf(&(invalid_iris(20) + &TWO_NAMES.repeat(10))));
    for (flags, warnings) in [("", 20), ("--max-warnings 3", 3), ("--quiet", 0)] {
        let list = sandbox.run(&format!("check {flags} a.rdf")).exits(1).out;
        let counts = ["warning: ", "error: "].map(|severity| list.matches(severity).count());
        assert_eq!(counts, [warnings, 10], "{flags}");
    }
}

#[test]
fn a_closed_pipe_does_not_change_the_status() {
    let sandbox = Sandbox::with("a.rdf", rdf(&(invalid_iris(5000) + &records(MANY) + TWO_NAMES)));
    let mut child = sandbox.spawn("check a.rdf");
    drop(child.stdout.take());
    assert_eq!(exit_of(&mut child).code(), Some(1));
}
