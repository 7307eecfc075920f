//! The documents and faults of a batch that is being filled, and its completion.

use std::sync::Arc;

use super::Builder;
use crate::batch::{Batch, Document, Prefix, Span, Storage, TermId};
use crate::fault::{Fault, Repair};

/// What a document has given so far. Of two values, the greater describes both together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Yield {
    Nothing,
    SkippedElements,
    Triples,
}

impl Builder {
    pub fn warn(&mut self, warning: Fault) {
        self.storage.warnings.push(warning);
    }

    #[inline]
    pub fn warning_count(&self) -> usize {
        self.storage.warnings.len()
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
        self.earlier_triples = 0;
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

    /// How many triples the open span's document has had so far.
    pub fn document_triples(&self) -> u64 {
        let Storage { spans, triples, .. } = &self.storage;
        self.earlier_triples + spans.last().map_or(0, |it| triples.len() - it.triples.start) as u64
    }

    /// Whether an element or a statement of the open span was passed over.
    pub fn has_skipped(&self) -> bool {
        let is_skip = |warning: &Fault| warning.repair() == Some(Repair::SkippedElement);
        self.storage.warnings.iter().skip(self.first_warning).any(is_skip)
    }

    fn document_yield(&self) -> Yield {
        let Storage { spans, triples, .. } = &self.storage;
        if spans.last().is_some_and(|span| span.triples.start < triples.len()) {
            Yield::Triples
        } else if self.has_skipped() {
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
        (self.earlier, self.earlier_triples) = (before.document_yield(), before.document_triples());
        self.set_prefixes(before.prefixes());
    }

    /// Ends the document of the open span.
    pub fn close_span(&mut self, outcome: Result<(), Fault>) {
        if let Some(span) = self.storage.spans.last_mut() {
            span.triples.end = self.storage.triples.len();
            span.outcome = Some(outcome);
        }
    }

    /// Takes the batch out and starts another, in which an open span goes on.
    pub fn take(&mut self) -> Option<Batch> {
        let open = self.storage.spans.last().filter(|span| span.outcome.is_none());
        let mut next = Self::after(self, &self.pool);
        if let Some(span) = open {
            next.open_span(span.document.clone(), false);
            next.continue_from(self);
        }
        std::mem::replace(self, next).finish()
    }

    /// The batch, unless it would tell a sink nothing.
    pub fn finish(self) -> Option<Batch> {
        let mut batch = Batch { storage: self.storage, receipt: self.receipt };
        let Storage { spans, triples, graphs, warnings, .. } = &mut batch.storage;
        let has_names = graphs.iter().any(|&graph| graph != TermId::NONE);
        graphs.resize(if has_names { triples.len() } else { 0 }, TermId::NONE);
        if let Some(open) = spans.last_mut().filter(|span| span.outcome.is_none()) {
            open.triples.end = triples.len();
            if open.triples.is_empty() && !open.begins {
                spans.pop();
            }
        }
        (!spans.is_empty() || !warnings.is_empty()).then_some(batch)
    }
}
