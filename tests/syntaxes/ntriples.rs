//! N-Triples.

use rdfbulk::{Code, Format, Input, InvalidIris, Loader, Repair};

use crate::support::graph::{E, RDF};
use crate::support::harness::{Case, load};

/// `<e:` stands for the example namespace.
fn document(text: &str) -> Case {
    Case::new(Format::NTriples, text.replace("<e:", &format!("<{E}")))
}

#[test]
fn each_line_is_a_triple() {
    let text = r#"# note
VERSION "1.2"
<e:s> <e:p> <e:\u00E9> . # note

_:a.b<e:p>"a\n\"\U0001F600".
_:a.b <e:p> "b"@EN-gb--rtl .
_:c <e:p> <<( <e:s> <e:p> "1"^^<e:T> )>> ."#;
    for (start, end) in [("", "\n"), ("\u{FEFF}", "\r\n"), ("", "\r")] {
        document(&[start, &text.replace('\n', end)].concat()).gives(
            r#"e:s e:p e:é
            _:a e:p "a\n\"😀"
            _:a e:p "b"@en-gb--Rtl
            _:c e:p (e:s e:p "1"^^e:T)"#,
        );
    }
    document("").gives("");
}

#[test]
fn iris_are_taken_as_written_and_mended_as_elsewhere() {
    document("<e:a/../s> <e:./p> <e:o> .").gives("e:a/../s e:./p e:o");
    document("<e:s> <e:p> ‸<e:a b> .").mends(Code::InvalidIri, "a b", "e:s e:p e:a%20b");
    document("<e:s> ‸<p> <e:o> .").mends(Code::InvalidIri, "relative", "e:s e:p e:o");
    let relative = document("<e:s> <e:p> ‸<_:o> .").with(|it| it.invalid_iris = InvalidIris::Drop);
    relative.warns(Code::InvalidIri, "left out", "");
    let irregular = document("<e:s> <e:p> ‸<e:./%zz> .\n<e:s> <e:p> <e:o> .");
    irregular.mends(Code::InvalidIri, "%zz", "e:s e:p e:./%zz\ne:s e:p e:o");
    let dropping = irregular.with(|options| options.invalid_iris = InvalidIris::Drop);
    dropping.warns(Code::InvalidIri, "left out", "e:s e:p e:o");
}

#[test]
fn so_are_literals() {
    document("<e:s> <e:p> \"v\"‸@a .").mends(Code::InvalidLanguage, "'a'", "e:s e:p \"v\"");
    let typed = document(&format!("<e:s> <e:p> \"v\"^^‸<{RDF}langString> ."));
    typed.mends(Code::InvalidLiteral, "langString", "e:s e:p \"v\"");
}

#[test]
fn a_bad_line_costs_only_itself() {
    for line in [
        "<e:s> <e:p> ‸.",
        "<e:s> <e:p> ‸<e:o <e:x> .",
        "<e:s> <e:p> \"a\" . ‸b\" .",
        "<e:s> <e:p> ‸'single' .",
        "<e:s> <e:p> <e:o> ‸<e:graph> .",
        "<e:s> <e:p> ‸\"open .",
        "<e:s> <e:p> \"é‸\\uD83D\" .",
        "<e:s> ‸_:p <e:o> .",
    ] {
        let case = document(&format!("<e:s> <e:p> \"1\" .\n{line}\n<e:s> <e:p> \"2\" .\n"));
        case.is_repaired("", Repair::SkippedElement, "e:s e:p \"1\"\ne:s e:p \"2\"");
    }
    assert_eq!(document("e:s e:p e:o .\n").lenient().load().errors.len(), 1);
}

