//! Dense, load-wide ids for IRIs.
//!
//! Such a table is far larger than any cache, so it sees only the distinct IRIs of each batch, and
//! sees them in bulk: they are sorted by shard, and each shard's slots are touched in one tight
//! loop first, so that the misses overlap instead of following each other.

use std::fmt;
use std::hash::{BuildHasher, Hasher};
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::quality::RandomState;

use super::Batch;

pub(super) const NO_ID: u64 = u64::MAX;

const SHARDS: usize = 32;
const PAGE_BYTES: usize = 1 << 18;
/// Entries start at multiples of this, so that 32 bits address 32 GiB in each shard.
const ALIGNMENT: usize = 8;
const PLACES_IN_PAGE: u32 = (PAGE_BYTES / ALIGNMENT) as u32;
/// An entry is its id, its length and its text.
const HEADER_BYTES: usize = 12;

/// The IRIs of a load, numbered from 0 without gaps. Clones share one table, which outlives the
/// loader and may be read while the load runs.
#[derive(Clone)]
pub struct Dictionary(Arc<Tables>);

struct Tables {
    hasher: RandomState,
    shards: [Mutex<Shard>; SHARDS],
    /// By id: the shard and the place in it. Locked after a shard, never before.
    places: Mutex<Vec<(u32, u32)>>,
    first_shard: AtomicUsize,
}

#[derive(Default)]
struct Shard {
    /// Linear probing. A slot is 32 bits of hash, never zero, above the entry's place.
    slots: Vec<u64>,
    len: usize,
    pages: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Default)]
struct Key {
    tag: u32,
    term: u32,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Dictionary {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Tables {
            hasher: RandomState::default(),
            shards: Default::default(),
            places: Mutex::default(),
            first_shard: AtomicUsize::new(0),
        }))
    }

    /// The number of IRIs so far; every id is below it.
    pub fn len(&self) -> u64 {
        lock(&self.0.places).len() as u64
    }

    /// Whether no IRI has been seen.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The IRI that has this id.
    pub fn iri(&self, id: u64) -> Option<String> {
        let (shard, place) = *lock(&self.0.places).get(usize::try_from(id).ok()?)?;
        let shard = lock(&self.0.shards[shard as usize]);
        Some(String::from_utf8_lossy(shard.entry(place).1).into_owned())
    }

    /// The id that this IRI has.
    pub fn id(&self, iri: &str) -> Option<u64> {
        let (shard, tag) = self.hash(iri.as_bytes());
        let shard = lock(&self.0.shards[shard]);
        (shard.len > 0).then(|| shard.probe(tag, iri.as_bytes()).ok()).flatten()
    }

    #[inline]
    fn hash(&self, text: &[u8]) -> (usize, u32) {
        let mut hasher = self.0.hasher.build_hasher();
        hasher.write(text);
        let hash = hasher.finish();
        (hash as usize % SHARDS, (hash >> 32) as u32 | 1)
    }

    /// Gives every IRI of the batch its id.
    pub(crate) fn number(&self, batch: &mut Batch) {
        let storage = &mut batch.storage;
        let text_of = |key: &Key| &storage.text.as_bytes()[storage.terms[key.term as usize].text()];
        let room = storage.interned.len() / SHARDS * 3 / 2;
        let mut by_shard: [Vec<Key>; SHARDS] = std::array::from_fn(|_| Vec::with_capacity(room));
        for (record, term) in storage.terms.iter().zip(0..).filter(|(record, _)| record.is_iri()) {
            let (shard, tag) = self.hash(&storage.text.as_bytes()[record.text()]);
            by_shard[shard].push(Key { tag, term });
        }
        let mut ids = std::mem::take(&mut storage.ids);
        ids.resize(storage.terms.len(), NO_ID);
        let mut added = Vec::new();
        // Workers start at different shards, so that they seldom queue behind each other.
        let first = self.0.first_shard.fetch_add(13, Ordering::Relaxed) % SHARDS;
        for number in (first..SHARDS).chain(0..first) {
            let keys = &by_shard[number];
            if keys.is_empty() {
                continue;
            }
            let mut shard = lock(&self.0.shards[number]);
            shard.reserve(keys.len());
            shard.prefetch(keys);
            for key in keys {
                match shard.probe(key.tag, text_of(key)) {
                    Ok(id) => ids[key.term as usize] = id,
                    Err(slot) => added.push((key.term, shard.add(slot, key.tag, text_of(key)))),
                }
            }
            let mut places = lock(&self.0.places);
            for (term, place) in added.drain(..) {
                ids[term as usize] = places.len() as u64;
                shard.set_id(place, places.len() as u64);
                places.push((number as u32, place));
            }
        }
        storage.ids = ids;
    }
}

