//! The contenders that run inside this process.

use std::fs::{self, File};
use std::hint::black_box;
use std::io;

use oxrdfxml::{RdfXmlParser, RdfXmlSerializer};
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleParser, TurtleSyntaxError};
use quick_xml::events::Event;
use rdfbulk::Format;

use crate::Result;
use crate::table::Workload;

pub const BASE: &str = "http://example.org/dump";
/// Mapping a smaller file costs more than reading it.
const SMALLEST_MAPPED: u64 = 1 << 20;

pub fn sum_over_files(workload: &Workload, count: impl Fn(&[u8]) -> Result<u64>) -> Result<u64> {
    let count_file = |path| {
        let file = File::open(path)?;
        if file.metadata()?.len() < SMALLEST_MAPPED {
            return count(&fs::read(path)?);
        }
        // SAFETY: nothing writes to a workload while it is measured.
        count(&unsafe { memmap2::Mmap::map(&file) }?)
    };
    workload.files.iter().map(count_file).sum()
}

pub fn oxrdfxml_triples(document: &[u8]) -> Result<u64> {
    let triples = RdfXmlParser::new().with_base_iri(BASE)?.for_slice(document);
    triples.map(|triple| Ok(black_box(triple).map(|_| 1)?)).sum()
}

pub fn oxttl_statements(document: &[u8], format: Format) -> Result<u64> {
    fn count<T>(
        all: impl Iterator<Item = std::result::Result<T, TurtleSyntaxError>>,
    ) -> Result<u64> {
        all.map(|statement| Ok(black_box(statement).map(|_| 1)?)).sum()
    }
    match format {
        Format::NTriples => count(NTriplesParser::new().for_slice(document)),
        Format::NQuads => count(NQuadsParser::new().for_slice(document)),
        Format::Turtle => count(TurtleParser::new().with_base_iri(BASE)?.for_slice(document)),
        _ => count(TriGParser::new().with_base_iri(BASE)?.for_slice(document)),
    }
}

pub fn quick_xml_tokens(document: &[u8]) -> Result<u64> {
    let (mut reader, mut tokens) = (quick_xml::Reader::from_reader(document), 0);
    loop {
        tokens += match black_box(reader.read_event()?) {
            Event::Eof => break Ok(black_box(tokens)),
            Event::Start(tag) | Event::Empty(tag) => {
                1 + tag.attributes().with_checks(false).map(black_box).count() as u64
            }
            _ => 1,
        };
    }
}

/// Parses and writes RDF/XML again, with the prefixes of the document's root.
pub fn oxrdfxml_rewritten(document: &[u8]) -> Result<u64> {
    let mut triples = RdfXmlParser::new().with_base_iri(BASE)?.for_slice(document);
    let first = triples.next();
    let mut serializer = RdfXmlSerializer::new();
    for (name, iri) in triples.prefixes() {
        serializer = serializer.with_prefix(name, iri)?;
    }
    let (mut writer, mut count) = (serializer.for_writer(io::BufWriter::new(io::sink())), 0);
    for triple in first.into_iter().chain(triples) {
        writer.serialize_triple(&triple?)?;
        count += 1;
    }
    black_box(writer.finish()?);
    Ok(count)
}

/// Feeds each document to one push parser.
pub fn pushed_triples(documents: &[String]) -> Result<u64> {
    let mut options = rdfbulk::Options::default();
    options.base = Some(BASE.to_owned());
    let (mut parser, mut count) = (rdfbulk::Parser::new(&options)?, 0);
    let mut on_batch = |batch: rdfbulk::Batch| count += black_box(batch).triples().len() as u64;
    for document in documents {
        parser.feed(document.as_bytes(), &mut on_batch)?;
        parser.finish(&mut on_batch)?;
    }
    Ok(count)
}
