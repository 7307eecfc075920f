//! The vector lane: plain tags, attributes and text, found through the window's [`Masks`].
//!
//! The lane takes a token only if it is whole and its syntax is right, and then reports exactly
//! what the quick-xml lane would. At anything else it returns, and that lane takes one token.
//!
//! Nearly every token is taken by the [`FastLoop`]. This module takes the start tags that the loop
//! declines, which include each new spelling of a tag, and what stands outside the root element.

/// Unwraps an option, or returns `Ok(None)` to leave the token to slower code.
macro_rules! or_decline {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

mod element;
mod fast_loop;
mod scanner;
mod start_tag;
mod tag_cache;
mod text;

pub(super) use element::Pending;
use fast_loop::FastLoop;
use scanner::{Close, Scanner};
pub(super) use tag_cache::TagCache;
use tag_cache::TagPart;

use super::tag::{RawAttribute, RawAttributes};
use super::{Phase, Reader, Stop, Taker};
use crate::fault::Result;
use crate::xml::names::{Meaning, NameId};
use crate::xml::repair::Origin;
use crate::xml::window::{End, Masks};
use crate::xml::{Handler, Window};

impl<M: Meaning> Reader<M> {
    /// Reads content from `cursor` on. `None` means that the token there is not for this lane.
    pub(super) fn vector_lane<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        masks: &Masks,
        cursor: &mut usize,
        handler: &mut H,
    ) -> Result<Option<Stop>> {
        let scanner = &Scanner::new(window, masks);
        loop {
            if let Some(stop) = FastLoop::new(self).run(scanner, cursor, handler)? {
                return Ok(Some(stop));
            }
            if !scanner.is_start_tag(*cursor) {
                return Ok(None);
            }
            *cursor = or_decline!(self.general_start_tag(scanner, *cursor, handler)?);
            if handler.wants_pause(scanner.offset + *cursor as u64) {
                return Ok(Some(Stop::Paused));
            }
        }
    }

    /// Takes the usual tokens before and after the root element, and its start tag, which count
    /// when documents are small. Returns the length of the one at `at`.
    pub(super) fn vector_outside_root<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        masks: &Masks,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let scanner = &Scanner::new(window, masks);
        let declaration = &self.known_declaration.text;
        let after_space = scanner.skip_space(at);
        let has_space = after_space > at;
        let end = match (self.phase, scanner.rest(after_space)) {
            (Phase::Prolog, [b'<', ..]) if has_space => after_space,
            (Phase::Body, []) if has_space && window.end == End::Input => after_space,
            (Phase::Body, _) => return Ok(None),
            _ if has_space => return Ok(None),
            (Phase::Start, rest)
                if !declaration.is_empty() && rest.starts_with(declaration.as_bytes()) =>
            {
                let end = at + declaration.len();
                self.apply_known_declaration(scanner.offset + at as u64, handler)?;
                end
            }
            _ if scanner.is_start_tag(at) => {
                return Ok(self.root_tag(scanner, at, handler)?.map(|end| end - at));
            }
            _ => return Ok(None),
        };
        self.tally.count(Taker::FastLoop);
        Ok(Some(end - at))
    }

    fn root_tag<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let mut fast = FastLoop::new(self);
        let first = fast.first_part(scanner, at);
        let taken = first
            .map_or(Ok(None), |(part, last, _)| fast.any_tag(scanner, at, part, last, handler));
        if let Ok(None) = taken {
            return self.general_start_tag(scanner, at, handler);
        }
        self.tally.count(Taker::FastLoop);
        self.phase = Phase::Body;
        Ok(taken?.map(usize::from))
    }

    /// Takes any start tag whose syntax is right, and adds its parts to the cache.
    #[inline(never)]
    fn general_start_tag<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let mut attributes = RawAttributes::new();
        let (name, close) = or_decline!(self.scan_start_tag(scanner, at, &mut attributes));
        self.tally.count(Taker::Vector);
        let offset = scanner.offset + at as u64;
        self.open_element(name, &attributes, Origin::source(offset), handler)?;
        if close.is_empty {
            self.close_element(offset, handler)?;
        }
        Ok(Some(close.end))
    }

    fn scan_start_tag<'a>(
        &mut self,
        scanner: &Scanner<'a>,
        at: usize,
        attributes: &mut RawAttributes<'a>,
    ) -> Option<(NameId, Close)> {
        let (mut last, _) = scanner.last_of_tag_part(at + 1)?;
        let mut part = self.tag_part(scanner, at, last)?;
        let element = part.element.get()?;
        while let Some(name) = part.attribute.get() {
            if attributes.len() as u64 >= self.limits.attributes {
                return None;
            }
            let value = scanner.value(last)?;
            attributes.push(RawAttribute { name, value: value.text, is_plain: value.is_plain });
            if let Some(close) = scanner.close(value.end) {
                return Some((element, close));
            }
            (last, _) = scanner.last_of_tag_part(value.end)?;
            part = self.tag_part(scanner, value.end, last)?;
        }
        Some((element, scanner.close_at(last)))
    }

    /// The tag part from `start` through `last`, or `None` if it is not well-formed.
    #[inline]
    fn tag_part(&mut self, scanner: &Scanner<'_>, start: usize, last: usize) -> Option<TagPart> {
        match self.tag_cache.get(scanner.rest(start), last + 1 - start) {
            Some(part) => Some(part.clone()),
            None => self.tag_cache.learn(scanner.text.get(start..=last)?, &mut self.names),
        }
    }
}
