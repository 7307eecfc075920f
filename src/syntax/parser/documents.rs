//! Begins and ends the documents of a stream.

use super::recovery::{Gap, RescanBudget};
use super::{Phase, State, Stream};
use crate::batch::Document;
use crate::fault::{Code, Fault};

impl State {
    pub(super) fn set_stream(&mut self, stream: Stream) {
        (self.dispatch.format, self.dispatch.encoding) = (stream.format, stream.encoding);
        self.stream = Some(stream);
        self.document = None;
        self.has_failed = false;
        self.rescan = RescanBudget::default();
        self.phase = Phase::Between(Gap::Text);
    }

    pub(super) fn begin_document(&mut self, offset: Option<u64>) {
        let Some(stream) = &self.stream else {
            return;
        };
        let document = Document::new(stream.source.clone(), offset);
        self.reader.reset();
        self.dispatch.reset();
        (self.resumption, self.first_error) = (None, None);
        self.dispatch.out.begin(&document, offset.unwrap_or(0), true);
        self.document = Some(document);
        self.phase = Phase::Inside;
    }

    pub(super) fn close(&mut self, outcome: Result<(), Fault>) {
        let outcome = self.with_first_error(outcome);
        self.has_failed |= outcome.is_err();
        self.dispatch.out.end(outcome);
        self.dispatch.reset();
    }

    pub(super) fn end_document(&mut self, offset: u64) {
        let is_lost = self.first_error.is_none() && self.dispatch.out.batch.has_lost_everything();
        let message = "no triple is left after what --lenient has passed over";
        self.close(if is_lost {
            Err(Fault::new(Code::Grammar, message).at(offset))
        } else {
            Ok(())
        });
        let goes_on = self.concatenated && (self.keep_going || !is_lost);
        self.phase = if goes_on { Phase::Between(Gap::Text) } else { Phase::Ended };
        if let Some(checkpoints) = self.dispatch.checkpoints.as_mut().filter(|_| goes_on) {
            checkpoints.set(offset, &self.dispatch.out);
        }
    }
}
