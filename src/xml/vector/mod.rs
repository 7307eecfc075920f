//! The vector lane: plain tags, attributes and text, found through the window's [`Masks`].
//!
//! The lane takes a token only if it is whole and its syntax is right, and then reports exactly
//! what the quick-xml lane would. At anything else it returns, and that lane takes one token.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod heads;
mod masks;

use heads::Ending;
pub(super) use heads::Heads;
pub(super) use masks::Masks;

use super::chars::with_line_feeds;
use super::dtd::Dtd;
use super::entity::{self, Reference};
use super::names::{Meaning, NameId};
use super::reader::{Open, Phase};
use super::tag::{RawAttribute, RawAttributes};
use super::{Attribute, Element, Handler, Reader, Stop, Window};
use crate::fault::Result;

/// A window together with its masks.
#[derive(Clone, Copy)]
struct Scan<'a> {
    text: &'a str,
    bytes: &'a [u8],
    offset: u64,
    masks: &'a Masks,
}

impl<'a> Scan<'a> {
    #[inline(always)]
    fn new(window: &Window<'a>, masks: &'a Masks) -> Self {
        Self { text: window.text, bytes: window.text.as_bytes(), offset: window.offset, masks }
    }

    /// The byte at `at`, or zero, which no window holds, beyond the end.
    #[inline(always)]
    fn byte(self, at: usize) -> u8 {
        self.bytes.get(at).copied().unwrap_or(0)
    }

    /// The bounds of the head that begins at `at`.
    #[inline(always)]
    fn head(self, at: usize) -> (usize, usize) {
        (at, self.masks.head_stops().next(at) + 1)
    }

    /// The value that begins at `at`, and the position after its closing quote.
    #[inline(always)]
    fn value(self, name: NameId, at: usize, quote: u8) -> Option<(RawAttribute<'a>, usize)> {
        let mut end = self.masks.value_stops().next(at);
        let mut is_plain = true;
        while self.byte(end) != quote {
            match self.byte(end) {
                0 | b'<' => return None,
                b'"' | b'\'' => {}
                _ => is_plain = false,
            }
            end = self.masks.value_stops().next(end + 1);
        }
        Some((RawAttribute { name, value: self.text.get(at..end)?, is_plain }, end + 1))
    }

    /// If the tag closes at `at` in one of the usual ways: whether it is empty, and its end.
    #[inline(always)]
    fn close(self, at: usize) -> Option<(bool, usize)> {
        match self.bytes.get(at..)? {
            [b'>', ..] => Some((false, at + 1)),
            [b'/', b'>', ..] => Some((true, at + 2)),
            [b' ', b'/', b'>', ..] => Some((true, at + 3)),
            _ => None,
        }
    }

    /// The end of `</name>`, if it stands at `at`.
    #[inline(always)]
    fn end_tag(self, at: usize, name: &str) -> Option<usize> {
        match self.bytes.get(at..at + name.len() + 3)? {
            [b'<', b'/', found @ .., b'>'] if found == name.as_bytes() => Some(at + name.len() + 3),
            _ => None,
        }
    }

    /// Whether the `>` at `at` ends a `]]>` in the text that begins at `start`.
    #[inline]
    fn ends_cdata(self, start: usize, at: usize) -> bool {
        self.bytes[start..at].ends_with(b"]]")
    }
}

