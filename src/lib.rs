//! A parallel bulk loader for RDF/XML.

mod fault;
mod input;
mod options;

pub use fault::{Code, Fault, Position};
pub use input::Input;
pub use options::{Format, Lane, Limits, Options, Strictness};
