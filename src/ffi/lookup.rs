//! What any thread may ask of a running load: its counts and its dictionary.

use std::ffi::c_char;
use std::ptr;

use super::arguments::{bytes, null, output, required};
use super::batch::RDFBULK_NO_ID;
use super::codes::rdfbulk_code;
use super::guard::{code_of, invalid};
use super::loader::rdfbulk_loader;
use crate::batch::Dictionary;
use crate::fault::Result;

/// In place of a count or an offset: it is not known.
pub const RDFBULK_UNKNOWN: u64 = u64::MAX;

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

/// Reads one count of the load so far. The counts and the dictionary stay until the loader is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_count(
    loader: *const rdfbulk_loader,
    count: rdfbulk_count,
    value: *mut u64,
) -> rdfbulk_code {
    code_of(|| {
        // SAFETY: the header's rules.
        let (value, loader) =
            unsafe { (output(value, "value", RDFBULK_UNKNOWN)?, required(loader, "the loader")?) };
        *value = match count {
            RDFBULK_COUNT_BYTES_DONE => loader.handle.bytes_done(),
            RDFBULK_COUNT_BYTES_TOTAL => loader.handle.bytes_total().unwrap_or(RDFBULK_UNKNOWN),
            RDFBULK_COUNT_TRIPLES => loader.summary().triples,
            RDFBULK_COUNT_DOCUMENTS => loader.summary().documents,
            RDFBULK_COUNT_FAILED_DOCUMENTS => loader.summary().failed_documents,
            RDFBULK_COUNT_WARNINGS => loader.summary().warnings,
            RDFBULK_COUNT_PASSED_OVER => loader.summary().passed_over,
            RDFBULK_COUNT_IRIS => loader.dictionary.as_ref().map_or(0, Dictionary::len),
            _ => return Err(invalid("there is no such count")),
        };
        Ok(())
    })
}

unsafe fn dictionary<'a>(loader: *const rdfbulk_loader) -> Result<&'a Dictionary> {
    // SAFETY: the header's rules.
    let loader = unsafe { required(loader, "the loader") }?;
    loader.dictionary.as_ref().ok_or_else(|| invalid("the load has no dictionary"))
}

/// Finds the id of the `length` bytes at `iri`; it is `RDFBULK_NO_ID` if the load has not met them.
/// It is an error if the load has no dictionary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_find_id(
    loader: *const rdfbulk_loader,
    iri: *const c_char,
    length: usize,
    id: *mut u64,
) -> rdfbulk_code {
    code_of(|| {
        // SAFETY: the header's rules.
        let (id, dictionary, iri) = unsafe {
            (
                output(id, "id", RDFBULK_NO_ID)?,
                dictionary(loader)?,
                bytes(iri.cast(), length, "iri")?,
            )
        };
        *id = str::from_utf8(iri).ok().and_then(|iri| dictionary.id(iri)).unwrap_or(RDFBULK_NO_ID);
        Ok(())
    })
}

/// Finds the IRI that has an id, and stores its length. If `*length < capacity`, `buffer` now holds
/// the IRI and a NUL; otherwise it holds an empty text, and you call again with more room. `buffer`
/// may be NULL if `capacity` is 0. It is an error if no IRI has the id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_find_iri(
    loader: *const rdfbulk_loader,
    id: u64,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> rdfbulk_code {
    code_of(|| {
        // SAFETY: the header's rules.
        let (length, dictionary) = unsafe { (output(length, "length", 0)?, dictionary(loader)?) };
        if buffer.is_null() && capacity > 0 {
            return Err(null("buffer"));
        }
        let iri = dictionary.iri(id).ok_or_else(|| invalid("no IRI has this id"))?;
        *length = iri.len();
        if capacity > 0 {
            let copied = if iri.len() < capacity { iri.len() } else { 0 };
            // SAFETY: the buffer has `capacity` bytes, which is more than `copied`.
            unsafe {
                ptr::copy_nonoverlapping(iri.as_ptr().cast(), buffer, copied);
                buffer.add(copied).write(0);
            }
        }
        Ok(())
    })
}
