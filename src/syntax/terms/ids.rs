//! Finds an `rdf:ID` that a document uses twice.
//!
//! It keeps a seeded 128-bit hash of each IRI instead of the text. The chance that two of 10^12
//! IDs collide is below 10^-14.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

static SEED: LazyLock<u64> = LazyLock::new(|| std::hash::RandomState::new().hash_one(0));

/// A larger table is freed rather than cleared for the next document.
const LARGEST_KEPT: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key(u64, u64);

#[derive(Default)]
pub(crate) struct Ids {
    seen: HashTable<Key>,
    /// If set, IDs are only collected here, for the parser that has seen those before them.
    pub deferred: Option<Vec<Key>>,
}

impl Ids {
    pub fn clear(&mut self) {
        if self.seen.capacity() > LARGEST_KEPT {
            self.seen = HashTable::new();
        }
        self.seen.clear();
    }

    /// Returns false if the IRI is known to have been declared before.
    pub fn declare(&mut self, iri: &str) -> bool {
        let hash = xxhash_rust::xxh3::xxh3_128_with_seed(iri.as_bytes(), *SEED);
        let key = Key(hash as u64, (hash >> 64) as u64);
        match &mut self.deferred {
            Some(deferred) => {
                deferred.push(key);
                true
            }
            None => self.insert(key),
        }
    }

    #[inline]
    fn insert(&mut self, key: Key) -> bool {
        match self.seen.entry(key.0, |seen| *seen == key, |seen| seen.0) {
            Entry::Occupied(_) => false,
            Entry::Vacant(entry) => {
                entry.insert(key);
                true
            }
        }
    }

    /// Adds all the keys, or none if one of them is a repetition.
    pub fn adopt(&mut self, keys: &[Key]) -> bool {
        let Some(repeated) = keys.iter().position(|&key| !self.insert(key)) else {
            return true;
        };
        for key in &keys[..repeated] {
            if let Ok(entry) = self.seen.find_entry(key.0, |seen| seen == key) {
                entry.remove();
            }
        }
        false
    }
}
