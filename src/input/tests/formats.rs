//! Texts that are not RDF/XML.

use super::*;
use crate::format::Format;

#[test]
fn other_formats_are_named() {
    let cases = [
        ("", "an empty file"),
        ("\u{FEFF} \r\n", "an empty file (only white space)"),
        ("# only a note", "plain text"),
        ("[1, \"<a>\"]", "JSON"),
        ("Prefix: a: http://a", "OWL Manchester syntax"),
        ("[ {\"@id\": \"<a>\"} ]", "JSON-LD"),
        ("{\"error\": 404}", "JSON"),
        ("<!DOCTYPE html>\n<html lang=en><p>", "an HTML page"),
        ("<!doctype html><html xmlns='http://www.w3.org/1999/xhtml'>", "an HTML page"),
        ("<!-- a > b -->\n<HTML><title>404</title>", "an HTML page"),
        ("version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer"),
        ("Prefix(:=<http://a>)", "OWL functional syntax"),
        ("%PDF-1.7 <<", "a PDF file"),
        ("\u{1}\u{2}\u{3}<", "binary data"),
        ("404: Not Found", "plain text"),
    ];
    for (text, format) in cases {
        let found = read_one(text);
        assert_eq!(found.code(), Some(Code::WrongFormat), "{text}");
        let cause = found.message().split(';').next().unwrap();
        assert_eq!(cause, format!("this looks like {format}, not RDF/XML"));
    }
}

#[test]
fn what_may_be_xml_is_left_to_the_parser() {
    let late = " ".repeat(100_000) + "<a/>";
    let long_tag = format!("<svg><g><path d='{}'/></g></svg>", "1".repeat(100_000));
    let texts = [
        "<a/> ",
        "<a> <b> <c> .\n</c></b></a>",
        "<rdf:RDF>\n<rdf:Description/>",
        "<xml:a> <b> .\n</b></xml:a>",
        "<!--http://a/--> <a/>",
        "<!DOCTYPE html><html xmlns='http://www.w3.org/1999/xhtml'/>",
        "<html title='>' xmlns='http://example.org/'/>",
        "<!DOCTYPE html [<!ATTLIST html xmlns CDATA 'urn:a'>]><html/>",
        "<!DOCTYPE html><?pi?><html xmlns='urn:a'/>",
        "<!DOCTYPE html><h:html xmlns:h='http://www.w3.org/1999/xhtml'/>",
        "<htmlish/>",
        "Warning: deprecated\n<a/>",
        &late,
        &long_tag,
    ];
    for text in texts {
        let found = read_one(text);
        assert_eq!((found.fault, found.origin.format), (None, Format::Auto), "{text:.80}");
    }
    for page in ["<html></html>", "<!doctype html><p>"] {
        assert_eq!(read_with(Input::bytes(page), options(|o| o.embedded = true))[0].fault, None);
    }
}

#[test]
fn a_refusal_names_the_option_that_would_help() {
    let page = "<html><!-- <RDF xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/> -->";
    assert!(read_one(page).message().contains("--embedded"));
    assert!(!read_one("<html><p>Not found").message().contains("--"));
}

const TRIPLE: &str = "<http://a> <http://b> \"c\" .\n";
const QUAD: &str = "<http://a> <http://b> \"c d\"@en <http://g> .\n";

