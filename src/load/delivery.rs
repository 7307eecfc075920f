//! What workers send to the consumer.

use std::any::Any;
use std::ops::AddAssign;

use crossbeam_channel::{Receiver, Sender};

use super::schedule::{Account, Charge};
use crate::batch::Batch;
use crate::fault::{Code, Fault, Repair};

/// The workers' end of a channel to the consumer.
#[derive(Clone)]
pub(super) struct Outlet {
    pub sender: Sender<Message>,
    pub account: Account,
}

pub(super) enum Message {
    Ready(Delivery, Charge),
    /// Everything from this channel comes next.
    Nested(Receiver<Message>),
    /// The same, for the channel of another [`Outlet`].
    Branch(Receiver<Message>, Account),
}

/// A converted batch.
pub(super) struct Delivery {
    pub value: Box<dyn Any + Send>,
    pub summary: Summary,
}

pub(crate) fn no_document() -> Fault {
    Fault::new(Code::NoDocument, "the inputs hold no document")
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
    /// Attributes that a lenient load passed over.
    pub skipped_attributes: u64,
    /// Pieces of text that a lenient load passed over.
    pub skipped_texts: u64,
    /// Elements and statements that a lenient load passed over.
    pub skipped_elements: u64,
}

impl Summary {
    pub(super) fn of(batch: &Batch) -> Self {
        let outcomes = || batch.spans().iter().filter_map(|span| span.outcome());
        let failures = outcomes().filter(|o| o.is_err_and(|fault| fault.code() != Code::Abandoned));
        let repairs = || batch.warnings().iter().filter_map(Fault::repair);
        let count = |wanted| repairs().filter(|&repair| repair == wanted).count() as u64;
        Self {
            triples: batch.triples().len() as u64,
            documents: outcomes().filter(Result::is_ok).count() as u64,
            failed_documents: failures.count() as u64,
            warnings: batch.warnings().len() as u64,
            passed_over: 0,
            skipped_attributes: count(Repair::SkippedAttribute),
            skipped_texts: count(Repair::SkippedText),
            skipped_elements: count(Repair::SkippedElement),
        }
    }
}

impl AddAssign for Summary {
    fn add_assign(&mut self, other: Self) {
        self.passed_over += other.passed_over;
        self.triples += other.triples;
        self.documents += other.documents;
        self.failed_documents += other.failed_documents;
        self.warnings += other.warnings;
        self.skipped_attributes += other.skipped_attributes;
        self.skipped_texts += other.skipped_texts;
        self.skipped_elements += other.skipped_elements;
    }
}
