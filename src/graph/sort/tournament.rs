//! Finds the least of the current items of a merge's inputs, with a tree of losers.
//!
//! Each item is stood in for by a number, its *code*, so that a match is one comparison without a
//! branch. Only equal codes send the merge back to the items.

const INPUT_BITS: u32 = 11;
pub(super) const MOST_INPUTS: usize = 1 << INPUT_BITS;

/// A code, with the index of its input in the lowest bits. The highest bit is never set.
#[derive(Clone, Copy)]
pub(super) struct Entry(u128);

impl Entry {
    /// The code of an input that has ended. All others are less.
    pub const ENDED: u128 = u128::MAX >> (INPUT_BITS + 1);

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

pub(super) struct Tournament {
    /// The winner, and then the loser of each match. Input `i` enters at `(len + i) / 2`.
    nodes: Vec<Entry>,
    /// The least code of the inputs other than the winner's, or 0 if it has not been looked up.
    rival: u128,
}

/// The lesser and the greater. A comparison would compile to a branch, which cannot be predicted.
#[inline(always)]
fn ordered(a: Entry, b: Entry) -> [Entry; 2] {
    let is_less = (((a.0.wrapping_sub(b.0) >> 64) as i64) >> 63) as u64;
    let difference = a.0 ^ b.0;
    let [high, low] = [difference >> 64, difference].map(|half| u128::from(half as u64 & is_less));
    [Entry(b.0 ^ (high << 64 | low)), Entry(a.0 ^ (high << 64 | low))]
}

/// Gives the winner and the loser.
#[inline(always)]
fn play(a: Entry, b: Entry, tie: &impl Fn(Entry, Entry) -> [Entry; 2]) -> [Entry; 2] {
    if a.0 ^ b.0 < MOST_INPUTS as u128 && a.code() != Entry::ENDED {
        return tie(a, b);
    }
    ordered(a, b)
}

impl Tournament {
    /// `tie` decides between equal codes. It gives the winner and the loser, whose code it may change.
    pub fn new(mut codes: Vec<u128>, tie: impl Fn(Entry, Entry) -> [Entry; 2]) -> Self {
        // Every input then has as many matches, which the processor can predict.
        codes.resize(codes.len().next_power_of_two(), Entry::ENDED);
        let mut nodes = vec![Entry::new(Entry::ENDED, 0); codes.len()];
        let mut winners = nodes.clone();
        winners.extend(codes.iter().enumerate().map(|(input, &code)| Entry::new(code, input)));
        for node in (1..codes.len()).rev() {
            [winners[node], nodes[node]] = play(winners[2 * node], winners[2 * node + 1], &tie);
        }
        nodes[0] = winners[1];
        Self { nodes, rival: 0 }
    }

    /// The least item, unless all inputs have ended.
    #[inline]
    pub fn winner(&self) -> Option<Entry> {
        Some(self.nodes[0]).filter(|winner| winner.code() != Entry::ENDED)
    }

    /// Prepares for a stretch of items from the winner's input, which then need no matches.
    #[inline]
    pub fn expect_stretch(&mut self) {
        if self.rival == 0 {
            let mut node = (self.nodes.len() + self.nodes[0].input()) / 2;
            let mut least = Entry::new(Entry::ENDED, 0);
            while node > 0 {
                [least, _] = ordered(self.nodes[node], least);
                node /= 2;
            }
            self.rival = least.code();
        }
    }

    /// Puts the next item of the winner's input in the winner's place.
    #[inline(always)]
    pub fn replace(&mut self, mut entry: Entry, tie: impl Fn(Entry, Entry) -> [Entry; 2]) {
        let nodes = &mut self.nodes[..];
        if entry.code() >= self.rival {
            self.rival = 0;
            let mut node = (nodes.len() + entry.input()) / 2;
            while node > 0 {
                [entry, nodes[node]] = play(entry, nodes[node], &tie);
                node /= 2;
            }
        }
        nodes[0] = entry;
    }
}
