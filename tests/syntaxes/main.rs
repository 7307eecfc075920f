//! Every syntax but RDF/XML, and RDF in HTML, through the Rust API.

mod faults;
mod html;
mod loading;
mod manual;
mod ntriples;
#[allow(dead_code, reason = "only the codecs and tar are needed here")]
#[path = "../dumps/pack.rs"]
mod pack;
mod rdf1999;
mod rdf1999_distribution;
mod round_trip;
mod rxml;
mod sub_rdfxml;
mod support;
mod treetriples;
mod trig;
mod turtle;
mod turtle_repairs;
mod zml;
