//! Errors, warnings and the summary.

use crate::harness::*;

#[test]
fn an_error_gives_its_place_and_no_count_is_printed() {
    let sandbox = Sandbox::with("a.rdf", rdf("\n  <e:T></e:U>"));
    let place = format!("error: a.rdf:2:8 (byte {}): ", OPENING.len() + 8);
    let run = sandbox.run("count a.rdf").exits(1).prints("").says(&place);
    assert!(run.err.ends_with("[ill-formed-xml]\n") && run.err.lines().count() == 1);
    sandbox.run("count missing.rdf").exits(1).prints("").says("missing.rdf: ").says("[io]");
}

#[test]
fn the_summary_is_one_line_on_standard_error() {
    let sandbox = Sandbox::with("in/a.rdf", rdf(&records(1200)));
    sandbox.write("in/README", "");
    sandbox.write("in/a.png", "");
    let run = sandbox.run("count in").exits(0).prints("1200\n");
    assert!(run.err.starts_with("1,200 triples from 1 document in "), "{}", run.err);
    assert!(run.err.ends_with("B/s); 2 files passed over\n"), "{}", run.err);
    assert_eq!(run.err.lines().count(), 1);
}

#[test]
fn the_first_warnings_of_each_kind_are_shown_then_totals() {
    let body = invalid_iris(2000) + "<e:T xml:lang='en_US' e:p='0'/>";
    let sandbox = Sandbox::with("a.rdf", rdf(&body));
    for chunk_size in ["100", "1M"] {
        let run = sandbox.run(&format!("count -j 2 --chunk-size {chunk_size} a.rdf")).exits(0);
        let said: Vec<_> = run.err.lines().collect();
        assert_eq!(said.len(), 8, "{}", run.err);
        for (line, warning) in (1..=5).zip(&said) {
            assert!(warning.starts_with(&format!("warning: a.rdf:{line}:")), "{warning}");
        }
        assert!(said[5].ends_with("[invalid-language]"));
        assert_eq!(said[6], "warning: 1,995 more, 2,000 in all [invalid-iri]");
        assert!(said[7].ends_with("; 2,001 warnings"));
    }
}

#[test]
fn the_number_of_warnings_shown_can_be_chosen() {
    let sandbox = Sandbox::with("a.rdf", rdf(&invalid_iris(9)));
    for command in ["count", "convert", "convert --sort", "bench -j 1 --runs 1"] {
        for (most, shown) in [(0, 0), (7, 7), (100, 9)] {
            let run = sandbox.run(&format!("{command} --max-warnings {most} a.rdf")).exits(0);
            assert_eq!(run.err.matches("warning: a.rdf:").count(), shown, "{command}");
            assert_eq!(run.err.contains(&format!("{} more, 9 in all", 9 - shown)), shown < 9);
            run.says("; 9 warnings");
        }
    }
}

#[test]
fn the_summary_says_how_much_a_lenient_load_passed_over() {
    let body = "<e:T stray='0'/>text<e:T other='1'><rdf:Description/></e:T>";
    let sandbox = Sandbox::with("a.rdf", rdf(body));
    for command in ["count", "convert", "convert --output-dir out"] {
        let run = sandbox.run(&format!("{command} --lenient a.rdf")).exits(0);
        run.says("; 4 warnings; 1 element, 2 attributes and 1 text passed over\n");
    }
}

#[test]
fn quiet_leaves_only_errors() {
    let sandbox = Sandbox::with("a.rdf", rdf(&invalid_iris(9)));
    sandbox.write("b.rdf", broken(0));
    sandbox.run("count --quiet a.rdf").exits(0).prints("9\n").says_nothing();
    for words in ["count -q a.rdf b.rdf", "count -q --keep-going a.rdf b.rdf"] {
        let run = sandbox.run(words).exits(1).says("error: b.rdf:2:");
        assert_eq!(run.err.lines().count(), 1);
    }
}

#[test]
fn keep_going_reports_every_failure_and_keeps_what_precedes_it() {
    let sandbox = Sandbox::new();
    for n in 0..40 {
        sandbox.write(format!("in/{n:02}.rdf"), if n % 2 == 0 { document(n) } else { broken(n) });
    }
    let run = sandbox.run("convert --keep-going --ordered in").exits(1).prints(lines(40));
    for n in 0..40 {
        assert_eq!(run.err.matches(&format!("error: in/{n:02}.rdf:2:")).count(), n % 2);
    }
    run.says("40 triples from 40 documents").says("; 20 documents failed");
    sandbox.run("count --keep-going in missing.rdf").exits(1).prints("40\n").says("missing.rdf");
    sandbox.run("convert --ordered in").exits(1).prints(lines(2));
}

#[test]
fn other_formats_are_named_and_give_no_triples() {
    let sandbox = Sandbox::new();
    for (content, format) in [
        (r#"{"@context": {}, "@id": "urn:s"}"#, "JSON-LD"),
        ("<Ontology xmlns='http://www.w3.org/2002/07/owl#'><Declaration/></Ontology>", "OWL/XML"),
        ("<!DOCTYPE html><html><title>404 Not Found</title></html>", "HTML"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "Git LFS"),
        ("", "empty"),
    ] {
        sandbox.write("a.rdf", content);
        sandbox.run("convert a.rdf").exits(1).prints("").says(format).says("[wrong-format]");
    }
}

#[test]
fn nothing_from_outside_reaches_a_terminal_as_a_control_code() {
    let hostile = "\u{1B}[2J\u{9B}31m\u{7}\r\u{202E}";
    let codes = "&#x9B;&#x7F;&#x85;&#13;&#9;";
    let body = format!("<e:T rdf:about='http://e/{codes}&gt;' e:p='{codes}'/>");
    let sandbox = Sandbox::with(&format!("in/{hostile}.rdf"), rdf(&body));
    sandbox.write(format!("in/{hostile}2.rdf"), hostile);
    let (unwritable, unknown) = (format!("-o{hostile}/x"), format!("--{hostile}"));
    for extra in ["--to=nquads", &unwritable, &unknown, &format!("--base={hostile}")] {
        let run = Run::of(sandbox.command("convert --keep-going in").arg(extra)).says("error: ");
        let shown = run.out + &run.err;
        let steers = |c: char| c != '\n' && c.is_control() || c == '\u{202E}';
        assert!(!shown.contains(steers), "{shown:?}");
    }
}
