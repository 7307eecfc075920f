//! The vector lane. It takes a term only if it is whole and right, and reports no fault of its own.

mod caches;
mod directives;
mod lines;
mod statements;
mod terms;

use std::ops::Range;

pub(super) use caches::Caches;

use super::declarations::Declarations;
use crate::batch::TermId;
use crate::scan::is_same;
use crate::syntax::Emitter;
use crate::text::Window;

/// Reads one window.
pub(super) struct Lane<'a> {
    window: Window<'a>,
    /// Of the window within the stream.
    offset: u64,
    caches: &'a mut Caches,
    declarations: &'a mut Declarations,
    out: &'a mut Emitter,
    last_subject: Last<'a>,
}

/// An IRI or a label of the last statement, which the next one often repeats.
#[derive(Clone, Copy)]
struct Last<'a> {
    /// With the byte that follows it, which shows that a label has ended.
    spelling: &'a [u8],
    term: TermId,
}

impl<'a> Last<'a> {
    /// Repeated nowhere, since 0xFF is never part of UTF-8.
    const NONE: Self = Self { spelling: &[0xFF], term: TermId::NONE };

    /// Remembers nothing unless the next byte shows that the term has ended.
    #[inline(always)]
    fn new(window: &Window<'a>, Range { start, end }: Range<usize>, term: TermId) -> Self {
        match window.rest(start).get(..=end - start) {
            // A dot does not show that: `_:a.` also starts `_:a.b`.
            None | Some([.., b'.']) => Self::NONE,
            Some(spelling) => Self { spelling, term },
        }
    }

    /// The term and its end, if it stands at `at` again.
    #[inline(always)]
    fn repeated_at(&self, window: &Window<'_>, at: usize) -> Option<(TermId, usize)> {
        let text = window.rest(at).get(..self.spelling.len())?;
        is_same(text, self.spelling).then(|| (self.term, at + text.len() - 1))
    }
}

impl<'a> Lane<'a> {
    pub fn new(
        window: Window<'a>,
        offset: u64,
        caches: &'a mut Caches,
        declarations: &'a mut Declarations,
        out: &'a mut Emitter,
    ) -> Self {
        caches.check(declarations, &out.batch);
        Self { window, offset, caches, declarations, out, last_subject: Last::NONE }
    }
}
