//! Output in every syntax, through `Converter`.

#![cfg(feature = "graph")]

mod control;
mod depth;
mod graphs;
mod harness;
mod inexpressible;
mod layout;
mod other_readers;
mod prefixes;
mod random;
mod repeatable;
mod shards;
mod short_forms;
