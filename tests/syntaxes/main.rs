//! RDF 1999, Sub-RDF/XML, RxML, ZML and TreeTriples, through the Rust API.

mod graph;
mod harness;
mod loading;
mod manual;
#[allow(dead_code, reason = "only the codecs and tar are needed here")]
#[path = "../dumps/pack.rs"]
mod pack;
mod random;
mod rdf1999;
mod rdf1999_distribution;
mod round_trip;
mod rxml;
mod sub_rdfxml;
mod tree;
mod treetriples;
mod writers;
mod zml;
