//! The places where the result of a speculating parser can be cut off.

use crate::batch::{FULL_WEIGHT, Mark};
use crate::syntax::Emitter;

/// Exists while a parser speculates.
pub(super) struct Checkpoints {
    /// The end of the last whole document.
    pub last: Option<Checkpoint>,
    /// The weight of the batch at which speculation stops.
    heaviest: usize,
}

/// How much a parser has produced up to an offset.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub offset: u64,
    pub mark: Mark,
    pub ids: usize,
    pub spent: u64,
}

impl Checkpoint {
    pub fn new(offset: u64, out: &Emitter) -> Self {
        let ids = out.ids.deferred.as_ref().map_or(0, Vec::len);
        Self { offset, mark: out.batch.mark(), ids, spent: out.budget.spent() }
    }
}

impl Checkpoints {
    pub fn for_block(block: &[u8]) -> Self {
        // Every thread may hold a guess. A caller who chooses larger blocks allows larger ones.
        Self { last: None, heaviest: 3 * FULL_WEIGHT + 4 * block.len().saturating_sub(FULL_WEIGHT) }
    }

    pub fn set(&mut self, offset: u64, out: &Emitter) {
        self.last = Some(Checkpoint::new(offset, out));
    }

    pub fn is_overloaded(&self, out: &Emitter) -> bool {
        out.batch.weight() > self.heaviest
    }
}
