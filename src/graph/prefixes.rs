//! Merges the prefixes of a load's documents, whatever the order in which they come.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::batch::{Batch, Document, Prefix};

/// Generated names could otherwise fill the memory. Those that sort first are kept.
const MOST_PREFIXES: usize = 4096;

#[derive(Default)]
pub(super) struct Prefixes(BTreeMap<Arc<str>, Declaration>);

struct Declaration {
    document: Document,
    prefix: Prefix,
}

/// Of two declarations of one name, the lesser wins.
fn rank<'a>(document: &'a Document, prefix: &'a Prefix) -> (&'a str, Option<u64>, &'a str) {
    (document.name(), document.offset(), prefix.iri())
}

impl Prefixes {
    /// Only a document's last span counts, since the others depend on where batches are cut.
    pub fn add(&mut self, batch: &Batch) {
        for span in batch.spans().iter().filter(|span| span.outcome().is_some()) {
            span.prefixes().iter().for_each(|prefix| self.declare(span.document(), prefix));
        }
    }

    fn declare(&mut self, document: &Document, prefix: &Prefix) {
        let wins =
            |known: &Declaration| rank(document, prefix) < rank(&known.document, &known.prefix);
        if self.0.get(prefix.name()).is_none_or(wins) {
            let declaration = Declaration { document: document.clone(), prefix: prefix.clone() };
            self.0.insert(prefix.name().into(), declaration);
            if self.0.len() > MOST_PREFIXES {
                self.0.pop_last();
            }
        }
    }

    pub fn sorted(&self) -> Vec<Prefix> {
        self.0.values().map(|declaration| declaration.prefix.clone()).collect()
    }
}
