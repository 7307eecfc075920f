//! A run: some triples with a dictionary of their own, small enough to be sorted in memory.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::keys;
use crate::batch::{Batch, Kind, TermId};
use crate::fault::Result;
use crate::graph::store::{Flags, KeyWriter, List, RowWriter, Store, common_prefix};
use crate::graph::term::write_key_of;
use crate::graph::workspace::Workspace;
use crate::prefetch::prefetch;

/// Like a [`Quad`](crate::graph::store::Quad), with the run's own ids.
pub(super) type LocalQuad = [u32; 4];

/// Bytes that a term takes beside its key, and that a triple takes, while the run is sorted.
pub(in crate::graph) const TERM_SIZE: usize = 48;
const TRIPLE_SIZE: usize = size_of::<LocalQuad>() + 4;

/// How many keys before its turn a key is prefetched.
const LOOK_AHEAD: usize = 8;

const UNSEEN: u32 = u32::MAX;

/// A run that is being filled. Its terms are numbered as they come.
#[derive(Default)]
pub(in crate::graph) struct OpenRun {
    text: String,
    /// Where each term's key starts in the text, and then where the last one ends.
    starts: Vec<usize>,
    flags: Vec<Flags>,
    table: HashTable<Slot>,
    hasher: RandomState,
    quads: Vec<LocalQuad>,
    full_size: usize,
    /// The most text and triples that the buffers have held.
    most_used: (usize, usize),
    /// The run's id for each term of the current batch.
    seen: Vec<u32>,
    graph_name: Option<String>,
    /// The name becomes a term only when a triple has it.
    graph: Option<u32>,
}

#[derive(Clone, Copy)]
struct Slot {
    term: u32,
    hash: u32,
}

/// The triples of a full run, as they came. Their ids are the positions of the run's sorted keys,
/// so they are in the same order as the graph's.
#[derive(Clone)]
pub(in crate::graph) struct Run {
    pub(super) quads: List,
    pub(super) terms: usize,
    /// The bytes that it took when it was full.
    pub(super) size: usize,
}

/// Where full runs go.
pub(in crate::graph) struct RunStores {
    pub keys: Store,
    pub quads: Store,
}

impl OpenRun {
    pub fn is_empty(&self) -> bool {
        self.quads.is_empty()
    }

    #[inline]
    fn size(&self) -> usize {
        self.text.len() + TERM_SIZE * self.flags.len() + TRIPLE_SIZE * self.quads.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.size() >= self.full_size
    }

    /// Must come before any triple of `batch` is added.
    pub fn begin_batch(&mut self, batch: &Batch, full_size: usize) {
        if self.starts.is_empty() {
            if self.full_size != full_size {
                // Pages that are never touched cost nothing. Growing a buffer would copy, and so
                // touch, all of it.
                *self = Self { full_size, ..Self::default() };
                self.text.reserve_exact(full_size + full_size / 8);
                self.quads.reserve_exact(full_size / TRIPLE_SIZE + 1);
            }
            self.starts.push(0);
        }
        self.seen.clear();
        self.seen.resize(batch.records().len(), UNSEEN);
    }

    /// Sets the graph name of those of the following triples that have none of their own.
    pub fn set_graph(&mut self, name: Option<&str>) {
        self.graph = name.is_none().then_some(0);
        self.graph_name = name.map(str::to_owned);
    }

    /// Adds the triple at `index` of the batch.
    #[inline]
    pub fn add(&mut self, batch: &Batch, index: usize) {
        let triple = batch.triples()[index];
        let quad = [
            self.term(batch, triple.subject),
            self.term(batch, triple.predicate),
            self.term(batch, triple.object),
            match batch.graph(index) {
                Some(name) => self.term(batch, name) + 1,
                None => self.graph.unwrap_or_else(|| self.add_graph_name()),
            },
        ];
        self.quads.push(quad);
    }

    #[cold]
    fn add_graph_name(&mut self) -> u32 {
        let start = self.text.len();
        self.text.extend(self.graph_name.take());
        let graph = self.intern_from(start) + 1;
        *self.graph.insert(graph)
    }

    #[inline]
    fn term(&mut self, batch: &Batch, term: TermId) -> u32 {
        match self.seen[term.index()] {
            UNSEEN => self.add_term(batch, term),
            id => id,
        }
    }

