//! Output in every syntax, through `Converter`.

#![cfg(all(feature = "graph", feature = "turtle"))]

mod control;
mod depth;
mod harness;
mod inexpressible;
mod layout;
mod other_readers;
mod prefixes;
mod random;
mod repeatable;
mod shards;
mod short_forms;
