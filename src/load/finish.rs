//! The last steps of a batch on a worker: dictionary ids, and the caller's conversion.

use std::any::Any;

use super::delivery::{Delivery, Summary};
use crate::batch::{Batch, Dictionary};

pub(super) type Convert = Box<dyn Fn(Batch) -> Box<dyn Any + Send> + Send + Sync>;

pub(super) struct Finisher {
    pub dictionary: Option<Dictionary>,
    /// `None` delivers the batch itself.
    pub convert: Option<Convert>,
}

impl Finisher {
    /// Whether finishing a batch costs enough to be worth a task.
    pub fn is_costly(&self) -> bool {
        self.dictionary.is_some() || self.convert.is_some()
    }

    pub fn finish(&self, mut batch: Batch) -> Delivery {
        if let Some(dictionary) = &self.dictionary {
            dictionary.number(&mut batch);
        }
        let summary = Summary::of(&batch);
        let value = match &self.convert {
            Some(convert) => convert(batch),
            None => Box::new(batch),
        };
        Delivery { summary, value }
    }
}