    fn add_term(&mut self, batch: &Batch, term: TermId) -> u32 {
        let start = self.text.len();
        let (id, is_irregular) = match batch.records()[term.index()] {
            // An IRI is its own key, so it is copied only if it is new.
            record if record.is_iri() => {
                let iri = &batch.text()[record.text()];
                let hash = self.hash(iri);
                let id = self.find(iri, hash).unwrap_or_else(|| {
                    write_key_of(batch, term, &mut self.text);
                    self.insert(hash)
                });
                (id, record.kind == Kind::IrregularIri)
            }
            _ => {
                let is_irregular = write_key_of(batch, term, &mut self.text);
                (self.intern_from(start), is_irregular)
            }
        };
        if is_irregular {
            self.flags[id as usize] |= Flags::IRREGULAR;
        }
        self.seen[term.index()] = id;
        id
    }

    /// Gives an id to the key that has been appended to the text, or takes it back if it has one.
    #[inline]
    fn intern_from(&mut self, start: usize) -> u32 {
        let key = &self.text.as_bytes()[start..];
        let hash = self.hash(key);
        match self.find(key, hash) {
            Some(id) => {
                self.text.truncate(start);
                id
            }
            None => self.insert(hash),
        }
    }

    #[inline]
    fn hash(&self, key: &[u8]) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(key);
        (hasher.finish() >> 32) as u32
    }

    #[inline]
    fn find(&self, key: &[u8], hash: u32) -> Option<u32> {
        let key_of = |term| &self.text.as_bytes()[self.starts[term]..self.starts[term + 1]];
        let is_match = |slot: &Slot| slot.hash == hash && key_of(slot.term as usize) == key;
        self.table.find(spread(hash), is_match).map(|slot| slot.term)
    }

    /// Gives the next id to the key that has been appended to the text.
    #[inline]
    fn insert(&mut self, hash: u32) -> u32 {
        let term = self.flags.len() as u32;
        self.table.insert_unique(spread(hash), Slot { term, hash }, |slot| spread(slot.hash));
        self.starts.push(self.text.len());
        self.flags.push(Flags::default());
        term
    }

    /// Stores the sorted keys and the triples, and leaves this run empty.
    pub fn sort(&mut self, workspace: &Workspace, stores: &RunStores) -> Result<(List, Run)> {
        workspace.handle.check()?;
        let size = self.size();
        workspace.note_run(size);
        let Self { text, starts, flags, quads, .. } = self;
        let text = text.as_bytes();
        let order = keys::sorted(text, starts);
        let mut ranks = vec![0; order.len()];
        (0..).zip(&order).for_each(|(rank, &term)| ranks[term as usize] = rank);

        let mut rows = RowWriter::new(&stores.quads);
        for &[subject, predicate, object, graph] in quads.iter() {
            let mut rank = |term: u32, role| {
                flags[term as usize] |= role;
                ranks[term as usize]
            };
            rows.push([
                rank(subject, Flags::SUBJECT),
                rank(predicate, Flags::PREDICATE),
                rank(object, Flags::OBJECT),
                graph.checked_sub(1).map_or(0_u32, |name| rank(name, Flags::default()) + 1),
            ])?;
        }
        let run = Run { quads: rows.finish()?, terms: order.len(), size };
        drop(ranks);

        let (mut keys, mut previous) = (KeyWriter::new(&stores.keys), &text[..0]);
        for (rank, term) in order.iter().map(|&term| term as usize).enumerate() {
            if let Some(&[soon, .., later]) = order.get(rank + LOOK_AHEAD..=rank + 2 * LOOK_AHEAD) {
                prefetch(starts.get(later as usize));
                starts[soon as usize..][..2].iter().for_each(|&end| prefetch(text.get(end)));
            }
            let key = &text[starts[term]..starts[term + 1]];
            keys.push(key, common_prefix(previous, key), flags[term])?;
            previous = key;
        }
        let keys = keys.finish()?;
        self.clear();
        Ok((keys, run))
    }

    /// The buffers are kept for the next run, unless their used parts would then add up to much
    /// more than one run: after a huge term, or when the input turns from text to links.
    fn clear(&mut self) {
        let sizes = (self.text.len(), self.quads.len());
        let drifted = |now: usize, most: usize, unit| most.saturating_sub(now) * unit;
        let unused = drifted(sizes.0, self.most_used.0, 1)
            + drifted(sizes.1, self.most_used.1, size_of::<LocalQuad>());
        if unused > self.full_size / 4 || sizes.0 > self.full_size {
            *self = Self::default();
            return;
        }
        self.most_used = (sizes.0.max(self.most_used.0), sizes.1.max(self.most_used.1));
        self.text.clear();
        self.starts.clear();
        self.flags.clear();
        self.table.clear();
        self.quads.clear();
    }
}

/// hashbrown takes its bucket from the low bits and its tag from the high bits.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_0000_0001)
}
