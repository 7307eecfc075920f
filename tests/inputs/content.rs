//! The content of a document chooses its syntax, however the document arrives.

use std::io::Cursor;

use rdfbulk::{Batch, Code, Format, Input, Loader, NamedGraphs, Options, Parser};

use crate::harness::{Sandbox, document, line};
use crate::{options, pack};

const LOCATION: &str = "http://e.org/doc";
const TURTLE: &str = "@prefix e: <http://e.org/> .\ne:s e:p [ e:q _:n ], <#o> .\n";
const TRIPLE: &str = "_:s <http://e.org/p> \"é\" .\n";
const QUAD: &str = "<http://e.org/s> <http://e.org/p> _:s <http://e.org/g> .\n";
const GRAPH: &str = "GRAPH <http://e.org/g> { _:s <http://e.org/p> 1 }\n";

fn keeping() -> Options {
    options(|options| options.named_graphs = NamedGraphs::Keep)
}

fn quads(batch: Batch) -> Vec<String> {
    batch.quads().map(|quad| quad.to_string()).collect()
}

fn loaded(input: Input, options: &Options) -> Vec<String> {
    let loader = Loader::start([input.with_location(LOCATION)], options).unwrap();
    loader.flat_map(|batch| quads(batch.unwrap())).collect()
}

fn pushed(text: &[u8], size: usize) -> Vec<String> {
    let (mut parser, mut found) = (Parser::new(&keeping()).unwrap(), Vec::new());
    parser.begin(None, Some(LOCATION), None).unwrap();
    for chunk in text.chunks(size) {
        parser.feed(chunk, |batch| found.extend(quads(batch))).unwrap();
    }
    parser.finish(|batch| found.extend(quads(batch))).unwrap();
    found
}

/// Without being told the format, every way of reading gives the statements and labels of `format`.
#[track_caller]
fn assert_read_as(format: Format, text: impl AsRef<[u8]>) {
    let text = text.as_ref();
    let expected = loaded(Input::bytes(text.to_vec()).with_format(format), &keeping());
    assert!(!expected.is_empty());
    let mut shared = keeping();
    (shared.threads, shared.chunk_size) = (3, 4099);
    assert!(loaded(Input::bytes(text.to_vec()).with_name("a.owl"), &keeping()) == expected);
    assert!(loaded(Input::reader(Cursor::new(pack::gzip(text))), &shared) == expected);
    for size in [7, 65_536, usize::MAX] {
        assert!(pushed(text, size) == expected, "in chunks of {size}");
    }
}

#[test]
fn each_text_syntax_is_read_without_a_name() {
    assert_read_as(Format::Turtle, TURTLE);
    assert_read_as(Format::NTriples, TRIPLE);
    assert_read_as(Format::NQuads, QUAD);
    assert_read_as(Format::TriG, GRAPH);
    assert_read_as(Format::Turtle, "<a> <b> <c> .");
    assert_read_as(Format::Turtle, "\u{FEFF}<?x> <b> <c> .");
}

#[test]
fn the_first_statement_does_not_narrow_the_syntax() {
    assert_read_as(Format::Turtle, TRIPLE.repeat(100) + TURTLE);
    assert_read_as(Format::NQuads, TRIPLE.repeat(100) + QUAD);
    assert_read_as(Format::TriG, TRIPLE.repeat(100) + GRAPH);
}

#[test]
fn the_first_graph_may_come_late() {
    assert_read_as(Format::NQuads, TRIPLE.repeat(3000) + QUAD);
    assert_read_as(Format::TriG, "<a:s> a <a:T> .\n".repeat(5000) + GRAPH);
}

#[test]
fn comments_and_the_first_line_may_be_long() {
    let long = "x".repeat(100_000);
    assert_read_as(Format::TriG, "# <rdf:RDF> is elsewhere\n".repeat(4000) + GRAPH);
    assert_read_as(Format::NQuads, format!("<a:s> <a:p> \"{long}\" <a:g> ."));
    assert_read_as(Format::Turtle, format!("<a:s> <a:p> '''{long}''' ."));
}

