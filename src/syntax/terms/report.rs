//! Turns a fault into a warning or an error, by the strictness of the load.

use super::bookmark::Bookmark;
use super::emitter::Emitter;
use crate::fault::{Fault, Repair, Result};
use crate::options::Strictness;

/// Roughly the bytes that a warning takes up.
const WARNING_SIZE: u64 = 256;

impl Emitter {
    /// Reports something that no load refuses. It has its offset already.
    #[cold]
    pub fn warn(&mut self, mut warning: Fault) {
        let offset = warning.bare_offset();
        if offset.is_some() && offset == std::mem::replace(&mut self.last_warning, offset) {
            // All that an entity expands to has one offset, and stays in one batch.
            self.budget.add(WARNING_SIZE);
        }
        if let Some(offset) = offset {
            warning = self.place(warning, offset);
        }
        warning.set_document(&self.document_name);
        self.batch.warn(warning);
        self.attention = 0;
    }

    /// Reports a fault that only a strict load refuses. `remedy` says what other loads do.
    #[cold]
    pub fn mend(&mut self, fault: Fault, remedy: &str, offset: u64) -> Result<()> {
        if self.strictness == Strictness::Strict {
            return Err(self.place(fault.and("without --strict this is a warning"), offset));
        }
        self.warn(fault.and(remedy).mended().at(offset));
        Ok(())
    }

    /// Reports a fault that only a lenient load gets past. `remedy` says what that load does, as in
    /// "passes over it".
    #[cold]
    pub fn repair(
        &mut self,
        fault: Fault,
        repair: Repair,
        remedy: &str,
        offset: u64,
    ) -> Result<()> {
        let fault = fault.and(&format!("--lenient {remedy}"));
        if !self.is_lenient() {
            return Err(self.place(fault, offset));
        }
        self.warn(fault.repaired(repair).at(offset));
        Ok(())
    }

    /// Keeps `offset`, which lies in the token at hand, valid for faults that show at later tokens.
    /// It replaces any earlier bookmark.
    #[inline]
    pub fn bookmark(&mut self, offset: u64) {
        self.bookmark = Some(Bookmark::new(offset));
    }

    /// Saves the work of locating a bookmark that no fault needs any more.
    #[inline]
    pub fn drop_bookmark(&mut self) {
        self.bookmark = None;
    }

    /// Gives a fault an offset that lies in the token at hand, or is bookmarked.
    pub fn place(&self, fault: Fault, offset: u64) -> Fault {
        Bookmark::at(offset, self.bookmark.as_ref()).place(fault)
    }
}
