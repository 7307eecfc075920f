//! The failure that ends a load: the first in input order, whichever is found first.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::fault::Fault;
use crate::sync::lock;

/// A position in input order: the rank of the enclosing work, then a number within it.
pub(in crate::load) type Rank = Vec<u64>;

#[derive(Default)]
pub(in crate::load) struct FirstFailure {
    /// Saves taking the lock while all is well.
    exists: AtomicBool,
    failure: Mutex<Option<(Rank, Fault)>>,
}

impl FirstFailure {
    pub fn note(&self, rank: &Rank, fault: &Fault) {
        let mut failure = lock(&self.failure);
        if failure.as_ref().is_none_or(|(first, _)| rank < first) {
            *failure = Some((rank.clone(), fault.clone()));
        }
        self.exists.store(true, Relaxed);
    }

    pub fn get(&self) -> Option<Fault> {
        lock(&self.failure).as_ref().map(|(_, fault)| fault.clone())
    }

    /// Whether work of this rank has failed, or comes after work that has.
    pub fn supersedes(&self, rank: &Rank) -> bool {
        self.exists.load(Relaxed)
            && lock(&self.failure).as_ref().is_some_and(|(first, _)| first <= rank)
    }
}
