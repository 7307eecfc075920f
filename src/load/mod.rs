//! Runs a load: the pool, the sharing out of work, order and cancellation.
//!
//! Work comes in two sizes. A *group* of entries is driven by one `worker` from start to end, and
//! may wait for the consumer. A *task* (a guess at a block, or the conversion of a batch) never
//! waits, and is run by any worker that is idle or is itself waiting. So the earliest group can
//! always go on, and bounded queues cannot deadlock.

mod crew;
mod delivery;
mod feeder;
mod listing;
mod loader;
mod split;
mod tasks;
mod threads;
mod translated;
mod worker;

pub use delivery::Summary;
pub use loader::{Handle, Loader};
pub(crate) use threads::spawn_thread;

/// The load was cancelled, or this part of it is no longer wanted.
struct Stopped;
