//! The places where the result of a speculating parser can be cut off.

use crate::batch::Mark;
use crate::syntax::Emitter;

pub(super) struct Checkpoints {
    pub last: Option<Checkpoint>,
    is_in_document: bool,
    /// The weight of the batch at which speculation stops.
    heaviest: usize,
}

/// The parser's state between two top-level elements, or between two documents.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub offset: u64,
    pub mark: Mark,
    pub ids: usize,
    pub spent: u64,
}

impl Checkpoints {
    pub fn new(is_in_document: bool, heaviest: usize) -> Self {
        Self { last: None, is_in_document, heaviest }
    }

    pub fn set(&mut self, offset: u64, out: &Emitter) {
        let ids = out.ids.deferred.as_ref().map_or(0, Vec::len);
        let (mark, spent) = (out.batch.mark(), out.budget.spent());
        self.last = Some(Checkpoint { offset, mark, ids, spent });
    }

    pub fn is_overloaded(&self, out: &Emitter) -> bool {
        out.batch.weight() > self.heaviest
    }

    /// Called between tokens. Returns whether to stop.
    pub fn note(&mut self, is_at_top_level: bool, offset: u64, out: &Emitter) -> bool {
        if is_at_top_level && self.is_in_document {
            self.set(offset, out);
        }
        self.is_overloaded(out)
    }
}
