//! Terms, triples and the self-contained batches that carry them.
//!
//! A batch keeps all its text in one buffer and its terms in one table, so filling it allocates
//! nothing once its storage has been round the pool.

mod builder;
mod dictionary;
mod edit;
mod graphs;
mod pool;
mod resolved;
mod span;
mod term;
#[cfg(feature = "oxrdf")]
mod to_oxrdf;

use std::fmt;
use std::thread::ThreadId;

use hashbrown::HashTable;

pub(crate) use builder::{Builder, FULL_WEIGHT, Mark, Memo, Resource, Tag};
pub use dictionary::Dictionary;
pub use graphs::QuadRef;
pub(crate) use pool::{Pool, Receipt};
pub use resolved::{LiteralRef, TermRef, TripleRef};
pub(crate) use span::Source;
pub use span::{Document, Prefix, Span};
pub use term::{Direction, Literal, Term, TermId, Triple};
pub(crate) use term::{Kind, Record};

use crate::fault::Fault;

/// A table of terms and the triples that refer to them.
///
/// A batch owns its bytes, may move between threads, and outlives its loader. A term refers only
/// to earlier terms, and each distinct IRI and blank node is in the table once. A few terms may be
/// in no triple.
pub struct Batch {
    storage: Storage,
    receipt: Receipt<Storage>,
}

/// The buffers of a batch, which are used again when it is dropped.
#[derive(Default)]
pub(crate) struct Storage {
    /// Every term's text and language, each followed by a NUL.
    text: String,
    terms: Vec<Record>,
    triples: Vec<Triple>,
    /// The graph name of each triple, or [`TermId::NONE`]. It is empty if no triple has one, and
    /// may be shorter than `triples` until the batch is finished.
    graphs: Vec<TermId>,
    /// The contents of triple terms.
    quoted: Vec<Triple>,
    /// Dictionary ids by term; empty without the dictionary.
    ids: Vec<u64>,
    spans: Vec<Span>,
    warnings: Vec<Fault>,
    interned: HashTable<builder::Interned>,
}

/// Storage that is larger has grown for a rare batch, and is no model for others.
const LARGEST_MODEL: usize = 2 << 20;
/// About what a span or a warning holds, with the names and the message that it points to.
const NOTE_SIZE: usize = 512;

impl Batch {
    /// The thread that began to fill it.
    pub(crate) fn maker(&self) -> ThreadId {
        self.receipt.taker
    }

    /// The bytes that are allocated, in use or not.
    pub(crate) fn footprint(&self) -> usize {
        self.storage.footprint()
    }

    /// The triples, in document order.
    #[inline]
    pub fn triples(&self) -> &[Triple] {
        &self.storage.triples
    }

    /// Whether a triple is in a named graph. Only a load that
    /// [keeps](crate::NamedGraphs::Keep) named graphs has such batches.
    #[inline]
    pub fn has_named_graphs(&self) -> bool {
        !self.storage.graphs.is_empty()
    }

    /// The IRI or blank node that names the graph of the triple at `index` in
    /// [`triples`](Self::triples). It is `None` in the default graph.
    #[inline]
    pub fn graph(&self, index: usize) -> Option<TermId> {
        self.storage.graphs.get(index).copied().filter(|&graph| graph != TermId::NONE)
    }

    /// The term that `id` stands for.
    ///
    /// # Panics
    /// May panic if `id` comes from another batch.
    #[inline]
    pub fn term(&self, id: TermId) -> Term<'_> {
        self.storage.view(&self.storage.terms[id.index()])
    }

    /// All terms, in the order of their [`TermId::index`].
    #[inline]
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<'_>> {
        self.storage.terms.iter().map(|record| self.storage.view(record))
    }

    /// The load-wide id of the IRI at `index` in the table of terms. It is `None` for other terms,
    /// and without [`Options::dictionary`](crate::Options::dictionary).
    #[inline]
    pub fn dictionary_id(&self, index: usize) -> Option<u64> {
        let id = *self.storage.ids.get(index)?;
        (id != dictionary::NO_ID).then_some(id)
    }

    /// Which triples belong to which document. The spans cover all triples, in order.
    pub fn spans(&self) -> &[Span] {
        &self.storage.spans
    }

    /// What was mended or passed over while these triples were read.
    pub fn warnings(&self) -> &[Fault] {
        &self.storage.warnings
    }

    pub(crate) fn first_failure(&self) -> Option<&Fault> {
        self.spans().iter().find_map(|span| span.outcome()?.err())
    }

    /// The bytes that [`Record`]s point into.
    pub(crate) fn text(&self) -> &[u8] {
        self.storage.text.as_bytes()
    }

    pub(crate) fn records(&self) -> &[Record] {
        &self.storage.terms
    }

    /// The content of a record of [`Kind::Triple`].
    pub(crate) fn quoted(&self, record: &Record) -> Triple {
        self.storage.quoted[record.link as usize]
    }
}

impl Storage {
    #[inline]
    fn view(&self, record: &Record) -> Term<'_> {
        let text = &self.text[record.text()];
        let literal = |datatype, language| {
            Term::Literal(Literal { text, datatype, language, direction: record.direction })
        };
        match record.kind {
            Kind::Iri | Kind::IrregularIri => Term::Iri(text),
            Kind::Blank => Term::Blank(text),
            Kind::Simple => literal(None, None),
            Kind::Typed => literal(Some(record.datatype()), None),
            Kind::Tagged => literal(None, Some(&self.text[record.language()])),
            Kind::Triple => Term::Triple(self.quoted[record.link as usize]),
        }
    }

    fn footprint(&self) -> usize {
        fn bytes<T>(items: &Vec<T>) -> usize {
            items.capacity() * size_of::<T>()
        }
        let Self { text, terms, triples, graphs, quoted, ids, spans, warnings, interned } = self;
        let tables = bytes(terms) + bytes(triples) + bytes(graphs) + bytes(quoted) + bytes(ids);
        let notes = NOTE_SIZE * (spans.len() + warnings.len());
        text.capacity() + tables + notes + interned.allocation_size()
    }

    /// Spares new storage its growth by steps, each of which leaves a buffer with the allocator.
    fn allocate_like(&mut self, model: &Self) {
        if model.footprint() <= LARGEST_MODEL {
            self.text.reserve(model.text.capacity());
            self.terms.reserve(model.terms.capacity());
            self.triples.reserve(model.triples.capacity());
            self.interned = HashTable::with_capacity(model.interned.len());
        }
    }

    fn clear(&mut self) {
        self.text.clear();
        self.terms.clear();
        self.triples.clear();
        self.graphs.clear();
        self.quoted.clear();
        self.ids.clear();
        self.spans.clear();
        self.warnings.clear();
        self.interned.clear();
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        let mut storage = std::mem::take(&mut self.storage);
        storage.spans.clear();
        storage.warnings.clear();
        let used =
            storage.text.len() + size_of_val(&*storage.terms) + size_of_val(&*storage.triples);
        let allocated = storage.footprint();
        self.receipt.give_back_sized(storage, allocated, used);
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("terms", &self.storage.terms.len())
            .field("triples", &self.storage.triples.len())
            .field("spans", &self.storage.spans)
            .finish_non_exhaustive()
    }
}