impl<M: Meaning> Reader<M> {
    /// Reads content from `cursor` on. `None` means that the token there is not for this lane.
    #[inline(never)]
    pub(super) fn vector_lane<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        masks: &Masks,
        cursor: &mut usize,
        handler: &mut H,
    ) -> Result<Option<Stop>> {
        let scan = Scan::new(window, masks);
        loop {
            let mut at = *cursor;
            if !handler.keeps_space() {
                let after_space = masks.non_space().next(at);
                if scan.byte(after_space) == b'<' {
                    at = after_space;
                    *cursor = at;
                }
            }
            let end = match scan.bytes.get(at..) {
                Some([b'<', b'/', ..]) => self.vector_end_tag(scan, at, handler)?,
                Some([b'<', b'!' | b'?', ..]) => vector_comment(scan, at, handler),
                Some([b'<', ..]) => self.vector_start_tag(scan, at, handler)?,
                _ => self.vector_text(scan, at, handler)?,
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

    #[inline(always)]
    fn vector_end_tag<H: Handler<Meaning = M>>(
        &mut self,
        scan: Scan<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let name = self.open.last().map(|open| self.names[open.name].qualified());
        let end = name.and_then(|name| scan.end_tag(at, name));
        if end.is_some() {
            self.close_element(scan.offset + at as u64, handler)?;
        }
        Ok(end)
    }

    fn vector_text<H: Handler<Meaning = M>>(
        &mut self,
        scan: Scan<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let mut end = scan.masks.text_stops().next(at);
        let mut has_carriage_return = false;
        loop {
            match scan.byte(end) {
                b'<' | b'&' if end > at => break,
                b'\r' => has_carriage_return = true,
                b'>' if !scan.ends_cdata(at, end) => {}
                _ => return Ok(None),
            }
            end = scan.masks.text_stops().next(end + 1);
        }
        let mut text = &scan.text[at..end];
        if has_carriage_return {
            text = with_line_feeds(text, &mut self.text_scratch);
        }
        let first_visible = scan.masks.non_space().next(at);
        let shown = if first_visible < end { first_visible } else { at };
        handler.text(text, scan.offset + shown as u64)?;
        Ok(Some(end))
    }

    #[inline(always)]
    fn vector_start_tag<H: Handler<Meaning = M>>(
        &mut self,
        scan: Scan<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let bounds = scan.head(at);
        let Some(head) = self.heads.get(scan.text, bounds, &mut self.names) else {
            return Ok(None);
        };
        let Some(name) = head.element else {
            return Ok(None);
        };
        let (first, (empty, end)) = match head.ending {
            Ending::Close { empty } => (None, (empty, bounds.1)),
            Ending::Value { attribute, quote } => {
                let Some((first, after)) = scan.value(attribute, bounds.1, quote) else {
                    return Ok(None);
                };
                match scan.close(after) {
                    Some(close) if !self.names[attribute].is_declaration() => (Some(first), close),
                    _ => return self.vector_long_tag(scan, at, handler),
                }
            }
        };
        if !self.takes_short_tags {
            return self.vector_long_tag(scan, at, handler);
        }

        // At most one attribute: nothing is declared, defaulted or repeated.
        let offset = scan.offset + at as u64;
        self.check_depth()?;
        let mut value = "";
        if let Some(first) = &first {
            value = first.value;
            if !first.is_plain {
                self.value_scratch.clear();
                let (dtd, out) = (self.dtd.as_deref(), &mut self.value_scratch);
                entity::attribute_value(value, true, dtd, offset, handler, out)?;
                value = &self.value_scratch;
            }
        }
        self.names.resolve(name)?;
        if let Some(first) = &first {
            self.names.resolve(first.name)?;
        }
        let names = &self.names;
        let attribute = || first.as_ref().map(|raw| Attribute { name: &names[raw.name], value });
        if handler.takes_leaf() {
            let leaf = if empty {
                Some(("", end, 0))
            } else {
                let dtd = self.dtd.as_deref();
                leaf_text(scan, end, dtd, &mut self.text_scratch).and_then(|(text, stop, cost)| {
                    Some((text, scan.end_tag(stop, names[name].qualified())?, cost))
                })
            };
            if let Some((text, end, cost)) = leaf
                && (cost == 0 || handler.budget().allows(cost, offset))
                && handler.leaf(&names[name], attribute(), text)
            {
                handler.budget().add(cost);
                return Ok(Some(end));
            }
        }
        self.open.push(Open { name, bindings: names.binding_count() });
        let attribute = attribute();
        let attributes = attribute.as_slice();
        handler.start(&Element { name: &names[name], attributes, offset, names })?;
        if empty {
            self.close_element(offset, handler)?;
        }
        Ok(Some(end))
    }

    /// Takes a start tag with any attributes.
    #[inline(never)]
    fn vector_long_tag<H: Handler<Meaning = M>>(
        &mut self,
        scan: Scan<'_>,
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
        scan: Scan<'a>,
        at: usize,
        attributes: &mut RawAttributes<'a>,
    ) -> Option<(NameId, bool, usize)> {
        let mut bounds = scan.head(at);
        let mut head = self.heads.get(scan.text, bounds, &mut self.names)?;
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
            head = self.heads.get(scan.text, bounds, &mut self.names)?;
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
        let scan = Scan::new(window, masks);
        let (declaration, encoding) = &self.known_declaration;
        let after_space = masks.non_space().next(at);
        let end = match (self.phase, &scan.bytes[after_space..]) {
            (Phase::Prolog, [b'<', ..]) if after_space > at => Some(after_space),
            (Phase::Body, _) => None,
            _ if after_space > at => None,
            (Phase::Start, rest @ [b'<', b'?', ..])
                if !declaration.is_empty() && rest.starts_with(declaration.as_bytes()) =>
            {
                encoding.iter().try_for_each(|label| handler.encoding(label))?;
                self.phase = Phase::Prolog;
                Some(at + declaration.len())
            }
            (_, [b'<', next, ..]) if !b"?!/".contains(next) => {
                self.vector_long_tag(scan, at, handler)?
            }
            _ => None,
        };
        Ok(end.map(|end| end - at))
    }
}

/// Passes over a comment where the handler has no use for one.
#[inline]
fn vector_comment(scan: Scan<'_>, at: usize, handler: &impl Handler) -> Option<usize> {
    let body = scan.bytes[at..].strip_prefix(b"<!--").filter(|_| !handler.keeps_space())?;
    let dashes = memchr::memchr_iter(b'-', body).find(|&dash| body.get(dash + 1) == Some(&b'-'))?;
    (body.get(dashes + 2) == Some(&b'>')).then_some(at + dashes + 7)
}

/// The character data from `at` to the next `<`, where that is, and what its entities cost.
#[inline(always)]
fn leaf_text<'a>(
    scan: Scan<'a>,
    at: usize,
    dtd: Option<&Dtd>,
    scratch: &'a mut String,
) -> Option<(&'a str, usize, u64)> {
    let stop = scan.masks.text_stops().next(at);
    if scan.byte(stop) == b'<' {
        return Some((scan.text.get(at..stop)?, stop, 0));
    }
    decoded_leaf_text(scan, at, dtd, scratch)
}

#[inline(never)]
fn decoded_leaf_text<'a>(
    scan: Scan<'a>,
    mut at: usize,
    dtd: Option<&Dtd>,
    out: &'a mut String,
) -> Option<(&'a str, usize, u64)> {
    /// Larger expansions go through the lane that checks the budget at each reference.
    const LARGEST_COST: u64 = 1 << 16;
    let start = at;
    let mut cost = 0;
    out.clear();
    loop {
        let stop = scan.masks.text_stops().next(at);
        out.push_str(scan.text.get(at..stop)?);
        at = stop + 1;
        match scan.byte(stop) {
            b'<' => return Some((out, stop, cost)),
            b'>' if !scan.ends_cdata(start, stop) => out.push('>'),
            b'\r' if scan.byte(at) == b'\n' => {}
            b'\r' => out.push('\n'),
            b'&' => {
                let (name, _) = entity::split_reference(&scan.text[at..])?;
                at += name.len() + 1;
                match Reference::of(name).ok()? {
                    Reference::Character(c) => out.push(c),
                    Reference::Illegal(_) => return None,
                    Reference::Entity => {
                        let text = dtd?.plain_entity(name).filter(|_| cost < LARGEST_COST)?;
                        cost += entity::cost(text);
                        out.push_str(text);
                    }
                }
            }
            _ => return None,
        }
    }
}
