//! Bounds how far entities, defaults and long IRIs may inflate a document.

use crate::fault::{Fault, Result};

/// What any document may expand to, however small it is.
const FREE_BYTES: u64 = 4 << 20;

/// What a tag inside an entity is charged. No batch is handed on before the entity ends, so the
/// memory of its triples adds up.
pub(super) const TAG_COST: u64 = 64;
/// What a repair or warning inside an entity is charged, for the same reason.
pub(super) const WARNING_COST: u64 = 256;

/// Limits the text that a document produces by expansion to a multiple of the bytes read so far.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    ratio: u64,
    origin: u64,
    spent: u64,
}

impl Budget {
    /// `origin` is the offset at which the document starts.
    pub fn new(ratio: u64, origin: u64) -> Self {
        Self { ratio, origin, spent: 0 }
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn allows(&self, bytes: u64, offset: u64) -> bool {
        let earned = self.ratio.saturating_mul(offset.saturating_sub(self.origin));
        self.spent.saturating_add(bytes) <= earned.saturating_add(FREE_BYTES)
    }

    /// Records bytes that [`Self::allows`] has cleared.
    #[inline]
    pub fn add(&mut self, bytes: u64) {
        self.spent += bytes;
    }

    #[inline]
    pub fn charge(&mut self, bytes: u64, offset: u64) -> Result<()> {
        if !self.allows(bytes, offset) {
            let what = "the ratio of expanded text (entities, defaults, very long IRIs) to input";
            return Err(Fault::limit(what, self.ratio, "--max-expansion"));
        }
        self.add(bytes);
        Ok(())
    }
}

/// What one use of a replacement text is charged. An empty one takes time too.
#[inline]
pub(super) fn cost(text: &str) -> u64 {
    text.len() as u64 + 8
}