impl Shard {
    /// Taken from the top of the tag, so that growing moves slots in order.
    #[inline]
    fn home(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    fn after(&self, slot: usize) -> usize {
        (slot + 1) & (self.slots.len() - 1)
    }

    fn reserve(&mut self, more: usize) {
        let needed = (self.len + more) * 3 / 2 + 1;
        if needed <= self.slots.len() {
            return;
        }
        let old = std::mem::replace(&mut self.slots, vec![0; needed.next_power_of_two()]);
        for value in old.into_iter().filter(|&value| value != 0) {
            let mut slot = self.home((value >> 32) as u32);
            while self.slots[slot] != 0 {
                slot = self.after(slot);
            }
            self.slots[slot] = value;
        }
    }

    fn prefetch(&self, keys: &[Key]) {
        let first_slots = keys.iter().map(|key| (key.tag, self.slots[self.home(key.tag)]));
        black_box(first_slots.clone().fold(0, |sum, (_, value)| sum ^ value));
        let likely_hits = first_slots.filter(|&(tag, value)| (value >> 32) as u32 == tag);
        black_box(likely_hits.fold(0, |sum, (_, value)| sum ^ self.bytes_at(value as u32)[0]));
    }

    /// The id of `text`, or the free slot where it belongs.
    #[inline]
    fn probe(&self, tag: u32, text: &[u8]) -> Result<u64, usize> {
        let mut slot = self.home(tag);
        loop {
            let value = self.slots[slot];
            if value == 0 {
                return Err(slot);
            }
            if (value >> 32) as u32 == tag {
                let (id, stored) = self.entry(value as u32);
                if stored == text {
                    return Ok(id);
                }
            }
            slot = self.after(slot);
        }
    }

    #[inline]
    fn add(&mut self, slot: usize, tag: u32, text: &[u8]) -> u32 {
        let size = (HEADER_BYTES + text.len()).next_multiple_of(ALIGNMENT);
        if self.pages.last().is_none_or(|page| page.len() + size > PAGE_BYTES) {
            self.pages.push(Vec::with_capacity(size.max(PAGE_BYTES)));
        }
        let number = self.pages.len() - 1;
        let page = &mut self.pages[number];
        let start = page.len();
        page.extend_from_slice(&NO_ID.to_ne_bytes());
        page.extend_from_slice(&(text.len() as u32).to_ne_bytes());
        page.extend_from_slice(text);
        page.extend_from_slice(&[0; ALIGNMENT][..start + size - page.len()]);
        let place = u32::try_from((number * PAGE_BYTES + start) / ALIGNMENT)
            .expect("the dictionary holds at most 1 TiB of IRIs");
        self.slots[slot] = u64::from(tag) << 32 | u64::from(place);
        self.len += 1;
        place
    }

    #[inline]
    fn split(place: u32) -> (usize, usize) {
        ((place / PLACES_IN_PAGE) as usize, (place % PLACES_IN_PAGE) as usize * ALIGNMENT)
    }

    #[inline]
    fn bytes_at(&self, place: u32) -> &[u8] {
        let (page, start) = Self::split(place);
        &self.pages[page][start..]
    }

    #[inline]
    fn entry(&self, place: u32) -> (u64, &[u8]) {
        let bytes = self.bytes_at(place);
        let id = u64::from_ne_bytes(std::array::from_fn(|i| bytes[i]));
        let length = u32::from_ne_bytes(std::array::from_fn(|i| bytes[8 + i]));
        (id, &bytes[HEADER_BYTES..][..length as usize])
    }

    fn set_id(&mut self, place: u32, id: u64) {
        let (page, start) = Self::split(place);
        self.pages[page][start..start + 8].copy_from_slice(&id.to_ne_bytes());
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("len", &self.len()).finish()
    }
}
