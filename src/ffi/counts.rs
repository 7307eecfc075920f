//! Counts are read by key, so that a new one adds a number and no symbol.

#![cfg_attr(not(feature = "graph"), allow(dead_code, reason = "the header has every key"))]

use super::arguments::invalid;
use crate::fault::Fault;
use crate::load::Summary;

/// An `RDFBULK_COUNT_` key.
pub type rdfbulk_count = u32;

/// Bytes of the inputs, as stored, that have been read.
pub const RDFBULK_COUNT_BYTES_DONE: rdfbulk_count = 1;
/// The stored size of the inputs, or `RDFBULK_UNKNOWN` if one is a stream. The first query searches
/// the directories among them.
pub const RDFBULK_COUNT_BYTES_TOTAL: rdfbulk_count = 2;
/// Triples delivered, those before a document's error included. Of a graph: its distinct triples.
pub const RDFBULK_COUNT_TRIPLES: rdfbulk_count = 3;
/// Documents delivered to their end without an error.
pub const RDFBULK_COUNT_DOCUMENTS: rdfbulk_count = 4;
/// Documents that ended with an error of their own.
pub const RDFBULK_COUNT_FAILED_DOCUMENTS: rdfbulk_count = 5;
/// Warnings delivered.
pub const RDFBULK_COUNT_WARNINGS: rdfbulk_count = 6;
/// Files in directories and archives that were not taken for documents.
pub const RDFBULK_COUNT_PASSED_OVER: rdfbulk_count = 7;
/// IRIs in the dictionary, or 0 without one. The ids are the numbers below this.
pub const RDFBULK_COUNT_IRIS: rdfbulk_count = 8;

/// Attributes that a lenient load passed over.
pub const RDFBULK_COUNT_SKIPPED_ATTRIBUTES: rdfbulk_count = 9;
/// Pieces of text that a lenient load passed over.
pub const RDFBULK_COUNT_SKIPPED_TEXTS: rdfbulk_count = 10;
/// Elements and statements that a lenient load passed over.
pub const RDFBULK_COUNT_SKIPPED_ELEMENTS: rdfbulk_count = 11;

/// An `RDFBULK_PHASE_` value: what the work is at.
pub const RDFBULK_COUNT_PHASE: rdfbulk_count = 20;
/// How far the phase has come, in units of its own.
pub const RDFBULK_COUNT_PHASE_DONE: rdfbulk_count = 21;
/// How far the phase has to go. It is 0 while loading, where the counts of bytes show the progress.
pub const RDFBULK_COUNT_PHASE_TOTAL: rdfbulk_count = 22;
/// Of a graph: its terms. The ids are the numbers below this.
pub const RDFBULK_COUNT_TERMS: rdfbulk_count = 30;
/// Of a graph: its distinct subjects.
pub const RDFBULK_COUNT_SUBJECTS: rdfbulk_count = 31;
/// Of a graph: its distinct predicates.
pub const RDFBULK_COUNT_PREDICATES: rdfbulk_count = 32;
/// Of a graph: its distinct objects.
pub const RDFBULK_COUNT_OBJECTS: rdfbulk_count = 33;
/// Of a graph: the bytes that it has written to temporary files.
pub const RDFBULK_COUNT_SPILLED_BYTES: rdfbulk_count = 34;
/// Of a conversion: the triples in its output.
pub const RDFBULK_COUNT_WRITTEN_TRIPLES: rdfbulk_count = 40;
/// Of a lenient conversion: the triples that it left out, because the syntax cannot express them.
pub const RDFBULK_COUNT_INEXPRESSIBLE_TRIPLES: rdfbulk_count = 41;

/// The inputs are being read. Without sorting, this is the only phase. Later releases may add phases.
pub const RDFBULK_PHASE_LOADING: u64 = 0;
/// The terms are being sorted and numbered.
pub const RDFBULK_PHASE_MERGING_TERMS: u64 = 1;
/// The triples are being sorted.
pub const RDFBULK_PHASE_SORTING_TRIPLES: u64 = 2;
/// The sorted graph is being read or written out.
pub const RDFBULK_PHASE_READING: u64 = 3;

#[cold]
pub(super) fn unknown_count() -> Fault {
    invalid("there is no such count")
}

pub(super) fn summary_count(summary: &Summary, count: rdfbulk_count) -> Option<u64> {
    Some(match count {
        RDFBULK_COUNT_TRIPLES => summary.triples,
        RDFBULK_COUNT_DOCUMENTS => summary.documents,
        RDFBULK_COUNT_FAILED_DOCUMENTS => summary.failed_documents,
        RDFBULK_COUNT_WARNINGS => summary.warnings,
        RDFBULK_COUNT_PASSED_OVER => summary.passed_over,
        RDFBULK_COUNT_SKIPPED_ATTRIBUTES => summary.skipped_attributes,
        RDFBULK_COUNT_SKIPPED_TEXTS => summary.skipped_texts,
        RDFBULK_COUNT_SKIPPED_ELEMENTS => summary.skipped_elements,
        _ => return None,
    })
}

/// The three `RDFBULK_COUNT_PHASE` counts.
pub(super) struct Progress {
    phase: u64,
    done: u64,
    total: u64,
}

impl Progress {
    // A `pub` constant would put this type's name into the header.
    pub(super) const LOADING: Self = Self { phase: RDFBULK_PHASE_LOADING, done: 0, total: 0 };

    pub fn count(&self, count: rdfbulk_count) -> Option<u64> {
        match count {
            RDFBULK_COUNT_PHASE => Some(self.phase),
            RDFBULK_COUNT_PHASE_DONE => Some(self.done),
            RDFBULK_COUNT_PHASE_TOTAL => Some(self.total),
            _ => None,
        }
    }
}

#[cfg(feature = "graph")]
impl From<crate::graph::Progress> for Progress {
    fn from(progress: crate::graph::Progress) -> Self {
        use crate::graph::Phase;
        let phase = match progress.phase {
            Phase::Collecting => RDFBULK_PHASE_LOADING,
            Phase::MergingTerms => RDFBULK_PHASE_MERGING_TERMS,
            Phase::SortingTriples => RDFBULK_PHASE_SORTING_TRIPLES,
            Phase::Reading => RDFBULK_PHASE_READING,
        };
        Self { phase, done: progress.done, total: progress.total }
    }
}
