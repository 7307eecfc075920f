//! A hash table of IDs, which is far larger than the cache for a document such as a power grid.
//!
//! It is not hashbrown because a look-up here touches one cache line, not two, and that line can be
//! fetched ahead of time.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use xxhash_rust::xxh3::{xxh3_64_with_seed, xxh3_128_with_seed};

static SEED: LazyLock<u64> = LazyLock::new(|| std::hash::RandomState::new().hash_one(0));

/// The hash of an ID's IRI. All zeros mark a vacant slot.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key(pub(super) [u32; 3]);

impl Key {
    /// Of the IRI `base#fragment`. The base has no `#`.
    #[inline]
    pub fn joined(base: &str, fragment: &str) -> Self {
        let seed = xxh3_64_with_seed(base.as_bytes(), *SEED);
        let hash = xxh3_128_with_seed(fragment.as_bytes(), seed);
        Self([(hash >> 64) as u32, (hash >> 32) as u32, hash as u32 | 1])
    }

    pub fn of(iri: &str) -> Self {
        match iri.split_once('#') {
            Some((base, fragment)) => Self::joined(base, fragment),
            // No base is `#`, so this differs from every IRI with a fragment.
            None => Self::joined("#", iri),
        }
    }

    /// A number that does not depend on the key's slot.
    pub(super) fn shard(self) -> usize {
        (self.0[2] >> 1) as usize
    }

    /// Keys are spread evenly over these numbers, and sort as they do.
    #[inline]
    pub(super) fn top(self) -> u64 {
        u64::from(self.0[0]) << 32 | u64::from(self.0[1])
    }

    #[inline]
    fn is_vacant(self) -> bool {
        self.0[2] == 0
    }
}

/// Open addressing with linear probing, at most three quarters full.
#[derive(Default)]
pub(super) struct Table<V> {
    /// Their number is zero or a power of two.
    slots: Vec<(Key, V)>,
    len: usize,
}

impl<V: Copy + Default> Table<V> {
    const SMALLEST: usize = 16;
    /// A larger table is freed rather than cleared.
    const LARGEST_KEPT: usize = 256;

    /// Sized at once: keys in the order of another table would pile up in one that is still small.
    pub fn of(keys: &[Key], value: V) -> Self {
        let size = (2 * keys.len()).next_power_of_two().max(Self::SMALLEST);
        let mut table = Self { slots: vec![Default::default(); size], len: keys.len() };
        keys.iter().for_each(|&key| table.put((key, value)));
        table
    }

    /// Taken from the top of the key, so that growing moves the slots in order.
    #[inline]
    fn home(&self, key: Key) -> usize {
        ((u128::from(key.top()) * self.slots.len() as u128) >> 64) as usize
    }

    /// Starts to bring the key's slot into the cache.
    #[inline]
    pub fn prefetch(&self, key: Key) {
        crate::prefetch::into_level::<1, _>(self.slots.as_ptr().wrapping_add(self.home(key)));
    }

    /// The slot that holds the key, or the vacant one where it belongs.
    #[inline]
    fn find(&self, key: Key) -> usize {
        let mut index = self.home(key);
        while !self.slots[index].0.is_vacant() && self.slots[index].0 != key {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    fn put(&mut self, entry: (Key, V)) {
        let index = self.find(entry.0);
        self.slots[index] = entry;
    }

    /// Adds the key. If it is there already, gives its value instead.
    #[inline]
    pub fn insert(&mut self, key: Key, value: V) -> Option<&mut V> {
        if 4 * self.len >= 3 * self.slots.len() {
            self.grow();
        }
        let index = self.find(key);
        let slot = &mut self.slots[index];
        if !slot.0.is_vacant() {
            return Some(&mut slot.1);
        }
        *slot = (key, value);
        self.len += 1;
        None
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Default::default(); (2 * self.slots.len()).max(Self::SMALLEST)];
        for entry in std::mem::replace(&mut self.slots, larger) {
            if !entry.0.is_vacant() {
                self.put(entry);
            }
        }
    }

    /// Whether one more key would make it larger than `bytes`.
    #[inline]
    pub fn would_outgrow(&self, bytes: usize) -> bool {
        4 * self.len >= 3 * self.slots.len() && 2 * size_of_val(&self.slots[..]) > bytes
    }

    pub fn entries(&self) -> impl Iterator<Item = (Key, V)> {
        self.slots.iter().copied().filter(|(key, _)| !key.is_vacant())
    }

    /// Leaves only these entries, which it has had before.
    pub fn keep_only(&mut self, entries: &[(Key, V)]) {
        self.slots.fill(Default::default());
        self.len = entries.len();
        entries.iter().for_each(|&entry| self.put(entry));
    }

    pub fn clear(&mut self) {
        if self.slots.len() > Self::LARGEST_KEPT {
            self.slots = Vec::new();
        } else if self.len > 0 {
            self.slots.fill(Default::default());
        }
        self.len = 0;
    }
}
