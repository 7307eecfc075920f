//! Turns a load with `RDFBULK_OPTION_SORT` into a graph.

use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::rdfbulk_loader;
use crate::fault::Result;
use crate::ffi::arguments::{invalid, output, required};
use crate::ffi::codes::rdfbulk_code;
use crate::ffi::error::{rdfbulk_error, report};
use crate::ffi::graph::rdfbulk_graph;
use crate::ffi::options::rdfbulk_options;
use crate::graph::{Builder, GraphNames};

/// The graph to which the workers of a load add their batches.
pub(super) struct Sorting {
    pub builder: Builder,
    /// The graph has been handed over, and no longer depends on the load.
    is_taken: AtomicBool,
}

impl Sorting {
    /// Leaves the load with the threads that the memory allows.
    pub fn new(options: &mut rdfbulk_options) -> Result<Self> {
        let mut sorting = options.write.sorting.clone();
        sorting.threads = options.load.threads;
        sorting.validate()?;
        sorting.share_with(&mut options.load);
        sorting.names = match &options.write.graph {
            Some(name) => GraphNames::Fixed(name.clone()),
            None if options.document_graphs => GraphNames::OfDocument,
            None => GraphNames::None,
        };
        Ok(Self { builder: Builder::new(&sorting)?, is_taken: false.into() })
    }

    pub fn cancel(&self) {
        if !self.is_taken.load(Relaxed) {
            self.builder.handle().cancel();
        }
    }
}

/// Makes the graph of a load that was started with `RDFBULK_OPTION_SORT`, once. You free the graph,
/// before or after the loader.
///
/// It runs the rest of the load, and fails as `rdfbulk_loader_next` does. The graph also holds the
/// batches that you have taken, so call `rdfbulk_loader_run` first to see warnings and documents.
/// With `RDFBULK_OPTION_KEEP_GOING`, it holds the triples that came before a document's error.
/// Meanwhile another thread may cancel the loader or read its phase.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_graph(
    loader: *mut rdfbulk_loader,
    graph: *mut *mut rdfbulk_graph,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let graph = output(graph, "the place for the graph", ptr::null_mut())?;
            let loader = required(loader, "the loader")?;
            let unsorted = || invalid("the load was started without RDFBULK_OPTION_SORT");
            let sorting = loader.sorting.as_ref().ok_or_else(unsorted)?;
            let mut consumer = loader.lock_consumer()?;
            if sorting.is_taken.load(Relaxed) {
                return Err(invalid("the graph of this load has been made already"));
            }
            while consumer.next()?.is_some() {}
            let finished =
                sorting.builder.clone().finish().map_err(|fault| consumer.stop(fault))?;
            sorting.is_taken.store(true, Relaxed);
            *graph = Box::into_raw(Box::new(rdfbulk_graph(finished)));
            Ok(())
        })
    }
}
