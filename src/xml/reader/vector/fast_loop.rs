//! The loop that takes nearly every token: text, comments, end tags, and the start tags whose
//! parts the [`TagCache`] knows.
//!
//! Its pieces are inlined into it, except in debug builds, where that would make one frame too
//! large for a small stack.

use super::element::Pending;
use super::scanner::{Scanner, TokenEnd};
use super::tag_cache::TagCache;
use super::text;
use crate::fault::Result;
use crate::xml::dtd::Dtd;
use crate::xml::names::{Meaning, Names};
use crate::xml::reader::{Open, Reader, Taker, Tally};
use crate::xml::{Handler, Stop};

/// The parts of a [`Reader`] that the loop works on. It adds nothing to the cache, so it can hold
/// on to an entry while it changes the rest.
pub(super) struct FastLoop<'a, M> {
    pub(super) tag_cache: &'a TagCache,
    pub(super) names: &'a mut Names<M>,
    pub(super) dtd: Option<&'a Dtd>,
    pub(super) open: &'a mut Vec<Open>,
    /// A start tag is taken only while fewer elements are open.
    pub(super) most_open: u64,
    pub(super) most_attributes: u64,
    pub(super) tag_serial: &'a mut u64,
    pub(super) pending: &'a mut Vec<Pending>,
    pub(super) text_scratch: &'a mut String,
    pub(super) value_scratch: &'a mut String,
    tally: &'a mut Tally,
}

impl<'a, M: Meaning> FastLoop<'a, M> {
    #[inline(always)]
    pub fn new(reader: &'a mut Reader<M>) -> Self {
        let most_attributes = reader.limits.attributes;
        // Declared types and defaults need the general treatment of each tag.
        let takes_start_tags =
            most_attributes > 0 && !reader.dtd.as_deref().is_some_and(Dtd::alters_attributes);
        Self {
            most_open: if takes_start_tags { reader.most_open() } else { 0 },
            most_attributes,
            tag_cache: &reader.tag_cache,
            names: &mut reader.names,
            dtd: reader.dtd.as_deref(),
            open: &mut reader.open,
            tag_serial: &mut reader.tag_serial,
            pending: &mut reader.pending,
            text_scratch: &mut reader.text_scratch,
            value_scratch: &mut reader.value_scratch,
            tally: &mut reader.tally,
        }
    }

    /// Reads from `cursor` on. `None` means that the token there needs more than this loop does.
    #[inline(never)]
    pub fn run<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        cursor: &mut usize,
        handler: &mut H,
    ) -> Result<Option<Stop>> {
        let mut at = *cursor;
        loop {
            scanner.prefetch(at);
            let start = if !handler.keeps_space() {
                scanner.skip_space(at)
            } else if handler.keeps_space_before_tag() {
                at
            } else {
                Some(scanner.skip_space(at)).filter(|&it| scanner.is_start_tag(it)).unwrap_or(at)
            };
            let end = if let [b'<', next, ..] = scanner.rest(start) {
                *cursor = start;
                match next {
                    b'/' => {
                        let end = self.end_tag(scanner, start, handler)?;
                        if let Some(end) = end.filter(|_| self.open.is_empty()) {
                            *cursor = end.get();
                            return Ok(Some(Stop::RootClosed));
                        }
                        end
                    }
                    b'!' if handler.keeps_space() => None,
                    b'!' => text::comment(scanner, start),
                    _ => self.start_tag(scanner, start, handler)?,
                }
            } else {
                *cursor = at;
                text::character_data(scanner, at, self.text_scratch, handler)?
            };
            at = or_decline!(end).get();
            self.tally.count(Taker::FastLoop);
            if handler.wants_pause(scanner.offset + at as u64) {
                *cursor = at;
                return Ok(Some(Stop::Paused));
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_tag<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<TokenEnd>> {
        let open = or_decline!(self.open.last());
        let end = or_decline!(scanner.end_tag(at, &self.names[open.name]));
        self.names.unbind(open.bindings);
        self.open.pop();
        handler.end(scanner.offset + at as u64)?;
        Ok(TokenEnd::new(end))
    }
}
