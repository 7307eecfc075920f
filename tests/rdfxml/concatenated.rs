//! Many documents in one stream.

use rdfbulk::{Code, Options};

use crate::harness::{NAMESPACES, options, rdf, read, read_with};
use crate::loaded::Loaded;

const DECLARATION: &str = "<?xml version='1.0' encoding='UTF-8'?>";

fn concatenated(keep_going: bool) -> Options {
    options(|options| (options.concatenated, options.keep_going) = (true, keep_going))
}

/// The code of each document's error.
fn outcomes(loaded: &Loaded) -> Vec<Option<Code>> {
    let outcomes = loaded.documents.iter().flat_map(|document| &document.outcome);
    outcomes.map(|outcome| outcome.as_ref().err().map(|fault| fault.code())).collect()
}

#[test]
fn each_document_has_its_own_names_and_offset() {
    let document = rdf("<e:A rdf:nodeID='n'/><e:A rdf:ID='a'/>");
    let loaded = read_with(document.repeat(2), &concatenated(false));
    loaded.gives(
        "_:1 rdf:type e:A
        e:doc#a rdf:type e:A
        _:2 rdf:type e:A
        e:doc#a rdf:type e:A",
    );
    let offsets: Vec<_> = loaded.documents.iter().map(|document| document.offset).collect();
    assert_eq!(offsets, [Some(0), Some(document.len() as u64)]);
    read(document.repeat(2)).fails(Code::Xml, "--concatenated");
}

#[test]
fn text_between_documents_is_passed_over() {
    let node = format!("<e:A {NAMESPACES}/>");
    let commented = format!("<!-- {} -->", rdf("<e:B/>"));
    for gap in
        ["http://e.org/1/\n", "17\t", "a < b & \0", "<http://e.org/1> ", "\u{FEFF}", &commented]
    {
        let text =
            [gap, DECLARATION, &rdf("<e:A/>"), gap, &rdf("<e:A/>"), gap, &node, gap].concat();
        read_with(text, &concatenated(false))
            .gives("_:1 rdf:type e:A\n_:2 rdf:type e:A\n_:3 rdf:type e:A");
    }
}

#[test]
fn a_byte_order_mark_takes_no_column_even_when_it_comes_in_pieces() {
    read_with("\u{FEFF}1 <f:A/>", &concatenated(false)).fails_at((1, 3), Code::Xml, "'f'");
}

#[test]
fn nothing_carries_over_to_the_next_document() {
    let first = format!(
        "<!DOCTYPE a [<!ENTITY a 'x'>]><rdf:RDF {NAMESPACES} xmlns:f='f:' xml:lang='en' \
        xml:base='b/'><f:A rdf:about='s' e:p='&a;'/></rdf:RDF>"
    );
    let others = ["<rdf:Description rdf:about='s' e:p=''/>", "<e:A e:p='&a;'/>", "<f:A/>"].map(rdf);
    let loaded = read_with(first + &others.concat(), &concatenated(true));
    loaded.holds("e:b/s rdf:type <f:A>\ne:b/s e:p \"x\"@en\ne:s e:p \"\"");
    assert_eq!(outcomes(&loaded), [None, None, Some(Code::Xml), Some(Code::Xml)]);
}

#[test]
fn a_broken_document_ends_the_stream_or_costs_only_itself() {
    for (content, code) in [
        ("<e:A></e:B>", Code::Xml),
        ("<e:A>text</e:A><e:A/>", Code::Grammar),
        ("<e:A e:p='\x01'/>", Code::IllegalCharacter),
    ] {
        for declaration in ["", DECLARATION] {
            let documents = ["<e:A/>", content, "<e:B/>"];
            let text = documents.map(|content| format!("{declaration}{}\n", rdf(content))).concat();
            let stopped = read_with(&text, &concatenated(false));
            assert_eq!(outcomes(&stopped), [None, Some(code)]);
            assert_eq!(stopped.fails(code, "").position().unwrap().line, 4);
            assert_eq!(outcomes(&read_with(&text, &concatenated(true))), [None, Some(code), None]);
        }
    }
}

#[test]
fn a_document_that_is_cut_off_does_not_swallow_the_next() {
    for declaration in ["", DECLARATION] {
        let whole = format!("{declaration}{}", rdf("<e:A e:p='a'><e:p>b</e:p></e:A>"));
        for length in whole.find("xmlns").unwrap()..whole.len() {
            let text = format!("{}\n{whole}\n{whole}", &whole[..length]);
            let loaded = Loaded::from([crate::harness::buffer(&text)], &concatenated(true));
            assert!(matches!(outcomes(&loaded)[..], [Some(_), None, None]), "{text}\n{loaded:?}");
        }
    }
}

#[test]
fn markup_that_is_never_closed_is_searched_for_documents_only_so_often() {
    let cut = rdf("<e:A><e:p><![CDATA[").replace("</rdf:RDF>", "");
    let whole = rdf("<e:B/>").repeat(100);
    let loaded = read_with(cut.repeat(3) + &whole, &concatenated(true));
    assert_eq!(outcomes(&loaded), [&[Some(Code::Truncated); 3][..], &[None; 100]].concat());

    for text in [cut.repeat(500), "<?xml ".repeat(9_000)] {
        let documents = read_with(text, &concatenated(true)).documents;
        let last = documents.last().unwrap().outcome.clone().unwrap().unwrap_err();
        assert!(documents.len() < 20 && last.message().contains("are passed over"), "{last}");
    }
    // A tag ends at the next one at the latest, so nothing is read twice.
    assert_eq!(read_with("<rdf:RDF ".repeat(900) + ">", &concatenated(true)).documents.len(), 900);
}

#[test]
fn a_stream_that_is_cut_off_is_an_error() {
    for rest in ["<", "<?xml vers", DECLARATION, "<rdf:RD", "<!-- a"] {
        let loaded = read_with(rdf("<e:A/>") + rest, &concatenated(false));
        assert_eq!(outcomes(&loaded), [None, Some(Code::Truncated)], "{rest}");
    }
}

#[test]
fn a_document_inside_a_literal_is_text() {
    let inner = format!("</rdf:RDF>{DECLARATION}{}", rdf("<e:B/>")).repeat(5);
    let document = rdf(&format!("<e:A><e:p><![CDATA[{inner}]]></e:p></e:A>"));
    let loaded = read_with(document.repeat(3), &concatenated(false));
    loaded.counts(6);
    assert_eq!(outcomes(&loaded), [None; 3]);
}

#[test]
fn hosts_can_be_concatenated() {
    let host = format!("{DECLARATION}<host>{0}<a/>{0}</host>\n", rdf("<e:A rdf:nodeID='n'/>"));
    let options = options(|options| (options.concatenated, options.embedded) = (true, true));
    read_with(host.repeat(2), &options)
        .gives("_:1 rdf:type e:A\n_:2 rdf:type e:A\n_:3 rdf:type e:A\n_:4 rdf:type e:A");
}
