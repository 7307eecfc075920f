//! The text of one document, in UTF-8 that is still to be validated.

mod charset;
mod detect;
mod html;
mod labels;
mod other_format;
pub(super) mod sniff;
mod transcode;

use std::sync::Arc;

pub(super) use charset::Charset;
pub(super) use detect::detect_charset;
pub(crate) use labels::encoding_named;
pub(crate) use other_format::OtherFormat;
pub(super) use transcode::Transcoder;

use super::bytes::{Block, Pool, Progress, Stream, View};
use crate::fault::Result;
use crate::options::{Format, Options};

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

    /// Decides the syntax from the caller's choice, the first bytes and the syntax that the `named`
    /// extension promises. It fails if the text is plainly something else.
    pub(super) fn choose_format(
        &mut self,
        chosen: Format,
        named: Option<Format>,
        options: &Options,
    ) -> Result<Format> {
        let head = sniff::head(self.start());
        let format = match (chosen, named) {
            (Format::Auto, _) if sniff::is_zml(head) => Format::Zml,
            (Format::Auto, Some(Format::Zml)) => Format::Zml,
            (Format::Auto, Some(named)) if !sniff::is_plainly_xml(head) => named,
            _ => chosen,
        };
        let fault = match format {
            Format::Zml => None,
            Format::NTriples | Format::Turtle => {
                sniff::instead_of_turtle(head).map(|other| other.instead_of("Turtle or N-Triples"))
            }
            _ => match sniff::instead_of_xml(head) {
                Some(OtherFormat::Html { .. }) if options.embedded => None,
                // There may be documents further on.
                other if options.concatenated => {
                    self.other_format = other;
                    None
                }
                other => other.map(OtherFormat::fault),
            },
        };
        match (fault, &self.body) {
            (None, _) => Ok(format),
            // Damage explains odd content better than a guess does.
            (Some(fault), Body::Streamed(stream, _)) => stream.check().and(Err(fault)),
            (Some(fault), Body::InPlace(..)) => Err(fault),
        }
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
                Ok(view.next_block(size).inspect(|block| progress.advance(block.len() as u64)))
            }
        }
    }

    /// What the bytes were decoded from, as [`encoding_named`] spells it.
    pub fn encoding(&self) -> &'static str {
        self.charset.name()
    }

    /// With `concatenated` only: what the start looks like, if not XML.
    #[allow(dead_code)]
    pub fn other_format(&self) -> Option<OtherFormat> {
        self.other_format
    }

    #[allow(dead_code)]
    pub fn looks_like(&self) -> Option<&'static str> {
        self.other_format.map(OtherFormat::name)
    }
}
