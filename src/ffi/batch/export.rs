//! Builds, on a worker, the tables through which C reads a batch. Text and triples are not copied.

use std::ffi::c_char;
use std::mem::offset_of;
use std::ptr;
use std::sync::Arc;

use super::*;
use crate::batch::{Batch, Direction, Kind, Pool, Prefix, Receipt, Span, TermId, Triple};
use crate::ffi::codes::RDFBULK_UNKNOWN;
use crate::ffi::error::without_nul;

/// A batch with its C view, which comes first so that one pointer stands for both.
#[repr(C)]
pub(in crate::ffi) struct Exported {
    view: rdfbulk_batch,
    tables: Tables,
    batch: Batch,
    receipt: Receipt<Tables>,
}

// SAFETY: the pointers lead into buffers that it owns and that never change.
unsafe impl Send for Exported {}
// SAFETY: as for `Send`; errors make their texts in a `OnceLock`.
unsafe impl Sync for Exported {}

/// The arrays that C reads. They are pooled, since fresh memory costs a page fault for every
/// hundred terms.
#[derive(Default)]
struct Tables {
    terms: Vec<rdfbulk_term>,
    triple_terms: Vec<Triple>,
    spans: Vec<rdfbulk_span>,
    warnings: Vec<*const rdfbulk_error>,
    documents: Vec<rdfbulk_document>,
    prefixes: Vec<rdfbulk_prefix>,
    /// The texts of the documents and prefixes, each followed by a NUL.
    texts: String,
    /// The warnings, then the errors of the spans.
    errors: Vec<rdfbulk_error>,
}

// SAFETY: the pointers are only ever followed as part of an `Exported`.
unsafe impl Send for Tables {}

const _: () = {
    assert!(size_of::<Triple>() == size_of::<rdfbulk_triple>());
    assert!(offset_of!(Triple, subject) == offset_of!(rdfbulk_triple, subject));
    assert!(offset_of!(Triple, predicate) == offset_of!(rdfbulk_triple, predicate));
    assert!(offset_of!(Triple, object) == offset_of!(rdfbulk_triple, object));
    assert!(size_of::<TermId>() == size_of::<u32>());
};

/// Gives batches their C view.
pub(in crate::ffi) struct Exporter(Arc<Pool<Tables>>);

impl Exporter {
    /// `threads` is the number of threads that will use it.
    pub fn new(threads: usize) -> Self {
        Self(Arc::new(Pool::new(4 * threads + 4)))
    }

    pub fn export(&self, batch: Batch) -> Arc<Exported> {
        let (mut tables, receipt) = self.0.take();
        tables.fill_terms(&batch);
        tables.fill_documents(&batch);
        tables.fill_spans(&batch);
        let view = rdfbulk_batch {
            terms: tables.terms.as_ptr(),
            term_count: tables.terms.len(),
            triples: batch.triples().as_ptr().cast(),
            triple_count: batch.triples().len(),
            triple_terms: tables.triple_terms.as_ptr().cast(),
            triple_term_count: tables.triple_terms.len(),
            spans: tables.spans.as_ptr(),
            span_count: tables.spans.len(),
            warnings: tables.warnings.as_ptr(),
            warning_count: tables.warnings.len(),
            graphs: batch.graphs().map_or(ptr::null(), |graphs| graphs.as_ptr().cast()),
        };
        Arc::new(Exported { view, tables, batch, receipt })
    }
}

impl Exported {
    pub fn spans(&self) -> &[rdfbulk_span] {
        &self.tables.spans
    }

    pub fn warnings(&self) -> &[*const rdfbulk_error] {
        &self.tables.warnings
    }
}

impl Drop for Exported {
    fn drop(&mut self) {
        self.receipt.give_back(std::mem::take(&mut self.tables));
    }
}

