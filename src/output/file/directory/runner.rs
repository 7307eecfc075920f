//! Shares the cores among the files.
//!
//! Files are taken in input order, up to one for each core at a time. Each gets workers in
//! proportion to its share of the bytes that are not yet converted. So many small files get one
//! each, a huge file among them gets nearly all, and together they never have more than twice the
//! number of threads that was asked for.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::{fmt, fs, iter, thread, vec};

use crossbeam_channel::{Receiver, Sender};

use super::DirectoryConverter;
use super::plan::Job;
use crate::fault::{Code, Fault, Result};
use crate::load::without_signals;
use crate::options::Options;
use crate::output::file::output_file::Completeness;
use crate::output::file::paths::{directory_of, remove_if_present};
use crate::output::file::{Observer, OutputFile, cancelled, cannot_write};
use crate::output::{ConvertHandle, Converter, WriteOptions, Written};
use crate::sync::lock;

/// Threads beyond those that convert, so that no core is idle while finished files are synced.
const SYNCING_THREADS: usize = 8;

#[derive(Default)]
struct Progress {
    /// The jobs that have not begun, with their places in input order.
    waiting: iter::Enumerate<vec::IntoIter<Job>>,
    running: BTreeMap<usize, ConvertHandle>,
    /// The stored size of the inputs whose conversion has ended.
    bytes_converted: u64,
    bytes_total: Option<u64>,
    totals: Written,
    /// The failure that is first in input order.
    failure: Option<(usize, Fault)>,
}

/// Watches or cancels a [`DirectoryConverter`] from any thread. It may outlive its converter.
#[derive(Clone)]
pub struct DirectoryHandle(Arc<Mutex<Progress>>);

impl DirectoryHandle {
    pub(super) fn new() -> Self {
        Self(Arc::default())
    }

    /// Stops the conversion soon; the outputs that are finished stay. Unless it has ended already,
    /// it ends with [`Code::Cancelled`].
    pub fn cancel(&self) {
        self.fail(0, cancelled());
    }

    /// The bytes of the inputs, as stored, that have been read.
    pub fn bytes_done(&self) -> u64 {
        let progress = lock(&self.0);
        let running: u64 = progress.running.values().map(ConvertHandle::bytes_done).sum();
        progress.bytes_converted + running
    }

    /// The stored size of the inputs that are to be converted, once they have been listed.
    pub fn bytes_total(&self) -> Option<u64> {
        lock(&self.0).bytes_total
    }

    /// Fails if the conversion is to stop.
    pub(super) fn check(&self) -> Result<()> {
        lock(&self.0).failure.as_ref().map_or(Ok(()), |(_, fault)| Err(fault.clone()))
    }

    /// Stops the jobs from `index` on. Earlier ones go on, so that the error which is shown does
    /// not depend on timing.
    fn fail(&self, index: usize, fault: Fault) {
        let mut progress = lock(&self.0);
        progress.waiting = Default::default();
        progress.running.range(index..).for_each(|(_, later)| later.cancel());
        if progress.failure.as_ref().is_none_or(|(first, _)| index < *first) {
            progress.failure = Some((index, fault));
        }
    }
}

impl fmt::Debug for DirectoryHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("DirectoryHandle");
        fields.field("bytes_done", &self.bytes_done()).finish_non_exhaustive()
    }
}

pub struct Runner<'a> {
    options: Options,
    /// Its memory is the share of one file.
    output: WriteOptions,
    observer: &'a (dyn Observer + Sync),
    handle: &'a DirectoryHandle,
    /// How many files are converted at a time.
    at_once: usize,
    /// Holds an item for each of them.
    slots: (Sender<()>, Receiver<()>),
}

/// The right to convert a file, which is given back when dropped.
struct Slot<'a>(&'a Receiver<()>);

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        let _ = self.0.recv();
    }
}

