//! The vector lane. It takes a term only if it is whole and right, and reports no fault of its own.

mod caches;
mod lines;
mod statements;
mod terms;

pub(super) use caches::Caches;

use super::declarations::Declarations;
use crate::batch::TermId;
use crate::syntax::Emitter;
use crate::text::Window;

/// Reads one window.
pub(super) struct Lane<'a> {
    window: Window<'a>,
    /// Of the window within the stream.
    offset: u64,
    caches: &'a mut Caches,
    declarations: &'a Declarations,
    out: &'a mut Emitter,
    last_subject: Last<'a>,
}

/// A term of the last statement with its spelling, which the next one often repeats.
#[derive(Clone, Copy)]
struct Last<'a> {
    spelling: &'a [u8],
    term: TermId,
}

impl Last<'_> {
    const NONE: Self = Self { spelling: &[], term: TermId::NONE };
}

impl<'a> Lane<'a> {
    pub fn new(
        window: Window<'a>,
        offset: u64,
        caches: &'a mut Caches,
        declarations: &'a Declarations,
        out: &'a mut Emitter,
    ) -> Self {
        caches.check(declarations, &out.batch);
        Self { window, offset, caches, declarations, out, last_subject: Last::NONE }
    }
}