/// Texts, and the syntax that their content shows.
const STATEMENTS: &[(&str, Format)] = &[
    ("# note\n@prefix a: <b> .", Format::Turtle),
    ("\u{FEFF}\r\nprefix\t: <b>", Format::Turtle),
    ("BASE<http://a/>", Format::Turtle),
    ("VERSION '1.2'", Format::Turtle),
    ("<#a> a <#B> .", Format::Turtle),
    ("<> <b> <c> .", Format::Turtle),
    ("<a> <b> <c> .", Format::Turtle),
    ("<a><b>1.", Format::Turtle),
    ("<?x> <b> <c> .", Format::Turtle),
    ("<!--a--> <b> <c> .", Format::Turtle),
    ("<html> a <b> .", Format::Turtle),
    ("<http://a/>\n  <http://b> 1 ;", Format::Turtle),
    ("[] <http://b> 1 .", Format::Turtle),
    ("[ <b> 1; <c> 2 ] .", Format::Turtle),
    ("(1 2 3 4 5) <b> <c> .", Format::Turtle),
    ("<< <a> <b> <c> >> <d> <e> .", Format::Turtle),
    ("<a:a> <a:b> <a:c> {| <a:d> '{' |} . # {", Format::Turtle),
    ("<a:a> <a:b> <a:c> . <a:a> <a:b> <a:d> .", Format::Turtle),
    ("<a:a> <a:b> <a:c> .\n@prefix a: <a:> .", Format::Turtle),
    ("<a:a> <a:b> '''\n<a:a> <a:b> <a:c> <a:g> .\n''' .", Format::Turtle),
    (TRIPLE, Format::NTriples),
    ("<urn:a> <urn:b> \"<i>\\\"x</i>\"^^<urn:c> . # <urn:d>\r", Format::NTriples),
    ("# note\n_:a <http://b> _:c.d.", Format::NTriples),
    ("<http://a> <http://b> <<( _:c <http://b> \"d\" )>> .\n", Format::NTriples),
    (QUAD, Format::NQuads),
    ("<a:a><a:b>_:c<a:g>.", Format::NQuads),
    ("<a:a>\t<a:b> \"c\" @en  <a:g>  .", Format::NQuads),
    ("VERSION \"1.2\"\n<a:a> <a:b> <a:c> .\n_:a <a:b> <<( _:c <a:b> _:d )>> _:g .", Format::NQuads),
    ("<http://a> broken\n<a:a> <a:b> <a:c> <a:g> .", Format::NQuads),
    ("{ <a> <b> <c> }", Format::TriG),
    ("graph <g> { }", Format::TriG),
    ("<g>{<a><b><c>}", Format::TriG),
    ("PREFIX : <a:>\n:a :b :c\\#d . :g\n{ :a :b :c }", Format::TriG),
];

fn format_of(input: Input) -> Format {
    let found = read(input).remove(0);
    assert_eq!(found.fault, None);
    found.origin.format
}

#[test]
fn a_text_syntax_is_known_by_content() {
    for &(text, format) in STATEMENTS {
        for name in ["part_0", "a.owl", "a.xml.gz", "a.txt", "a.zml"] {
            assert_eq!(format_of(Input::bytes(text).with_name(name)), format, "{name}: {text}");
        }
    }
}

#[test]
fn a_text_syntax_that_is_read_as_xml_is_named() {
    for &(text, format) in STATEMENTS {
        let found = read(Input::bytes(text).with_format(Format::RdfXml)).remove(0);
        let title = format.title();
        let message = format!("this looks like {title}, not RDF/XML; --format {format} reads it");
        assert_eq!((found.code(), found.message()), (Some(Code::WrongFormat), &*message));
    }
}

#[test]
fn xml_that_is_read_as_a_text_syntax_is_refused() {
    let rdf = "<r:RDF\n xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";
    for (text, cause) in [
        (rdf, "RDF/XML, not Turtle; --format rdfxml reads it"),
        ("<?xml version='1.0'?><a/>", "XML, not Turtle"),
        ("<!--a--><a/>", "XML, not Turtle"),
        ("<a><b><c>.</c></b></a>\n", "XML, not Turtle"),
        ("<a>\n<b c = 'd'/>", "XML, not Turtle"),
        ("<html><b>404</b></html>", "an HTML page, not Turtle"),
    ] {
        let found = read(Input::bytes(text).with_format(Format::Turtle)).remove(0);
        assert_eq!(found.code(), Some(Code::WrongFormat), "{text}");
        assert_eq!(found.message(), format!("this looks like {cause}"));
    }
    let texts = STATEMENTS.iter().map(|(text, _)| *text);
    for text in texts.chain(["<a> <b> </a> .", "<a> <b> '</b>' .", "<a b> <c> .", "<a> <b> ."]) {
        assert_eq!(format_of(Input::bytes(text).with_format(Format::Turtle)), Format::Turtle);
    }
}

