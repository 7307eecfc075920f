//! Appends relative references to a base, which is copied and validated only once.

use std::sync::Arc;

use super::Base;
use super::regular::is_regular;

/// Holds a part of the base that was last used, followed by the last reference.
#[derive(Default)]
pub(crate) struct Joiner {
    /// Kept alive so that its address tells it from every other base.
    base: Option<Arc<str>>,
    text: String,
    prefix_length: usize,
    is_prefix_regular: bool,
}

/// An IRI that is not validated yet.
#[derive(Clone, Copy)]
pub(crate) struct Joined<'a> {
    pub text: &'a str,
    is_prefix_regular: bool,
}

impl Joined<'_> {
    /// `is_suffix_plain` says that what was appended can spoil no regular IRI.
    #[inline(always)]
    pub fn is_regular(self, is_suffix_plain: bool) -> bool {
        (self.is_prefix_regular && is_suffix_plain) || is_regular(self.text)
    }
}

impl Joiner {
    /// One joiner serves either this or [`Self::path`].
    #[inline(always)]
    pub fn fragment(&mut self, base: &Base, fragment: &str) -> Joined<'_> {
        if !self.holds(base) {
            self.set_prefix(base, [base.without_fragment(), "#"]);
        }
        self.append(fragment)
    }

    /// Appends to the base's directory. If the two make a regular IRI, that is what the reference
    /// resolves to. It must be a relative path that is not empty.
    #[inline(always)]
    pub fn path(&mut self, base: &Base, path: &str) -> Option<Joined<'_>> {
        if !self.holds(base) {
            self.set_prefix(base, [base.directory()?, ""]);
        }
        Some(self.append(path))
    }

    #[inline(always)]
    fn holds(&self, base: &Base) -> bool {
        self.base.as_ref().is_some_and(|held| Arc::ptr_eq(held, &base.text))
    }

    #[cold]
    fn set_prefix(&mut self, base: &Base, parts: [&str; 2]) {
        self.base = Some(base.text.clone());
        self.text.clear();
        self.text.extend(parts);
        (self.prefix_length, self.is_prefix_regular) = (self.text.len(), is_regular(&self.text));
    }

    #[inline(always)]
    fn append(&mut self, suffix: &str) -> Joined<'_> {
        self.text.truncate(self.prefix_length);
        self.text.push_str(suffix);
        Joined { text: &self.text, is_prefix_regular: self.is_prefix_regular }
    }
}
