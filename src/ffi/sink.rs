//! The push form: a loop over the pull form.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use super::arguments::{required, sized};
use super::batch::{rdfbulk_batch, rdfbulk_document, rdfbulk_span};
use super::codes::rdfbulk_code;
use super::error::rdfbulk_error;
use super::guard::report;
use super::input::rdfbulk_input;
use super::loader::rdfbulk_loader;
use super::options::rdfbulk_options;
use super::tables::Exported;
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
    /// Something was mended or passed over.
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

/// Loads `input_count` inputs into a sink. `options` may be NULL for the defaults.
///
/// It is short for `rdfbulk_loader_start`, `rdfbulk_loader_run` and `rdfbulk_loader_free`. Use those
/// to cancel from another thread, to show progress or to read the dictionary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_load(
    inputs: *const rdfbulk_input,
    input_count: usize,
    options: *const rdfbulk_options,
    sink: *const rdfbulk_sink,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (sink, _) = sized(sink, "the sink")?;
            sink.drain(&rdfbulk_loader::start(inputs, input_count, options)?)
        })
    }
}

/// Passes the rest of a load to a sink. It fails as `rdfbulk_loader_next` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_run(
    loader: *mut rdfbulk_loader,
    sink: *const rdfbulk_sink,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe { report(error, || sized(sink, "the sink")?.0.drain(required(loader, "the loader")?)) }
}

impl rdfbulk_sink {
    unsafe fn drain(&self, loader: &rdfbulk_loader) -> Result<()> {
        let mut turn = loader.turn()?;
        while let Some(batch) = turn.next()? {
            // SAFETY: the header's rules.
            unsafe { self.show(&batch) }.map_err(|fault| turn.stop(fault))?;
        }
        Ok(())
    }

    unsafe fn show(&self, exported: &Arc<Exported>) -> Result<()> {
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
            for &warning in &exported.tables.warnings {
                check(self.warning.map(|call| call(context, warning)))?;
            }
            for span in &exported.tables.spans {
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
