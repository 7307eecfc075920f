//! Runs a load: the pool, the sharing out of work, order and cancellation.
//!
//! Work comes in two sizes. A *group* of entries is driven by one `worker` from start to end, and
//! may wait for the consumer. A *task* (a guess at a block, the decoding of one, or the conversion
//! of a batch) never waits, and is run by any worker that is idle or is itself waiting. So the
//! earliest group can always go on, and bounded queues cannot deadlock.
//!
//! What is in flight is bounded in bytes, for the whole load: `memory` has the limits.
//!
//! `schedule` decides who does what, and `read` takes one text through the parser. `push` reads
//! in the same way, without threads.

mod delivery;
mod finish;
mod handle;
mod loader;
mod memory;
mod outflow;
mod parts;
mod push;
mod read;
mod schedule;
mod shared;
mod statistics;
#[cfg(test)]
mod tests;
mod threads;
mod worker;

pub use delivery::Summary;
#[cfg(unix)]
pub(crate) use delivery::no_document;
pub(crate) use finish::note_result_size;
pub use handle::Handle;
pub use loader::Loader;
#[cfg(feature = "graph")]
pub(crate) use memory::MEMORY_PER_THREAD;
pub use parts::{split, split_named};
pub use push::Parser;
pub use statistics::CpuTime;
pub(crate) use statistics::thread_cpu_time;
pub(crate) use threads::spawn_thread;
#[cfg(unix)]
pub(crate) use threads::without_signals;

/// The load was cancelled, or this part of it is no longer wanted.
struct Stopped;
