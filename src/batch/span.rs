//! Documents, and the part of a batch that each one fills.

use std::ops::Range;
use std::sync::Arc;

use crate::fault::Fault;

/// What the documents of one file, archive member or stream have in common.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: Arc<str>,
    pub iri: Option<Arc<str>>,
    pub base: Option<Arc<str>>,
    pub identity: u128,
    /// Its syntax can name graphs.
    pub has_graphs: bool,
    /// It stands for a graph whose name a sorted graph's options have given.
    pub is_graph: bool,
}

/// One document of a load.
#[derive(Clone, Debug)]
pub struct Document {
    source: Arc<Source>,
    offset: Option<u64>,
    identity: u128,
}

impl Document {
    /// `offset` is where the document starts in a stream of many.
    pub(crate) fn new(source: Arc<Source>, offset: Option<u64>) -> Self {
        let identity = offset.map_or(source.identity, |offset| {
            xxhash_rust::xxh3::xxh3_128_with_seed(&source.identity.to_le_bytes(), offset)
        });
        Self { source, offset, identity }
    }

    /// A key that tells this document from the others of the load, and is the same on each pass.
    pub fn id(&self) -> u64 {
        self.identity as u64
    }

    /// The path as given, followed by `!/` and the member's name inside an archive. The documents
    /// of a concatenated stream share its name.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The base IRI that the document starts with.
    pub fn base(&self) -> Option<&str> {
        self.source.base.as_deref()
    }

    /// The byte at which the document starts, if it is one of a concatenated stream.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// An IRI that names the document: its location, or its base if it has none, with `#` and the
    /// [`offset`](Self::offset) in a concatenated stream.
    pub fn iri(&self) -> Option<String> {
        let iri = self.source.iri.as_deref().or(self.base())?;
        Some(match self.offset {
            Some(offset) => format!("{}#{offset}", iri.split('#').next().unwrap_or(iri)),
            None => iri.to_owned(),
        })
    }

    /// Whether its syntax can name graphs, as N-Quads and TriG can. A triple without a
    /// [graph name](super::Batch::graph) is then in the default graph by the author's choice.
    pub fn has_graphs(&self) -> bool {
        self.source.has_graphs
    }

    pub(crate) fn identity(&self) -> u128 {
        self.identity
    }

    pub(crate) fn source(&self) -> &Arc<Source> {
        &self.source
    }
}

/// A prefix that a document declares for a namespace.
#[derive(Clone, Debug, Eq)]
pub struct Prefix {
    pub(crate) name: Arc<str>,
    pub(crate) iri: Arc<str>,
    /// How many triples of the document come before the declaration.
    pub(crate) triples_before: u64,
}

impl PartialEq for Prefix {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.iri == other.iri
    }
}

impl Prefix {
    pub(crate) fn new(name: Arc<str>, iri: Arc<str>, triples_before: u64) -> Self {
        Self { name, iri, triples_before }
    }

    /// The name, without a colon. It is empty for the default namespace.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The namespace, as the document writes it.
    pub fn iri(&self) -> &str {
        &self.iri
    }
}

/// A run of a batch's triples that come from one document.
///
/// A document's triples can precede its error, so a store commits or rolls back when it sees the
/// [`outcome`](Self::outcome).
#[derive(Clone, Debug)]
pub struct Span {
    pub(super) document: Document,
    pub(super) triples: Range<usize>,
    pub(super) begins: bool,
    pub(super) prefixes: Option<Arc<[Prefix]>>,
    pub(super) outcome: Option<Result<(), Fault>>,
}

impl Span {
    /// The document.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// The indices into [`Batch::triples`](super::Batch::triples).
    pub fn triples(&self) -> Range<usize> {
        self.triples.clone()
    }

    /// Whether this is the document's first span.
    pub fn begins(&self) -> bool {
        self.begins
    }

    /// The prefixes that the document has declared by the end of this span, in order and each name
    /// once. In XML they are those in scope on the root of its RDF.
    pub fn prefixes(&self) -> &[Prefix] {
        self.prefixes.as_deref().unwrap_or_default()
    }

    /// How the document ended, if this is its last span.
    pub fn outcome(&self) -> Option<Result<(), &Fault>> {
        self.outcome.as_ref().map(|outcome| outcome.as_ref().copied())
    }
}
