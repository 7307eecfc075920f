//! What workers send to the consumer.

use std::any::Any;

use crossbeam_channel::{Receiver, Sender};

use crate::batch::Batch;
use crate::fault::Code;

pub(super) type Outlet = Sender<Message>;

pub(super) enum Message {
    Ready(Delivery),
    /// Everything from this channel comes next.
    Nested(Receiver<Message>),
}

/// A converted batch.
pub(super) struct Delivery {
    pub value: Box<dyn Any + Send>,
    pub summary: Summary,
}

/// What a load has delivered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Triples, those before a document's error included.
    pub triples: u64,
    /// Documents that were read to their end without an error.
    pub documents: u64,
    /// Documents that ended with an error of their own.
    pub failed_documents: u64,
    /// Warnings.
    pub warnings: u64,
    /// Files in directories and archives that were not taken for documents.
    pub passed_over: u64,
}

impl Summary {
    pub(super) fn of(batch: &Batch) -> Self {
        let outcomes = || batch.spans().iter().filter_map(|span| span.outcome());
        let failures = outcomes().filter(|o| o.is_err_and(|fault| fault.code() != Code::Abandoned));
        Self {
            triples: batch.triples().len() as u64,
            documents: outcomes().filter(Result::is_ok).count() as u64,
            failed_documents: failures.count() as u64,
            warnings: batch.warnings().len() as u64,
            passed_over: 0,
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.triples += other.triples;
        self.documents += other.documents;
        self.failed_documents += other.failed_documents;
        self.warnings += other.warnings;
    }
}
