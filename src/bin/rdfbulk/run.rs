//! One load, from its start to its totals.

use std::time::Instant;

use rdfbulk::{Batch, Code, CpuTime, Fault, Input, Loader, Options};

use crate::failure::Failure;
use crate::messages::{Messages, Severity, Totals, progress};

/// Delivers whole batches to this thread, as a store's sink gets them, and shows their faults.
pub fn count(
    inputs: Vec<Input>,
    options: &Options,
    messages: &Messages,
) -> Result<Totals, Failure> {
    load(inputs, options, messages, |batch| {
        let warnings = batch.warnings().iter().map(|warning| (Severity::Warning, warning));
        // Without --keep-going, the load's own error is the only one to show.
        let failures = failures(batch).filter(|_| options.keep_going);
        messages.note(warnings.chain(failures.map(|failure| (Severity::Error, failure))))
    })
}

/// Calls `consume` on this thread for each batch.
pub fn load(
    inputs: Vec<Input>,
    options: &Options,
    messages: &Messages,
    mut consume: impl FnMut(&Batch) -> Result<(), Failure>,
) -> Result<Totals, Failure> {
    let started = Instant::now();
    let mut loader = Loader::start(inputs, options)?;
    let handle = loader.handle();

    let _bar = messages.show_progress(progress::of_load(&handle));
    let consume = |batch: &Batch| consume(batch).and_then(|()| messages.flush_report());
    if let Err(failure) = drain(&mut loader, consume) {
        // Dropping the loader would wait for its workers, and one may be blocked on a silent pipe.
        loader.detach();
        return Err(failure);
    }

    let elapsed = started.elapsed();
    let serial_share = serial_share(handle.cpu_time(), options);
    let (summary, bytes) = (loader.summary(), handle.bytes_done());
    Ok(Totals { summary, bytes, elapsed, outputs: Vec::new(), serial_share })
}

/// The part of the processor time that more threads would not have shared.
pub fn serial_share(time: CpuTime, options: &Options) -> Option<f64> {
    let CpuTime { total, serial, consumer, .. } = time;
    // A single worker gets no help, so its load does not show what could be shared.
    (options.threads > 1 && !total.is_zero())
        .then(|| (serial + consumer).div_duration_f64(total + consumer))
}

/// The errors that ended documents in this batch.
pub fn failures(batch: &Batch) -> impl Iterator<Item = &Fault> {
    let errors = batch.spans().iter().filter_map(|span| span.outcome()?.err());
    errors.filter(|fault| fault.code() != Code::Abandoned)
}

fn drain(
    loader: &mut Loader,
    mut consume: impl FnMut(&Batch) -> Result<(), Failure>,
) -> Result<(), Failure> {
    while let Some(batch) = loader.next_or_give_up().transpose()? {
        consume(&batch)?;
    }
    Ok(())
}
