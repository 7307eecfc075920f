//! Goes on after a fault that the grammars cannot repair: at the next document of a concatenated
//! stream (`gap`), or at the next top-level element (`resume`).

pub(super) mod gap;
mod rescan;
mod resume;

pub(super) use gap::Gap;
pub(super) use rescan::RescanBudget;
pub(super) use resume::Resumption;

use super::{Phase, State};
use crate::batch::Document;
use crate::fault::{Code, Fault, Repair};

impl State {
    pub(super) fn after_gap(&mut self, begins: bool, offset: u64) {
        if begins {
            self.begin_document(Some(offset));
        } else if self.phase == Phase::Between(Gap::Comment) {
            self.begin_document(Some(offset));
            self.close(Err(
                Fault::new(Code::Truncated, "the stream ends inside a comment").at(offset)
            ));
            self.phase = Phase::Ended;
        } else {
            self.phase = Phase::Ended;
        }
    }

    pub(super) fn outlives_failures(&self) -> bool {
        self.concatenated && self.keep_going && !self.stops_at_root
    }

    /// Fails the document at the token of `length` bytes that begins `rest`, and returns the bytes
    /// to pass over before the search for another document.
    pub(super) fn fail(&mut self, fault: Fault, rest: &[u8], length: usize, offset: u64) -> usize {
        let is_costly = RescanBudget::counts(&rest[..length]);
        // Only the parser that reads in order can keep the account.
        if !self.outlives_failures() || (is_costly && self.dispatch.checkpoints.is_some()) {
            self.close(Err(fault));
            self.phase = Phase::Ended;
            return 0;
        }
        if is_costly && !self.rescan.allows(&rest[..length], offset) {
            let loss = format!("any documents in the next {length} bytes are passed over");
            self.close(Err(fault.and(&loss)));
            self.phase = Phase::Between(Gap::Failed);
            return length;
        }
        self.close(Err(fault));
        let in_prolog = !self.reader.has_seen_root() && matches!(rest, [b'<', b'?' | b'!', ..]);
        self.phase = Phase::Between(if in_prolog { Gap::FailedProlog } else { Gap::Failed });
        // The token may itself begin the next document, unless it began this one.
        let start = self.document.as_ref().and_then(Document::offset);
        let is_root = self.reader.depth() <= 1 && !matches!(rest, [b'<', b'?', ..]);
        usize::from(start == Some(offset) || is_root).min(rest.len())
    }

    pub(super) fn is_resuming(&self) -> bool {
        self.resumption.is_some()
    }

    /// Gets ready to resume at the next top-level element, if the options and the fault allow that.
    /// Otherwise the fault comes back.
    pub(super) fn resume_after(&mut self, fault: Fault) -> Result<(), Fault> {
        // In a concatenated stream, such a fault may be the start of the next document.
        let is_whole_stream = !self.concatenated && !self.stops_at_root;
        let may_resume = is_whole_stream && self.dispatch.out.is_lenient();
        if fault.code() != Code::Xml || !may_resume || !self.dispatch.has_top_level() {
            return Err(fault);
        }
        if !self.keep_going {
            return Err(
                fault.and("with --keep-going too, reading resumes at the next top-level element")
            );
        }
        // A faulty start tag may be open in the reader, although the grammar has not seen it.
        let known = if self.dispatch.unwind_to_root() { usize::MAX } else { 1 };
        let outer = self.dispatch.host.depth;
        self.resumption = Some(Resumption::new(self.reader.open_names(outer).take(known)));
        self.reader.unwind(outer + 1);
        let fault = fault.and("reading resumes at the next top-level element");
        match self.first_error {
            None => self.first_error = Some(fault),
            Some(_) => self.dispatch.out.warn(fault.repaired(Repair::SkippedElement)),
        }
        Ok(())
    }

    /// A document in which reading has resumed ends with its first error, unless a later one has
    /// stopped it.
    pub(super) fn with_first_error(&mut self, outcome: Result<(), Fault>) -> Result<(), Fault> {
        match (self.first_error.take(), outcome) {
            (None, outcome) => outcome,
            (Some(first), Ok(())) => Err(first),
            (Some(first), Err(last)) => {
                self.dispatch.out.warn(first.repaired(Repair::SkippedElement));
                Err(last)
            }
        }
    }
}
