//! A parallel bulk loader for RDF/XML.

mod fault;
mod options;

pub use fault::{Code, Fault, Position};
pub use options::{Format, Lane, Limits, Options, Strictness};
