//! Makes and checks terms: IRIs, blank nodes and literals. Every syntax shares this.
//!
//! The [`Emitter`](emitter::Emitter) holds the state of one document. Its methods are grouped by
//! job: `references` and `names` make terms, `triples` adds them to the batch, and `report` decides
//! which faults are errors.

mod blank;
mod bookmark;
pub(crate) mod emitter;
pub(crate) mod ids;
mod inherit;
pub(crate) mod iri;
pub(crate) mod language;
mod lint;
mod names;
pub(crate) mod prefixes;
mod references;
mod report;
pub(crate) mod scope;
mod triples;
pub(crate) mod vocabulary;
