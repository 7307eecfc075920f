//! Fills a batch, interning IRIs and blank nodes in a table small enough to stay in cache.

mod revise;
mod spans;

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::fast::RandomState;

pub(crate) use revise::Mark;
use spans::Yield;

use super::{Direction, Kind, Pool, Receipt, Record, Storage, Term, TermId, Triple};
use crate::scan::is_same;

/// The weight at which a batch is handed on.
pub(crate) const FULL_WEIGHT: usize = 512 << 10;

pub(crate) struct Builder {
    storage: Storage,
    receipt: Receipt<Storage>,
    pool: Arc<Pool<Storage>>,
    hasher: RandomState,
    /// Never zero. While it stays the same, every [`TermId`] handed out keeps its meaning.
    stamp: u64,
    /// Added to the weight of the buffers, to make the batch full sooner or later.
    extra_weight: isize,
    /// The warnings and spans whose faults have their lines and columns.
    located: (usize, usize),
    /// What earlier batches held of the open span's document.
    earlier: Yield,
    earlier_triples: u64,
    /// The index of the open span's first warning.
    first_warning: usize,
}

/// A term that is remembered for as long as its batch is being filled.
#[derive(Clone, Copy)]
pub(crate) struct Memo {
    stamp: u64,
    term: TermId,
}

impl Default for Memo {
    fn default() -> Self {
        Self { stamp: 0, term: TermId::NONE }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Interned {
    term: TermId,
    hash: u32,
}

/// What follows the text of a literal.
#[derive(Clone, Copy)]
pub(crate) enum Tag<'a> {
    None,
    Datatype(TermId),
    Language(&'a str, Option<Direction>),
}

/// An IRI or a blank node that outlives its batch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Resource {
    Iri(Arc<str>),
    Blank(Arc<str>),
}

fn fresh_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// hashbrown takes its bucket from the low bits and its tag from the high bits.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Builder {
    pub fn new(pool: &Arc<Pool<Storage>>) -> Self {
        let (mut storage, receipt) = pool.take();
        // Cleared by the thread that will fill it, which brings the table into its cache.
        storage.clear();
        Self {
            storage,
            receipt,
            pool: pool.clone(),
            hasher: RandomState::default(),
            stamp: fresh_stamp(),
            extra_weight: 0,
            located: (0, 0),
            earlier: Yield::Nothing,
            earlier_triples: 0,
            first_warning: 0,
        }
    }

    /// An empty builder for a batch that is likely to be as large as `earlier`.
    pub fn after(earlier: &Self, pool: &Arc<Pool<Storage>>) -> Self {
        let mut next = Self::new(pool);
        if next.storage.text.capacity() == 0 && earlier.weight() >= FULL_WEIGHT / 2 {
            next.storage.allocate_like(&earlier.storage);
        }
        next
    }

    #[inline]
    pub fn memo(&self, term: TermId) -> Memo {
        Memo { stamp: self.stamp, term }
    }

    #[inline]
    pub fn recall(&self, memo: Memo) -> Option<TermId> {
        (memo.stamp == self.stamp).then_some(memo.term)
    }

    /// A cheap lower bound of [`Self::weight`].
    #[inline]
    pub fn text_size(&self) -> usize {
        self.storage.text.len()
    }

    /// Roughly the bytes in use.
    #[inline]
    pub fn weight(&self) -> usize {
        let Storage { text, triples, warnings, spans, .. } = &self.storage;
        let held = text.len() + 32 * triples.len() + 256 * (warnings.len() + spans.len());
        held.saturating_add_signed(self.extra_weight)
    }

    /// The bytes that are allocated, in use or not.
    pub fn footprint(&self) -> usize {
        self.storage.footprint()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.weight() >= FULL_WEIGHT
    }

    /// Brings [`Self::is_full`] nearer, or puts it off.
    pub fn add_weight(&mut self, weight: isize) {
        self.extra_weight += weight;
    }

