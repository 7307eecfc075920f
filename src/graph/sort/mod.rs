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
pub(super) use dictionary::Dictionary;
pub(crate) use order::Layout;
pub use order::Order;
pub(super) use run::{NumberedRun, OpenRun, Run};
pub(super) use text::{KeysById, TextTask, with_text};
pub(super) use triples::{by_graph, in_order, renumbered};

/// The passes that a merge of so many inputs takes.
fn passes(mut inputs: usize, fan_in: usize) -> u64 {
    let mut passes = 1;
    while inputs > fan_in {
        (inputs, passes) = (inputs.div_ceil(fan_in), passes + 1);
    }
    passes
}

/// The inputs of each merge of a pass. The merges are about equally large.
fn groups<T>(inputs: Vec<T>, fan_in: usize) -> Vec<Vec<T>> {
    let count = inputs.len().div_ceil(fan_in);
    let mut inputs = inputs.into_iter();
    let group = |left| {
        let size = inputs.len().div_ceil(left);
        inputs.by_ref().take(size).collect()
    };
    (1..=count).rev().map(group).collect()
}
