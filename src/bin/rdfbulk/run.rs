//! One load, from its start to its totals.

use std::task::Poll;
use std::time::{Duration, Instant};

use rdfbulk::{Batch, Code, Fault, Input, Loader, Options};

use crate::failure::Failure;
use crate::messages::{Messages, Severity, Totals, progress};

/// How long a load that has failed waits for a silent stream.
const STREAM_TIMEOUT: Duration = Duration::from_millis(250);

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
    let (started, time_before) = (Instant::now(), thread_cpu_time());
    let mut loader = Loader::start(inputs, options)?;
    let handle = loader.handle();

    let _bar = messages.show_progress(progress::of_load(&handle));
    let consume = |batch: &Batch| consume(batch).and_then(|()| messages.flush_report());
    if let Err(failure) = drain(&mut loader, options.keep_going, consume) {
        // Dropping the loader would wait for its workers, and one may be blocked on a silent pipe.
        loader.detach();
        return Err(failure);
    }

    let elapsed = started.elapsed();
    let (workers, consumer) = (handle.cpu_time(), thread_cpu_time().saturating_sub(time_before));
    // A single worker gets no help, so its load does not show what could be shared.
    let serial_share = (options.threads > 1 && !workers.total.is_zero())
        .then(|| (workers.serial + consumer).div_duration_f64(workers.total + consumer));
    let (summary, bytes) = (loader.summary(), handle.bytes_done());
    Ok(Totals { summary, bytes, elapsed, outputs: Vec::new(), serial_share })
}

/// It asks the C library, because rustix's own way to the clock crashes under Valgrind.
fn thread_cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only to `time`, which stays zero if it fails.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The errors that ended documents in this batch.
pub fn failures(batch: &Batch) -> impl Iterator<Item = &Fault> {
    let errors = batch.spans().iter().filter_map(|span| span.outcome()?.err());
    errors.filter(|fault| fault.code() != Code::Abandoned)
}

fn drain(
    loader: &mut Loader,
    keep_going: bool,
    mut consume: impl FnMut(&Batch) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut fatal: Option<Fault> = None;
    loop {
        // After a failure the loader still waits for all its workers, so that the error it ends
        // with is the first in input order. A stream could keep it waiting for ever.
        let item = match &fatal {
            None => loader.next(),
            Some(fault) => match loader.next_timeout(STREAM_TIMEOUT) {
                Poll::Ready(item) => item,
                Poll::Pending if loader.handle().bytes_total().is_some() => continue,
                Poll::Pending => return Err(fault.clone().into()),
            },
        };
        let Some(batch) = item.transpose()? else {
            return Ok(());
        };
        if !keep_going && fatal.is_none() {
            fatal = failures(&batch).next().cloned();
        }
        consume(&batch)?;
    }
}