impl Tables {
    fn fill_terms(&mut self, batch: &Batch) {
        let text: *const c_char = batch.text().as_ptr().cast();
        self.terms.clear();
        self.triple_terms.clear();
        self.terms.extend(batch.records().iter().enumerate().map(|(index, record)| {
            let mut triple = RDFBULK_NO_INDEX;
            if record.kind == Kind::Triple {
                triple = self.triple_terms.len() as u32;
                self.triple_terms.push(batch.quoted(record));
            }
            let language = text.wrapping_add(record.language().start);
            let datatype = record.datatype().index() as u32;
            rdfbulk_term {
                text: text.wrapping_add(record.start),
                language: if record.kind == Kind::Tagged { language } else { ptr::null() },
                id: batch.dictionary_id(index).unwrap_or(RDFBULK_NO_ID),
                length: record.length,
                datatype: if record.kind == Kind::Typed { datatype } else { RDFBULK_NO_INDEX },
                triple,
                kind: match record.kind {
                    Kind::Iri | Kind::IrregularIri => RDFBULK_TERM_IRI,
                    Kind::Blank => RDFBULK_TERM_BLANK,
                    Kind::Simple | Kind::Typed | Kind::Tagged => RDFBULK_TERM_LITERAL,
                    Kind::Triple => RDFBULK_TERM_TRIPLE,
                },
                direction: match record.direction {
                    None => RDFBULK_DIRECTION_NONE,
                    Some(Direction::Ltr) => RDFBULK_DIRECTION_LTR,
                    Some(Direction::Rtl) => RDFBULK_DIRECTION_RTL,
                },
                reserved: 0,
            }
        }));
    }

    fn fill_documents(&mut self, batch: &Batch) {
        self.texts.clear();
        let mut add = |text: &str| {
            let start = self.texts.len();
            self.texts.push_str(&without_nul(text));
            self.texts.push('\0');
            start
        };
        // The buffer moves while it grows, so offsets are noted first and become addresses after.
        let mut prefix_starts = Vec::new();
        let mut previous: &[Prefix] = &[];
        let mut document_starts = Vec::with_capacity(batch.spans().len());
        for span in batch.spans() {
            // Small documents of one producer declare the same prefixes, and share one copy.
            if span.prefixes() != previous {
                previous = span.prefixes();
                prefix_starts.extend(previous.iter().map(|p| [p.name(), p.iri()].map(&mut add)));
            }
            let (document, iri) = (span.document(), span.document().iri());
            let texts = [Some(document.name()), document.base(), iri.as_deref()];
            let first_prefix = prefix_starts.len() - previous.len();
            document_starts.push((texts.map(|text| text.map(&mut add)), first_prefix));
        }

        let address = |start: usize| self.texts[start..].as_ptr().cast();
        self.prefixes.clear();
        self.prefixes.extend(prefix_starts.into_iter().map(|starts| {
            let [name, iri] = starts.map(address);
            rdfbulk_prefix { name, iri }
        }));
        let describe = |(span, (starts, first_prefix)): (&Span, ([Option<usize>; 3], usize))| {
            let [name, base, iri] = starts.map(|start| start.map_or(ptr::null(), address));
            rdfbulk_document {
                id: span.document().id(),
                name,
                base,
                iri,
                offset: span.document().offset().unwrap_or(RDFBULK_UNKNOWN),
                prefixes: self.prefixes[first_prefix..].as_ptr(),
                prefix_count: span.prefixes().len(),
                graph_name: if span.document().has_graphs() { ptr::null() } else { iri },
            }
        };
        self.documents.clear();
        self.documents.extend(batch.spans().iter().zip(document_starts).map(describe));
    }

    fn fill_spans(&mut self, batch: &Batch) {
        let failures = batch.spans().iter().filter_map(|span| span.outcome()?.err());
        self.errors.clear();
        self.errors
            .extend(batch.warnings().iter().chain(failures).cloned().map(rdfbulk_error::new));
        let mut errors = self.errors.iter().map(ptr::from_ref);
        self.warnings.clear();
        self.warnings.extend(errors.by_ref().take(batch.warnings().len()));
        self.spans.clear();
        self.spans.extend(batch.spans().iter().zip(&self.documents).map(|(span, document)| {
            let failure = span.outcome().and_then(Result::err);
            rdfbulk_span {
                document,
                error: failure.and_then(|_| errors.next()).unwrap_or(ptr::null()),
                first_triple: span.triples().start,
                triple_count: span.triples().len(),
                begins: span.begins(),
                ends: span.outcome().is_some(),
            }
        }));
    }
}
