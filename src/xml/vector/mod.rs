//! The vector lane: plain tags, attributes and text, found through the window's [`Masks`].
//!
//! The lane takes a token only if it is whole and its syntax is right, and then reports exactly
//! what the quick-xml lane would. At anything else it returns, and that lane takes one token.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod masks;
mod run;
mod scan;
mod short;
mod tag_cache;
mod text;

pub(super) use masks::Masks;
use run::Run;
use scan::Scan;
pub(super) use short::Short;
use tag_cache::Ending;
pub(super) use tag_cache::TagCache;

use super::names::{Meaning, NameId};
use super::reader::Phase;
use super::tag::RawAttributes;
use super::{Handler, Reader, Stop, Window};
use crate::fault::Result;

impl<M: Meaning> Reader<M> {
    /// Reads content from `cursor` on. `None` means that the token there is not for this lane.
    pub(super) fn vector_lane<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        masks: &Masks,
        cursor: &mut usize,
        handler: &mut H,
    ) -> Result<Option<Stop>> {
        let scan = &Scan::new(window, masks);
        loop {
            let run = Run {
                most_open: if self.takes_short_tags { self.most_open() } else { 0 },
                names: &self.names,
                tag_cache: &self.tag_cache,
                dtd: self.dtd.as_deref(),
                open: &mut self.open,
                text_scratch: &mut self.text_scratch,
                value_scratch: &mut self.value_scratch,
            };
            if let Some(stop) = run.tokens(scan, cursor, handler)? {
                return Ok(Some(stop));
            }
            let end = match &scan.bytes[*cursor..] {
                [b'<', b'/', ..] => self.vector_end_tag(scan, *cursor, handler)?,
                [b'<', next, ..] if !b"!?".contains(next) => {
                    self.vector_long_tag(scan, *cursor, handler)?
                }
                _ => None,
            };
            let Some(end) = end else {
                return Ok(None);
            };
            *cursor = end;
            if self.open.is_empty() {
                return Ok(Some(Stop::RootClosed));
            }
            if handler.wants_pause(scan.offset + end as u64) {
                return Ok(Some(Stop::Paused));
            }
        }
    }

    fn vector_end_tag<H: Handler<Meaning = M>>(
        &mut self,
        scan: &Scan<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let end = self.open.last().and_then(|open| scan.end_tag(at, &self.names[open.name]));
        if end.is_some() {
            self.close_element(scan.offset + at as u64, handler)?;
        }
        Ok(end)
    }

    /// Takes a start tag with any attributes.
    #[inline(never)]
    fn vector_long_tag<H: Handler<Meaning = M>>(
        &mut self,
        scan: &Scan<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let mut attributes = RawAttributes::new();
        let Some((name, empty, end)) = self.scan_long_tag(scan, at, &mut attributes) else {
            return Ok(None);
        };
        let offset = scan.offset + at as u64;
        self.open_element(name, &attributes, true, offset, handler)?;
        if empty {
            self.close_element(offset, handler)?;
        }
        Ok(Some(end))
    }

    /// The element's name, whether it is empty, and the end of the tag.
    #[inline(always)]
    fn scan_long_tag<'a>(
        &mut self,
        scan: &Scan<'a>,
        at: usize,
        attributes: &mut RawAttributes<'a>,
    ) -> Option<(NameId, bool, usize)> {
        let mut bounds = scan.head(at);
        let mut head = self.tag_cache.get(scan.text, bounds, &mut self.names)?;
        let name = head.element?;
        loop {
            let (attribute, after) = match head.ending {
                Ending::Close { empty } => return Some((name, empty, bounds.1)),
                _ if attributes.len() as u64 >= self.limits.attributes => return None,
                Ending::Value { attribute, quote } => scan.value(attribute, bounds.1, quote)?,
            };
            attributes.push(attribute);
            if let Some((empty, end)) = scan.close(after) {
                return Some((name, empty, end));
            }
            bounds = scan.head(after);
            head = self.tag_cache.get(scan.text, bounds, &mut self.names)?;
            if head.element.is_some() {
                return None;
            }
        }
    }

    /// Takes the usual tokens before the root element, which count when documents are small, and
    /// returns the length of the one at `at`.
    pub(super) fn vector_prolog<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        masks: &Masks,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let scan = &Scan::new(window, masks);
        let declaration = &self.known_declaration.text;
        let after_space = masks.non_space().next(at);
        let end = match (self.phase, &scan.bytes[after_space..]) {
            (Phase::Prolog, [b'<', ..]) if after_space > at => Some(after_space),
            (Phase::Body, _) => None,
            _ if after_space > at => None,
            (Phase::Start, rest @ [b'<', b'?', ..])
                if !declaration.is_empty() && rest.starts_with(declaration.as_bytes()) =>
            {
                let end = at + declaration.len();
                self.apply_known_declaration(scan.offset + at as u64, handler)?;
                Some(end)
            }
            (_, [b'<', next, ..]) if !b"?!/".contains(next) => {
                self.vector_long_tag(scan, at, handler)?
            }
            _ => None,
        };
        Ok(end.map(|end| end - at))
    }
}
