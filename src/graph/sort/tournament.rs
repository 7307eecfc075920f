//! Finds the least of the current items of a merge's inputs, with a tree of losers.
//!
//! Each item is stood in for by a number, its *code*, so that a match is one comparison without a
//! branch. Only equal codes send the merge back to the items.

use std::hint::select_unpredictable;

const INPUT_BITS: u32 = 11;
pub(super) const MOST_INPUTS: usize = 1 << INPUT_BITS;

/// A code, with the index of its input in the lowest bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u128);

impl Entry {
    /// The code of an input that has ended. All others are less.
    pub const ENDED: u128 = u128::MAX >> INPUT_BITS;

    #[inline]
    pub fn new(code: u128, input: usize) -> Self {
        Self(code << INPUT_BITS | input as u128)
    }

    #[inline]
    pub fn code(self) -> u128 {
        self.0 >> INPUT_BITS
    }

    #[inline]
    pub fn input(self) -> usize {
        self.0 as usize % MOST_INPUTS
    }
}

/// The winner comes first, then the loser of each match. Input `i` enters at `(len + i) / 2`.
pub(super) struct Tournament(Vec<Entry>);

/// Gives the winner and the loser.
#[inline(always)]
fn play(a: Entry, b: Entry, tie: &impl Fn(Entry, Entry) -> [Entry; 2]) -> [Entry; 2] {
    if a.0 ^ b.0 < MOST_INPUTS as u128 && a.code() != Entry::ENDED {
        return tie(a, b);
    }
    let is_less = a.0 < b.0;
    [select_unpredictable(is_less, a, b), select_unpredictable(is_less, b, a)]
}

impl Tournament {
    /// `tie` decides between equal codes. It gives the winner and the loser, whose code it may change.
    pub fn new(codes: Vec<u128>, tie: impl Fn(Entry, Entry) -> [Entry; 2]) -> Self {
        let mut losers = vec![Entry::new(Entry::ENDED, 0); codes.len().max(1)];
        let mut winners = losers.clone();
        winners.extend(codes.iter().enumerate().map(|(input, &code)| Entry::new(code, input)));
        for node in (1..codes.len()).rev() {
            [winners[node], losers[node]] = play(winners[2 * node], winners[2 * node + 1], &tie);
        }
        losers[0] = *winners.get(1).unwrap_or(&losers[0]);
        Self(losers)
    }

    /// The least item, unless all inputs have ended.
    #[inline]
    pub fn winner(&self) -> Option<Entry> {
        Some(self.0[0]).filter(|winner| winner.code() != Entry::ENDED)
    }

    /// The least code of the other inputs, if codes do not depend on who has won.
    #[inline]
    pub fn runner_up(&self) -> u128 {
        let mut node = (self.0.len() + self.0[0].input()) / 2;
        let mut least = Entry::new(Entry::ENDED, 0);
        while node > 0 {
            least = select_unpredictable(self.0[node] < least, self.0[node], least);
            node /= 2;
        }
        least.code()
    }

    /// Puts the next item of the winner's input in the winner's place.
    #[inline(always)]
    pub fn replace(&mut self, mut entry: Entry, tie: impl Fn(Entry, Entry) -> [Entry; 2]) {
        let nodes = &mut self.0[..];
        let mut node = (nodes.len() + entry.input()) / 2;
        while node > 0 {
            [entry, nodes[node]] = play(entry, nodes[node], &tie);
            node /= 2;
        }
        nodes[0] = entry;
    }
}
