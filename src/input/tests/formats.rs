//! Texts that are not RDF/XML.

use super::*;
use crate::format::Format;

#[test]
fn other_formats_are_named() {
    let cases = [
        ("", "an empty file"),
        ("\u{FEFF} \r\n", "an empty file (only white space)"),
        ("# note\n@prefix a: <b> .", "Turtle"),
        ("PREFIX a: <b>", "Turtle"),
        ("<#a> a <#B> .", "Turtle"),
        ("<http://a/>\n  <http://b> 1 ;", "Turtle"),
        ("[] <http://b> 1 .", "Turtle"),
        ("<http://a> <http://b> \"c\" .\n", "N-Triples"),
        ("<urn:a> <urn:b> <urn:c> .\n", "N-Triples"),
        ("# note\n_:a <http://b> _:c .", "N-Triples"),
        ("<http://a> <http://b> \"c d\"@en <http://g> .\n", "N-Quads"),
        ("<http://a> <http://b> _:c _:g .\n", "N-Quads"),
        ("<http://a> <http://b> <<( _:c <http://b> _:d )>> .\n", "N-Triples"),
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
    ];
    for text in texts {
        assert_eq!(read_one(text).fault, None, "{text}");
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
    let turtle = read_one("@prefix a: <b> .");
    assert_eq!(turtle.message().contains("--format turtle"), cfg!(feature = "turtle"));
}

#[test]
fn turtle_and_ntriples_are_known_by_name_unless_they_are_plainly_xml() {
    let format = |input| {
        let found = read(input).remove(0);
        assert_eq!(found.fault, None);
        found.origin.format
    };
    for text in ["", "# none", "<a> <b> <c> .", "<?q> <b> <c> .", "<html> a <b> .", "[] a <b> ."] {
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
