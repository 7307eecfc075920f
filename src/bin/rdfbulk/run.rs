//! One load, from its start to its totals.

use std::mem::ManuallyDrop;
use std::task::Poll;
use std::time::{Duration, Instant};

use rdfbulk::{Batch, Fault, Input, Loader, Options, Summary};

use crate::failure::Failure;
use crate::report::{Notes, Report};

/// How long a load that has failed waits for a silent stream.
const PATIENCE: Duration = Duration::from_millis(250);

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
}

/// Delivers whole batches to this thread, as a store's sink gets them.
pub fn count(
    inputs: Vec<Input>,
    options: &Options,
    report: &mut Report,
) -> Result<Totals, Failure> {
    let start = || Loader::start(inputs, options);
    run(start, options, report, |batch| (Notes::of(&batch), ()), Ok)
}

/// Runs `prepare` on the workers and `consume` on this thread, once for each batch.
pub fn load<T: Send + 'static>(
    inputs: Vec<Input>,
    options: &Options,
    report: &mut Report,
    prepare: impl Fn(Batch) -> T + Send + Sync + 'static,
    consume: impl FnMut(T) -> Result<(), Failure>,
) -> Result<Totals, Failure> {
    let on_worker = move |batch| (Notes::of(&batch), prepare(batch));
    let start = || Loader::start_with(inputs, options, on_worker);
    run(start, options, report, |noted| noted, consume)
}

fn run<Item: Send + 'static, T>(
    start: impl FnOnce() -> Result<Loader<Item>, Fault>,
    options: &Options,
    report: &mut Report,
    unpack: fn(Item) -> (Notes, T),
    consume: impl FnMut(T) -> Result<(), Failure>,
) -> Result<Totals, Failure> {
    let started = Instant::now();
    // Dropping a loader waits for its workers, and after a failure one of them may be blocked on a
    // pipe for ever. The process is about to exit then, so the loader is left behind.
    let mut loader = ManuallyDrop::new(start()?);
    let handle = loader.handle();

    report.begin_load(&handle);
    let outcome = drain(&mut loader, options.keep_going, report, unpack, consume);
    report.end_load();
    outcome.inspect_err(|_| handle.cancel())?;

    let elapsed = started.elapsed();
    let summary = ManuallyDrop::into_inner(loader).summary();
    Ok(Totals { summary, bytes: handle.bytes_done(), elapsed })
}

fn drain<Item: Send + 'static, T>(
    loader: &mut Loader<Item>,
    keep_going: bool,
    report: &mut Report,
    unpack: fn(Item) -> (Notes, T),
    mut consume: impl FnMut(T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut fatal: Option<Fault> = None;
    loop {
        // After a failure the loader still waits for all its workers, so that the error it ends
        // with is the first in input order. A stream could keep it waiting for ever.
        let item = match &fatal {
            None => loader.next(),
            Some(fault) => match loader.next_timeout(PATIENCE) {
                Poll::Ready(item) => item,
                Poll::Pending if loader.handle().bytes_total().is_some() => continue,
                Poll::Pending => return Err(fault.clone().into()),
            },
        };
        let Some((notes, prepared)) = item.transpose()?.map(unpack) else {
            return Ok(());
        };
        report.warn(&notes);
        if keep_going {
            notes.failures.iter().for_each(|failure| report.fail_document(failure));
        } else {
            fatal = fatal.or(notes.failures.into_iter().next());
        }
        consume(prepared)?;
    }
}
