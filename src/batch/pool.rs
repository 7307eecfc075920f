//! A shelf of things that cost more to make than to keep.
//!
//! A thread gets back what it has used before, most recent first. Writing to memory that is in
//! another core's cache is slow, and several times slower if the cores do not share a cache.

use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, ThreadId};

use crate::sync::lock;

pub(crate) struct Pool<T> {
    /// The most recently returned is last.
    items: Mutex<Vec<(ThreadId, T)>>,
    capacity: usize,
}

/// Says where an item goes back to.
pub(crate) struct Receipt<T> {
    pool: Weak<Pool<T>>,
    pub taker: ThreadId,
}

impl<T: Default> Pool<T> {
    pub fn new(capacity: usize) -> Self {
        Self { items: Mutex::new(Vec::new()), capacity }
    }

    pub fn take(self: &Arc<Self>) -> (T, Receipt<T>) {
        let taker = thread::current().id();
        let mut items = lock(&self.items);
        let own = items.iter().rposition(|(user, _)| *user == taker);
        // Another thread's item is taken only when many lie idle, which bounds the memory.
        let oldest = (2 * items.len() > self.capacity).then_some(0);
        let item = own.or(oldest).map(|index| items.remove(index).1);
        (item.unwrap_or_default(), Receipt { pool: Arc::downgrade(self), taker })
    }
}

impl<T: Default> Receipt<T> {
    pub fn give_back(&self, item: T) {
        if let Some(pool) = self.pool.upgrade() {
            let mut items = lock(&pool.items);
            if items.len() < pool.capacity {
                items.push((self.taker, item));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take_elsewhere(pool: &Arc<Pool<u8>>) -> (u8, Receipt<u8>) {
        thread::scope(|scope| scope.spawn(|| pool.take()).join().unwrap())
    }

    #[test]
    fn a_thread_gets_its_own_items_and_others_only_from_a_well_filled_pool() {
        let pool = Arc::new(Pool::new(4));
        let (mine, theirs) = (pool.take().1, take_elsewhere(&pool).1);
        mine.give_back(1);
        (2..=5).for_each(|item| theirs.give_back(item));
        assert_eq!([(); 3].map(|()| pool.take().0), [1, 2, 0]);
    }
}
