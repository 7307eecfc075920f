//! Watches or cancels a load from any thread.

use std::fmt;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use super::schedule::Cancellation;
use super::shared::Shared;
use super::statistics::{CpuTime, Statistics};
use crate::fault::{Code, Fault};
use crate::input::{Context, Input, Total};

/// Watches or cancels a load from any thread. It may outlive its loader.
#[derive(Clone)]
pub struct Handle {
    cancellation: Arc<Cancellation>,
    context: Arc<Context>,
    statistics: Arc<Statistics>,
    total: Arc<(Total, OnceLock<Option<u64>>)>,
}

impl Handle {
    pub(super) fn new(shared: &Shared, inputs: &[Input]) -> Self {
        Self {
            cancellation: shared.scheduler.cancellation.clone(),
            context: shared.context.clone(),
            statistics: shared.statistics.clone(),
            total: Arc::new((Total::new(inputs, &shared.context), OnceLock::new())),
        }
    }

    /// Stops the load soon. Unless it has ended already, its last item is [`Code::Cancelled`].
    pub fn cancel(&self) {
        self.cancellation.raise(Some(Fault::new(Code::Cancelled, "the load was cancelled")));
    }

    /// The bytes of the inputs, as stored, that have been read.
    pub fn bytes_done(&self) -> u64 {
        self.context.bytes_done.load(Relaxed)
    }

    /// The stored size of the inputs, or `None` if one is a stream. The first call searches the
    /// directories among them.
    pub fn bytes_total(&self) -> Option<u64> {
        *self.total.1.get_or_init(|| self.total.0.measure())
    }

    /// The processor time of the load, once the loader has given its last item.
    pub fn cpu_time(&self) -> CpuTime {
        self.statistics.cpu_time()
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").field("bytes_done", &self.bytes_done()).finish_non_exhaustive()
    }
}
