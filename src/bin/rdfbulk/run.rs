//! One load, from its start to its totals.

use std::mem::ManuallyDrop;
use std::time::{Duration, Instant};

use rdfbulk::{Batch, Input, Loader, Options, Summary};

use crate::failure::Failure;
use crate::report::{Notes, Report};

pub struct Totals {
    pub summary: Summary,
    /// Bytes as stored, before any decompression.
    pub bytes: u64,
    pub elapsed: Duration,
}

impl Totals {
    pub fn per_second(&self, amount: u64) -> f64 {
        amount as f64 / self.elapsed.as_secs_f64().max(1e-9)
    }

    pub fn megabytes_per_second(&self) -> f64 {
        self.per_second(self.bytes) / 1e6
    }
}

/// Delivers whole batches to this thread, as a store's sink gets them.
pub fn count(
    inputs: Vec<Input>,
    options: &Options,
    report: &mut Report,
) -> Result<Totals, Failure> {
    load(inputs, options, report, |batch| batch, |_| Ok(()))
}

/// Runs `prepare` on the workers and `consume` on this thread, once for each batch.
pub fn load<T: Send + 'static>(
    inputs: Vec<Input>,
    options: &Options,
    report: &mut Report,
    prepare: impl Fn(Batch) -> T + Send + Sync + 'static,
    mut consume: impl FnMut(T) -> Result<(), Failure>,
) -> Result<Totals, Failure> {
    let started = Instant::now();
    let keep_going = options.keep_going;
    let on_worker = move |batch: Batch| (Notes::of(&batch, keep_going), prepare(batch));
    // Dropping a loader waits for its workers, and after a failure one of them may be blocked on a
    // pipe for ever. The process is about to exit then, so the loader is left behind.
    let mut loader = ManuallyDrop::new(Loader::start_with(inputs, options, on_worker)?);
    let handle = loader.handle();

    report.begin_load(&handle);
    let outcome = loader.by_ref().try_for_each(|item| {
        let (notes, prepared) = item?;
        report.note(notes);
        consume(prepared)
    });
    report.end_load();
    outcome.inspect_err(|_| handle.cancel())?;

    let elapsed = started.elapsed();
    let summary = ManuallyDrop::into_inner(loader).summary();
    Ok(Totals { summary, bytes: handle.bytes_done(), elapsed })
}