#[test]
fn a_line_with_one_reading_is_repaired() {
    for (text, words, triples) in [
        ("<e:s> <e:p> <e:o>‸\n", "dot", "e:s e:p e:o"),
        ("<e:s> <e:p> \"C:‸\\x\" .", "backslash", r#"e:s e:p "C:\\x""#),
        ("\n‸\u{FEFF}<e:s> <e:p> <e:o> .", "byte-order mark", "e:s e:p e:o"),
        ("<e:s> <e:p> <e:o> .‸<e:t> <e:p> <e:o> .", "second", "e:s e:p e:o\ne:t e:p e:o"),
    ] {
        document(text).is_repaired(words, Repair::Reinterpreted, triples);
    }
}

#[test]
fn the_statements_of_one_line_may_fill_many_batches() {
    let case = document(&"<e:s> <e:p> <e:o> . ".repeat(5000)).lenient();
    let batches = Loader::start([Input::bytes(case.text())], &case.options).unwrap();
    let lengths: Vec<_> = batches.map(|batch| batch.unwrap().triples().len()).collect();
    assert!(lengths.len() > 2 && lengths.iter().sum::<usize>() == 5000, "{lengths:?}");
}

#[test]
fn markup_before_the_lines_costs_only_itself() {
    let lines = "<e:s> <e:p> <e:o> .\n".repeat(3);
    let case = document(&format!("<br />\n<b>Warning</b>: x in y<br />\n{lines}")).lenient();
    let options = case.with(|options| options.format = Format::Auto).options;
    let outcome = load([Input::bytes(case.text()).with_name("a.nt")], &options);
    assert_eq!((outcome.triples.len(), outcome.warnings.len(), outcome.errors.len()), (3, 2, 0));
    let page = document(&format!("<div><b><pre>\n{lines}</pre></b></div>\n"));
    let outcome = load([Input::bytes(page.text()).with_name("a.nt")], &options);
    assert_eq!((outcome.triples.len(), outcome.errors.len()), (0, 1));
}

#[test]
fn messages_name_the_cause() {
    document("<e:s> <e:p> <e:o> ‸<e:g> .").is_refused("N-Quads");
    document("<e:s> <e:p> ‸<e:o .\n").is_refused("closing '>'");
    document("‸@prefix e: <urn:> .\n").is_refused("--format turtle");
}

#[test]
fn a_cut_line_is_an_error_in_every_mode() {
    let (first, line) = ("_:a <e:p> _:b .\n", "_:a <urn:p> \"a. b\"@en-gb .");
    for length in 1..line.len() {
        let case = document(&format!("{first}{}‸", &line[..length])).lenient();
        case.reports(&[(Code::Truncated, "ends inside")], 1, "_:a e:p _:b");
    }
}

#[test]
fn limits_hold() {
    let nested = |depth| {
        let (open, close) = ("<<( _:s <e:p> ".repeat(depth), ")>> ".repeat(depth));
        let open =
            open.replacen(&"<<( _:s <e:p> ".repeat(64), &("<<( _:s <e:p> ".repeat(64) + "‸"), 1);
        document(&format!("_:s <e:p> {open}\"<<(\" {close}."))
    };
    assert_eq!(nested(64).load_once().errors, []);
    nested(65).fails(Code::Limit, "--max-triple-depth");
    assert_eq!(nested(50_000).load_once().errors[0].code(), Code::Limit);
    let long = document(&format!("_:s <e:p> ‸\"{}\" .", "x".repeat(300)));
    long.with(|options| options.limits.term_size = 200).fails(Code::Limit, "--max-term-size");
}

#[test]
fn splitting_changes_nothing() {
    let line = |number: usize| match number % 997 {
        500 => "broken\r\n".to_owned(),
        900 => "_:a <e:p> <e:a b> .\n".to_owned(),
        _ => format!("_:n{number} <e:p> \"{number:0100}\" .\n"),
    };
    let text: String = (0..8000).map(line).collect();
    for case in [document(&text), document(&text).lenient()] {
        let outcome = case.load_once();
        assert!(matches!((outcome.triples.len(), outcome.warnings.len()), (500, 0) | (7992, 16)));
        for way in [(2, 1000), (4, 70_001)] {
            assert!(case.with(|it| (it.threads, it.chunk_size) = way).load_once() == outcome);
        }
    }
}
