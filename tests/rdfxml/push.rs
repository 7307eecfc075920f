//! The push parser. `harness::read_with` also holds it equal to a load on every other test.

use std::error::Error;
use std::io::{self, Read};

use rdfbulk::{Batch, Code, Fault, Input, Loader, Options, Parser};

use crate::harness::{assert_same, buffer, options, rdf, records};
use crate::loaded::Loaded;

fn lines(batches: impl Iterator<Item = Result<Batch, Fault>>) -> Vec<String> {
    let lines_of = |batch: Batch| batch.resolved().map(|it| it.to_string()).collect::<Vec<_>>();
    batches.flat_map(|batch| lines_of(batch.unwrap())).collect()
}

fn utf16(text: &str) -> Vec<u8> {
    ["\u{FEFF}", text].concat().encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn one_parser_reads_many_documents_as_loads_do() {
    let large = rdf(&format!("{}<e:A e:p='é😀' xml:lang='e n'/>", records(4000)));
    let texts = [
        large.clone().into_bytes(),
        large[..80_000].into(),
        utf16(&large),
        rdf("<e:A><e:p></e:A>").into_bytes(),
        b"@prefix e: <http://e.org/> .".into(),
        Vec::new(),
        b"#?zml0.7\nrx:\n {http://e.org/a}:\n  {http://e.org/p}: `text\n".into(),
        rdf("<e:A/>").into_bytes(),
    ];
    for options in [options(|_| {}), options(|it| (it.lint, it.keep_going) = (true, true))] {
        let mut parser = Parser::new(&options).unwrap();
        for (text, size) in texts.iter().flat_map(|text| [3, 4096, 1 << 20].map(|it| (text, it))) {
            let pushed = Loaded::pushed(&mut parser, text, size);
            assert_same(&pushed, &Loaded::from([buffer(text)], &options), &format!("chunk {size}"));
        }
    }
}

#[test]
fn slices_and_readers_give_the_labels_of_an_unnamed_buffer() {
    let text = rdf(&"<e:A e:p='some text'/>\n".repeat(30_000));
    let options = Options::default();
    let expected = lines(Loader::start([Input::bytes(text.clone())], &options).unwrap());
    let mut parser = Parser::new(&options).unwrap();
    assert!(lines(parser.for_slice(text.as_bytes())) == expected);
    // An iterator that is dropped early leaves nothing behind.
    parser.for_slice(text.as_bytes()).next().unwrap().unwrap();
    assert!(lines(parser.for_reader(text.as_bytes())) == expected);
    assert_eq!(expected.len(), 60_000);
}

#[test]
fn a_failure_is_repeated_until_the_document_is_finished() {
    let mut parser = Parser::new(&Options::default()).unwrap();
    let text = rdf(&format!("<e:A></e:B>{}", " ".repeat(70_000)));
    let failure = parser.feed(text.as_bytes(), drop).unwrap_err();
    assert_eq!(failure.code(), Code::Xml);
    assert_eq!(parser.feed(b"more", |_| panic!("a batch after the end")), Err(failure.clone()));
    assert_eq!(parser.finish(drop), Err(failure));
    parser.feed(rdf("<e:A/>").as_bytes(), drop).unwrap();
    assert_eq!(parser.finish(drop).unwrap().triples, 1);
}

#[test]
fn a_failed_read_keeps_its_cause() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::ConnectionReset.into())
        }
    }
    let start = rdf("<e:A/>").replace("</rdf:RDF>", "");
    let mut parser = Parser::new(&Options::default()).unwrap();
    let mut items = parser.for_reader(start.as_bytes().chain(Failing));
    assert_eq!(items.next().unwrap().unwrap().triples().len(), 1);
    let fault = items.next().unwrap().unwrap_err();
    assert_eq!(fault.io_kind(), Some(io::ErrorKind::ConnectionReset));
    assert!(fault.source().unwrap().is::<io::Error>() && items.next().is_none());
}

#[test]
fn compressed_content_and_relative_locations_are_refused() {
    let mut parser = Parser::new(&Options::default()).unwrap();
    let last = parser.for_slice(b"\x1F\x8B\x08\0").last().unwrap();
    assert_eq!(last.unwrap_err().code(), Code::Container);
    assert_eq!(parser.begin(None, Some("a"), None).unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn faults_show_their_lines() {
    let long = "é".repeat(200);
    let text =
        rdf(&format!("<e:A/>\r\n  <e:A e:p='{long}'/><e:A xml:lang='e n' e:p='{long}'/>\n<a"));
    let loaded = crate::harness::read_with(text, &options(|options| options.lint = true));
    let excerpt = loaded.warnings[0].excerpt().unwrap();
    assert_eq!(excerpt.before, format!("{}'/>", "é".repeat(78)));
    assert_eq!(excerpt.after, format!("<e:A xml:lang='e n' e:p='{}", "é".repeat(67)));
    let excerpt = loaded.error.as_ref().and_then(Fault::excerpt).unwrap();
    assert_eq!((&*excerpt.before, &*excerpt.after), ("", "<a</rdf:RDF>"));
}
