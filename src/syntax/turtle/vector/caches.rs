//! Terms by their spelling, so that a name that comes again is neither expanded nor checked.

use crate::batch::{Builder, Memo, TermId};
use crate::scan::Padded;
use crate::syntax::turtle::declarations::Declarations;
use crate::text::Decoded;

pub(super) type Spelling = Padded<3>;

/// Holds the last spelling for each of `N` hashes, where `N` is a power of two.
pub(super) struct Cache<T, const N: usize> {
    entries: Box<[Entry<T>; N]>,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Entry<T> {
    spelling: Spelling,
    epoch: u64,
    value: T,
}

impl<T: Copy, const N: usize> Cache<T, N> {
    fn new(value: T) -> Self {
        let entries = vec![Entry { spelling: Spelling::UNEQUAL, epoch: 0, value }; N];
        Self { entries: entries.try_into().unwrap_or_else(|_| unreachable!("it has N entries")) }
    }

    #[inline(always)]
    fn slot(spelling: &Spelling) -> usize {
        (spelling.hash() >> (64 - N.ilog2())) as usize
    }

    #[inline(always)]
    pub fn get(&self, spelling: &Spelling, epoch: u64) -> Option<T> {
        let entry = &self.entries[Self::slot(spelling)];
        (entry.spelling.equals(spelling) & (entry.epoch == epoch)).then_some(entry.value)
    }

    #[inline(always)]
    pub fn set(&mut self, spelling: Spelling, epoch: u64, value: T) {
        self.entries[Self::slot(&spelling)] = Entry { spelling, epoch, value };
    }
}

pub(in crate::syntax::turtle) struct Caches {
    pub(super) names: Cache<TermId, 1024>,
    /// `None` stands for `xsd:string`.
    pub(super) datatypes: Cache<Option<TermId>, 64>,
    /// The datatypes of numbers and Booleans.
    pub(super) bare_types: [Memo; 4],
    /// An entry counts only in the epoch in which it was made.
    pub(super) epoch: u64,
    /// The batch and the declarations of this epoch.
    valid_for: (Memo, u64),
    /// The last IRI, or string in single quotes, that was put together.
    pub(super) text: String,
    pub(super) decoded: Decoded,
}

impl Default for Caches {
    fn default() -> Self {
        Self {
            names: Cache::new(TermId::NONE),
            datatypes: Cache::new(None),
            bare_types: Default::default(),
            epoch: 0,
            valid_for: Default::default(),
            text: String::new(),
            decoded: Decoded::default(),
        }
    }
}

impl Caches {
    /// For a new document, whose prefixes are its own.
    pub fn forget(&mut self) {
        self.valid_for = Default::default();
    }

    /// Begins a new epoch if a spelling may mean another term now.
    #[inline]
    pub(super) fn check(&mut self, declarations: &Declarations, batch: &Builder) {
        if batch.recall(self.valid_for.0).is_none() || self.valid_for.1 != declarations.changes {
            self.valid_for = (batch.memo(TermId::NONE), declarations.changes);
            self.epoch += 1;
        }
    }
}
