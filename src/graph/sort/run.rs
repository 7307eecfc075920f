//! A run: some triples with a dictionary of their own, small enough to be sorted in memory.

use super::keys;
use super::run_terms::RunTerms;
use crate::batch::{Batch, TermId};
use crate::fault::Result;
use crate::graph::store::{Flags, KeyWriter, List, RowWriter, Store};
use crate::graph::workspace::Workspace;
use crate::prefetch::prefetch;

/// Like a [`Quad`](crate::graph::store::Quad), with the run's own ids.
pub(super) type LocalQuad = [u32; 4];

/// Bytes that a term takes beside its key, and that a triple takes, while the run is sorted.
pub(in crate::graph) const TERM_SIZE: usize = 48;
const TRIPLE_SIZE: usize = size_of::<LocalQuad>() + 4;

/// How many keys before its turn a key is prefetched.
const LOOK_AHEAD: usize = 8;

/// The most triples that are added in one go.
pub(in crate::graph) const MOST_AT_ONCE: usize = 64;

const UNSEEN: u32 = u32::MAX;

/// A run that is being filled.
#[derive(Default)]
pub(in crate::graph) struct OpenRun {
    terms: RunTerms,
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
        self.terms.text().len() + TERM_SIZE * self.terms.len() + TRIPLE_SIZE * self.quads.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.size() >= self.full_size
    }

    /// Must come before any triple of `batch` is added.
    pub fn begin_batch(&mut self, batch: &Batch, full_size: usize) {
        if self.is_empty() && self.full_size != full_size {
            // Pages that are never touched cost nothing. Growing a buffer would copy, and so touch,
            // all of it.
            let terms =
                RunTerms::new(full_size + full_size / 8, full_size / TERM_SIZE + 4 * MOST_AT_ONCE);
            let quads = Vec::with_capacity(full_size / TRIPLE_SIZE + MOST_AT_ONCE);
            *self = Self { terms, quads, full_size, ..Self::default() };
        }
        self.seen.clear();
        self.seen.resize(batch.records().len(), UNSEEN);
    }

    /// Sets the graph name of those of the following triples that have none of their own.
    pub fn set_graph(&mut self, name: Option<&str>) {
        self.graph = name.is_none().then_some(0);
        self.graph_name = name.map(str::to_owned);
    }

    /// Adds the triples at up to [`MOST_AT_ONCE`] indices of the batch. Finding their new terms first
    /// takes no branch, and lets the look-ups of those overlap.
    pub fn add(&mut self, batch: &Batch, indices: &[usize]) {
        let (triples, seen) = (batch.triples(), &mut self.seen[..]);
        let (mut new, mut count) = ([triples[0].subject; 4 * MOST_AT_ONCE + 1], 0);
        let mut note = |term: TermId| {
            let id = &mut seen[term.index()];
            new[count] = term;
            count += usize::from(*id == UNSEEN);
            *id = (*id).min(UNSEEN - 1);
        };
        for &index in indices {
            let triple = triples[index];
            [triple.subject, triple.predicate, triple.object].into_iter().for_each(&mut note);
            batch.graph(index).into_iter().for_each(&mut note);
        }
        self.terms.add_all(batch, &new[..count], seen);
        for &index in indices {
            let (triple, id) = (triples[index], |term: TermId| seen[term.index()]);
            let graph = match (batch.graph(index), self.graph) {
                (Some(name), _) => id(name) + 1,
                (None, Some(graph)) => graph,
                (None, None) => {
                    let name = self.graph_name.take().unwrap_or_default();
                    *self.graph.insert(self.terms.add_iri(&name) + 1)
                }
            };
            self.quads.push([id(triple.subject), id(triple.predicate), id(triple.object), graph]);
        }
    }

    /// Stores the sorted keys and the triples, and leaves this run empty.
    pub fn sort(&mut self, workspace: &Workspace, stores: &RunStores) -> Result<(List, Run)> {
        workspace.handle.check()?;
        let size = self.size();
        workspace.note_run(size);
        let (text, starts) = (self.terms.text(), self.terms.starts());
        let sorted = keys::sorted(text, starts);
        let (mut ranks, mut flags) = (vec![0; sorted.len()], Vec::with_capacity(sorted.len()));
        for key in &sorted {
            if !key.is_duplicate() {
                flags.push(Flags::default());
            }
            ranks[key.index()] = flags.len() as u32 - 1;
        }
        for &term in self.terms.irregular() {
            flags[ranks[term as usize] as usize] |= Flags::IRREGULAR;
        }

        let mut rows = RowWriter::new(&stores.quads);
        for &[subject, predicate, object, graph] in &self.quads {
            let mut rank = |term: u32, role| {
                let rank: u32 = ranks[term as usize];
                flags[rank as usize] |= role;
                rank
            };
            rows.push([
                rank(subject, Flags::SUBJECT),
                rank(predicate, Flags::PREDICATE),
                rank(object, Flags::OBJECT),
                graph.checked_sub(1).map_or(0, |name| rank(name, Flags::default()) + 1),
            ])?;
        }
        let run = Run { quads: rows.finish()?, terms: flags.len(), size };

        let (mut keys, mut flags) = (KeyWriter::new(&stores.keys), flags.into_iter());
        for (place, key) in sorted.iter().enumerate().filter(|(_, key)| !key.is_duplicate()) {
            if let Some([soon, .., later]) = sorted.get(place + LOOK_AHEAD..=place + 2 * LOOK_AHEAD)
            {
                prefetch(starts.get(later.index()));
                let [start, end] = [0, 1].map(|next| starts[soon.index() + next]);
                prefetch(text.get(start.saturating_add(soon.shared())));
                prefetch(text.get(end));
            }
            let bytes = &text[starts[key.index()]..starts[key.index() + 1]];
            keys.push(bytes, key.shared(), flags.next().expect("each distinct key has flags"))?;
        }
        let keys = keys.finish()?;
        self.clear();
        Ok((keys, run))
    }

    /// The buffers are kept for the next run, unless their used parts would then add up to much
    /// more than one run: after a huge term, or when the input turns from text to links.
    fn clear(&mut self) {
        let sizes = (self.terms.text().len(), self.quads.len());
        let unused_of = |now: usize, most: usize, unit| most.saturating_sub(now) * unit;
        let unused = unused_of(sizes.0, self.most_used.0, 1)
            + unused_of(sizes.1, self.most_used.1, size_of::<LocalQuad>());
        if unused > self.full_size / 4 || sizes.0 > self.full_size + self.full_size / 8 {
            *self = Self::default();
            return;
        }
        self.most_used = (sizes.0.max(self.most_used.0), sizes.1.max(self.most_used.1));
        self.terms.clear();
        self.quads.clear();
    }
}
