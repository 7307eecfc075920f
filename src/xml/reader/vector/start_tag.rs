//! The start tags that the fast loop takes.
//!
//! The functions return the end of what they have taken. They decline, with `None` and before the
//! handler has heard of the tag, whatever may have a fault. In debug builds they are not inlined,
//! which would give the loop a frame too large for a small stack.

use smallvec::SmallVec;

use super::fast_loop::FastLoop;
use super::scanner::{Close, Scanner};
use super::tag_cache::TagPart;
use super::text;
use crate::fault::Result;
use crate::xml::chars::Version;
use crate::xml::dtd::Dtd;
use crate::xml::names::{Meaning, Name, NameId, Names};
use crate::xml::reader::Open;
use crate::xml::reader::tag::check_expanded_names;
use crate::xml::{Attribute, Element, Handler};

/// The first part of a start tag.
#[derive(Clone, Copy)]
pub(super) struct FirstPart<'a> {
    element: NameId,
    part: &'a TagPart,
    /// The position of the part's last byte, and that byte.
    last: (usize, u8),
}

/// The attributes that are not namespace declarations.
type Ordinary<'a> = SmallVec<[(NameId, &'a str); 8]>;

impl<'a, M: Meaning> FastLoop<'a, M> {
    /// The first part of the tag at `at`, if it is known and the element may be opened.
    #[inline(always)]
    pub fn first_part(&self, scanner: &Scanner<'_>, at: usize) -> Option<FirstPart<'a>> {
        let last = scanner.last_of_tag_part(at + 1)?;
        let part = self.tag_cache.get(scanner.rest(at), last.0 + 1 - at)?;
        let element = part.element.filter(|_| (self.open.len() as u64) < self.most_open)?;
        Some(FirstPart { element, part, last })
    }

    /// Takes the start tag at `at`, and perhaps the whole element. Most tags have at most one
    /// attribute, so that nothing is declared or repeated. The others go to [`Self::any_tag`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start_tag<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let first = or_decline!(self.first_part(scanner, at));
        let FirstPart { element: id, part, last: (last, byte) } = first;
        let (names, offset) = (&*self.names, scanner.offset + at as u64);
        let bindings = names.binding_count();
        // The byte is at hand long before the cache's answer, so a wrong prediction ends sooner.
        if byte == b'>' {
            if let Some(name) = names.resolved(id) {
                let tag = Tag { id, name, names, bindings, offset, close: scanner.close_at(last) };
                return tag.report(None, scanner, self.dtd, self.text_scratch, self.open, handler);
            }
        } else if let Some(attribute) = part.attribute.and_then(|id| names.resolved(id))
            && let Some(value) = scanner.value(last, byte)
            && let Some(close) = scanner.close(value.end)
            && let Some(name) = names.resolved(id)
        {
            let mut attribute = Attribute { name: attribute, value: value.text };
            if !value.is_plain {
                text::expand_value(scanner, value, self.dtd, offset, self.value_scratch, handler)?;
                attribute.value = self.value_scratch;
            }
            let tag = Tag { id, name, names, bindings, offset, close };
            return tag.report(
                Some(attribute),
                scanner,
                self.dtd,
                self.text_scratch,
                self.open,
                handler,
            );
        }
        self.any_tag(scanner, at, first, handler)
    }

    /// Takes a start tag with any namespace declarations and attributes, if their values are plain.
    #[inline(never)]
    pub fn any_tag<H: Handler<Meaning = M>>(
        &mut self,
        scanner: &Scanner<'_>,
        at: usize,
        first: FirstPart<'a>,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let (bindings, depth) = (self.names.binding_count(), self.open.len());
        let mut ordinary = Ordinary::new();
        let end = match self.read_attributes(scanner, first, &mut ordinary) {
            Some(close) => {
                let (id, names, offset) = (first.element, &*self.names, scanner.offset + at as u64);
                let tag = Tag { id, name: &names[id], names, bindings, offset, close };
                if ordinary.len() > 1 {
                    tag.report_several(&ordinary, self.open, handler)?
                } else {
                    let only =
                        ordinary.first().map(|&(id, value)| Attribute { name: &names[id], value });
                    tag.report(only, scanner, self.dtd, self.text_scratch, self.open, handler)?
                }
            }
            None => None,
        };
        if self.open.len() == depth {
            self.names.unbind(bindings);
        }
        Ok(end)
    }

