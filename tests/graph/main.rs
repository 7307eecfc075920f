//! The sorted graph, through the Rust API.
#![cfg(feature = "graph")]

mod control;
mod disk;
mod hdt;
mod hdt_index;
mod hdt_reader;
mod model;
mod names;
mod property;
mod random;
mod terms;

use rdfbulk::graph::{Graph, GraphOptions};
use rdfbulk::{Input, Options};

/// An RDF/XML document in which the prefix `e` stands for `http://e/`.
fn document(body: &str) -> String {
    format!(
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/"
            xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0" rdf:version="1.2">{body}</rdf:RDF>"#
    )
}

/// A document with two triples for each of so many subjects, whose texts do not compress well.
fn records(count: usize) -> Input {
    let mut rng = fastrand::Rng::with_seed(1);
    let record = |index| {
        let (text, link) = (rng.u128(..), rng.usize(..count));
        format!(
            r#"<rdf:Description rdf:about="http://e/{index}" e:text="{text:x}">
            <e:link rdf:resource="http://e/{link}"/></rdf:Description>"#
        )
    };
    Input::bytes(document(&(0..count).map(record).collect::<String>()))
}

fn with_memory(memory: u64) -> GraphOptions {
    let mut options = GraphOptions::default();
    options.memory = memory;
    options
}

fn graph_of(inputs: impl IntoIterator<Item = Input>, options: &GraphOptions) -> Graph {
    Graph::load(inputs, &Options::default(), options).unwrap().0
}

fn keys(graph: &Graph) -> Vec<String> {
    let mut keys = Vec::new();
    for block in graph.terms().map(Result::unwrap) {
        assert_eq!(block.first_id(), keys.len() as u64);
        assert_eq!((block.get(0), block.get(block.len())), (block.keys().next(), None));
        keys.extend(block.keys().map(str::to_owned));
    }
    keys
}
