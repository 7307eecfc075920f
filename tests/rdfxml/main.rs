//! RDF/XML through the public Rust API.

mod batches;
mod concatenated;
mod control;
mod doctype;
mod embedded;
mod faults;
mod grammar;
mod harness;
mod invalid_iris;
mod limits;
#[cfg(feature = "lint")]
mod lints;
mod loaded;
mod markup;
#[cfg(unix)]
mod page_end;
mod parts;
mod push;
mod random;
mod repairs;
mod resume;
mod splitting;
mod vocabulary;
