//! The callbacks that receive batches.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use super::arguments::Growable;
use super::batch::{Exported, rdfbulk_batch, rdfbulk_document, rdfbulk_span};
use super::error::rdfbulk_error;
use crate::fault::{Code, Fault, Result};

/// The callbacks of a store. Set `size`, and leave NULL the callbacks that you do not need.
///
/// Each batch brings `batch`, then `warning` for each of its warnings, then for each of its spans
/// `begin`, `triples` and `end` as far as they apply. Their arguments live until the last of these
/// returns. A callback returns 0 to go on; anything else stops the load at once, with
/// `RDFBULK_CODE_CANCELLED`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct rdfbulk_sink {
    /// `sizeof(rdfbulk_sink)`.
    pub size: usize,
    /// Passed to every callback.
    pub context: *mut c_void,
    /// A new batch. A store that does not tell documents apart needs no other callback.
    pub batch:
        Option<unsafe extern "C" fn(context: *mut c_void, batch: *const rdfbulk_batch) -> c_int>,
    /// Something was repaired or passed over.
    pub warning:
        Option<unsafe extern "C" fn(context: *mut c_void, warning: *const rdfbulk_error) -> c_int>,
    /// A document begins.
    pub begin: Option<
        unsafe extern "C" fn(context: *mut c_void, document: *const rdfbulk_document) -> c_int,
    >,
    /// One or more triples of one document.
    pub triples: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            batch: *const rdfbulk_batch,
            span: *const rdfbulk_span,
        ) -> c_int,
    >,
    /// A document ends: commit if `error` is NULL, or else roll back. Documents may overlap; see
    /// `rdfbulk_span`.
    pub end: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            document: *const rdfbulk_document,
            error: *const rdfbulk_error,
        ) -> c_int,
    >,
}

// SAFETY: it holds a size, a pointer and optional functions.
unsafe impl Growable for rdfbulk_sink {
    const FIRST_SIZE: usize = 7 * size_of::<usize>();
}

impl rdfbulk_sink {
    /// Makes the calls for one batch.
    pub(super) unsafe fn deliver(&self, exported: &Arc<Exported>) -> Result<()> {
        let check = |status: Option<c_int>| match status {
            None | Some(0) => Ok(()),
            Some(status) => {
                let message = format!("the sink stopped the load by returning {status}");
                Err(Fault::new(Code::Cancelled, message))
            }
        };
        let (context, batch) = (self.context, Arc::as_ptr(exported).cast());
        // SAFETY: the header's rules, and every argument lives as long as `exported`.
        unsafe {
            check(self.batch.map(|call| call(context, batch)))?;
            for &warning in exported.warnings() {
                check(self.warning.map(|call| call(context, warning)))?;
            }
            for span in exported.spans() {
                let triples = self.triples.filter(|_| span.triple_count > 0);
                check(self.begin.filter(|_| span.begins).map(|call| call(context, span.document)))?;
                check(triples.map(|call| call(context, batch, span)))?;
                let end = self.end.filter(|_| span.ends);
                check(end.map(|call| call(context, span.document, span.error)))?;
            }
        }
        Ok(())
    }
}
