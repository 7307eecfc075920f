//! Dense, load-wide ids for IRIs.
//!
//! Such a table is far larger than any cache, so it sees only the distinct IRIs of each batch, and
//! sees them in bulk: they are sorted by shard, and each shard's slots are touched in one tight
//! loop first, so that the misses overlap instead of following each other. Fresh memory is the other
//! large cost, so entries are packed and share their prefixes.

mod entries;
mod prefixes;
mod shard;

use std::fmt;
use std::hash::{BuildHasher, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use entries::Address;
use foldhash::quality::RandomState;
use shard::{Shard, Tag};

use super::Batch;
use crate::sync::lock;

pub(super) const NO_ID: u64 = u64::MAX;

const SHARDS: usize = 32;
/// Bounds the entries that a look-up by id steps over.
const LONGEST_RUN: usize = 64;

/// The IRIs of a load, numbered from 0 without gaps. Clones share one table, which outlives the
/// loader and may be read while the load runs.
#[derive(Clone)]
pub struct Dictionary(Arc<Tables>);

struct Tables {
    hasher: RandomState,
    shards: Box<[Mutex<Shard>]>,
    /// Locked after a shard, never before.
    numbering: Mutex<Numbering>,
    first_shard: AtomicUsize,
}

#[derive(Default)]
struct Numbering {
    len: u64,
    runs: Vec<Run>,
}

/// Entries that follow each other in a shard and have consecutive ids.
#[derive(Clone, Copy)]
struct Run {
    first_id: u64,
    shard: u32,
    start: Address,
}

#[derive(Clone, Copy)]
struct Key<'a> {
    text: &'a [u8],
    tag: Tag,
    term: u32,
}

impl Numbering {
    /// Gives out `count` ids, and returns the first.
    fn add_run(&mut self, shard: usize, start: Address, count: usize) -> u64 {
        let first_id = self.len;
        self.runs.push(Run { first_id, shard: shard as u32, start });
        self.len += count as u64;
        first_id
    }

    fn run_of(&self, id: u64) -> Option<Run> {
        (id < self.len).then(|| self.runs[self.runs.partition_point(|run| run.first_id <= id) - 1])
    }
}

impl Dictionary {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Tables {
            hasher: RandomState::default(),
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            numbering: Mutex::default(),
            first_shard: AtomicUsize::new(0),
        }))
    }

    /// The number of IRIs so far; every id is below it.
    pub fn len(&self) -> u64 {
        lock(&self.0.numbering).len
    }

    /// Whether no IRI has been seen.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The IRI that has this id.
    pub fn iri(&self, id: u64) -> Option<String> {
        let run = lock(&self.0.numbering).run_of(id)?;
        let shard = lock(&self.0.shards[run.shard as usize]);
        String::from_utf8(shard.entries.nth_text(run.start, id - run.first_id)).ok()
    }

    /// The id that this IRI has.
    pub fn id(&self, iri: &str) -> Option<u64> {
        let (shard, tag) = self.hash(iri.as_bytes());
        lock(&self.0.shards[shard]).find(tag, iri.as_bytes())
    }

    #[inline]
    fn hash(&self, text: &[u8]) -> (usize, Tag) {
        let mut hasher = self.0.hasher.build_hasher();
        hasher.write(text);
        let hash = hasher.finish();
        (hash as usize % SHARDS, Tag::of(hash))
    }

    /// Gives every IRI of the batch its id.
    pub(crate) fn number(&self, batch: &mut Batch) {
        let storage = &mut batch.storage;
        let room = storage.interned.len() / SHARDS * 3 / 2;
        let mut by_shard: [Vec<Key>; SHARDS] = std::array::from_fn(|_| Vec::with_capacity(room));
        for (record, term) in storage.terms.iter().zip(0..).filter(|(record, _)| record.is_iri()) {
            let text = &storage.text.as_bytes()[record.text()];
            let (shard, tag) = self.hash(text);
            by_shard[shard].push(Key { text, tag, term });
        }
        storage.ids.resize(storage.terms.len(), NO_ID);
        // Workers start at different shards, so that they seldom queue behind each other.
        let first = self.0.first_shard.fetch_add(13, Ordering::Relaxed) % SHARDS;
        for number in (first..SHARDS).chain(0..first) {
            if !by_shard[number].is_empty() {
                self.number_in_shard(number, &mut by_shard[number], &mut storage.ids);
            }
        }
    }

    /// The keys are distinct, so none that is missing can be found among those added before it.
    fn number_in_shard(&self, number: usize, keys: &mut Vec<Key<'_>>, ids: &mut [u64]) {
        let mut shard = lock(&self.0.shards[number]);
        shard.reserve(keys.len());
        shard.prefetch(keys.iter().map(|key| key.tag));
        keys.retain(|key| {
            shard.find(key.tag, key.text).map(|id| ids[key.term as usize] = id).is_none()
        });
        for run in keys.chunks(LONGEST_RUN) {
            let first_id = lock(&self.0.numbering).add_run(number, shard.entries.end(), run.len());
            for (key, id) in run.iter().zip(first_id..) {
                ids[key.term as usize] = id;
                shard.add(key.tag, key.text, id);
            }
        }
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("len", &self.len()).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::batch::{Builder, Pool, Term};
    use crate::fault::{Code, Fault};

    fn random_iri(random: &mut fastrand::Rng) -> String {
        let (namespace, local) = (random.u32(..40), random.u32(..3000));
        match random.u32(..2000) {
            0 => format!("urn:{}", "x".repeat(random.usize(..300_000))),
            1..100 => format!("http://example.org/{}", "é".repeat(random.usize(110..140))),
            100..400 => format!("http://example.org/{local}/{namespace}/"),
            400..500 => format!("a:{local}"),
            _ => format!("http://example.org/{namespace}#{local}"),
        }
    }

    #[test]
    fn ids_are_dense_stable_and_lead_back_to_their_iris() {
        let (dictionary, pool) = (Dictionary::new(), Arc::new(Pool::new(1)));
        let mut random = fastrand::Rng::with_seed(1);
        let mut expected = HashMap::new();
        for size in [1, 10, 20_000, 3, 30_000] {
            let mut builder = Builder::new(&pool);
            builder.warn(Fault::new(Code::Ignored, "keeps the batch"));
            for _ in 0..size {
                builder.iri(&random_iri(&mut random), |_| true);
            }
            let mut batch = builder.finish().unwrap();
            dictionary.number(&mut batch);
            for (index, term) in batch.terms().enumerate() {
                let (Term::Iri(iri), Some(id)) = (term, batch.dictionary_id(index)) else {
                    panic!("{term:?} has no id");
                };
                assert_eq!(*expected.entry(iri.to_owned()).or_insert(id), id);
            }
        }
        assert_eq!(dictionary.len(), expected.len() as u64);
        for (iri, id) in expected {
            assert_eq!(dictionary.id(&iri), Some(id));
            assert_eq!(dictionary.id(&format!("{iri}!")), None);
            assert_eq!(dictionary.iri(id), Some(iri));
        }
        assert_eq!(dictionary.iri(dictionary.len()), None);
    }
}
