//! The text of one document, in UTF-8 that is still to be validated.

use super::block::{Backing, Block};
use super::map::Lease;
use super::stored::{Bytes, Meter};
use super::stream::Stream;
use super::{Context, sniff};
use crate::fault::Result;

/// The size of the largest document that is offered whole.
pub(super) const SMALL: usize = 256 << 10;

pub(crate) struct Text<'a> {
    body: Body<'a>,
    encoding: &'static str,
    is_small: bool,
    pub(super) looks_like: Option<&'static str>,
}

enum Body<'a> {
    Streamed(Stream<'a>, &'a Context),
    InPlace { view: View, at: usize, meter: &'a Meter },
}

/// Text that is all in the address space already.
pub(super) enum View {
    /// The lease follows the reading position, to keep the pages there.
    Mapped(Lease),
    Shared(Bytes),
}

impl View {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Mapped(lease) => lease.file(),
            Self::Shared(bytes) => (**bytes).as_ref(),
        }
    }
}

impl<'a> Text<'a> {
    /// Takes a stream of which nothing is consumed.
    pub(super) fn streamed(
        mut stream: Stream<'a>,
        encoding: &'static str,
        context: &'a Context,
    ) -> Self {
        Self {
            is_small: stream.peek(SMALL + 1).len() <= SMALL && stream.is_complete(),
            body: Body::Streamed(stream, context),
            encoding,
            looks_like: None,
        }
    }

    pub(super) fn in_place(view: View, meter: &'a Meter) -> Self {
        Self {
            is_small: view.bytes().len() <= SMALL,
            body: Body::InPlace { view, at: 0, meter },
            encoding: "UTF-8",
            looks_like: None,
        }
    }

    fn start(&self) -> &[u8] {
        match &self.body {
            Body::Streamed(stream, _) => stream.first_fill(),
            Body::InPlace { view, .. } => view.bytes(),
        }
    }

    /// The first bytes, until a block is taken.
    pub(super) fn head(&self) -> &[u8] {
        sniff::head(self.start())
    }

    /// The fault that is known to follow the first bytes.
    pub(super) fn check(&self) -> Result<()> {
        match &self.body {
            Body::Streamed(stream, _) => stream.check(),
            Body::InPlace { .. } => Ok(()),
        }
    }

    /// The whole text, if it is small and was read to its end without a fault.
    pub fn whole(&self) -> Option<&[u8]> {
        self.is_small.then(|| self.start())
    }

    /// The next `size` bytes, cut blindly; fewer only at the end or before a fault.
    pub fn next_block(&mut self, size: usize) -> Result<Option<Block>> {
        let size = size.max(1);
        match &mut self.body {
            Body::Streamed(stream, context) => context.pool.read(stream, size),
            Body::InPlace { view, at, meter } => {
                let range = *at..at.saturating_add(size).min(view.bytes().len());
                if range.is_empty() {
                    return Ok(None);
                }
                *at = range.end;
                meter.advance(range.len() as u64);
                Ok(Some(Block(match view {
                    View::Shared(bytes) => Backing::Shared(bytes.clone(), range),
                    View::Mapped(cursor) => {
                        let lease = cursor.lease(range);
                        *cursor = cursor.lease(*at..*at);
                        Backing::Mapped(lease)
                    }
                })))
            }
        }
    }

    /// What the bytes were decoded from, as [`encoding_named`](super::encoding_named) spells it.
    pub fn encoding(&self) -> &'static str {
        self.encoding
    }

    /// With `concatenated` only: what the start looks like, if not XML.
    pub fn looks_like(&self) -> Option<&'static str> {
        self.looks_like
    }
}
