//! Progress and cancellation.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::fault::{Code, Fault};
use crate::load::CpuTime;
use crate::sync::lock;

/// Watches or cancels the work on a graph from any thread. It may outlive the graph.
#[derive(Clone, Debug)]
pub struct Handle(Arc<State>);

#[derive(Debug)]
struct State {
    is_cancelled: AtomicBool,
    progress: Mutex<Progress>,
    cpu_time: Mutex<CpuTime>,
}

/// How far the latest piece of work on a graph has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub phase: Phase,
    /// The steps of this phase that are done.
    pub done: u64,
    /// The steps that this phase has; 0 while collecting.
    pub total: u64,
}

/// A stage of the work on a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Batches are being added. The load's own handle tells how far that is.
    Collecting,
    /// Terms are being given their ids.
    MergingTerms,
    /// Triples are being put in order. Each further order that is asked for comes back here.
    SortingTriples,
    /// Terms or triples are being handed out.
    Reading,
}

impl Phase {
    /// A few words for a progress bar, such as `merging terms`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Collecting => "collecting",
            Self::MergingTerms => "merging terms",
            Self::SortingTriples => "sorting triples",
            Self::Reading => "reading",
        }
    }
}

impl Handle {
    pub(super) fn new() -> Self {
        let progress = Mutex::new(Progress { phase: Phase::Collecting, done: 0, total: 0 });
        Self(Arc::new(State { is_cancelled: false.into(), progress, cpu_time: Mutex::default() }))
    }

    /// Soon ends the building of the graph, and all reading of it from then on, with
    /// [`Code::Cancelled`].
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// The current phase, and how much of it is done.
    pub fn progress(&self) -> Progress {
        *lock(&self.0.progress)
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        if self.0.is_cancelled.load(Relaxed) {
            return Err(Fault::new(Code::Cancelled, "the sorting was cancelled"));
        }
        Ok(())
    }

    /// The processor time of the graph's own threads so far.
    pub(crate) fn cpu_time(&self) -> CpuTime {
        *lock(&self.0.cpu_time)
    }

    /// `serial` is the part of `total` that more threads would not have shared.
    pub(super) fn add_cpu_time(&self, total: Duration, serial: Duration) {
        let mut time = lock(&self.0.cpu_time);
        time.total += total;
        time.serial += serial;
    }

    pub(crate) fn begin(&self, phase: Phase, total: u64) {
        *lock(&self.0.progress) = Progress { phase, done: 0, total };
    }

    pub(super) fn end_phase(&self) {
        self.advance(u64::MAX);
    }

    /// Totals are estimates, and several readers may advance at once, so `done` is capped.
    pub(crate) fn advance(&self, steps: u64) {
        let mut progress = lock(&self.0.progress);
        progress.done = progress.done.saturating_add(steps).min(progress.total);
    }
}
