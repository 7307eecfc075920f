//! Sorts runs, and merges their terms and their triples.
//!
//! A merge reads its inputs block by block, so its memory does not depend on their length. It is
//! cut into intervals of sort keys, which are independent tasks.

mod census;
mod dictionary;
mod groups;
mod key_merge;
mod keys;
mod order;
mod pass;
mod quad_merge;
mod rows;
mod run;
mod run_terms;
mod sources;
mod text;
mod tournament;
mod triples;

pub(crate) use census::Census;
pub(super) use dictionary::{Dictionary, counter};
pub(super) use groups::MOST_RUN_TERMS;
pub(super) use order::Columns;
pub(crate) use order::Layout;
pub use order::Order;
pub(crate) use quad_merge::QuadMerge;
pub(crate) use rows::RowSorter;
pub(super) use run::{MOST_AT_ONCE, OpenRun, Run, RunStores, TERM_SIZE};
pub(super) use text::{TextBlock, with_text};
pub(super) use triples::{in_order, renumbered};
