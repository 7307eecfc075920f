//! The state that the terms and triples of one document share, in any syntax.

use std::sync::Arc;

use super::blank::Labels;
use super::bookmark::Bookmark;
use super::ids::Ids;
use super::iri::{Base, Joiner};
use super::language::Languages;
use super::lint::Lint;
use super::scope::Scope;
use super::vocabulary::Rdf;
use crate::batch::{Builder, Document, Memo};
use crate::fault::{Fault, Result};
use crate::options::{InvalidIris, Limits, NamedGraphs, Options, Strictness};
use crate::xml::Budget;

/// A base, name or subject beyond this size costs so much more to use than to write that each
/// use is charged to the expansion budget.
pub(crate) const LONG: usize = 1 << 10;

pub(crate) struct Emitter {
    pub batch: Builder,
    pub budget: Budget,
    pub limits: Limits,
    pub strictness: Strictness,
    pub named_graphs: NamedGraphs,
    pub ids: Ids,
    pub languages: Languages,
    pub labels: Labels,
    /// The scope outside the grammar's root.
    pub outer_scope: Scope,
    /// Once the batch's text has this size, the dispatcher checks between tokens whether to pause.
    /// Zero asks for a check after the token at hand.
    pub attention: usize,
    pub(super) invalid_iris: InvalidIris,
    pub(super) lint: Option<Box<Lint>>,
    /// A triple whose subject is this long gets a closer look. Zero if every triple needs one, so
    /// that one comparison serves for all the reasons.
    pub(super) unusual_length: usize,
    pub(super) bookmark: Option<Bookmark>,
    /// The offset of the last warning.
    pub(super) last_warning: Option<u64>,
    pub(super) document_name: Arc<str>,
    pub(super) vocabulary: [Memo; Rdf::COUNT],
    /// `rdf:_0` and the first few after it.
    pub(super) members: [Memo; 32],
    /// The last `xml:base` that was a regular IRI. Small documents mostly share theirs.
    pub(super) last_base: Option<Base>,
    pub(super) fragments: Joiner,
    pub(super) paths: Joiner,
    pub(super) scratch: String,
}

impl Emitter {
    pub fn new(options: &Options, batch: Builder) -> Self {
        let checks_triples = options.lint || options.invalid_iris == InvalidIris::Drop;
        Self {
            batch,
            budget: Budget::new(options.limits.expansion, 0),
            limits: options.limits,
            strictness: options.strictness,
            named_graphs: options.named_graphs,
            ids: Ids::new(options),
            languages: Languages::default(),
            labels: Labels::default(),
            outer_scope: Scope::default(),
            attention: 0,
            invalid_iris: options.invalid_iris,
            lint: options.lint.then(Box::default),
            unusual_length: if checks_triples { 0 } else { LONG + 1 },
            bookmark: None,
            last_warning: None,
            document_name: "".into(),
            vocabulary: Default::default(),
            members: Default::default(),
            last_base: None,
            fragments: Joiner::default(),
            paths: Joiner::default(),
            scratch: String::new(),
        }
    }

    /// Starts on a document, or on the part of one, at `offset`.
    pub fn begin(&mut self, document: &Document, offset: u64, is_start: bool) {
        self.budget = Budget::new(self.limits.expansion, offset);
        self.ids.clear();
        self.labels.begin(document.identity());
        self.outer_scope =
            Scope { base: document.source().base.clone().map(Base::new), ..Scope::default() };
        (self.bookmark, self.last_warning) = (None, None);
        if let Some(lint) = &mut self.lint {
            **lint = Lint::new(is_start);
        }
        self.document_name = document.source().name.clone();
        self.batch.open_span(document.clone(), is_start);
    }

    /// Starts on another block of RDF in a host document, with identifiers of its own.
    pub fn begin_next_block(&mut self) {
        self.ids.clear();
        self.labels.block += 1;
    }

    pub fn end(&mut self, mut outcome: Result<()>) {
        let findings = self.lint.as_mut().map(|lint| lint.finish());
        match &mut outcome {
            // What is missing from a failed document may stand in the part that was not read.
            Err(fault) => fault.set_document(&self.document_name),
            Ok(()) => {
                for mut finding in findings.into_iter().flatten() {
                    finding.set_document(&self.document_name);
                    self.batch.warn(finding);
                }
            }
        }
        self.batch.close_span(outcome);
        self.ids.clear();
        self.bookmark = None;
    }

    /// The faults and bookmarks that still need their lines and columns.
    pub fn new_faults(&mut self) -> impl Iterator<Item = &mut Fault> {
        let bookmark = self.bookmark.as_mut().and_then(Bookmark::unlocated);
        let lints = self.lint.iter_mut().flat_map(|lint| lint.unlocated());
        self.batch.new_faults().chain(bookmark).chain(lints)
    }

    /// The bookmarks of lints among [`Self::new_faults`].
    pub fn new_bookmarks(&mut self) -> impl Iterator<Item = &mut Fault> {
        self.lint.iter_mut().flat_map(|lint| lint.unlocated())
    }

    #[inline]
    pub fn is_lenient(&self) -> bool {
        self.strictness == Strictness::Lenient
    }

    #[inline]
    pub fn takes_named_graphs(&self) -> bool {
        self.named_graphs != NamedGraphs::Refuse
    }

    #[inline]
    pub fn drops_invalid_iris(&self) -> bool {
        self.invalid_iris == InvalidIris::Drop
    }

    #[inline]
    pub fn lints(&self) -> bool {
        self.lint.is_some()
    }

    #[inline]
    pub fn fits(&self, bytes: usize) -> bool {
        bytes as u64 <= self.limits.term_size
    }

    #[inline]
    pub fn check_size(&self, bytes: usize) -> Result<()> {
        if self.fits(bytes) { Ok(()) } else { Err(self.too_large()) }
    }

    #[cold]
    pub fn too_large(&self) -> Fault {
        Fault::limit("the size of one term in bytes", self.limits.term_size, "--max-term-size")
    }
}
