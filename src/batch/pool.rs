//! A shelf of things that cost more to make than to keep.
//!
//! A thread gets back what it has used before, most recent first. Writing to memory that is in
//! another core's cache is slow, and several times slower if the cores do not share a cache. A large
//! item does not fit such a cache, and goes to whoever comes next, so that few items grow large.

use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, ThreadId};

use crate::sync::lock;

/// An item of more bytes is large.
const LARGEST_ORDINARY: usize = 2 << 20;
/// An item that grew past this for one huge term is freed, not kept.
const LARGEST_KEPT: usize = 8 << 20;

pub(crate) struct Pool<T> {
    /// The most recently returned is last.
    items: Mutex<Vec<Idle<T>>>,
    capacity: usize,
}

struct Idle<T> {
    item: T,
    user: ThreadId,
    is_large: bool,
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
        let best = (items.iter().enumerate())
            .filter(|(_, it)| it.is_large || it.user == taker)
            .max_by_key(|(_, it)| (it.is_large, it.user == taker))
            .map(|(index, _)| index);
        // Another thread's item is taken only when many lie idle, which bounds the memory.
        let many = (self.capacity / 2).min(6 + self.capacity / 16);
        let oldest = (items.len() > many).then_some(0);
        let item = best.or(oldest).map(|index| items.remove(index).item);
        (item.unwrap_or_default(), Receipt { pool: Arc::downgrade(self), taker })
    }
}

impl<T: Default> Receipt<T> {
    #[cfg_attr(not(feature = "capi"), allow(dead_code))]
    pub fn give_back(&self, item: T) {
        self.shelve(item, false);
    }

    /// Gives back an item that has `allocated` bytes, and has used `used` of them this time.
    pub fn give_back_sized(&self, item: T, allocated: usize, used: usize) {
        let is_large = allocated > LARGEST_ORDINARY;
        if !is_large || allocated <= LARGEST_KEPT.min(8 * used) {
            self.shelve(item, is_large);
        }
    }

    fn shelve(&self, item: T, is_large: bool) {
        if let Some(pool) = self.pool.upgrade() {
            let mut items = lock(&pool.items);
            if items.len() < pool.capacity {
                items.push(Idle { item, user: self.taker, is_large });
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

    #[test]
    fn a_large_item_goes_to_anyone_and_is_kept_only_while_it_is_needed() {
        let pool = Arc::new(Pool::new(100));
        let (mine, theirs) = (pool.take().1, take_elsewhere(&pool).1);
        theirs.give_back_sized(1, 4 << 20, 3 << 20);
        mine.give_back_sized(2, 1 << 20, 0);
        mine.give_back_sized(3, 4 << 20, 100);
        mine.give_back_sized(4, 16 << 20, 16 << 20);
        assert_eq!([(); 3].map(|()| pool.take().0), [1, 2, 0]);
    }
}
