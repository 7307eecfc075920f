//! Counts the terms of each kind.

use std::ops::AddAssign;

use crate::graph::store::Flags;

#[derive(Clone, Copy, Default)]
pub(crate) struct Census {
    pub terms: u64,
    pub subjects: u64,
    pub predicates: u64,
    pub objects: u64,
    /// Terms that are both a subject and an object.
    pub shared: u64,
    /// The length of all keys together.
    pub key_bytes: u64,
}

/// A census that is being taken: the terms with each combination of flags.
#[derive(Default)]
pub(super) struct Tally {
    terms: [u64; 1 << Flags::BITS],
    key_bytes: u64,
}

impl Tally {
    #[inline]
    pub fn count(&mut self, length: usize, flags: Flags) {
        self.terms[usize::from(flags.0) % self.terms.len()] += 1;
        self.key_bytes += length as u64;
    }

    pub fn census(&self) -> Census {
        let with = |flags| {
            let kinds = (0..).map(Flags).zip(self.terms);
            kinds.filter(|(kind, _)| kind.has(flags)).map(|(_, count)| count).sum()
        };
        Census {
            terms: with(Flags::default()),
            subjects: with(Flags::SUBJECT),
            predicates: with(Flags::PREDICATE),
            objects: with(Flags::OBJECT),
            shared: with(Flags::SUBJECT | Flags::OBJECT),
            key_bytes: self.key_bytes,
        }
    }
}

impl AddAssign for Census {
    fn add_assign(&mut self, other: Self) {
        self.terms += other.terms;
        self.subjects += other.subjects;
        self.predicates += other.predicates;
        self.objects += other.objects;
        self.shared += other.shared;
        self.key_bytes += other.key_bytes;
    }
}
