//! The consumer's end of a load.

use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::task::Poll;
use std::thread::JoinHandle;
use std::time::Duration;
use std::{fmt, iter};

use crossbeam_channel::{Receiver, after, bounded, never, select_biased};

use super::delivery::{Message, Outlet, Summary, no_document};
use super::finish::Convert;
use super::handle::Handle;
use super::memory;
use super::schedule::{Account, Listing};
use super::shared::Shared;
use super::statistics::ConsumerClock;
use super::worker::Worker;
use crate::batch::{Batch, Dictionary};
use crate::fault::{Code, Fault};
use crate::input::{self, Input};
use crate::options::Options;

/// How long a load that has failed waits for a silent stream.
const PATIENCE: Duration = Duration::from_millis(250);

/// A running load: an iterator over its batches, or over what the workers convert them to.
///
/// An error is always the last item. Without [`Options::keep_going`] it is the failure of the first
/// document, in input order, that has one; every document that began has ended before it, those
/// that were cut short with [`Code::Abandoned`]. With `keep_going`, a document's failure shows only
/// in its [`Span`](crate::Span) and in the [`Summary`].
///
/// Dropping the loader cancels the load and waits for its workers, and so for any reader that
/// blocks one of them. [`Loader::detach`] does not wait.
///
/// Large files are mapped by default, and must then not be changed at all until the workers have
/// ended: one that is cut short raises `SIGBUS`, and any other change is undefined behaviour. Turn
/// [`Options::memory_map`] off if files may change.
pub struct Loader<T = Batch> {
    pub(super) shared: Arc<Shared>,
    handle: Handle,
    /// The channels that are being read, innermost last. It is empty after the last item.
    channels: Vec<Receiver<Message>>,
    threads: Vec<JoinHandle<()>>,
    summary: Summary,
    clock: ConsumerClock,
    item: PhantomData<fn() -> T>,
}

impl Loader {
    /// Starts to load the inputs on a private pool of threads.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`] if an option or an input's base is not valid, and [`Code::Io`] if
    /// no thread can be started.
    pub fn start(
        inputs: impl IntoIterator<Item = Input>,
        options: &Options,
    ) -> Result<Self, Fault> {
        Self::launch(inputs.into_iter().collect(), options, None)
    }
}

