//! Counts the bytes of one input towards the progress of the load.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::input::Context;

/// By the time it is dropped, it has counted exactly the size that the search saw, however much was
/// really read. So the progress always ends at the total.
pub struct Progress {
    context: Arc<Context>,
    left: AtomicU64,
}

impl Progress {
    pub fn new(context: &Arc<Context>, size: u64) -> Self {
        Self { context: context.clone(), left: AtomicU64::new(size) }
    }

    pub fn advance(&self, bytes: u64) {
        let reduce = |left: u64| (left > 0).then(|| left.saturating_sub(bytes));
        if let Ok(left) = self.left.fetch_update(Relaxed, Relaxed, reduce) {
            self.context.advance(left.min(bytes));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.advance(u64::MAX);
    }
}