#[test]
fn the_name_of_a_text_syntax_holds_unless_the_content_plainly_has_another() {
    let stray = [TRIPLE, QUAD, TRIPLE].concat();
    for (name, text, format) in [
        ("a.nt", QUAD, Format::NQuads),
        ("a.ttl", QUAD, Format::NQuads),
        ("a.trig", QUAD, Format::NQuads),
        ("a.nt", &stray, Format::NTriples),
        ("a.nt", "<a:a> <a:b> <a:c> .\n@prefix a: <a:> .", Format::Turtle),
        ("a.nt", "<a:a> <a:b> <a:c> ;\n  <a:d> 1 .", Format::Turtle),
        ("a.nt", "<a:a> <a:b> .\n<a:a> <a:b> \"a \"b, c\"\" .", Format::NTriples),
        ("a.nq", "<a:g> { <a:a> <a:b> <a:c> }", Format::TriG),
        ("a.ttl", "PREFIX : <a:>\n:g { :a :b :c }", Format::TriG),
        ("a.ttl", "PREFIX : <a:>\n:a :b 'cut\n{ off }' .", Format::Turtle),
        ("a.nq", TRIPLE, Format::NQuads),
        ("a.ttl", TRIPLE, Format::Turtle),
        ("a.trig", TRIPLE, Format::TriG),
    ] {
        let input = Input::bytes(text.to_owned()).with_name(name);
        assert_eq!(format_of(input), format, "{name}: {text}");
    }
    let keeping = options(|o| o.named_graphs = crate::NamedGraphs::Keep);
    let typo = TRIPLE.repeat(20) + "<a:s> <a:p> \"5\" <http://www.w3.org/2001/XMLSchema#int> .\n";
    for (name, format) in [("a.nt", Format::NTriples), ("a.ttl", Format::Turtle)] {
        let found = read_with(Input::bytes(typo.clone()).with_name(name), keeping.clone());
        assert_eq!(found[0].origin.format, format);
    }
}

#[track_caller]
fn assert_formats(cases: &[(&str, &[&str], Format)]) {
    for (name, pieces, format) in cases {
        let text = pieces.concat();
        let found = format_of(Input::bytes(text.clone()).with_name(*name));
        assert_eq!(found, *format, "{name}: {text:.200}");
    }
}

#[test]
fn a_directive_counts_only_if_it_is_whole_and_starts_a_statement() {
    let (triples, quads) = (&*TRIPLE.repeat(3000), &*QUAD.repeat(3000));
    let quoted = "<a:s> <a:p> \"the \"base\" of\" <a:g> .\n";
    let base = "@base <http://e/> .\n";
    assert_formats(&[
        ("a.nq", &[quoted, TRIPLE, quads], Format::NQuads),
        ("part", &[quoted, TRIPLE, quads], Format::NQuads),
        ("a.nt", &["<a:s> <a:p> \"x\nbase\ny\" .\n", TRIPLE], Format::NTriples),
        ("a.nt", &["<a:s> <a:p> \"x\ny.\nbase <b>\n1, 2,\nz\" .\n", TRIPLE], Format::NTriples),
        ("a.nt", &["<a:s> <a:p> prefix a: <b> .\n", TRIPLE], Format::NTriples),
        ("a.nq", &[base, quads], Format::NQuads),
        ("a.nq", &[base, triples, quads], Format::NQuads),
        ("a.nt", &[base, TRIPLE, quads], Format::NQuads),
        ("part", &[base, quads], Format::NQuads),
        ("a.nq", &["PREFIX : <a:>\n:a :b :c .\n"], Format::TriG),
    ]);
}

#[test]
fn the_line_based_syntaxes_have_a_version_too() {
    let version = "VERSION \"1.2\"\n";
    assert_formats(&[
        ("a.nt", &[version, TRIPLE], Format::NTriples),
        ("a.nq", &[version, TRIPLE], Format::NQuads),
        ("part", &[version, TRIPLE], Format::NTriples),
        ("part", &[version, &TRIPLE.repeat(3000), QUAD], Format::NQuads),
        ("part", &["@version \"1.2\" .\n", TRIPLE], Format::Turtle),
    ]);
}

#[test]
fn a_few_odd_lines_do_not_hide_a_line_based_syntax() {
    let (triples, quads) = (&*TRIPLE.repeat(3000), &*QUAD.repeat(10));
    for odd in ["\"a\"b\" .", "\"a \"1, 2\" b\" .", "<relative> .", "\"cut", "<a:o>"] {
        let text = [TRIPLE, "<a:s> <a:p> ", odd, "\n", triples, quads];
        assert_formats(&[("part", &text, Format::NQuads)]);
    }
    for cut in 1..QUAD.len() {
        assert_formats(&[("part", &[&QUAD[cut..], quads], Format::NQuads)]);
    }
    assert_formats(&[
        ("part", &["<a:s> <a:p> \"a \"b\" c\" <a:g> .\n", quads], Format::NQuads),
        ("part", &[TRIPLE, "<a:s> a <a:T> .\n", triples], Format::TriG),
        ("part", &[&TRIPLE.repeat(10), "<a:s> <a:p> <relative> ."], Format::Turtle),
    ]);
}

