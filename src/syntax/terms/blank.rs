//! Blank-node labels: 100 bits of the document's identity, then a node's name or its position.
//!
//! A position does not depend on what was parsed before it, so a chunk gets the same labels
//! whichever worker reads it.

use super::iri::word::is_word;

const DIGITS: &[u8; 32] = b"0123456789abcdefghijklmnopqrstuv";
const PREFIX_LENGTH: usize = 20;

#[derive(Default)]
pub(crate) struct Labels {
    /// How many blocks of RDF the host document had before this one. Each has its own names.
    pub block: u64,
    label: String,
    /// The last two offsets that brought in unnamed nodes, the latest first, each with how many it
    /// has. Turtle holds a triple back for one token, so it can return to the offset before.
    recent: [(u64, u64); 2],
}

impl Labels {
    pub fn begin(&mut self, identity: u128) {
        self.label.clear();
        self.label.extend((0..PREFIX_LENGTH).map(|place| digit((identity >> (5 * place)) as u64)));
        (self.block, self.recent) = Default::default();
    }

    /// The label of the node that the document calls `name`.
    #[inline]
    pub fn named(&mut self, name: &str) -> &str {
        self.label.truncate(PREFIX_LENGTH);
        if self.block > 0 {
            self.label.push('b');
            self.push_number(self.block);
            self.label.push('_');
        }
        if is_word(name) {
            self.label.push('n');
            self.label.push_str(name);
        } else {
            self.label.push('x');
            let halves = name.bytes().flat_map(|byte| [byte >> 4, byte & 15]);
            self.label.extend(halves.map(|half| digit(half.into())));
        }
        &self.label
    }

    /// The label of a new node that the token at `offset` brings in.
    #[inline]
    pub fn fresh(&mut self, offset: u64) -> &str {
        let [latest, before] = self.recent;
        let (count, other) = match offset {
            _ if offset == latest.0 => (latest.1, before),
            _ if offset == before.0 => (before.1, latest),
            _ => (0, latest),
        };
        self.recent = [(offset, count + 1), other];
        self.label.truncate(PREFIX_LENGTH);
        self.label.push('g');
        self.push_number(offset);
        if count > 0 {
            self.label.push('_');
            self.push_number(count);
        }
        &self.label
    }

    /// Writes the lowest digit first, which needs no second pass.
    #[inline]
    fn push_number(&mut self, mut number: u64) {
        while number > 0 {
            self.label.push(digit(number));
            number >>= 5;
        }
    }
}

#[inline]
fn digit(number: u64) -> char {
    char::from(DIGITS[number as usize % 32] & 0x7F)
}
