//! Passes a load to a sink: a loop over `rdfbulk_loader_next`.

use super::rdfbulk_loader;
use crate::fault::Result;
use crate::ffi::arguments::{read_struct, required};
use crate::ffi::codes::rdfbulk_code;
use crate::ffi::error::{rdfbulk_error, report};
use crate::ffi::input::rdfbulk_input;
use crate::ffi::options::rdfbulk_options;
use crate::ffi::sink::rdfbulk_sink;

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
            let (sink, _) = read_struct(sink, "the sink")?;
            run(&rdfbulk_loader::start(inputs, input_count, options)?, &sink)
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
    unsafe {
        report(error, || {
            let (sink, _) = read_struct(sink, "the sink")?;
            run(required(loader, "the loader")?, &sink)
        })
    }
}

unsafe fn run(loader: &rdfbulk_loader, sink: &rdfbulk_sink) -> Result<()> {
    let mut consumer = loader.lock_consumer()?;
    while let Some(batch) = consumer.next()? {
        // SAFETY: the header's rules.
        unsafe { sink.deliver(&batch) }.map_err(|fault| consumer.stop(fault))?;
    }
    Ok(())
}
