//! Skips a top-level element that breaks the grammar, in a lenient load.
//!
//! To take back the element's triples, the batch is held until the element ends or outgrows
//! `Limits::skip_size`.

use super::{RdfXml, State};
use crate::batch::{Mark, TermId};
use crate::fault::{Code, Fault, Result};
use crate::syntax::terms::vocabulary::ElementRole;
use crate::syntax::{Element, Emitter};

/// The state before the last top-level element.
#[derive(Clone, Copy)]
pub(super) struct Hold {
    offset: u64,
    mark: Mark,
    depths: (usize, usize),
}

impl RdfXml {
    #[inline]
    pub(super) fn begin_top_level(&mut self, offset: u64, out: &Emitter) {
        if out.is_lenient() {
            self.hold = Some(Hold { offset, mark: out.batch.mark(), depths: self.stack.depths() });
        }
    }

    fn hold_at(&self, offset: u64, out: &Emitter) -> Option<Hold> {
        self.hold.filter(|hold| offset - hold.offset <= out.limits.skip_size)
    }

    pub(super) fn is_held(&self, offset: u64, out: &Emitter) -> bool {
        self.hold_at(offset, out).is_some_and(|hold| self.stack.depths().0 > hold.depths.0)
    }

    /// Handles a fault in the token at `offset`, which is the start tag of `opened` if that is set.
    #[cold]
    pub(super) fn recover(
        &mut self,
        fault: Fault,
        opened: Option<&Element<'_>>,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let is_root =
            opened.is_some_and(|element| element.name.meaning.element == ElementRole::Rdf);
        let begins_document = is_root && (!self.is_open() || self.expects_other_documents);
        if fault.code() != Code::Grammar || begins_document {
            return Err(fault);
        }
        if !out.is_lenient() {
            return Err(fault.and("--lenient skips the top-level element"));
        }
        if opened.is_none() && self.is_at_top_level() {
            out.warn(fault.and("it is skipped").at(offset));
            return Ok(());
        }
        let Some(hold) = self.hold_at(offset, out) else {
            return Err(fault.and(
                "the top-level element is too long to be skipped; --max-skip-size raises the limit",
            ));
        };
        let open = self.stack.depths().0 - hold.depths.0 + usize::from(opened.is_some());
        self.quotations.clear();
        self.stack.unwind(hold.depths);
        self.stack.push(State::Skipped, TermId::NONE, false);
        self.stack.top.count = open as u64 - 1;
        self.hold = None;
        out.batch.roll_back(hold.mark);
        out.warn(fault.and("the top-level element is skipped").at(offset));
        Ok(())
    }
}
