//! Shares the cores among the files.
//!
//! Files are taken in input order, up to one for each core at a time. Each gets workers in
//! proportion to its share of the bytes that are not yet converted. So many small files get one
//! each, a huge file among them gets nearly all, and together they never have more than twice the
//! number of threads that was asked for.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, iter, thread, vec};

use crossbeam_channel::{Receiver, Sender};
use rdfbulk::{Code, ConvertHandle, Converter, Options, Summary, WriteOptions, graph};

use super::plan::Job;
use crate::convert::format::Format;
use crate::convert::sink;
use crate::failure::Failure;
use crate::file::{self, Completeness, Destination};
use crate::messages::progress::Progress;
use crate::messages::{Messages, Severity};

/// Threads beyond those that convert, so that no core is idle while finished files are synced.
const SYNCING_THREADS: usize = 8;
/// Fewer files are sorted at a time if each would otherwise get less memory than this.
const LEAST_SORT_MEMORY: u64 = 64 << 20;

#[derive(Default)]
pub struct State {
    /// The jobs that have not begun, with their places in input order.
    waiting: iter::Enumerate<vec::IntoIter<Job>>,
    running: BTreeMap<usize, ConvertHandle>,
    /// The stored size of the inputs whose conversion has ended.
    pub bytes_converted: u64,
    pub summary: Summary,
    pub files_written: u64,
    /// The failure that is first in input order.
    pub failure: Option<(usize, Failure)>,
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Runner<'a> {
    options: Options,
    write_options: WriteOptions,
    format: &'a Format,
    messages: &'a Messages,
    total_bytes: u64,
    /// How many files are converted at a time.
    at_once: usize,
    /// Holds an item for each of them.
    slots: (Sender<()>, Receiver<()>),
    state: Arc<Mutex<State>>,
}

/// The right to convert a file, which is given back when dropped.
struct Slot<'a>(&'a Receiver<()>);

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        let _ = self.0.recv();
    }
}

impl<'a> Runner<'a> {
    pub fn run(
        jobs: Vec<Job>,
        options: Options,
        format: &'a Format,
        messages: &'a Messages,
    ) -> State {
        let mut write_options = format.options.clone();
        let mut at_once = options.threads.min(jobs.len()).max(1);
        if format.sorts() {
            let chosen = Some(write_options.sorting.memory).filter(|&memory| memory > 0);
            let memory = chosen.unwrap_or_else(graph::default_memory);
            at_once = (memory / LEAST_SORT_MEMORY).clamp(1, at_once as u64) as usize;
            write_options.sorting.memory = memory / at_once as u64;
        }
        let threads = jobs.len().min(at_once + SYNCING_THREADS);
        let total_bytes = jobs.iter().map(|job| job.size).sum();
        let state = State { waiting: jobs.into_iter().enumerate(), ..State::default() };
        let (slots, state) = (crossbeam_channel::bounded(at_once), Arc::new(Mutex::new(state)));
        let runner =
            Self { options, write_options, format, messages, total_bytes, at_once, slots, state };

        let state = runner.state.clone();
        let _bar = messages.show_progress(move || {
            let state = lock(&state);
            let running: u64 = state.running.values().map(ConvertHandle::bytes_done).sum();
            Progress::bytes(state.bytes_converted + running, Some(total_bytes))
        });
        thread::scope(|scope| {
            for _ in 1..threads {
                // With fewer threads the same work is done, more slowly.
                let _ = thread::Builder::new().spawn_scoped(scope, || runner.work());
            }
            runner.work();
        });
        std::mem::take(&mut *lock(&runner.state))
    }

    fn work(&self) {
        loop {
            let _ = self.slots.0.send(());
            let slot = Slot(&self.slots.1);
            let Some((index, job)) = lock(&self.state).waiting.next() else {
                return;
            };
            if let Err(failure) = self.convert(index, job, slot) {
                self.fail(index, failure);
            }
        }
    }

    fn convert(&self, index: usize, job: Job, slot: Slot) -> Result<(), Failure> {
        let mut options = self.options.clone();
        options.threads = self.workers_for(&job);
        let converter = Converter::new([job.input.input()], &options, &self.write_options)?;
        let directory = file::directory_of(&job.output);
        fs::create_dir_all(directory)
            .map_err(|error| Failure::writing(directory.display(), &error))?;
        let mut destination = match self.write_options.shard_size {
            Some(_) => Destination::shards(&job.output, job.old_shards)?,
            None => Destination::open(Some(&job.output))?,
        };

        let mut state = lock(&self.state);
        if state.failure.as_ref().is_some_and(|(first, _)| *first < index) {
            return Ok(());
        }
        state.running.insert(index, converter.handle());
        drop(state);
        let outcome =
            sink::fill(&mut destination, converter, self.format, options.threads, self.messages);
        let mut state = lock(&self.state);
        state.running.remove(&index);
        state.bytes_converted += job.size;
        drop(state);

        let written = match outcome {
            Ok(written) => written,
            Err(failure) => return self.go_on_after(failure),
        };
        drop(slot);
        lock(&self.state).summary += written.load;
        if written.load.failed_documents == 0 {
            destination.publish(Completeness::Whole)?;
            lock(&self.state).files_written += written.shards.max(1);
        } else if written.triples > 0 {
            destination.publish(Completeness::Partial)?;
            let output = job.output.display();
            self.messages.remark(&format!("{output}: incomplete, so its name ends in .partial"));
        }
        Ok(())
    }

    fn workers_for(&self, job: &Job) -> usize {
        let threads = self.options.threads;
        let unconverted = self.total_bytes - lock(&self.state).bytes_converted;
        let share = (threads as u128 * u128::from(job.size)).div_ceil(unconverted.max(1).into());
        // Files are converted one at a time if there is little memory to sort in.
        (share as usize).clamp(threads / self.at_once, threads)
    }

    /// Lets the other files be converted, if this failure is no reason to stop.
    fn go_on_after(&self, failure: Failure) -> Result<(), Failure> {
        match failure {
            // An archive with nothing to read, which a whole load passes in silence.
            Failure::Library(fault) if fault.code() == Code::NoDocument => {
                lock(&self.state).summary.passed_over += 1;
                Ok(())
            }
            Failure::Library(fault)
                if fault.code() == Code::Inexpressible && self.options.keep_going =>
            {
                lock(&self.state).summary.failed_documents += 1;
                self.messages.note([(Severity::Error, &fault)])
            }
            failure => Err(failure),
        }
    }

    /// Stops the later jobs. Earlier ones go on, so that the error which is shown does not depend
    /// on timing.
    fn fail(&self, index: usize, failure: Failure) {
        let mut state = lock(&self.state);
        state.waiting = Default::default();
        state.running.range(index..).for_each(|(_, later)| later.cancel());
        if state.failure.as_ref().is_none_or(|(first, _)| index < *first) {
            state.failure = Some((index, failure));
        }
    }
}
