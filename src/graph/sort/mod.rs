//! Sorts runs, and merges their terms and their triples.
//!
//! A merge is cut into intervals of sort keys, which are independent tasks. A task loads what each
//! input has in its interval and gives it to the standard stable sort, which finds the sorted
//! stretches and merges them.

mod dictionary;
mod keys;
mod order;
mod run;
mod text;
mod triples;

pub(crate) use dictionary::Census;
pub(super) use dictionary::{Dictionary, Numbers};
pub use order::Order;
pub(super) use run::{NumberedRun, OpenRun, Run};
pub(super) use text::{KeysById, TextList, with_text};
pub(super) use triples::{in_order, renumbered};

/// The passes that a merge of so many inputs takes.
fn passes(mut inputs: usize, fan_in: usize) -> u64 {
    let mut passes = 1;
    while inputs > fan_in {
        (inputs, passes) = (inputs.div_ceil(fan_in), passes + 1);
    }
    passes
}

/// How many inputs each merge of a pass takes, so that the merges are about equally large.
fn group_size(inputs: usize, fan_in: usize) -> usize {
    inputs.div_ceil(inputs.div_ceil(fan_in).max(1)).max(1)
}
