//! Builds, on a worker, the tables through which C reads a batch. Text and triples are not copied.

use std::ffi::c_char;
use std::mem::offset_of;
use std::ptr;
use std::sync::Arc;

use super::batch::*;
use super::error::{rdfbulk_error, without_nul};
use super::lookup::RDFBULK_UNKNOWN;
use crate::batch::{Batch, Direction, Kind, Pool, Receipt, Triple};

/// A batch with its C view, which comes first so that one pointer stands for both.
#[repr(C)]
pub(super) struct Exported {
    view: rdfbulk_batch,
    pub(super) tables: Tables,
    batch: Batch,
    receipt: Receipt<Tables>,
}

// SAFETY: the pointers lead into buffers that it owns and that never change.
unsafe impl Send for Exported {}
// SAFETY: as for `Send`; errors make their texts in a `OnceLock`.
unsafe impl Sync for Exported {}

/// Used again and again, since fresh memory costs a page fault for every hundred terms.
#[derive(Default)]
pub(super) struct Tables {
    terms: Vec<rdfbulk_term>,
    triple_terms: Vec<Triple>,
    pub(super) spans: Vec<rdfbulk_span>,
    pub(super) warnings: Vec<*const rdfbulk_error>,
    documents: Vec<rdfbulk_document>,
    /// The documents' texts, each followed by a NUL.
    names: String,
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
};

impl Exported {
    pub(super) fn new(batch: Batch, pool: &Arc<Pool<Tables>>) -> Arc<Self> {
        #[cfg(debug_assertions)]
        panic_on_request(&batch);
        let (mut tables, receipt) = pool.take();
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
        };
        Arc::new(Self { view, tables, batch, receipt })
    }
}

/// Lets `ffi-tests/panic.c` see what a bug would do. Release builds do not have it.
#[cfg(debug_assertions)]
fn panic_on_request(batch: &Batch) {
    let is_requested = batch.spans().iter().any(|span| span.document().name() == "<panic>");
    assert!(!is_requested, "on request");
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
        let documents = || batch.spans().iter().map(|span| span.document());
        self.names.clear();
        let mut add = |text: &str| {
            let start = self.names.len();
            self.names.push_str(&without_nul(text));
            self.names.push('\0');
            start
        };
        let starts = documents().map(|document| {
            [Some(document.name()), document.base(), document.iri().as_deref()]
                .map(|text| text.map(&mut add))
        });
        // Addresses are known only once the buffer has stopped growing.
        let starts: Vec<_> = starts.collect();
        let address = |start: usize| self.names[start..].as_ptr().cast();
        self.documents.clear();
        self.documents.extend(documents().zip(starts).map(|(document, starts)| {
            let [name, base, iri] = starts.map(|start| start.map_or(ptr::null(), address));
            let offset = document.offset().unwrap_or(RDFBULK_UNKNOWN);
            rdfbulk_document { id: document.id(), name, base, iri, offset }
        }));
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
