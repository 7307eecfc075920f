//! Counts the bytes of work that is done ahead of need, so that all of a load can stop at one limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A limit on bytes. Nobody waits for it: whoever finds it used up goes on without working ahead.
#[derive(Debug)]
pub(crate) struct Allowance {
    limit: usize,
    used: AtomicUsize,
}

/// A part of an [`Allowance`], which is given back when it is dropped.
pub(crate) struct Portion {
    allowance: Arc<Allowance>,
    bytes: usize,
}

impl Allowance {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { limit, used: 0.into() })
    }

    pub fn spare(&self) -> usize {
        self.limit.saturating_sub(self.used.load(Relaxed))
    }

    /// The portion may be larger than what is spare.
    pub fn take(self: &Arc<Self>, bytes: usize) -> Portion {
        self.used.fetch_add(bytes, Relaxed);
        Portion { allowance: self.clone(), bytes }
    }
}

impl Portion {
    pub fn resize(&mut self, bytes: usize) {
        // The sum wraps round if the portion shrinks.
        self.allowance.used.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
        self.bytes = bytes;
    }

    /// What is left of the whole allowance.
    pub fn spare(&self) -> usize {
        self.allowance.spare()
    }
}

impl Drop for Portion {
    fn drop(&mut self) {
        self.resize(0);
    }
}
