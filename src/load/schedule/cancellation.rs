//! Ends every wait of a load at once.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::fault::Fault;
use crate::sync::lock;

pub(in crate::load) struct Cancellation {
    /// Disconnects when the load stops.
    pub signal: Receiver<()>,
    is_raised: AtomicBool,
    sender: Mutex<Option<Sender<()>>>,
    reason: Mutex<Option<Fault>>,
}

impl Cancellation {
    pub fn new() -> Self {
        let (sender, signal) = bounded(0);
        Self { signal, is_raised: false.into(), sender: Some(sender).into(), reason: None.into() }
    }

    /// The first reason that is given counts.
    pub fn raise(&self, reason: Option<Fault>) {
        if let Some(reason) = reason {
            lock(&self.reason).get_or_insert(reason);
        }
        self.is_raised.store(true, Relaxed);
        lock(&self.sender).take();
    }

    pub fn is_raised(&self) -> bool {
        self.is_raised.load(Relaxed)
    }

    pub fn reason(&self) -> Option<Fault> {
        lock(&self.reason).clone()
    }
}
