//! The loop that takes nearly every token: text, end tags, and start tags that have at most one
//! attribute and whose head and names are known.
//!
//! It learns nothing and binds nothing, so the tables stay fixed while it runs.

use super::scan::Scan;
use super::tag_cache::{Ending, TagCache};
use super::text;
use crate::fault::Result;
use crate::xml::dtd::Dtd;
use crate::xml::entity::Reference;
use crate::xml::names::{Meaning, Names};
use crate::xml::reader::Open;
use crate::xml::{Attribute, Element, Handler, Stop, entity};

pub(super) struct Run<'a, M> {
    pub names: &'a Names<M>,
    pub tag_cache: &'a TagCache,
    pub dtd: Option<&'a Dtd>,
    pub open: &'a mut Vec<Open>,
    /// A start tag is taken only while fewer elements are open.
    pub most_open: u64,
    pub text_scratch: &'a mut String,
    pub value_scratch: &'a mut String,
}

impl<M: Meaning> Run<'_, M> {
    /// Reads from `cursor` on. `None` means that the token there needs more than this loop does.
    #[inline(never)]
    pub fn tokens<H: Handler<Meaning = M>>(
        mut self,
        scan: &Scan<'_>,
        cursor: &mut usize,
        handler: &mut H,
    ) -> Result<Option<Stop>> {
        let mut at = *cursor;
        loop {
            if !handler.keeps_space() {
                let after_space = scan.non_space.next(at);
                if scan.byte(after_space) == b'<' {
                    at = after_space;
                    *cursor = at;
                }
            }
            let end = match scan.bytes.get(at..) {
                Some([b'<', b'/', ..]) => self.end_tag(scan, at, handler)?,
                Some([b'<', b'!', ..]) if handler.keeps_space() => None,
                Some([b'<', b'!', ..]) => text::comment(scan, at),
                Some(rest @ [b'<', ..]) => self.start_tag(scan, at, rest, handler)?,
                _ => text::character_data(scan, at, self.text_scratch, handler)?,
            };
            let Some(end) = end else {
                return Ok(None);
            };
            (at, *cursor) = (end, end);
            if handler.wants_pause(scan.offset + end as u64) {
                return Ok(Some(Stop::Paused));
            }
        }
    }

    /// Leaves the end of the root, and of an element that declares a namespace.
    #[inline(always)]
    fn end_tag<H: Handler<Meaning = M>>(
        &mut self,
        scan: &Scan<'_>,
        at: usize,
        handler: &mut H,
    ) -> Result<Option<usize>> {
        let end = match &self.open[..] {
            [_, .., open] if open.bindings == self.names.binding_count() => {
                scan.end_tag(at, &self.names[open.name])
            }
            _ => None,
        };
        if end.is_some() {
            self.open.pop();
            handler.end(scan.offset + at as u64)?;
        }
        Ok(end)
    }

    /// With at most one attribute, nothing is declared, defaulted or repeated.
    #[inline(always)]
    fn start_tag<H: Handler<Meaning = M>>(
        &mut self,
        scan: &Scan<'_>,
        at: usize,
        rest: &[u8],
        handler: &mut H,
    ) -> Result<Option<usize>> {
        macro_rules! or_leave {
            ($option:expr) => {
                match $option {
                    Some(value) => value,
                    None => return Ok(None),
                }
            };
        }
        let (names, offset) = (self.names, scan.offset + at as u64);
        let (_, after_head) = scan.head(at);
        let head = or_leave!(self.tag_cache.known(rest, after_head - at));
        let id = or_leave!(head.element.filter(|_| (self.open.len() as u64) < self.most_open));
        let name = or_leave!(names.resolved(id));
        let (attribute, (empty, end)) = match head.ending {
            Ending::Close { empty } => (None, (empty, after_head)),
            Ending::Value { attribute, quote } => {
                let (raw, after) = or_leave!(scan.value(attribute, after_head, quote));
                let close = or_leave!(scan.close(after));
                let name = or_leave!(names.resolved(attribute));
                let mut value = raw.value;
                if !raw.is_plain {
                    let out = &mut *self.value_scratch;
                    out.clear();
                    let is_abbreviated = scan.value_stops.next(after_head + 1) + 1 == after;
                    match self
                        .dtd
                        .filter(|_| is_abbreviated)
                        .and_then(|dtd| abbreviation(value, dtd))
                    {
                        Some((text, rest)) => {
                            handler.budget().charge(entity::cost(text), offset)?;
                            handler.check_size(text.len().saturating_sub(value.len()))?;
                            out.push_str(text);
                            out.push_str(rest);
                        }
                        None => {
                            entity::attribute_value(value, true, self.dtd, offset, handler, out)?
                        }
                    }
                    value = self.value_scratch;
                }
                (Some(Attribute { name, value }), close)
            }
        };
        if handler.takes_leaf() {
            if empty {
                if handler.leaf(name, attribute, "") {
                    return Ok(Some(end));
                }
            } else if let Some((text, stop, cost)) =
                text::leaf_text(scan, end, self.dtd, self.text_scratch)
                && let Some(end) = scan.end_tag(stop, name)
                && (cost == 0 || handler.budget().allows(cost, offset))
                && handler.leaf(name, attribute, text)
            {
                handler.budget().add(cost);
                return Ok(Some(end));
            }
        }
        self.open.push(Open { name: id, bindings: names.binding_count() });
        handler.start(&Element { name, attributes: attribute.as_slice(), offset, names })?;
        if empty {
            self.open.pop();
            handler.end(offset)?;
        }
        Ok(Some(end))
    }
}

/// Splits a value such as `&xsd;string` into the text of its entity and the rest.
#[inline]
fn abbreviation<'a>(value: &'a str, dtd: &'a Dtd) -> Option<(&'a str, &'a str)> {
    let (name, rest) = entity::split_reference(value.strip_prefix('&')?)?;
    let is_entity = matches!(Reference::of(name), Ok(Reference::Entity));
    Some((dtd.plain_entity(name).filter(|_| is_entity)?, rest))
}
