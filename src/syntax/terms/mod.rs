//! Makes and checks terms: IRIs, blank nodes and literals. Every syntax shares this.

mod blank;
pub(crate) mod emitter;
pub(crate) mod ids;
mod inherit;
pub(crate) mod iri;
pub(crate) mod language;
pub(crate) mod scope;
pub(crate) mod vocabulary;
