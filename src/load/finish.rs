//! The last steps of a batch on a worker: dictionary ids, and the caller's conversion.

use std::any::Any;
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::delivery::{Delivery, Message, Summary};
use super::schedule::Charge;
use crate::batch::{Batch, Dictionary};

pub(super) type Convert = Box<dyn Fn(Batch) -> Box<dyn Any + Send> + Send + Sync>;

thread_local! {
    static RESULT_SIZE: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Lets a conversion say how many bytes its result holds. One that does not is taken to hold as
/// many as its batch. The public type of a conversion has no place for this.
pub(crate) fn note_result_size(bytes: usize) {
    RESULT_SIZE.set(Some(bytes));
}

pub(super) struct Finisher {
    pub dictionary: Option<Dictionary>,
    /// `None` delivers the batch itself.
    convert: Option<Convert>,
    /// Whether results may be larger than their batches, as text is. That is assumed until one comes
    /// without a noted size.
    may_expand: AtomicBool,
}

impl Finisher {
    pub fn new(dictionary: Option<Dictionary>, convert: Option<Convert>) -> Self {
        Self { dictionary, may_expand: convert.is_some().into(), convert }
    }

    /// The bytes that a batch is likely to hold, before or after it is finished.
    pub fn expected_size(&self, batch: &Batch) -> usize {
        let text = if self.may_expand.load(Relaxed) { length_in_full(batch) } else { 0 };
        batch.footprint().max(text)
    }

    /// Whether finishing a batch costs enough to be worth a task.
    pub fn is_costly(&self) -> bool {
        self.dictionary.is_some() || self.convert.is_some()
    }

    pub fn finish(&self, mut batch: Batch, mut charge: Charge) -> Message {
        if let Some(dictionary) = &self.dictionary {
            dictionary.number(&mut batch);
        }
        let (summary, footprint) = (Summary::of(&batch), batch.footprint());
        let value = match &self.convert {
            Some(convert) => convert(batch),
            None => Box::new(batch),
        };
        let size = RESULT_SIZE.take();
        self.may_expand.store(size.is_some(), Relaxed);
        charge.resize(size.unwrap_or(footprint));
        Message::Ready(Delivery { summary, value }, charge)
    }
}

/// Estimates the length of the triples with each term written out, which can be many times the size
/// of their batch. It looks at only a few, since it runs on the driver.
fn length_in_full(batch: &Batch) -> usize {
    const SAMPLES: usize = 8;
    let step = batch.triples().len().div_ceil(SAMPLES).max(1);
    let terms = batch.triples().iter().enumerate().step_by(step).flat_map(|(index, it)| {
        [it.subject, it.predicate, it.object].into_iter().chain(batch.graph(index))
    });
    let length: usize = terms.map(|term| batch.records()[term.index()].length as usize).sum();
    length.saturating_mul(step)
}