    #[inline]
    fn hash(&self, text: &[u8]) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(text);
        let hash = hasher.finish();
        (hash ^ hash >> 32) as u32
    }

    /// Finds the text, or adds it as the kind that `new_kind` gives, if that gives one. An IRI holds
    /// a colon and a blank-node label does not, so one table serves both.
    #[inline(always)]
    fn find_or_add(
        &mut self,
        text: &str,
        new_kind: impl FnOnce() -> Option<Kind>,
    ) -> Option<(TermId, Kind)> {
        let hash = self.hash(text.as_bytes());
        let Storage { text: buffer, terms, interned, .. } = &mut self.storage;
        let is_match = |entry: &Interned| {
            entry.hash == hash
                && is_same(&buffer.as_bytes()[terms[entry.term.index()].text()], text.as_bytes())
        };
        // A search with `entry` would not be inlined, and most searches find their text.
        if let Some(&Interned { term, .. }) = interned.find(widen(hash), is_match) {
            return Some((term, terms[term.index()].kind));
        }
        let kind = new_kind()?;
        let entry = Interned { term: TermId(terms.len() as u32), hash };
        interned.insert_unique(widen(hash), entry, |entry| widen(entry.hash));
        Some((self.push(kind, text, 0, None), kind))
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, text: &str, link: u32, direction: Option<Direction>) -> TermId {
        let Storage { text: buffer, terms, .. } = &mut self.storage;
        let id = TermId(terms.len() as u32);
        terms.push(Record {
            start: buffer.len(),
            length: text.len() as u32,
            link,
            kind,
            direction,
        });
        buffer.push_str(text);
        buffer.push('\0');
        id
    }

    fn intern(&mut self, kind: Kind, text: &str) -> TermId {
        self.find_or_add(text, || Some(kind)).map_or(TermId::NONE, |(term, _)| term)
    }

    /// Interns `text` if it is a regular IRI (see [`Kind::Iri`]). `is_regular` is asked only the
    /// first time that a batch sees the text.
    #[inline]
    pub fn regular_iri(
        &mut self,
        text: &str,
        is_regular: impl FnOnce(&str) -> bool,
    ) -> Option<TermId> {
        let (term, kind) = self.find_or_add(text, || is_regular(text).then_some(Kind::Iri))?;
        (kind == Kind::Iri).then_some(term)
    }

    /// Interns an absolute IRI that N-Triples can hold, valid or not.
    pub fn iri(&mut self, text: &str, is_regular: impl FnOnce(&str) -> bool) -> TermId {
        self.regular_iri(text, is_regular).unwrap_or_else(|| self.intern(Kind::IrregularIri, text))
    }

    pub fn blank(&mut self, label: &str) -> TermId {
        self.intern(Kind::Blank, label)
    }

    /// Adds a blank node whose label will not be looked up in this batch.
    #[inline]
    pub fn unique_blank(&mut self, label: &str) -> TermId {
        self.push(Kind::Blank, label, 0, None)
    }

    #[inline]
    pub fn literal(&mut self, text: &str, tag: Tag<'_>) -> TermId {
        match tag {
            Tag::None => self.push(Kind::Simple, text, 0, None),
            Tag::Datatype(datatype) => self.push(Kind::Typed, text, datatype.0, None),
            Tag::Language(language, direction) => {
                let term = self.push(Kind::Tagged, text, language.len() as u32, direction);
                self.storage.text.push_str(language);
                self.storage.text.push('\0');
                term
            }
        }
    }

    pub fn triple_term(&mut self, triple: Triple) -> TermId {
        self.storage.quoted.push(triple);
        self.push(Kind::Triple, "", self.storage.quoted.len() as u32 - 1, None)
    }

    #[inline]
    pub fn triple(&mut self, triple: Triple) {
        self.storage.triples.push(triple);
    }

    /// Puts the triples at these indices into a named graph.
    #[inline]
    pub fn name_graph(&mut self, triples: Range<usize>, graph: TermId) {
        let graphs = &mut self.storage.graphs;
        if triples.start == graphs.len() {
            graphs.extend(triples.map(|_| graph));
        } else if !triples.is_empty() {
            graphs.resize(graphs.len().max(triples.end), TermId::NONE);
            graphs[triples].fill(graph);
        }
    }

    pub fn triples(&self) -> &[Triple] {
        &self.storage.triples
    }

    #[inline]
    pub fn triple_count(&self) -> usize {
        self.storage.triples.len()
    }

    #[inline]
    pub fn text_of(&self, term: TermId) -> &str {
        &self.storage.text[self.storage.terms[term.index()].text()]
    }

    #[inline]
    pub fn length_of(&self, term: TermId) -> usize {
        self.storage.terms[term.index()].length as usize
    }

    pub fn term(&self, id: TermId) -> Term<'_> {
        self.storage.view(&self.storage.terms[id.index()])
    }

    #[inline]
    pub fn is_irregular(&self, id: TermId) -> bool {
        self.storage.terms[id.index()].kind == Kind::IrregularIri
    }

    /// Copies an IRI or a blank node out of the batch.
    pub fn resource(&self, term: TermId) -> Resource {
        match self.term(term) {
            Term::Blank(label) => Resource::Blank(label.into()),
            _ => Resource::Iri(self.text_of(term).into()),
        }
    }
}
