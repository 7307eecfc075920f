//! A running load, from which C takes batches.

mod run;

mod lookup;

#[cfg(feature = "graph")]
mod sorting;

use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam_channel::Receiver;

use super::arguments::{lock_for_call, output, required};
use super::batch::{Exported, Exporter, rdfbulk_batch};
use super::codes::rdfbulk_code;
use super::counts::Progress;
use super::error::{rdfbulk_error, report};
use super::guard::{code_of, dispose};
use super::input::{BufferLoans, rdfbulk_input, read_inputs};
use super::options::rdfbulk_options;
use super::read_callback::ReadRequest;
use super::thread::with_large_stack;
use crate::batch::Dictionary;
use crate::fault::{Fault, Result};
use crate::load::{Handle, Loader, Summary};
use crate::sync::lock;

/// A running load with its own threads. They wait when its batches are not taken.
///
/// One thread at a time takes batches. Meanwhile any thread, and any callback, may cancel the load,
/// read its counts and use its dictionary.
pub struct rdfbulk_loader {
    consumer: Mutex<Consumer>,
    summary: Mutex<Summary>,
    is_cancelled: AtomicBool,
    handle: Handle,
    dictionary: Option<Dictionary>,
    #[cfg(feature = "graph")]
    sorting: Option<sorting::Sorting>,
    /// Last, since dropping it waits until the other fields have let go of the inputs.
    _loans: BufferLoans,
}

struct Consumer {
    /// Dropped first, to release any worker that waits for a read callback before `loader` joins it.
    requests: Receiver<ReadRequest>,
    /// An item fails if its batch could not be added to the graph.
    loader: Loader<Result<Arc<Exported>>>,
    /// Repeated to every later call, so that a failed load never looks complete.
    failure: Option<Fault>,
}

/// The consumer, locked by the one call that may take batches.
struct ConsumerGuard<'a> {
    owner: &'a rdfbulk_loader,
    consumer: MutexGuard<'a, Consumer>,
}

impl rdfbulk_loader {
    unsafe fn start(
        inputs: *const rdfbulk_input,
        input_count: usize,
        options: *const rdfbulk_options,
    ) -> Result<Self> {
        // SAFETY: the header's rules.
        let ((loans, inputs, requests), options) =
            unsafe { (read_inputs(inputs, input_count)?, options.as_ref()) };
        let mut options = options.cloned().unwrap_or_default();
        options.load.threads = options.load.thread_count();
        #[cfg(feature = "graph")]
        let sorting =
            options.write.sort.then(|| sorting::Sorting::new(&mut options)).transpose()?;
        let exporter = Exporter::new(options.load.threads);
        #[cfg(feature = "graph")]
        let builder = sorting.as_ref().map(|sorting| sorting.builder.clone());
        let convert = move |batch| {
            #[cfg(feature = "graph")]
            builder.iter().try_for_each(|builder| builder.add(&batch))?;
            Ok(exporter.export(batch))
        };
        let loader = with_large_stack(move || Loader::start_with(inputs, &options.load, convert))?;
        Ok(Self {
            summary: Mutex::default(),
            is_cancelled: false.into(),
            handle: loader.handle(),
            dictionary: loader.dictionary().cloned(),
            consumer: Mutex::new(Consumer { requests, loader, failure: None }),
            #[cfg(feature = "graph")]
            sorting,
            _loans: loans,
        })
    }

    fn lock_consumer(&self) -> Result<ConsumerGuard<'_>> {
        Ok(ConsumerGuard { owner: self, consumer: lock_for_call(&self.consumer, "loader")? })
    }

    fn summary(&self) -> MutexGuard<'_, Summary> {
        lock(&self.summary)
    }

    /// Stops the load, and leaves its workers to end by themselves.
    fn detach(self) {
        self.cancel();
        let Consumer { requests, loader, .. } =
            self.consumer.into_inner().unwrap_or_else(PoisonError::into_inner);
        drop(requests);
        loader.detach();
    }

    fn cancel(&self) {
        // The load is cancelled first, so that it does not end with the error of an interrupted read.
        self.handle.cancel();
        self.is_cancelled.store(true, Relaxed);
        #[cfg(feature = "graph")]
        self.sorting.iter().for_each(sorting::Sorting::cancel);
    }

    fn progress(&self) -> Progress {
        #[cfg(feature = "graph")]
        if let Some(sorting) = &self.sorting {
            return sorting.builder.handle().progress().into();
        }
        Progress::LOADING
    }
}

