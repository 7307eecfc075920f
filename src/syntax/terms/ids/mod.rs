//! Finds an `rdf:ID` that a document uses twice.
//!
//! It keeps a seeded 95-bit hash of each IRI instead of the text. The chance that two of a billion
//! IDs collide is below 10^-10.

mod overflow;
mod registry;
mod table;

use std::sync::Arc;

use crate::fault::Result;
use crate::options::Options;
use overflow::{IdLimit, LEAST_TABLE_SIZE};
pub(crate) use registry::{Claim, Registry};
pub(crate) use table::Key;
use table::Table;

pub(crate) struct Ids {
    seen: Table<()>,
    /// Takes the place of `seen` once the document is split among workers, or reaches the limit.
    registry: Option<Arc<Registry>>,
    limit: Option<IdLimit>,
    /// If set, IDs are only collected here, for a guess to claim them when it is complete.
    pub deferred: Option<Vec<Key>>,
}

impl Ids {
    pub fn new(options: &Options) -> Self {
        Self { seen: Table::default(), registry: None, limit: IdLimit::of(options), deferred: None }
    }

    /// An empty set with the same limit on its memory.
    pub fn another(&self) -> Self {
        Self { seen: Table::default(), registry: None, limit: self.limit.clone(), deferred: None }
    }

    pub fn clear(&mut self) {
        self.seen.clear();
        self.registry = None;
    }

    /// Returns false if the IRI is known to have been declared before.
    pub fn declare(&mut self, iri: &str) -> Result<bool> {
        self.declare_key(Key::of(iri))
    }

    /// The key of `base#id`. Work between this and [`Self::declare_key`] hides a cache miss.
    #[inline]
    pub fn prepare(&self, base: &str, id: &str) -> Key {
        let key = Key::joined(base, id);
        self.seen.prefetch(key);
        key
    }

    pub fn declare_key(&mut self, key: Key) -> Result<bool> {
        // Sharing copies the table, so it is done while that is small.
        if self.limit.is_some() && self.seen.would_outgrow(LEAST_TABLE_SIZE / 2) {
            self.share();
        }
        match (&mut self.deferred, &self.registry) {
            (Some(deferred), _) => {
                deferred.push(key);
                Ok(true)
            }
            (None, Some(registry)) => registry.declare(key),
            (None, None) => Ok(self.seen.insert(key, ()).is_none()),
        }
    }

    /// The IDs of the document, in a form that other workers can add to.
    pub fn share(&mut self) -> Arc<Registry> {
        let seen = std::mem::take(&mut self.seen);
        self.registry
            .get_or_insert_with(|| Arc::new(Registry::of(&seen, self.limit.clone())))
            .clone()
    }
}