    /// Applies the tag's namespace declarations, collects its other attributes, and resolves all
    /// of its names.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_attributes<'t>(
        &mut self,
        scanner: &Scanner<'t>,
        first: FirstPart<'a>,
        ordinary: &mut Ordinary<'t>,
    ) -> Option<Close> {
        let FirstPart { mut part, mut last, .. } = first;
        *self.tag_serial += 1;
        let mut room = self.most_attributes;
        let close = loop {
            let Some(id) = part.attribute else {
                break scanner.close_at(last.0);
            };
            room = room.checked_sub(1)?;
            let value = scanner.value(last.0, last.1).filter(|value| value.is_plain)?;
            let name = &self.names[id];
            if !name.is_declaration() {
                ordinary.push((id, value.text));
            } else if name.last_tag.replace(*self.tag_serial) == *self.tag_serial {
                return None;
            } else {
                self.names.declare(id, value.text, &part.namespace, Version::V1_0).ok()?;
            }
            if let Some(close) = scanner.close(value.end) {
                break close;
            }
            last = scanner.last_of_tag_part(value.end)?;
            part = self.tag_cache.get(scanner.rest(value.end), last.0 + 1 - value.end)?;
        };
        self.names.resolve(first.element).ok()?;
        for &(id, _) in &*ordinary {
            self.names.resolve(id).ok()?;
        }
        Some(close)
    }
}

/// A start tag whose names are resolved.
struct Tag<'a, M> {
    id: NameId,
    name: &'a Name<M>,
    names: &'a Names<M>,
    /// The number of namespace bindings outside the element.
    bindings: usize,
    offset: u64,
    close: Close,
}

impl<M: Meaning> Tag<'_, M> {
    /// Reports the whole element as a leaf if it holds only text and the handler agrees, and
    /// otherwise its start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report<H: Handler<Meaning = M>>(
        self,
        attribute: Option<Attribute<'_, M>>,
        scanner: &Scanner<'_>,
        dtd: Option<&Dtd>,
        scratch: &mut String,
        open: &mut Vec<Open>,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let (name, start) = (self.name, self.close.end);
        if handler.takes_leaf() {
            if self.close.is_empty {
                if handler.leaf(name, attribute, "") {
                    return Ok(Some(start));
                }
            } else {
                let stop = scanner.text_stops.next(start);
                if let [b'<', b'/', ..] = scanner.rest(stop) {
                    if let Some(end) = scanner.end_tag(stop, name)
                        && let Some(text) = scanner.text.get(start..stop)
                        && handler.leaf(name, attribute, text)
                    {
                        return Ok(Some(end));
                    }
                } else if may_be_encoded_leaf(scanner, start, stop)
                    && let Some((stop, cost)) = text::decode(scanner, start, dtd, scratch)
                    && let Some(end) = scanner.end_tag(stop, name)
                    && (cost == 0 || handler.budget().allows(cost, self.offset))
                    && outlined_leaf(name, attribute, scratch, handler)
                {
                    handler.budget().add(cost);
                    return Ok(Some(end));
                }
            }
        }
        self.report_start(attribute.as_slice(), open, handler)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report_several<H: Handler<Meaning = M>>(
        self,
        ordinary: &[(NameId, &str)],
        open: &mut Vec<Open>,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let mut attributes = SmallVec::<[Attribute<'_, M>; 8]>::new();
        let (mut local_bits, mut may_repeat) = (0, false);
        for &(id, value) in ordinary {
            let name = &self.names[id];
            may_repeat |= local_bits & name.local_bit != 0;
            local_bits |= name.local_bit;
            attributes.push(Attribute { name, value });
        }
        if may_repeat && check_expanded_names(&attributes).is_err() {
            return Ok(None);
        }
        self.report_start(&attributes, open, handler)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report_start<H: Handler<Meaning = M>>(
        self,
        attributes: &[Attribute<'_, M>],
        open: &mut Vec<Open>,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let Self { id, name, names, bindings, offset, close } = self;
        open.push(Open { name: id, bindings });
        handler.start(&Element { name, attributes, offset, names })?;
        if close.is_empty {
            open.pop();
            handler.end(offset)?;
        }
        Ok(Some(close.end))
    }
}

/// Whether content whose first text stop is no end tag is worth decoding. It is not if a child
/// element comes at that stop, or after white space with a CR.
#[inline(always)]
fn may_be_encoded_leaf(scanner: &Scanner<'_>, start: usize, stop: usize) -> bool {
    let next = if scanner.byte(stop) == b'\r' { scanner.skip_space(start) } else { stop };
    !matches!(scanner.rest(next), [b'<', second, ..] if *second != b'!' && *second != b'/')
}

/// Keeps one more copy of the handler's code out of the loop.
#[inline(never)]
fn outlined_leaf<H: Handler>(
    name: &Name<H::Meaning>,
    attribute: Option<Attribute<'_, H::Meaning>>,
    text: &str,
    handler: &mut H,
) -> bool {
    handler.leaf(name, attribute, text)
}
