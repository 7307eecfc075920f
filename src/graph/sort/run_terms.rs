//! The keys of a run's terms, in the order in which they come.
//!
//! A small table of recent keys finds most repeats. It stays in the processor's cache, where a table
//! of all keys would not. Sorting the keys finds the other repeats.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;

use super::groups::ID_BITS;
use crate::batch::{Batch, TermId};
use crate::graph::term::write_key_of;
use crate::prefetch::{into_level, prefetch};

const MOST_SLOTS: usize = 1 << 16;
/// The bytes at the end of a term from which its hash is made.
const HASHED_BYTES: usize = 64;
/// How far ahead the room for keys is prefetched. Another core has read it last.
const WRITE_AHEAD: usize = 1024;

#[derive(Default)]
pub(super) struct RunTerms {
    text: String,
    /// Where each term's key starts in the text, and then where the last one ends.
    starts: Vec<usize>,
    /// The terms that have [`Flags::IRREGULAR`](crate::graph::Flags::IRREGULAR).
    irregular: Vec<u32>,
    /// Some bits of a hash above the id of a term. A slot may be left from an earlier run.
    recent: Vec<u32>,
}

#[inline]
fn hash(text: &[u8]) -> u32 {
    let mut hasher = FixedState::with_seed(text.len() as u64).build_hasher();
    hasher.write(&text[text.len().saturating_sub(HASHED_BYTES)..]);
    (hasher.finish() >> 32) as u32
}

impl RunTerms {
    /// With room for so many bytes and terms.
    pub fn new(bytes: usize, terms: usize) -> Self {
        let mut starts = Vec::with_capacity(terms + 1);
        starts.push(0);
        let recent = vec![u32::MAX; terms.next_power_of_two().min(MOST_SLOTS)];
        Self { text: String::with_capacity(bytes), starts, irregular: Vec::new(), recent }
    }

    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub fn text(&self) -> &[u8] {
        self.text.as_bytes()
    }

    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    pub fn irregular(&self) -> &[u32] {
        &self.irregular
    }

    /// Adds some terms of a batch, and puts the id of each at its index in `ids`.
    pub fn add_all(&mut self, batch: &Batch, terms: &[TermId], ids: &mut [u32]) {
        for term in terms {
            let hash = hash(batch.text().get(batch.records()[term.index()].text()).unwrap_or(&[]));
            prefetch(self.recent.get(self.slot(hash)));
            ids[term.index()] = hash;
        }
        // Each step of a look-up is prefetched for all terms before the next is taken.
        let candidates = || terms.iter().map(|term| self.candidate(ids[term.index()]));
        candidates().for_each(|id| prefetch(self.starts.get(id)));
        for id in candidates() {
            into_level::<1, _>(self.text.as_ptr().wrapping_add(self.starts[id]));
        }
        for &term in terms {
            into_level::<1, _>(self.text.as_ptr().wrapping_add(self.text.len() + WRITE_AHEAD));
            let is_irregular = write_key_of(batch, term, &mut self.text);
            let id = self.end_key(ids[term.index()]);
            ids[term.index()] = id;
            if is_irregular {
                self.irregular.push(id);
            }
        }
    }

    pub fn add_iri(&mut self, iri: &str) -> u32 {
        self.text.push_str(iri);
        self.end_key(hash(iri.as_bytes()))
    }

    #[inline]
    fn slot(&self, hash: u32) -> usize {
        hash as usize & (self.recent.len() - 1)
    }

    /// The term that may have this hash, or else the id that the next new term will get.
    #[inline]
    fn candidate(&self, hash: u32) -> usize {
        let known = self.recent[self.slot(hash)];
        // Other bits of the hash make the number too large for an id.
        ((known ^ (hash >> ID_BITS << ID_BITS)) as usize).min(self.len())
    }

    /// Gives an id to the key that has been appended to the text, or takes it back if it has one.
    #[inline(always)]
    fn end_key(&mut self, hash: u32) -> u32 {
        let (next, slot, text) = (self.len(), self.slot(hash), self.text.as_bytes());
        let (start, id) = (self.starts[next], self.candidate(hash));
        if id < next && text[self.starts[id]..self.starts[id + 1]] == text[start..] {
            self.text.truncate(start);
            return id as u32;
        }
        self.recent[slot] = hash >> ID_BITS << ID_BITS | next as u32;
        self.starts.push(text.len());
        next as u32
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.starts.truncate(1);
        self.irregular.clear();
    }
}
