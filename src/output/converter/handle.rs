//! Progress and cancellation, across the load and the sorting that may follow it.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst, fence};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::fault::Fault;
#[cfg(feature = "graph")]
use crate::graph;
use crate::input::{Context, Input, Total};
use crate::load::{CpuTime, Handle};
use crate::options::Options;

/// Watches or cancels a conversion from any thread. It may outlive its converter.
#[derive(Clone)]
pub struct ConvertHandle(Arc<Stages>);

/// The handle of each stage is there once the stage has begun.
struct Stages {
    is_cancelled: AtomicBool,
    inputs: Total,
    bytes_total: OnceLock<Option<u64>>,
    load: OnceLock<Handle>,
    /// The processor time of the thread that ran the conversion.
    caller_time: OnceLock<Duration>,
    #[cfg(feature = "graph")]
    graph: OnceLock<graph::Handle>,
}

impl ConvertHandle {
    pub(super) fn new(inputs: &[Input], options: &Options) -> Result<Self, Fault> {
        Ok(Self(Arc::new(Stages {
            is_cancelled: false.into(),
            inputs: Total::new(inputs, &Context::try_new(options.clone())?),
            bytes_total: OnceLock::new(),
            load: OnceLock::new(),
            caller_time: OnceLock::new(),
            #[cfg(feature = "graph")]
            graph: OnceLock::new(),
        })))
    }

    pub(super) fn watch_load(&self, handle: Handle) {
        self.0.load.get_or_init(|| handle);
        self.pass_on_cancellation();
    }

    #[cfg(feature = "graph")]
    pub(super) fn watch_graph(&self, handle: graph::Handle) {
        self.0.graph.get_or_init(|| handle);
        self.pass_on_cancellation();
    }

    pub(super) fn set_caller_time(&self, time: Duration) {
        self.0.caller_time.get_or_init(|| time);
    }

    /// Stops the conversion soon. Unless it has ended already, it ends with
    /// [`Code::Cancelled`](crate::Code::Cancelled).
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, SeqCst);
        self.pass_on_cancellation();
    }

    #[cfg(unix)]
    pub(in crate::output) fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(SeqCst)
    }

    /// Called after cancelling and after a stage begins, since those may come in either order.
    fn pass_on_cancellation(&self) {
        fence(SeqCst);
        if self.0.is_cancelled.load(SeqCst) {
            self.0.load.get().into_iter().for_each(Handle::cancel);
            #[cfg(feature = "graph")]
            self.0.graph.get().into_iter().for_each(graph::Handle::cancel);
        }
    }

    /// The bytes of the inputs, as stored, that have been read.
    pub fn bytes_done(&self) -> u64 {
        self.0.load.get().map_or(0, Handle::bytes_done)
    }

    /// The stored size of the inputs, or `None` if one is a stream. The first call searches the
    /// directories among them.
    pub fn bytes_total(&self) -> Option<u64> {
        *self.0.bytes_total.get_or_init(|| self.0.inputs.measure())
    }

    /// The processor time of the load and of the sorting, without that of compression. The consumer
    /// is the thread that ran the conversion. It is complete once the conversion has ended.
    pub fn cpu_time(&self) -> CpuTime {
        let stages = self.0.load.get().map(Handle::cpu_time).into_iter();
        #[cfg(feature = "graph")]
        let stages = stages.chain(self.0.graph.get().map(graph::Handle::cpu_time));
        let consumer = self.0.caller_time.get().copied().unwrap_or_default();
        stages.fold(CpuTime { consumer, ..CpuTime::default() }, |sum, stage| CpuTime {
            total: sum.total + stage.total,
            serial: sum.serial + stage.serial,
            ..sum
        })
    }

    /// How far the sorted graph is, or `None` if none is being built.
    #[cfg(feature = "graph")]
    pub fn progress(&self) -> Option<graph::Progress> {
        self.0.graph.get().map(graph::Handle::progress)
    }
}

impl fmt::Debug for ConvertHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConvertHandle")
            .field("bytes_done", &self.bytes_done())
            .finish_non_exhaustive()
    }
}
