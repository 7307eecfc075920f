//! `--report`.

use serde_json::{Value, json};

use crate::harness::*;

fn entries(report: &str) -> Vec<Value> {
    report.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The severity and code of each entry of the file `r`.
fn kinds(sandbox: &Sandbox) -> Vec<String> {
    let kind =
        |entry: &Value| ["severity", "code"].map(|key| entry[key].as_str().unwrap()).join(" ");
    entries(&sandbox.read("r")).iter().map(kind).collect()
}

#[test]
fn an_entry_has_the_parts_of_its_message() {
    let name = "a\"\u{1B}.rdf";
    let sandbox = Sandbox::with(name, rdf("\n  <e:T></e:U>"));
    let run = sandbox.run(&format!("count --report r {name}")).exits(1);
    let [entry] = &entries(&sandbox.read("r"))[..] else { panic!("{}", sandbox.read("r")) };
    let message = entry["message"].as_str().unwrap();
    run.says(&format!("): {message} [ill-formed-xml]"));
    let expected = json!({
        "severity": "error", "code": "ill-formed-xml", "document": name,
        "line": 2, "column": 8, "offset": OPENING.len() + 8, "message": message,
    });
    assert_eq!(*entry, expected);

    sandbox.run("count --report r missing.rdf").exits(1);
    let entry = entries(&sandbox.read("r")).remove(0);
    assert_eq!(entry["document"], "missing.rdf");
    assert_eq!(["line", "column", "offset"].map(|key| entry.get(key)), [Some(&Value::Null); 3]);
}

#[test]
fn every_subcommand_reports_each_fault_once_whatever_it_shows() {
    let sandbox = Sandbox::with("a.rdf", format!("{OPENING}{}<oops", invalid_iris(30)));
    let mut expected = vec!["warning invalid-iri"; 30];
    expected.push("error truncated");
    for command in
        ["count", "check", "bench -j 2", "convert", "convert --sort", "convert --output-dir out"]
    {
        for flags in ["", "--quiet --keep-going", "--max-warnings 0"] {
            sandbox.run(&format!("{command} {flags} --report r a.rdf")).exits(1);
            assert_eq!(kinds(&sandbox), expected, "{command} {flags}");
        }
    }
}

#[test]
fn a_clean_load_leaves_an_empty_report() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.run("count --report r missing.rdf").exits(1);
    sandbox.run("count --report r a.rdf").exits(0);
    assert_eq!(sandbox.read("r"), "");
}

#[test]
fn a_report_replaces_only_an_empty_file_or_an_earlier_report() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    sandbox.write("b.rdf", rdf(&invalid_iris(1)));
    sandbox.shell("rdfbulk check --report *.rdf").exits(2).says("a.rdf: refusing to overwrite");
    assert_eq!(sandbox.read("a.rdf"), document(0));

    sandbox.write("r", "");
    sandbox.run("check --report r b.rdf").exits(0);
    let report = sandbox.read("r");
    for other in ["{", "{\"severity\":\"high\"}\n", "\n", &format!("{report}my notes\n")] {
        sandbox.write("r", other);
        sandbox.run("count --report r b.rdf").exits(2).says("neither empty nor a report");
        assert_eq!(sandbox.read("r"), other);
    }
    // A kill may cut off the last line anywhere.
    for cut in [5, 40] {
        sandbox.write("r", format!("{report}{}", &report[..cut]));
        sandbox.run("check --report r b.rdf").exits(0);
        assert_eq!(sandbox.read("r"), report);
    }
    sandbox
        .shell("echo old > log; rdfbulk convert -q b.rdf --report /dev/stderr >> log 2>&1")
        .exits(0);
    assert!(sandbox.read("log").starts_with(&format!("old\n{report}")));
}

#[test]
fn check_reports_the_severity_that_it_shows() {
    let sandbox = Sandbox::with("a.rdf", rdf("<e:T rdf:about='urn:a' rdf:nodeID='a'/>"));
    sandbox.run("check --report r a.rdf").exits(1);
    assert_eq!(kinds(&sandbox), ["error grammar"]);
    sandbox.run("check --report - a.rdf").exits(1).prints(sandbox.read("r"));
    sandbox.run("check --lenient --report r a.rdf").exits(0);
    assert_eq!(kinds(&sandbox), ["warning grammar"]);
}

#[test]
fn faults_of_the_output_are_reported() {
    let sandbox = Sandbox::with("a.nt", "<urn:s> <http://e/1> \"0\" .\n");
    for (words, status, kind) in [
        ("--to rdfxml", 1, "error inexpressible"),
        ("--to rdfxml --lenient", 0, "warning inexpressible"),
        ("-o out.jsonld", 0, "warning suspicious"),
        ("-o missing/out.nt", 1, "error io"),
        ("--level 1", 2, "error invalid-argument"),
    ] {
        sandbox.run(&format!("convert --report r {words} a.nt")).exits(status);
        assert_eq!(kinds(&sandbox), [kind], "{words}");
    }
}

#[test]
fn a_report_never_overwrites_or_becomes_an_input() {
    let sandbox = Sandbox::with("in/a.rdf", document(0));
    sandbox.symlink("link", "in/a.rdf");
    for words in ["in/a.rdf in/a.rdf", "link in", "link - < in/a.rdf", "in/new.xml in"] {
        sandbox
            .shell(&format!("rdfbulk check --report {words}"))
            .exits(2)
            .says("overwrite the input");
    }
    assert_eq!(sandbox.tree("in"), [("a.rdf".to_owned(), document(0).into_bytes())].into());
    sandbox.run("check --report in/report.jsonl in").exits(0);
}

#[test]
#[cfg(target_os = "linux")]
fn a_report_that_cannot_be_written_fails_the_command() {
    let sandbox = Sandbox::with("a.rdf", rdf(&invalid_iris(1)));
    for command in ["count", "convert -o out.nt"] {
        for report in ["/dev/full", "missing/r"] {
            let run =
                sandbox.run(&format!("{command} --report {report} a.rdf")).exits(1).prints("");
            assert_eq!(
                run.err.matches(&format!("{report}: cannot write")).count(),
                1,
                "{}",
                run.err
            );
        }
    }
    assert_eq!(sandbox.listing(), ["a.rdf"]);
}
