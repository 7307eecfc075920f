//! Writes a sorted graph as HDT version 1, with the four-section dictionary and bitmap triples.
//!
//! The file has four parts, each of which begins with control information: a global one that is
//! nothing else, the header, the dictionary and the triples. Every array is preceded by its length,
//! so all are encoded into the graph's spools before the first byte is written.

mod dictionary;
mod encoding;
mod header;
mod triples;

use std::io::Write;

use crate::batch::{Batch, Kind, Triple};
use crate::fault::{Code, Fault, Result};
use crate::graph::Graph;
use dictionary::Dictionary;
use encoding::{Part, control_information};
use triples::BitmapTriples;

const FORMAT: &str = "<http://purl.org/HDT/hdt#HDTv1>";

const TRIPLE_TERM: &str = "a triple term";
/// The strings of the dictionary end at their first NUL.
const NUL: &str = "the character U+0000";

/// What keeps HDT from expressing a triple, if anything does. Such triples must not be in the graph
/// that is written.
pub(super) fn obstacle(batch: &Batch, triple: Triple) -> Option<&'static str> {
    let object = &batch.records()[triple.object.index()];
    match object.kind {
        Kind::Iri | Kind::IrregularIri | Kind::Blank => None,
        Kind::Triple => Some(TRIPLE_TERM),
        Kind::Simple | Kind::Typed | Kind::Tagged => {
            memchr::memchr(0, &batch.text()[object.text()]).map(|_| NUL)
        }
    }
}

/// Writes the graph. The same graph always gives the same bytes.
pub(super) fn write(graph: &Graph, out: &mut dyn Write) -> Result<()> {
    let census = graph.census();
    let obstacles = [
        (graph.has_names(), "a graph name"),
        (census.triple_terms > 0, TRIPLE_TERM),
        (census.has_nul, NUL),
    ];
    if let Some((_, obstacle)) = obstacles.into_iter().find(|&(is_there, _)| is_there) {
        let message = format!("hdt cannot express {obstacle}; nquads can");
        return Err(Fault::new(Code::Inexpressible, message));
    }

    let (dictionary, triples) = graph.on_pool(|| {
        let (dictionary, triples) =
            rayon::join(|| Dictionary::encode(graph), || BitmapTriples::encode(graph));
        Ok((dictionary?, triples?))
    })?;
    let header = header::text(graph, &dictionary, &triples);

    let handle = graph.handle();
    let mut write = |bytes: &[u8]| {
        handle.check()?;
        out.write_all(bytes).map_err(|error| Fault::io("cannot write the output", error))
    };
    write(&control_information(Part::Global, FORMAT, &[]))?;
    write(&control_information(Part::Header, "ntriples", &[("length", header.len() as u64)]))?;
    write(header.as_bytes())?;
    dictionary.write(&mut write)?;
    triples.write(&mut write)
}
