//! Tests that run the `rdfbulk` binary.

mod bench;
mod dumps;
mod harness;
mod messages;
mod options;
mod output_file;
#[path = "../dumps/pack.rs"]
mod pack;
mod spellings;
mod streams;
mod terminal;
mod usage;
