//! Tests that run the `rdfbulk` binary.

mod bench;
mod check;
mod convert;
mod dumps;
mod harness;
#[cfg(target_os = "linux")]
mod memory;
mod messages;
mod options;
#[path = "../dumps/pack.rs"]
mod pack;
mod report;
mod spellings;
mod streams;
mod terminal;
mod usage;