impl ConsumerGuard<'_> {
    fn next(&mut self) -> Result<Option<Arc<Exported>>> {
        let Consumer { requests, loader, failure } = &mut *self.consumer;
        if let Some(fault) = failure {
            return Err(fault.clone());
        }
        // `next_unless` prefers batches to requests. One request is served first, since a slow sink
        // always finds a batch ready and would leave the workers without input.
        let mut request = requests.try_recv().ok();
        let item = loop {
            request.take().into_iter().for_each(|request| request.serve(&self.owner.is_cancelled));
            match loader.next_unless(requests) {
                Ok(item) => break item,
                Err(interruption) => request = Some(interruption),
            }
        };
        *self.owner.summary() = loader.summary();
        item.map(Result::flatten).transpose().map_err(|fault| self.stop(fault))
    }

    /// Ends the load with this fault.
    fn stop(&mut self, fault: Fault) -> Fault {
        self.owner.cancel();
        self.consumer.failure.insert(fault).clone()
    }
}

/// Starts to load `input_count` inputs. `options` may be NULL for the defaults. An input that cannot
/// be opened is no error yet: it fails later, as a document.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_start(
    inputs: *const rdfbulk_input,
    input_count: usize,
    options: *const rdfbulk_options,
    loader: *mut *mut rdfbulk_loader,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let loader = output(loader, "the place for the loader", ptr::null_mut())?;
            *loader = Box::into_raw(Box::new(rdfbulk_loader::start(inputs, input_count, options)?));
            Ok(())
        })
    }
}

/// Waits for the next batch, which you release. `*batch` is NULL at the end and after an error.
///
/// An error ends the load, and later calls repeat it. Without `RDFBULK_OPTION_KEEP_GOING` it is that
/// of the first document, in input order, to fail; every document that began has ended before it,
/// those that were cut short with `RDFBULK_CODE_ABANDONED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_next(
    loader: *mut rdfbulk_loader,
    batch: *mut *const rdfbulk_batch,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let batch = output(batch, "the place for the batch", ptr::null())?;
            let next = required(loader, "the loader")?.lock_consumer()?.next()?;
            *batch = next.map_or(ptr::null(), |next| Arc::into_raw(next).cast());
            Ok(())
        })
    }
}

/// Stops the load soon, from any thread but not from a signal handler. Unless it has ended already,
/// it ends with `RDFBULK_CODE_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_cancel(loader: *mut rdfbulk_loader) -> rdfbulk_code {
    // SAFETY: the header's rules.
    code_of(|| unsafe { required(loader, "the loader") }.map(rdfbulk_loader::cancel))
}

/// Stops the load if it still runs, waits for its threads and frees it. It calls no callback. No
/// other call on this loader may be under way, so a callback must not free it. A thread that reads
/// a named pipe ends only when that gives bytes or is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_free(loader: *mut rdfbulk_loader) {
    // SAFETY: the header's rules; `rdfbulk_loader_start` boxed it.
    dispose((!loader.is_null()).then(|| unsafe { Box::from_raw(loader) }));
}

/// Like `rdfbulk_loader_free`, but does not wait for a thread that is blocked on a named pipe or a
/// stalled file system; that thread ends by itself later. No callback and no `data` is used after
/// this has returned, so it does wait while a thread holds an input's `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_loader_detach(loader: *mut rdfbulk_loader) {
    code_of(|| {
        if !loader.is_null() {
            // SAFETY: as in `rdfbulk_loader_free`.
            unsafe { Box::from_raw(loader) }.detach();
        }
        Ok(())
    });
}