impl<T: Send + 'static> Loader<T> {
    /// Like [`Loader::start`], but the workers pass each batch through `convert`. The results come
    /// in the order of the batches.
    ///
    /// # Errors
    /// As for [`Loader::start`].
    pub fn start_with(
        inputs: impl IntoIterator<Item = Input>,
        options: &Options,
        convert: impl Fn(Batch) -> T + Send + Sync + 'static,
    ) -> Result<Self, Fault> {
        let convert: Convert = Box::new(move |batch| Box::new(convert(batch)));
        Self::launch(inputs.into_iter().collect(), options, Some(convert))
    }

    fn launch(
        inputs: Vec<Input>,
        options: &Options,
        convert: Option<Convert>,
    ) -> Result<Self, Fault> {
        options.validate()?;
        inputs.iter().try_for_each(Input::validate)?;
        let shared = Arc::new(Shared::new(options, convert)?);
        let handle = Handle::new(&shared, &inputs);
        let (sender, channel) = bounded(shared.scheduler.queue_length());
        let outlet = Outlet { sender, account: Account::first(memory::backlog(options)) };
        let entries = input::entries(inputs, shared.context.clone());
        let listing = Listing::new(entries, Vec::new(), outlet);
        let mut loader = Self {
            shared: shared.clone(),
            handle,
            channels: vec![channel],
            threads: Vec::new(),
            summary: Summary::default(),
            clock: ConsumerClock::start(),
            item: PhantomData,
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(shared.scheduler.threads)
            .spawn_handler(|worker| {
                let name = format!("rdfbulk-{}", worker.index());
                loader.threads.push(super::spawn_thread(name, || worker.run())?);
                Ok(())
            });
        let pool = pool
            .build()
            .map_err(|e| Fault::new(Code::Io, format!("cannot start a thread: {e}")))?;
        // The pool's threads end when they have run this.
        pool.spawn_broadcast(move |_| {
            let work = || Worker::run(shared.clone(), listing.clone());
            if let Err(panic) = catch_unwind(AssertUnwindSafe(work)) {
                shared.scheduler.cancellation.raise(Some(Fault::panicked("a worker", &*panic)));
            }
            shared.scheduler.discard_tasks();
        });
        Ok(loader)
    }

    /// Like [`Iterator::next`], but gives [`Poll::Pending`] if nothing comes within `timeout`.
    pub fn next_timeout(&mut self, timeout: Duration) -> Poll<Option<Result<T, Fault>>> {
        self.next_unless(&after(timeout)).map_or(Poll::Pending, Poll::Ready)
    }

    /// Like [`Iterator::next`], but a load that has failed does not wait for a silent stream.
    ///
    /// The iterator waits for all workers, so that its error is the first in input order, and a
    /// pipe or a reader can hold it up for ever. This gives up when such a load has delivered
    /// nothing for a moment. It then ends with the first failure that is known, and leaves the
    /// workers as [`detach`](Self::detach) does.
    pub fn next_or_give_up(&mut self) -> Option<Result<T, Fault>> {
        if self.summary.failed_documents == 0 || self.shared.options().keep_going {
            return self.next();
        }
        loop {
            if let Poll::Ready(item) = self.next_timeout(PATIENCE) {
                return item;
            }
            if self.handle.bytes_total().is_none()
                && let Some(failure) = self.shared.scheduler.first_failure.get()
            {
                self.threads.clear();
                return self.end(Some(failure));
            }
        }
    }

    /// The next item, or an interruption if that comes first.
    pub(crate) fn next_unless<R>(
        &mut self,
        interruptions: &Receiver<R>,
    ) -> Result<Option<Result<T, Fault>>, R> {
        self.clock.follow();
        let (mut interruptions, none) = (interruptions, never());
        while let Some(channel) = self.channels.last() {
            let ends_here = self.shared.options().ordered && !self.shared.options().keep_going;
            if ends_here && self.summary.failed_documents > 0 {
                return Ok(self.end(self.shared.scheduler.first_failure.get()));
            }
            let message = select_biased! {
                recv(self.shared.scheduler.cancellation.signal) -> _ => return Ok(self.end(self.shared.scheduler.cancellation.reason())),
                recv(channel) -> message => message,
                recv(interruptions) -> interruption => match interruption {
                    Ok(interruption) => return Err(interruption),
                    Err(_) => {
                        interruptions = &none;
                        continue;
                    }
                },
            };
            match message {
                Ok(Message::Nested(channel)) => self.channels.push(channel),
                Ok(Message::Branch(channel, account)) => {
                    account.reach();
                    self.channels.push(channel);
                }
                Ok(Message::Ready(delivery, _charge)) => {
                    self.summary += delivery.summary;
                    return Ok(delivery.value.downcast().ok().map(|value| Ok(*value)));
                }
                Err(_) if self.channels.len() > 1 => drop(self.channels.pop()),
                Err(_) => return Ok(self.conclude()),
            }
        }
        Ok(None)
    }

    fn end(&mut self, fault: Option<Fault>) -> Option<Result<T, Fault>> {
        self.shared.scheduler.cancellation.raise(None);
        self.channels.clear();
        self.shared.statistics.set_consumer(self.clock.elapsed());
        fault.map(Err)
    }

    /// A worker that panics closes its channels too, so the end is known to be good only when all
    /// workers have returned.
    fn conclude(&mut self) -> Option<Result<T, Fault>> {
        self.shut_down();
        let Summary { documents, failed_documents, passed_over, .. } = self.summary();
        let nothing = (documents + failed_documents == 0).then(|| {
            let fault = no_document();
            let remark = format!("files passed over for their names or content: {passed_over}");
            let fault = if passed_over > 0 { fault.and(&remark) } else { fault };
            self.shared
                .context
                .missing_option
                .get()
                .into_iter()
                .fold(fault, |f, remedy| f.and(&remedy.to_string()))
        });
        self.end(
            self.shared
                .scheduler
                .cancellation
                .reason()
                .or_else(|| self.shared.scheduler.first_failure.get())
                .or(nothing),
        )
    }
}

impl<T> Loader<T> {
    /// Counts what has been delivered so far.
    pub fn summary(&self) -> Summary {
        Summary { passed_over: self.shared.context.passed_over.load(Relaxed), ..self.summary }
    }

    /// A handle for progress and cancellation.
    pub fn handle(&self) -> Handle {
        self.handle.clone()
    }

    /// The table of IRI ids, with [`Options::dictionary`].
    pub fn dictionary(&self) -> Option<&Dictionary> {
        self.shared.finisher.dictionary.as_ref()
    }

    /// Cancels the load without waiting for its workers, as dropping the loader would. A worker
    /// that is blocked in a reader drops that reader and ends when the read returns.
    pub fn detach(mut self) {
        self.handle.cancel();
        self.threads.clear();
    }

    fn shut_down(&mut self) {
        self.shared.scheduler.cancellation.raise(None);
        for thread in iter::from_fn(|| self.threads.pop()) {
            let _ = thread.join();
        }
    }
}

impl<T: Send + 'static> Iterator for Loader<T> {
    type Item = Result<T, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_unless(&never::<std::convert::Infallible>())
            .unwrap_or_else(|never| match never {})
    }
}

impl<T> Drop for Loader<T> {
    fn drop(&mut self) {
        self.shut_down();
    }
}

impl<T> fmt::Debug for Loader<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
