//! How much memory a load may use for each of its threads, and what for.

use crate::batch::FULL_WEIGHT;
use crate::options::Options;

const MIB: usize = 1 << 20;

/// What each thread adds, at most, to the resident memory of a streaming load or conversion,
/// beyond a first 64 MiB. It is measured, and `tests/command/memory.rs` holds it.
/// `docs/performance.md` lists what comes on top, such as long terms and decoders.
pub(crate) const MEMORY_PER_THREAD: usize = 14 * MIB;

/// Blocks ahead of their drivers, with the guesses at them. It fits more than one for each thread.
const LOOK_AHEAD_PER_THREAD: usize = MEMORY_PER_THREAD / 6;
/// Deliveries that wait for the consumer. An ordered load has this once more, and once for each
/// level of nested archives. The rest of a thread's memory is for its parsers, the batch and the
/// pages at hand, and what the allocator holds back.
const BACKLOG_PER_THREAD: usize = MEMORY_PER_THREAD / 9;
/// A few threads need longer queues than their shares would give them, to even out their pace.
const EXTRA_SHARES: usize = 4;

pub(super) fn look_ahead(options: &Options) -> usize {
    LOOK_AHEAD_PER_THREAD.saturating_mul(shares(options))
}

pub(super) fn backlog(options: &Options) -> usize {
    BACKLOG_PER_THREAD.saturating_mul(shares(options))
}

/// A caller who chooses larger blocks gets as many of them.
fn shares(options: &Options) -> usize {
    let scale = options.chunk_size.min(super::read::LARGEST_CHUNK).div_ceil(FULL_WEIGHT).max(1);
    (options.thread_count() + EXTRA_SHARES) * scale
}
