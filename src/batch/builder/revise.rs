//! Changes what a batch holds already, as a guess needs: to take back its end, and to replace its
//! stand-ins.

use super::{Builder, fresh_stamp, widen};
use crate::batch::{Kind, TermId, Triple};

/// A state that a builder can go back to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    text: usize,
    terms: usize,
    triples: usize,
    quoted: usize,
    spans: usize,
    warnings: usize,
}

impl Builder {
    #[inline]
    pub fn mark(&self) -> Mark {
        let storage = &self.storage;
        Mark {
            text: storage.text.len(),
            terms: storage.terms.len(),
            triples: storage.triples.len(),
            quoted: storage.quoted.len(),
            spans: storage.spans.len(),
            warnings: storage.warnings.len(),
        }
    }

    /// Forgets everything added since `mark`.
    pub fn roll_back(&mut self, mark: Mark) {
        for index in mark.terms..self.storage.terms.len() {
            let record = self.storage.terms[index];
            if record.is_iri() || record.kind == Kind::Blank {
                let hash = widen(self.hash(&self.storage.text.as_bytes()[record.text()]));
                let found = self.storage.interned.find_entry(hash, |e| e.term.index() == index);
                if let Ok(entry) = found {
                    entry.remove();
                }
            }
        }
        self.truncate_triples(mark.triples);
        let storage = &mut self.storage;
        storage.text.truncate(mark.text);
        storage.terms.truncate(mark.terms);
        storage.quoted.truncate(mark.quoted);
        storage.spans.truncate(mark.spans);
        storage.warnings.truncate(mark.warnings);
        self.located = (self.located.0.min(mark.warnings), self.located.1.min(mark.spans));
        self.stamp = fresh_stamp();
    }

    /// Forgets the triples from `first` on, but not their terms.
    pub fn truncate_triples(&mut self, first: usize) {
        self.storage.triples.truncate(first);
        self.storage.graphs.truncate(first);
    }

    /// Moves the last triple to `index`. Those that it passes must be in the same graph.
    #[inline]
    pub fn move_last_triple(&mut self, index: usize) {
        let triples = &mut self.storage.triples[index..];
        (1..triples.len()).rev().for_each(|later| triples.swap(later - 1, later));
    }

    /// The indices of the triples that hold one of the first `count` terms. It is `None` if a
    /// triple term holds one, since that could not be given a later term in its place.
    pub fn triples_with_first_terms(&self, count: usize) -> Option<Vec<usize>> {
        let holds_one = |it: &Triple| it.subject.min(it.predicate).min(it.object).index() < count;
        let triples = self.storage.triples.iter().enumerate();
        match count {
            0 => Some(Vec::new()),
            _ if self.storage.quoted.iter().any(holds_one) => None,
            _ => Some(triples.filter(|(_, it)| holds_one(it)).map(|(index, _)| index).collect()),
        }
    }

    /// In the triples at `indices`, puts `terms[i]` in the place of the batch's term `i`.
    pub fn substitute(&mut self, indices: &[usize], terms: &[TermId]) {
        for &index in indices {
            let Triple { subject, predicate, object } = &mut self.storage.triples[index];
            for term in [subject, predicate, object] {
                *term = terms.get(term.index()).copied().unwrap_or(*term);
            }
        }
    }
}
