//! What any thread may ask of a running load: its counts and its dictionary.

use std::ffi::c_char;

use super::rdfbulk_loader;
use crate::batch::Dictionary;
use crate::fault::Result;
use crate::ffi::arguments::{bytes, copy_text, invalid, output, required};
use crate::ffi::batch::RDFBULK_NO_ID;
use crate::ffi::codes::{RDFBULK_UNKNOWN, rdfbulk_code};
use crate::ffi::counts::*;
use crate::ffi::guard::code_of;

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
            RDFBULK_COUNT_IRIS => loader.dictionary.as_ref().map_or(0, Dictionary::len),
            _ => loader
                .progress()
                .count(count)
                .or_else(|| summary_count(&loader.summary(), count))
                .ok_or_else(unknown_count)?,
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
        let iri = dictionary.iri(id).ok_or_else(|| invalid("no IRI has this id"))?;
        *length = iri.len();
        // SAFETY: the header's rules.
        unsafe { copy_text(&iri, buffer, capacity) }
    })
}
