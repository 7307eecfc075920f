//! Reports ill-formed XML whose meaning is clear: an error, or a warning in a lenient load.

use super::Handler;
use super::budget::WARNING_COST;
use crate::fault::{Fault, Repair, Result};

/// The most warnings for one attribute value or one run of text. No batch is handed on in the
/// middle of a literal, so without a limit a text of nothing but `&` would fill the memory.
const MOST_WARNINGS: u32 = 32;

/// Where a token comes from.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// Of the token, or of the reference that brought it in.
    pub offset: u64,
    /// The token is in an entity's text or in the DTD, whose line ends are already normalised.
    pub in_entity: bool,
}

impl Origin {
    #[inline]
    pub fn source(offset: u64) -> Self {
        Self { offset, in_entity: false }
    }

    pub fn entity(offset: u64) -> Self {
        Self { offset, in_entity: true }
    }
}

/// Reports the repairs in one comment, attribute value or run of text.
#[derive(Clone, Copy, Default)]
pub(super) struct Repairs {
    pub origin: Origin,
    warnings: u32,
}

impl Repairs {
    pub fn new(origin: Origin) -> Self {
        Self { origin, warnings: 0 }
    }

    /// Reports markup that a lenient load reads as `meaning`.
    #[cold]
    pub fn read_as(
        &mut self,
        meaning: &str,
        fault: Fault,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let fault = fault.and(&format!("--lenient reads it as {meaning}"));
        if handler.is_lenient() { self.warn(fault, handler) } else { Err(fault) }
    }

    /// Reports an illegal character, which a lenient load replaces.
    #[cold]
    pub fn replace(&mut self, fault: Fault, handler: &mut impl Handler) -> Result<char> {
        if !handler.is_lenient() {
            return Err(fault.and("--lenient replaces it with U+FFFD"));
        }
        self.warn(fault.and("replaced with U+FFFD"), handler)?;
        Ok(char::REPLACEMENT_CHARACTER)
    }

    fn warn(&mut self, mut warning: Fault, handler: &mut impl Handler) -> Result<()> {
        if self.origin.in_entity {
            handler.budget().charge(WARNING_COST, self.origin.offset)?;
        }
        if self.warnings == MOST_WARNINGS {
            return Ok(());
        }
        self.warnings += 1;
        if self.warnings == MOST_WARNINGS {
            warning = warning.and("further repairs in this text are not listed");
        }
        handler.warn(warning.repaired(Repair::Reinterpreted).at(self.origin.offset));
        Ok(())
    }
}
