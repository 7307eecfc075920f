//! The ways to read a graph.

mod batches;
mod convert;
mod loaded_keys;
mod ordered;
mod terms;
mod triples;

pub use batches::Batches;
pub(super) use terms::TermIndex;
pub use terms::{TermBlock, Terms};
pub use triples::{DEFAULT_GRAPH, TripleBlock, Triples};
