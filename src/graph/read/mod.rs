//! The ways to read a graph.

mod batches;
mod convert;
mod encoding;
mod ordered;
mod terms;
mod triples;

pub use batches::Batches;
pub(crate) use encoding::Numbering;
pub use terms::{TermBlock, Terms};
pub use triples::{DEFAULT_GRAPH, TripleBlock, Triples};
