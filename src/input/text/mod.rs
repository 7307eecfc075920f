//! The text of one document, in UTF-8 that is still to be validated.

mod census;
mod charset;
mod detect;
mod format;
mod html;
mod labels;
mod lines;
mod other_format;
mod roles;
pub(super) mod sniff;
mod statements;
mod transcode;

use std::sync::Arc;

pub(super) use charset::Charset;
pub(super) use detect::detect_charset;
pub(super) use format::choose_format;
pub(crate) use labels::encoding_named;
pub(crate) use other_format::OtherFormat;
pub(crate) use transcode::PushTranscoder;
pub(super) use transcode::Transcoder;

use super::bytes::{Block, Pool, Progress, Stream, View, WatchedFile};
use super::origin::Provenance;
use crate::fault::Result;
use crate::options::Options;

/// The size of the largest document that is offered whole.
pub(super) const SMALL: usize = 256 << 10;

pub(crate) struct Text<'a> {
    body: Body<'a>,
    charset: Charset,
    is_small: bool,
    other_format: Option<OtherFormat>,
}

enum Body<'a> {
    Streamed(Stream<'a>, &'a Arc<Pool>),
    InPlace(View, &'a Progress),
}

impl<'a> Text<'a> {
    /// Takes a stream of which nothing is consumed, and which was converted from `charset`.
    pub(super) fn streamed(mut stream: Stream<'a>, charset: Charset, pool: &'a Arc<Pool>) -> Self {
        Self {
            is_small: stream.peek(SMALL + 1).len() <= SMALL && stream.is_complete(),
            body: Body::Streamed(stream, pool),
            charset,
            other_format: None,
        }
    }

    pub(super) fn in_place(view: View, progress: &'a Progress) -> Self {
        Self {
            is_small: view.bytes().len() <= SMALL,
            body: Body::InPlace(view, progress),
            charset: Charset::Utf8,
            other_format: None,
        }
    }

    /// The first bytes, until a block is taken.
    fn start(&self) -> &[u8] {
        match &self.body {
            Body::Streamed(stream, _) => stream.first_fill(),
            Body::InPlace(view, _) => view.bytes(),
        }
    }

    /// See [`choose_format`].
    pub(super) fn choose_format(
        &mut self,
        provenance: &mut Provenance,
        options: &Options,
    ) -> Result<()> {
        let chosen = choose_format(self.start(), self.charset, provenance, options);
        if chosen.is_err() {
            // Damage explains odd content better than a guess does.
            self.check()?;
        }
        self.other_format = chosen?;
        Ok(())
    }

    /// The first [`SMALL`] bytes, or as many as there are, until a block is taken.
    pub fn head(&self) -> &[u8] {
        let start = self.start();
        &start[..start.len().min(SMALL)]
    }

    /// The whole text, if it is small and was read to its end without a fault.
    pub fn whole(&self) -> Option<&[u8]> {
        self.is_small.then(|| self.start())
    }

    /// The next `size` bytes, cut anywhere; fewer only at the end or before a fault.
    pub fn next_block(&mut self, size: usize) -> Result<Option<Block>> {
        let size = size.max(1);
        match &mut self.body {
            Body::Streamed(stream, pool) => pool.read(stream, size),
            Body::InPlace(view, progress) => {
                Ok(view.next_block(size)?.inspect(|block| progress.advance(block.len() as u64)))
            }
        }
    }

    /// Fails if the text so far has a fault behind it, or is that of a mapped file that has changed.
    pub fn check(&self) -> Result<()> {
        match &self.body {
            Body::Streamed(stream, _) => stream.check(),
            Body::InPlace(view, _) => view.mapped_file().map_or(Ok(()), |file| file.check()),
        }
    }

    /// The file whose map the blocks are. They change with it, so whatever is made of them needs
    /// a check of the file afterwards.
    pub fn mapped_file(&self) -> Option<Arc<WatchedFile>> {
        match &self.body {
            Body::Streamed(..) => None,
            Body::InPlace(view, _) => view.mapped_file().cloned(),
        }
    }

    /// Whether blocks come without reading, and so without waiting.
    pub fn is_in_place(&self) -> bool {
        matches!(self.body, Body::InPlace(..))
    }

    /// What the bytes were decoded from, as [`encoding_named`] spells it.
    pub fn encoding(&self) -> &'static str {
        self.charset.name()
    }

    /// With `concatenated` only: what the start looks like, if not XML.
    pub fn other_format(&self) -> Option<OtherFormat> {
        self.other_format
    }
}
