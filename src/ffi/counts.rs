//! Counts are read by key, so that a new one adds a number and no symbol.

use super::arguments::invalid;
use crate::fault::Result;
use crate::load::Summary;

/// An `RDFBULK_COUNT_` key.
pub type rdfbulk_count = u32;

/// Bytes of the inputs, as stored, that have been read.
pub const RDFBULK_COUNT_BYTES_DONE: rdfbulk_count = 1;
/// The stored size of the inputs, or `RDFBULK_UNKNOWN` if one is a stream. The first query searches
/// the directories among them.
pub const RDFBULK_COUNT_BYTES_TOTAL: rdfbulk_count = 2;
/// Triples delivered, those before a document's error included.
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

pub(super) fn summary_count(summary: &Summary, count: rdfbulk_count) -> Result<u64> {
    Ok(match count {
        RDFBULK_COUNT_TRIPLES => summary.triples,
        RDFBULK_COUNT_DOCUMENTS => summary.documents,
        RDFBULK_COUNT_FAILED_DOCUMENTS => summary.failed_documents,
        RDFBULK_COUNT_WARNINGS => summary.warnings,
        RDFBULK_COUNT_PASSED_OVER => summary.passed_over,
        RDFBULK_COUNT_SKIPPED_ATTRIBUTES => summary.skipped_attributes,
        RDFBULK_COUNT_SKIPPED_TEXTS => summary.skipped_texts,
        RDFBULK_COUNT_SKIPPED_ELEMENTS => summary.skipped_elements,
        _ => return Err(invalid("there is no such count")),
    })
}
