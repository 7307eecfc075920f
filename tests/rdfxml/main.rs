//! RDF/XML through the public Rust API.

mod batches;
mod concatenated;
mod control;
mod doctype;
mod embedded;
mod faults;
mod grammar;
mod harness;
mod limits;
mod loaded;
mod markup;
#[cfg(unix)]
mod page_end;
mod push;
mod random;
mod splitting;