#[test]
fn utf_16_is_recognised_too() {
    for text in [QUAD.to_owned(), TRIPLE.repeat(1500) + QUAD] {
        let units = text.encode_utf16();
        assert_read_as(Format::NQuads, Vec::from_iter(units.flat_map(u16::to_le_bytes)));
    }
}

#[test]
fn the_command_reads_files_members_and_standard_input_by_content() {
    let sandbox = Sandbox::with("d/a.owl", line(0));
    sandbox.write("d/b.tar", pack::tar(&[("c.rdf", line(1)), ("d.rdf", document(2))]));
    sandbox.run("convert --ordered d").exits(0).prints([line(0), line(1), line(2)].concat());
    sandbox.run_with_input("convert -", line(3)).exits(0).prints(line(3));

    let quad = "<a:s> <a:p> <a:o> <a:g> .\n";
    sandbox.write("part_0.gz", pack::gzip(quad.as_bytes()));
    sandbox.run("convert part_0.gz --to nquads").exits(0).prints(quad);
    sandbox.run("convert part_0.gz").exits(1).prints("").says("--merge-graphs");
    sandbox.run("convert part_0.gz --format rdfxml").exits(1).says("--format nquads reads it");
    sandbox.write("e.owl", document(0));
    sandbox.run("convert e.owl --format turtle").exits(1).prints("").says("[wrong-format]");
}

#[test]
fn the_graph_of_a_triple_does_not_depend_on_the_size_of_its_document() {
    for count in [1, 5000] {
        for statement in ["<a:s> <a:p> <a:o> .\n", "<a:s> <a:p> <a:o> ; .\n"] {
            for name in ["a.owl", "a.n3", "dump", "a.nt", "a.nq"] {
                let sandbox = Sandbox::with(name, statement.repeat(count));
                let own = format!(" <{}>", sandbox.iri(name));
                let quad =
                    format!("<a:s> <a:p> <a:o>{} .\n", if name == "a.nq" { "" } else { &own });
                let run = sandbox.run(&format!("convert {name} --to nquads"));
                run.exits(0).prints(quad.repeat(count));
            }
        }
    }
}

#[test]
fn text_before_concatenated_documents_chooses_no_syntax() {
    let sandbox = Sandbox::with("a.txt", format!("<http://e.org/id>\t{}", document(0)));
    sandbox.run("convert a.txt --concatenated").exits(0).prints(line(0));
    sandbox.write("a.n3", format!("id\t{}", document(0)));
    sandbox.run("convert a.n3 --concatenated").exits(0).prints(line(0));
    sandbox.write("b.owl", line(1));
    sandbox.run("convert b.owl --concatenated").exits(0).prints(line(1));
}

#[test]
fn the_format_of_the_push_parser_holds_for_one_document() {
    let mut parser = Parser::new(&options(|options| options.format = Format::RdfXml)).unwrap();
    let finish = |parser: &mut Parser, text: &str| {
        let outcome = parser.feed(text.as_bytes(), drop).and(parser.finish(drop));
        outcome.map(|summary| summary.triples).map_err(|fault| fault.code())
    };
    parser.begin(Some("a.rdf"), Some(LOCATION), None).unwrap();
    parser.set_format(Format::Turtle);
    assert_eq!(finish(&mut parser, TURTLE), Ok(3));
    assert_eq!(finish(&mut parser, TURTLE), Err(Code::WrongFormat));

    parser.set_format(Format::Turtle);
    assert_eq!(finish(&mut parser, &document(0)), Err(Code::WrongFormat));
    parser.set_format(Format::Auto);
    assert_eq!(finish(&mut parser, TRIPLE), Ok(1));
    parser.set_format(Format::NTriples);
    assert_eq!(parser.for_slice(TRIPLE.as_bytes()).map(Result::unwrap).count(), 1);

    // Before `begin` it is too early, and after the first byte too late.
    parser.set_format(Format::NTriples);
    parser.begin(None, None, None).unwrap();
    assert_eq!(finish(&mut parser, TRIPLE), Err(Code::WrongFormat));
    parser.feed(b" ", drop).unwrap();
    parser.set_format(Format::NTriples);
    assert_eq!(finish(&mut parser, TRIPLE), Err(Code::WrongFormat));
}
