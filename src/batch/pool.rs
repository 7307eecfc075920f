//! A shelf of things that cost more to make than to keep.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Hands out the most recently returned item first, since that one is likeliest to be in cache.
pub(crate) struct Pool<T> {
    items: Mutex<Vec<T>>,
    capacity: usize,
}

impl<T> Pool<T> {
    pub fn new(capacity: usize) -> Self {
        Self { items: Mutex::new(Vec::new()), capacity }
    }

    pub fn take(&self) -> Option<T> {
        self.items().pop()
    }

    pub fn put(&self, item: T) {
        let mut items = self.items();
        if items.len() < self.capacity {
            items.push(item);
        }
    }

    fn items(&self) -> MutexGuard<'_, Vec<T>> {
        self.items.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
