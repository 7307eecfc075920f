//! Writes triples in every syntax.
//!
//! A [`Converter`] runs a load, and for sorted output builds a graph of it. Workers turn each batch
//! into a `block` of text in one of the `syntaxes`. On the caller's thread a `writer` joins the
//! blocks, puts a header and a footer around them, and cuts shards.
//! The text may pass through `compress`, and `file` puts it on the disk.
//!
//! The text of a triple depends only on the triple before it and on the `prefixes`, which are fixed
//! by a `preview` of the first triples. So it does not matter where one batch ends and the next
//! begins, and any number of threads gives the same bytes.

mod block;
mod compress;
mod converter;
mod destination;
mod escape;
#[cfg(unix)]
pub mod file;
#[cfg(feature = "graph")]
mod hdt;
mod inexpressible;
mod options;
mod prefixes;
mod preview;
mod serializer;
mod syntax;
mod syntaxes;
mod text;
mod writer;

pub use compress::Codec;
pub use converter::{ConvertHandle, Converter};
pub use destination::{Output, Written};
pub use options::WriteOptions;
pub use serializer::Serializer;
pub use syntax::Syntax;
