//! Finds an `rdf:ID` that a document uses twice.
//!
//! It keeps a seeded 95-bit hash of each IRI instead of the text. The chance that two of a billion
//! IDs collide is below 10^-10.

mod registry;
mod table;

use std::sync::Arc;

pub(crate) use registry::{Claim, Registry};
pub(crate) use table::Key;
use table::Table;

#[derive(Default)]
pub(crate) struct Ids {
    seen: Table<()>,
    /// Takes the place of `seen` once the document is split among workers.
    registry: Option<Arc<Registry>>,
    /// If set, IDs are only collected here, for a guess to claim them when it is complete.
    pub deferred: Option<Vec<Key>>,
}

impl Ids {
    pub fn clear(&mut self) {
        self.seen.clear();
        self.registry = None;
    }

    /// Returns false if the IRI is known to have been declared before.
    pub fn declare(&mut self, iri: &str) -> bool {
        self.declare_key(Key::of(iri))
    }

    /// The key of `base#id`. Work between this and [`Self::declare_key`] hides a cache miss.
    #[inline]
    pub fn prepare(&self, base: &str, id: &str) -> Key {
        let key = Key::joined(base, id);
        self.seen.prefetch(key);
        key
    }

    pub fn declare_key(&mut self, key: Key) -> bool {
        match (&mut self.deferred, &self.registry) {
            (Some(deferred), _) => {
                deferred.push(key);
                true
            }
            (None, Some(registry)) => registry.declare(key),
            (None, None) => self.seen.insert(key, ()).is_none(),
        }
    }

    /// The IDs of the document, in a form that other workers can add to.
    pub fn share(&mut self) -> Arc<Registry> {
        let seen = std::mem::take(&mut self.seen);
        self.registry.get_or_insert_with(|| Arc::new(Registry::of(&seen))).clone()
    }
}
