//! Finds an `rdf:ID` that a document uses twice.
//!
//! It keeps a seeded 96-bit hash of each IRI instead of the text. The chance that two of a billion
//! IDs collide is below 10^-11.

mod registry;

use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
pub(crate) use registry::{Claim, Registry};

static SEED: LazyLock<u64> = LazyLock::new(|| std::hash::RandomState::new().hash_one(0));

/// A larger table is freed rather than cleared for the next document.
const LARGEST_KEPT: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key([u32; 3]);

impl Key {
    #[inline]
    fn of(iri: &str) -> Self {
        let hash = xxhash_rust::xxh3::xxh3_128_with_seed(iri.as_bytes(), *SEED);
        Self([0, 32, 64].map(|shift| (hash >> shift) as u32))
    }

    #[inline]
    fn hash(self) -> u64 {
        u64::from(self.0[0]) << 32 | u64::from(self.0[1])
    }
}

#[derive(Default)]
pub(crate) struct Ids {
    seen: HashTable<Key>,
    /// Takes the place of `seen` once the document is split among workers.
    registry: Option<Arc<Registry>>,
    /// If set, IDs are only collected here, for a guess to claim them when it is complete.
    pub deferred: Option<Vec<Key>>,
}

impl Ids {
    pub fn clear(&mut self) {
        if self.seen.capacity() > LARGEST_KEPT {
            self.seen = HashTable::new();
        }
        self.seen.clear();
        self.registry = None;
    }

    /// Returns false if the IRI is known to have been declared before.
    pub fn declare(&mut self, iri: &str) -> bool {
        let key = Key::of(iri);
        if let Some(deferred) = &mut self.deferred {
            deferred.push(key);
            return true;
        }
        if let Some(registry) = &self.registry {
            return registry.declare(key);
        }
        let entry = self.seen.entry(key.hash(), |seen| *seen == key, |seen| seen.hash());
        let is_new = matches!(entry, Entry::Vacant(_));
        entry.or_insert(key);
        is_new
    }

    /// The IDs of the document, in a form that other workers can add to.
    pub fn share(&mut self) -> Arc<Registry> {
        let registry = self.registry.get_or_insert_with(Arc::default);
        for key in std::mem::take(&mut self.seen) {
            registry.declare(key);
        }
        registry.clone()
    }
}
