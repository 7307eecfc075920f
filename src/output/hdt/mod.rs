//! Writes a sorted graph as HDT version 1, with the four-section dictionary and bitmap triples.
//!
//! The file has four parts, each of which begins with control information: a global one that is
//! nothing else, the header, the dictionary and the triples. Every array is preceded by its length,
//! so all are encoded into the graph's store, on all workers, before the first byte is written.

mod dictionary;
mod encoding;
mod file;
mod header;
mod index;
mod section;
mod triples;

use super::destination::{Output, Written, write_failed};
use super::options::WriteOptions;
use crate::batch::{Batch, Kind, Triple};
use crate::fault::Result;
use crate::graph::Numbered;
use crate::hdt::{CONTAINER, Part};
use dictionary::Dictionary;
use encoding::control_information;
use file::File;
use index::Index;
use triples::BitmapTriples;

const TRIPLE_TERM: &str = "a triple term";
/// The strings of the dictionary end at their first NUL.
const NUL: &str = "the character U+0000";

/// What keeps HDT from expressing a triple, if anything does. Such triples must not be in the graph
/// that is written. An IRI never holds a NUL, since the load percent-encodes it.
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

/// Writes a graph that has no graph names, and then its index if that is asked for. The same graph
/// always gives the same bytes.
pub(super) fn write(
    mut graph: Numbered,
    options: &WriteOptions,
    output: &mut dyn Output,
) -> Result<Written> {
    let (census, handle) = (graph.census(), graph.handle().clone());
    let (sorter, store) = (graph.sorter.clone(), graph.store());
    let dictionary = Dictionary::encode(&mut graph)?;
    let (triples, rows) = BitmapTriples::encode(graph, options.hdt_index)?;
    let header = header::text(options.dataset.as_deref(), census, &dictionary, &triples);
    let index = Index { sorter, store: &store, triples: triples.len(), pairs: triples.pairs() };

    let mut file = File::new(output, handle.clone(), dictionary.size() + triples.size());
    file.write(&control_information(Part::Global, CONTAINER, &[]))?;
    file.write(&control_information(Part::Header, "ntriples", &[("length", header.len() as u64)]))?;
    file.write(header.as_bytes())?;
    dictionary.write(&mut file)?;
    triples.write(&mut file)?;
    let mut bytes = file.finish()?;

    if options.hdt_index {
        output.begin_index().map_err(write_failed)?;
        let mut file = File::new(output, handle, 0);
        index.write(rows, &mut file)?;
        bytes += file.finish()?;
    }
    Ok(Written { triples: index.triples, bytes, shards: 1, ..Written::default() })
}