#[test]
fn enough_lines_that_agree_with_the_name_settle_the_syntax() {
    let quads = &*QUAD.repeat(100);
    assert_formats(&[
        ("a.nt", &[&TRIPLE.repeat(31), quads], Format::NQuads),
        ("a.nt", &[&TRIPLE.repeat(32), quads], Format::NTriples),
        ("a.ttl", &[&"PREFIX : <a:>\n".repeat(100), ":g { :a :b :c }"], Format::TriG),
    ]);
}

#[test]
fn what_only_resembles_another_syntax_keeps_that_of_its_name() {
    assert_formats(&[
        ("a.ttl", &["<a> <b> <c> ~ <r> {| <d> \"<a>x</a>\" |} ."], Format::Turtle),
        ("a.ttl", &["<s> <p> \"x\" .\n# </s>"], Format::Turtle),
        ("a.ttl", &["<p> e:undeclared \"<p>x</p>\" ."], Format::Turtle),
        ("a.ttl", &["PREFIX : <a:>\n:a :says { :a :b :c } ."], Format::Turtle),
        ("a.nt", &["<a:s b=\"c\"> <a:p> <a:o> .\n", TRIPLE], Format::NTriples),
        ("a.nt", &["{\"id\": 1}\n", TRIPLE], Format::NTriples),
        ("a.zml", &[&"# note\n".repeat(20_000), "rx:rx:"], Format::Zml),
        ("part", &["<urn:a> <urn:b> <urn:c> ~ <urn:r> {| <urn:d> 1 |} ."], Format::Turtle),
    ]);
}

#[test]
fn a_page_is_not_taken_for_turtle() {
    let long = "word ".repeat(20_000);
    let embedded = options(|o| o.embedded = true);
    for start in [
        "<html><head><style>\n.a { color: red }\n",
        "<html><body>\n1. Intro",
        "<svg><style>.a{",
        "<p>1. Intro ",
        "<doc><meta name=\"x\"/>\"Hello\", ",
        "<values>0.5, ",
    ] {
        let page = || Input::bytes([start, &long, "<r:RDF xmlns:r='urn:r'/>"].concat());
        let found = read_with(page(), embedded.clone()).remove(0);
        assert_eq!((found.fault, found.origin.format), (None, Format::Auto), "{start}");
        assert_eq!(read(page())[0].origin.format, Format::Auto, "{start}");
    }
    assert_formats(&[("a.svg", &["<svg><text>1."], Format::Auto)]);
    for (text, format) in [(TRIPLE, Format::NTriples), ("PREFIX : <a:>", Format::Turtle)] {
        assert_eq!(read_with(Input::bytes(text), embedded.clone())[0].origin.format, format);
    }
}

#[test]
fn a_failed_download_is_refused_as_not_what_its_name_says() {
    for (name, text, cause) in [
        ("a.ttl", "<html>\n<head><title>404</title></head></html>", "an HTML page, not Turtle"),
        ("a.nq", "<!doctype html><p>404", "an HTML page, not N-Quads"),
        ("a.ttl", "{\n \"@id\": \"http://e/s\"\n}", "JSON-LD, not Turtle"),
        ("a.trig", "[ {\"@id\": \"http://e/s\"} ]", "JSON-LD, not TriG"),
        ("a.nt", "{\"error\":404}\n", "JSON, not N-Triples"),
        ("a.ttl", "Prefix(:=<http://a>)", "OWL functional syntax, not Turtle"),
    ] {
        let found = read(Input::bytes(text).with_name(name)).remove(0);
        let message = format!("this looks like {cause}");
        assert_eq!((found.code(), found.message()), (Some(Code::WrongFormat), &*message));
    }
}