impl<'a> Runner<'a> {
    /// Adds what the jobs write to `totals`.
    pub fn run(
        converter: &'a DirectoryConverter,
        jobs: Vec<Job>,
        totals: Written,
        observer: &'a (dyn Observer + Sync),
    ) -> Result<Written> {
        let DirectoryConverter { options, output, handle, .. } = converter;
        let (mut options, mut output) = (options.clone(), output.clone());
        let at_once = share_memory(&mut options, &mut output, jobs.len());
        let threads = jobs.len().min(at_once + SYNCING_THREADS);
        let slots = crossbeam_channel::bounded(at_once);
        let runner = Self { options, output, observer, handle, at_once, slots };

        let mut progress = runner.progress();
        (progress.totals, progress.bytes_total) = (totals, Some(jobs.iter().map(|j| j.size).sum()));
        if progress.failure.is_none() {
            progress.waiting = jobs.into_iter().enumerate();
        }
        drop(progress);
        thread::scope(|scope| {
            for index in 1..threads {
                let builder = thread::Builder::new().name(format!("rdfbulk-file-{index}"));
                // With fewer threads the same work is done, more slowly.
                let _ = without_signals(|| builder.spawn_scoped(scope, || runner.work()));
            }
            runner.work();
        });
        handle.check().map(|()| runner.progress().totals)
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        lock(&self.handle.0)
    }

    fn work(&self) {
        loop {
            let _ = self.slots.0.send(());
            let slot = Slot(&self.slots.1);
            let Some((index, job)) = self.progress().waiting.next() else {
                return;
            };
            if let Err(fault) = self.convert(index, job, slot) {
                self.handle.fail(index, fault);
            }
        }
    }

    fn convert(&self, index: usize, job: Job, slot: Slot) -> Result<()> {
        let options = Options { threads: self.workers_for(&job), ..self.options.clone() };
        let converter = Converter::new([job.input.input()], &options, &self.output)?;
        let (output, partial) = (job.earlier.shown.clone(), job.earlier.partial_file());
        let directory = directory_of(&output);
        fs::create_dir_all(directory).map_err(|error| cannot_write(directory, error))?;
        let mut file = OutputFile::after(job.earlier)?;

        let mut progress = self.progress();
        if progress.failure.as_ref().is_some_and(|(first, _)| *first <= index) {
            return Ok(());
        }
        progress.running.insert(index, converter.handle());
        drop(progress);
        let outcome = file.run(converter, self.observer);
        let mut progress = self.progress();
        progress.running.remove(&index);
        progress.bytes_converted += job.size;
        drop(progress);

        let mut written = match outcome {
            Ok(written) => written,
            Err(fault) => return self.go_on_after(fault),
        };
        drop(slot);
        if written.load.failed_documents == 0 {
            let files = file.publish_as(Completeness::Whole)?;
            remove_if_present(&partial).map_err(|error| cannot_write(&partial, error))?;
            // It comes last, so a run that is killed before it has cleared up is repeated.
            job.source.iter().for_each(|source| source.note(&output, &files));
        } else {
            if written.triples > 0 {
                file.publish_as(Completeness::Partial)?;
                let output = output.display();
                self.observer
                    .remark(&format!("{output}: incomplete, so its name ends in .partial"));
            }
            written = Written { load: written.load, ..Written::default() };
        }
        self.progress().totals.add(written);
        Ok(())
    }

    fn workers_for(&self, job: &Job) -> usize {
        let (threads, progress) = (self.options.threads, self.progress());
        let unconverted = progress.bytes_total.unwrap_or(0) - progress.bytes_converted;
        let share = (threads as u128 * u128::from(job.size)).div_ceil(unconverted.max(1).into());
        // Files are converted one at a time if there is little memory to sort in.
        (share as usize).clamp(threads / self.at_once, threads)
    }

    /// Lets the other files be converted, if this fault is no reason to stop.
    fn go_on_after(&self, fault: Fault) -> Result<()> {
        match fault.code() {
            // A file with nothing to read, which a whole load passes in silence.
            Code::NoDocument => self.progress().totals.load.passed_over += 1,
            Code::Inexpressible if self.options.keep_going => {
                self.progress().totals.load.failed_documents += 1;
                self.observer.failure(&fault);
            }
            _ => return Err(fault),
        }
        Ok(())
    }
}

/// How many files are converted at once. If they are sorted, the options are left with the threads
/// that the memory allows, and with the memory of one file.
#[cfg_attr(not(feature = "graph"), expect(unused_variables))]
fn share_memory(options: &mut Options, output: &mut WriteOptions, files: usize) -> usize {
    #[cfg(feature = "graph")]
    if output.is_sorted() {
        /// Fewer files are sorted at a time if each would otherwise get less than this.
        const LEAST_MEMORY: u64 = 64 << 20;

        output.sorting.share_with(options);
        let most = options.threads.min(files).max(1) as u64;
        let at_once = (output.sorting.memory / LEAST_MEMORY).clamp(1, most);
        output.sorting.memory /= at_once;
        return at_once as usize;
    }
    options.threads.min(files).max(1)
}
