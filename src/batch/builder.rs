//! Fills a batch, interning IRIs and blank nodes in a table small enough to stay in cache.

use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::fast::RandomState;

use super::{
    Batch, Direction, Document, Kind, Pool, Prefix, Receipt, Record, Span, Storage, Term, TermId,
    Triple,
};
use crate::fault::{Fault, Repair};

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
    /// The index of the open span's first warning.
    first_warning: usize,
}

/// What a document has given so far. Of two values, the greater describes both together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Yield {
    Nothing,
    SkippedElements,
    Triples,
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

/// A state that a builder can go back to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    text: usize,
    terms: usize,
    triples: usize,
    quoted: usize,
    spans: usize,
    warnings: usize,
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
            first_warning: 0,
        }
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

    /// An IRI holds a colon and a blank-node label does not, so one table serves both.
    #[inline]
    fn find(&self, text: &str, hash: u32) -> Option<TermId> {
        let Storage { text: buffer, terms, interned, .. } = &self.storage;
        let is_match = |entry: &Interned| {
            entry.hash == hash
                && buffer.as_bytes()[terms[entry.term.index()].text()] == *text.as_bytes()
        };
        interned.find(widen(hash), is_match).map(|entry| entry.term)
    }

    #[inline]
    fn insert(&mut self, kind: Kind, text: &str, hash: u32) -> TermId {
        let term = self.push(kind, text, 0, None);
        let rehash = |entry: &Interned| widen(entry.hash);
        self.storage.interned.insert_unique(widen(hash), Interned { term, hash }, rehash);
        term
    }

    #[inline]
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
        let hash = self.hash(text.as_bytes());
        self.find(text, hash).unwrap_or_else(|| self.insert(kind, text, hash))
    }

    /// Interns `text` if it is a regular IRI (see [`Kind::Iri`]). `is_regular` is asked only the
    /// first time that a batch sees the text.
    #[inline]
    pub fn regular_iri(
        &mut self,
        text: &str,
        is_regular: impl FnOnce(&str) -> bool,
    ) -> Option<TermId> {
        let hash = self.hash(text.as_bytes());
        match self.find(text, hash) {
            Some(term) => (self.storage.terms[term.index()].kind == Kind::Iri).then_some(term),
            None => is_regular(text).then(|| self.insert(Kind::Iri, text, hash)),
        }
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

    pub fn warn(&mut self, warning: Fault) {
        self.storage.warnings.push(warning);
    }

    /// The warnings and errors that were added since the last call.
    pub fn new_faults(&mut self) -> impl Iterator<Item = &mut Fault> {
        let seen = self.fault_mark();
        let first = std::mem::replace(&mut self.located, seen);
        self.faults_since(first)
    }

    /// Where the next warning will be, and the first span that has no outcome yet.
    pub fn fault_mark(&self) -> (usize, usize) {
        let Storage { warnings, spans, .. } = &self.storage;
        let is_open = spans.last().is_some_and(|span| span.outcome.is_none());
        (warnings.len(), spans.len() - usize::from(is_open))
    }

    pub fn faults_since(&mut self, mark: (usize, usize)) -> impl Iterator<Item = &mut Fault> {
        let (first_warning, first_span) = mark;
        let Storage { warnings, spans, .. } = &mut self.storage;
        let errors =
            spans[first_span..].iter_mut().filter_map(|s| s.outcome.as_mut()?.as_mut().err());
        warnings[first_warning..].iter_mut().chain(errors)
    }

    /// Makes `document` the owner of the triples that follow.
    pub fn open_span(&mut self, document: Document, begins: bool) {
        let start = self.storage.triples.len();
        let triples = start..start;
        (self.earlier, self.first_warning) = (Yield::Nothing, self.storage.warnings.len());
        self.storage.spans.push(Span { document, triples, begins, prefixes: None, outcome: None });
    }

    /// Sets all the prefixes that the document of the open span has declared so far.
    pub fn set_prefixes(&mut self, prefixes: Option<Arc<[Prefix]>>) {
        if let Some(span) = self.storage.spans.last_mut() {
            span.prefixes = prefixes;
        }
    }

    pub fn prefixes(&self) -> Option<Arc<[Prefix]>> {
        self.storage.spans.last()?.prefixes.clone()
    }

    fn document_yield(&self) -> Yield {
        let Storage { spans, triples, warnings, .. } = &self.storage;
        let is_skip = |warning: &Fault| warning.repair() == Some(Repair::SkippedElement);
        if spans.last().is_some_and(|span| span.triples.start < triples.len()) {
            Yield::Triples
        } else if warnings.iter().skip(self.first_warning).any(is_skip) {
            self.earlier.max(Yield::SkippedElements)
        } else {
            self.earlier
        }
    }

    /// Whether the open span's document has had an element passed over, and has no triple.
    pub fn has_lost_everything(&self) -> bool {
        self.document_yield() == Yield::SkippedElements
    }

    /// Makes the open span go on from that of `before`, which is in the same document.
    pub fn continue_from(&mut self, before: &Self) {
        self.earlier = before.document_yield();
        self.set_prefixes(before.prefixes());
    }

    /// Ends the document of the open span.
    pub fn close_span(&mut self, outcome: Result<(), Fault>) {
        if let Some(span) = self.storage.spans.last_mut() {
            span.triples.end = self.storage.triples.len();
            span.outcome = Some(outcome);
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        let storage = &self.storage;
        Mark {
            text: storage.text.len(),
            terms: storage.terms.len(),
            triples: storage.triples.len(),
            quoted: storage.quoted.len(),
            spans: storage.spans.len(),
            warnings: storage.warnings.len(),
        }
    }

    /// Forgets everything added since `mark`.
    pub fn roll_back(&mut self, mark: Mark) {
        for index in mark.terms..self.storage.terms.len() {
            let record = self.storage.terms[index];
            if record.is_iri() || record.kind == Kind::Blank {
                let hash = widen(self.hash(&self.storage.text.as_bytes()[record.text()]));
                let found = self.storage.interned.find_entry(hash, |e| e.term.index() == index);
                if let Ok(entry) = found {
                    entry.remove();
                }
            }
        }
        let storage = &mut self.storage;
        storage.text.truncate(mark.text);
        storage.terms.truncate(mark.terms);
        storage.triples.truncate(mark.triples);
        storage.quoted.truncate(mark.quoted);
        storage.spans.truncate(mark.spans);
        storage.warnings.truncate(mark.warnings);
        self.located = (self.located.0.min(mark.warnings), self.located.1.min(mark.spans));
        self.stamp = fresh_stamp();
    }

    /// The indices of the triples that hold one of the first `count` terms. It is `None` if a
    /// triple term holds one, since that could not be given a later term in its place.
    pub fn triples_with_first_terms(&self, count: usize) -> Option<Vec<usize>> {
        let holds_one = |it: &Triple| it.subject.min(it.predicate).min(it.object).index() < count;
        let triples = self.storage.triples.iter().enumerate();
        match count {
            0 => Some(Vec::new()),
            _ if self.storage.quoted.iter().any(holds_one) => None,
            _ => Some(triples.filter(|(_, it)| holds_one(it)).map(|(index, _)| index).collect()),
        }
    }

    /// In the triples at `indices`, puts `terms[i]` in the place of the batch's term `i`.
    pub fn substitute(&mut self, indices: &[usize], terms: &[TermId]) {
        for &index in indices {
            let Triple { subject, predicate, object } = &mut self.storage.triples[index];
            for term in [subject, predicate, object] {
                *term = terms.get(term.index()).copied().unwrap_or(*term);
            }
        }
    }

    /// Takes the batch out and starts another, in which an open span goes on.
    pub fn take(&mut self) -> Option<Batch> {
        let open = self.storage.spans.last().filter(|span| span.outcome.is_none());
        let mut next = Self::new(&self.pool);
        if let Some(span) = open {
            next.open_span(span.document.clone(), false);
            next.continue_from(self);
        }
        std::mem::replace(self, next).finish()
    }

    /// The batch, unless it would tell a sink nothing.
    pub fn finish(self) -> Option<Batch> {
        let mut batch = Batch { storage: self.storage, receipt: self.receipt };
        let Storage { spans, triples, warnings, .. } = &mut batch.storage;
        if let Some(open) = spans.last_mut().filter(|span| span.outcome.is_none()) {
            open.triples.end = triples.len();
            if open.triples.is_empty() && !open.begins {
                spans.pop();
            }
        }
        (!spans.is_empty() || !warnings.is_empty()).then_some(batch)
    }
}
