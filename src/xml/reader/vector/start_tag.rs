//! Reads the start tags that the fast loop takes.
//!
//! It declines whatever may have a fault, before the handler has heard of the tag.

use super::element::{Pending, Tag};
use super::fast_loop::FastLoop;
use super::scanner::{Close, Scanner, TokenEnd};
use super::tag_cache::TagPart;
use super::text;
use crate::fault::Result;
use crate::xml::chars::Version;
use crate::xml::names::Meaning;
use crate::xml::{Attribute, Handler};

impl<'a, M: Meaning> FastLoop<'a, M> {
    /// The first part of the tag at `at`, the position of its last byte, and that byte. `None` if
    /// the part is not known or no further element may be opened.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first_part(&self, scanner: &Scanner<'_>, at: usize) -> Option<(&'a TagPart, usize, u8)> {
        let (last, byte) = scanner.last_of_tag_part(at + 1)?;
        let part = self.tag_cache.get(scanner.rest(at), last + 1 - at)?;
        ((self.open.len() as u64) < self.most_open).then_some((part, last, byte))
    }

    /// Takes the start tag at `at`, and perhaps the whole element. Most tags have at most one
    /// attribute, so that nothing is declared or repeated. The others go to [`Self::any_tag`].
    ///
    /// Each way of closing the tag has a call of its own, which the compiler specialises.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start_tag<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<TokenEnd>> {
        let (part, last, byte) = or_decline!(self.first_part(scanner, at));
        if !part.is_resolved(self.names) {
            if let Some(end) = self.leaf_with_declaration(scanner, at, part, last, handler) {
                return Ok(Some(end));
            }
            return self.any_tag(scanner, at, part, last, handler);
        }
        let names = &*self.names;
        let tag = Tag::new(part.element, names, names.binding_count(), scanner, at);
        let (scratch, open) = (&mut *self.text_scratch, &mut *self.open);
        // The byte is at hand long before the cache's answer, so a wrong prediction ends sooner.
        if byte == b'>' {
            if scanner.byte(last - 1) != b'/' {
                let close = Close { end: last + 1, is_empty: false };
                return tag.report(None, close, self.dtd, scratch, open, handler);
            }
        } else {
            let stop = scanner.tag_stops.next(last + 1);
            let attribute = |value| Some(Attribute { name: &names[part.attribute], value });
            match scanner.rest(stop).first_chunk() {
                Some(&[quote, b'>', _, _]) if quote == byte => {
                    let attribute = attribute(or_decline!(scanner.between(last, stop)));
                    let close = Close { end: stop + 2, is_empty: false };
                    return tag.report(attribute, close, self.dtd, scratch, open, handler);
                }
                Some(&[quote, next @ b'/', b'>', _] | &[quote, next @ b' ', b'/', b'>'])
                    if quote == byte =>
                {
                    let attribute = attribute(or_decline!(scanner.between(last, stop)));
                    let close = Close { end: stop + 3 + usize::from(next == b' '), is_empty: true };
                    return tag.report(attribute, close, self.dtd, scratch, open, handler);
                }
                Some([b'&', ..]) => {
                    return self.tag_with_reference(scanner, at, part, last, handler);
                }
                _ => {}
            }
        }
        self.any_tag(scanner, at, part, last, handler)
    }

    /// Takes a start tag whose names are resolved and whose only value holds a reference.
    #[inline(never)]
    fn tag_with_reference<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        part: &TagPart,
        last: usize,
        handler: &mut H,
    ) -> Result<Option<TokenEnd>> {
        let value = or_decline!(scanner.value(last));
        let close = or_decline!(scanner.close(value.end));
        let offset = scanner.offset + at as u64;
        text::expand_value(scanner, value, self.dtd, offset, self.value_scratch, handler)?;
        let names = &*self.names;
        let attribute = Attribute { name: &names[part.attribute], value: self.value_scratch };
        let tag = Tag::new(part.element, names, names.binding_count(), scanner, at);
        tag.report(Some(attribute), close, self.dtd, self.text_scratch, self.open, handler)
    }

    /// Takes a leaf that declares its own namespace, as stores write every property:
    /// `<ns0:p xmlns:ns0="..." xml:lang="en">text</ns0:p>`. If the name was last resolved to that
    /// namespace, nothing else can see the declaration, so it need not be applied and undone.
    #[inline(never)]
    fn leaf_with_declaration<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        part: &TagPart,
        last: usize,
        handler: &mut H,
    ) -> Option<TokenEnd> {
        let names = &*self.names;
        let tag = Tag::new(part.element, names, names.binding_count(), scanner, at);
        let name = &names[part.element];
        let (namespace, after) = scanner.simple_value(last)?;
        if !(handler.takes_leaf()
            && names[part.attribute.get()?].declares_prefix_of(name)
            && part.namespace.get() == name.namespace_id
            && !namespace.is_empty()
            && name.namespace() == namespace
            && self.most_attributes > 1)
        {
            return None;
        }
        let (attribute, close) = if scanner.byte(after) == b'>' {
            (None, Close { end: after + 1, is_empty: false })
        } else {
            let (last, _) = scanner.last_of_tag_part(after)?;
            let second = self.tag_cache.get(scanner.rest(after), last + 1 - after)?;
            let id = second.attribute.get().filter(|&id| names.is_resolved(id))?;
            let (value, after) = scanner.simple_value(last)?;
            if names[id].shares_prefix_with(name) {
                return None;
            }
            (Some(Attribute { name: &names[id], value }), scanner.close(after)?)
        };
        tag.leaf(attribute, close, self.dtd, self.text_scratch, handler)
    }

    /// Takes a start tag with any namespace declarations and attributes, if their values are plain.
    /// `last` is the position of the last byte of its first `part`.
    #[inline(never)]
    pub fn any_tag<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        part: &'a TagPart,
        last: usize,
        handler: &mut H,
    ) -> Result<Option<TokenEnd>> {
        let (bindings, depth) = (self.names.binding_count(), self.open.len());
        let mut taken = None;
        if let Some(close) = self.read_attributes(scanner, part, last) {
            let names = &*self.names;
            let tag = Tag::new(part.element, names, bindings, scanner, at);
            taken = if self.pending.len() > 1 {
                tag.report_several(self.pending, close, self.open, handler)?
            } else {
                let only = self.pending.first().map(|it| it.attribute(names, scanner));
                tag.report(only, close, self.dtd, self.text_scratch, self.open, handler)?
            };
        }
        if self.open.len() == depth {
            self.names.unbind(bindings);
        }
        Ok(taken)
    }

    /// Applies the tag's namespace declarations, collects its other attributes in `pending`, and
    /// resolves all of its names.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_attributes(
        &mut self,
        scanner: &Scanner<'_>,
        mut part: &'a TagPart,
        mut last: usize,
    ) -> Option<Close> {
        let element = part.element;
        self.pending.clear();
        *self.tag_serial += 1;
        let mut room = self.most_attributes;
        let close = loop {
            let Some(id) = part.attribute.get() else {
                break scanner.close_at(last);
            };
            room = room.checked_sub(1)?;
            let value = scanner.value(last).filter(|value| value.is_plain)?;
            let name = &self.names[id];
            if !name.is_declaration() {
                self.pending.push(Pending { name: id, quotes: (last, value.end - 1) });
            } else if name.last_tag.replace(*self.tag_serial) == *self.tag_serial {
                return None;
            } else {
                self.names.declare(id, value.text, &part.namespace, Version::V1_0).ok()?;
            }
            if let Some(close) = scanner.close(value.end) {
                break close;
            }
            (last, _) = scanner.last_of_tag_part(value.end)?;
            part = self.tag_cache.get(scanner.rest(value.end), last + 1 - value.end)?;
        };
        self.names.resolve(element).ok()?;
        for pending in self.pending.iter() {
            self.names.resolve(pending.name).ok()?;
        }
        Some(close)
    }
}
