//! Measures how well a load is spread over its workers.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, ThreadId};
use std::time::Duration;

/// The processor time of a load. It is complete once the load has ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CpuTime {
    /// Of all workers together.
    pub total: Duration,
    /// The part that more workers would not have shared: listing the inputs, and what the worker
    /// that read the costliest input did without help. A single worker gets no help at all.
    pub serial: Duration,
    /// Of the thread that took the last item, since it started the load or took the loader over.
    /// It includes all that the thread did between items, and is no part of `total`.
    pub consumer: Duration,
}

/// Times are in nanoseconds.
#[derive(Default)]
pub(super) struct Statistics {
    workers: AtomicU64,
    listing: AtomicU64,
    costliest_group: AtomicU64,
    consumer: AtomicU64,
    /// Bytes of text whose guessed parse was adopted.
    pub adopted_bytes: AtomicU64,
}

impl Statistics {
    pub fn add_worker(&self, time: Duration) {
        self.workers.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    pub fn add_listing(&self, time: Duration) {
        self.listing.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    pub fn add_group(&self, serial_time: Duration) {
        self.costliest_group.fetch_max(serial_time.as_nanos() as u64, Relaxed);
    }

    pub fn set_consumer(&self, time: Duration) {
        self.consumer.store(time.as_nanos() as u64, Relaxed);
    }

    pub fn cpu_time(&self) -> CpuTime {
        let time = |counter: &AtomicU64| Duration::from_nanos(counter.load(Relaxed));
        let serial = time(&self.listing) + time(&self.costliest_group);
        CpuTime { total: time(&self.workers), serial, consumer: time(&self.consumer) }
    }
}

/// Measures the thread that holds a loader. It reads the clock only at the start and at the end.
pub(super) struct ConsumerClock {
    thread: ThreadId,
    start: Duration,
}

impl ConsumerClock {
    pub fn start() -> Self {
        Self { thread: thread::current().id(), start: thread_cpu_time() }
    }

    /// Starts again if the loader has moved, since each thread has a clock of its own.
    pub fn follow(&mut self) {
        if self.thread != thread::current().id() {
            *self = Self::start();
        }
    }

    pub fn elapsed(&self) -> Duration {
        thread_cpu_time().saturating_sub(self.start)
    }
}

/// The processor time of the calling thread so far. It asks libc, since rustix's way to the clock
/// crashes under Valgrind.
#[cfg(unix)]
pub(crate) fn thread_cpu_time() -> Duration {
    // SAFETY: zero bytes are a valid `timespec`, and the call writes nothing else.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(not(unix))]
pub(crate) fn thread_cpu_time() -> Duration {
    Duration::ZERO
}
