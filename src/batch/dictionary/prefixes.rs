//! The prefixes that many IRIs share. Which one an IRI gets changes only the memory that it takes.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// 0 is the empty prefix.
pub(super) type PrefixId = u16;

/// A shorter prefix saves too little, and a longer one is hardly shared.
const USEFUL_LENGTHS: std::ops::Range<usize> = 10..256;
/// How many of an IRI's last segments may be its own, as two are in `places/42/map`.
const MOST_OWN_SEGMENTS: usize = 3;
const CANDIDATES: usize = 256;

pub(super) struct Prefixes {
    texts: Vec<Box<[u8]>>,
    table: HashTable<PrefixId>,
    hasher: RandomState,
    /// Hashes of unknown prefixes. One is learnt only when it comes a second time.
    candidates: Box<[u32]>,
}

impl Default for Prefixes {
    fn default() -> Self {
        Self {
            texts: vec![Box::default()],
            table: HashTable::new(),
            hasher: RandomState::default(),
            candidates: vec![0; CANDIDATES].into(),
        }
    }
}

#[inline]
fn hash(hasher: &RandomState, bytes: &[u8]) -> u64 {
    let mut hasher = hasher.build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

impl Prefixes {
    #[inline]
    pub fn text(&self, id: PrefixId) -> &[u8] {
        &self.texts[usize::from(id)]
    }

    /// Takes a known prefix off an IRI.
    #[inline]
    pub fn split<'a>(&mut self, iri: &'a [u8]) -> (PrefixId, &'a [u8]) {
        let head = &iri[..iri.len().min(USEFUL_LENGTHS.end)];
        let cuts = memchr::memrchr2_iter(b'/', b'#', head).map(|separator| separator + 1);
        cuts.take(MOST_OWN_SEGMENTS)
            .take_while(|&cut| cut >= USEFUL_LENGTHS.start)
            .find_map(|cut| Some((self.id(&iri[..cut])?, &iri[cut..])))
            .unwrap_or((0, iri))
    }

    #[inline]
    fn id(&mut self, prefix: &[u8]) -> Option<PrefixId> {
        let hash = hash(&self.hasher, prefix);
        match self.table.find(hash, |&id| self.text(id) == prefix) {
            Some(&id) => Some(id),
            None => self.consider(prefix, hash),
        }
    }

    fn consider(&mut self, prefix: &[u8], prefix_hash: u64) -> Option<PrefixId> {
        let mark = (prefix_hash >> 32) as u32;
        if std::mem::replace(&mut self.candidates[prefix_hash as usize % CANDIDATES], mark) != mark
        {
            return None;
        }
        let id = PrefixId::try_from(self.texts.len()).ok()?;
        self.texts.push(prefix.into());
        let rehash = |&id: &PrefixId| hash(&self.hasher, &self.texts[usize::from(id)]);
        self.table.insert_unique(prefix_hash, id, rehash);
        Some(id)
    }
}