#[test]
fn a_long_text_may_name_graphs_later() {
    let long = "x".repeat(100_000);
    for (text, format) in [
        (TRIPLE.repeat(5000), Format::NQuads),
        (format!("<http://a> <http://b> \"{long}\" ."), Format::NQuads),
        (format!("<http://a/{long}> <http://b> <http://c> ."), Format::NQuads),
        (format!("<a> <b> '''{long}''' ."), Format::TriG),
        (format!("<a> <b> \"{long}\" ."), Format::TriG),
        (format!("PREFIX : <a:> # {long}"), Format::TriG),
        (format!("# {long}\nPREFIX : <a:>"), Format::TriG),
        ("<a:a> <a:b> <a:c> . ".repeat(5000), Format::TriG),
    ] {
        for name in ["part_0", "a.owl"] {
            let origin = read(trickle(text.as_bytes()).with_name(name)).remove(0).origin;
            assert_eq!((origin.format, origin.has_graphs), (format, false), "{text:.40}");
        }
    }
}

#[test]
fn the_end_of_the_head_may_cut_a_line_anywhere() {
    let line = "_:a.b <http://b> <<( _:c <a:b> \"d\\\"\"^^<a:t> )>> . # e\r\n";
    for shift in 0..line.len() {
        let text = " ".repeat(shift) + &line.repeat(2000);
        assert_eq!(format_of(Input::bytes(text)), Format::NQuads, "{shift}");
    }
}

#[test]
fn turtle_and_ntriples_are_known_by_name_unless_they_are_plainly_xml() {
    let format = format_of;
    for text in ["", "# none", "<a> <b> <c> .", "<?q> <b> <c> .", "<html> <b> <c> ."] {
        assert_eq!(format(Input::bytes(text).with_name("a.TTL.gz")), Format::Turtle, "{text}");
        assert_eq!(format(Input::bytes(text).with_location("s3://b/a.nt?v=1")), Format::NTriples);
    }
    for text in ["<?xml version='1.0'?><a/>", "\n<!--a--><a/>", "<r:RDF\n  xmlns:r='urn:r'/>"] {
        assert_eq!(format(Input::bytes(text).with_name("a.ttl")), Format::Auto, "{text}");
    }
    let chosen = Input::bytes("<a/>").with_name("a.nt").with_format(Format::RdfXml);
    assert_eq!(format(chosen), Format::RdfXml);
    for text in ["version https://git-lfs.github.com/spec/v1", "<html><b>404</b></html>"] {
        assert_eq!(read(Input::bytes(text).with_name("a.nt"))[0].code(), Some(Code::WrongFormat));
    }
}

#[test]
fn zml_is_known_by_prolog_or_name() {
    let format = |input| read(input)[0].origin.format;
    assert_eq!(format(Input::bytes("#! note\n#?zml0.7 markup\nrx:")), Format::Zml);
    assert_eq!(format(Input::bytes("rx:").with_name("a.ZML.gz")), Format::Zml);
    assert_eq!(format(Input::bytes("<a/>").with_name("a.zml.rdf")), Format::Auto);
    let chosen = Input::bytes("#?zml").with_format(Format::RdfXml);
    assert!(read(chosen)[0].message().contains("--format zml"));
    assert_eq!(read(Input::bytes("{a}").with_format(Format::Zml))[0].fault, None);
}

#[test]
fn only_a_large_stream_of_hdt_needs_the_temporary_directory() {
    let (directory, missing) = (tempfile::tempdir().unwrap(), std::path::Path::new("missing"));
    let control = |text: String| {
        [text.as_bytes(), &crate::hdt::control_checksum(text.as_bytes()).to_le_bytes()].concat()
    };
    let global = control(format!("$HDT\x01{}\0\0", crate::hdt::CONTAINER));
    let header = control("$HDT\x02ntriples\0length=400000;\0".into());
    let large = [global, header, vec![1; 300 << 10]].concat();
    let read = |input, temp_dir: &std::path::Path| {
        read_with(input, options(|it| it.temp_dir = Some(temp_dir.to_owned()))).remove(0)
    };
    let stream = |bytes: &[u8]| Input::reader(io::Cursor::new(bytes.to_vec()));
    assert!(read(stream(&large), directory.path()).text == large);
    assert_eq!(directory.path().read_dir().unwrap().count(), 0);
    assert!(read(stream(&large), missing).message().contains("a temporary file in missing: "));
    assert!(read(Input::bytes(large.clone()), missing).text == large);
    assert!(read(stream(&large[..1000]), missing).text == large[..1000]);
    let index = [b"$HDT\x05".as_slice(), &large].concat();
    assert!(read(stream(&index), missing).text.starts_with(b"$HDT\x05"));
}
