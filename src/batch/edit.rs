//! Changes to a finished batch, for writers.

use super::{Batch, Kind, Storage};

impl Batch {
    /// Turns each blank node into the IRI that is `namespace` followed by its label.
    pub(crate) fn skolemize(&mut self, namespace: &str) {
        let Storage { text, terms, .. } = &mut self.storage;
        for record in terms.iter_mut().filter(|record| record.kind == Kind::Blank) {
            let start = text.len();
            text.push_str(namespace);
            text.extend_from_within(record.text());
            (record.start, record.length) = (start, (text.len() - start) as u32);
            record.kind = Kind::Iri;
            text.push('\0');
        }
    }
}
