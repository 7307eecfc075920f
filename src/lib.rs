//! A parallel bulk loader for RDF/XML.
//!
//! A [`Loader`] parses its [`Input`]s on a private pool of threads and yields [`Batch`]es: a table
//! of terms and the triples that refer to it.
//!
//! ```
//! use rdfbulk::{Input, Loader, Options, Term};
//!
//! let document = r#"<rdf:Description xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
//!     rdf:about="http://example.org/a" rdf:value="forty-two"/>"#;
//! let mut subjects = Vec::new();
//! for batch in Loader::start([Input::bytes(document)], &Options::default())? {
//!     let batch = batch?;
//!     for triple in batch.triples() {
//!         if let Term::Iri(iri) = batch.term(triple.subject) {
//!             subjects.push(iri.to_owned());
//!         }
//!     }
//! }
//! assert_eq!(subjects, ["http://example.org/a"]);
//! # Ok::<(), rdfbulk::Fault>(())
//! ```

mod allowance;
mod batch;
mod fault;
#[cfg(feature = "capi")]
mod ffi;
mod format;
#[cfg(feature = "graph")]
pub mod graph;
mod hdt;
mod input;
mod load;
mod options;
mod output;
mod prefetch;
mod scan;
mod size;
mod sync;
mod syntax;
mod temp_file;
mod text;
mod xml;

pub use batch::{
    Batch, Dictionary, Direction, Document, Literal, LiteralRef, Prefix, QuadRef, Span, Term,
    TermId, TermRef, Triple, TripleRef,
};
pub use fault::{Code, Excerpt, Fault, Position, Printable, Repair};
pub use format::Format;
pub use input::{Files, Input, InputFile, Part};
pub use load::{CpuTime, Handle, Loader, Parser, Summary, split, split_named};
pub use options::{InvalidIris, Lane, Limits, NamedGraphs, Options, Strictness};
pub use output::*;
pub use size::parse_size;
