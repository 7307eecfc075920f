//! Locking, as every module does it.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic on a worker ends its load with an error, so a poisoned lock needs no care of its own.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
