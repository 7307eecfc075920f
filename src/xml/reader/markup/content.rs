//! Start tags, end tags and character data.

use quick_xml::events::BytesStart;

use crate::fault::{Fault, Quoted, Result};
use crate::xml::chars::{find_cdata_end, is_space};
use crate::xml::names::{Meaning, Usage};
use crate::xml::reader::tag::{RawAttribute, RawAttributes};
use crate::xml::reader::{Phase, Reader};
use crate::xml::repair::Origin;
use crate::xml::{Handler, ill_formed};

impl<M: Meaning> Reader<M> {
    pub(super) fn start_tag<H: Handler<Meaning = M>>(
        &mut self,
        tag: &BytesStart<'_>,
        origin: Origin,
        handler: &mut H,
    ) -> Result<()> {
        let text: &str = tag;
        let name = self.names.intern(tag.name().into_inner(), Usage::Element)?;
        let mut attributes = RawAttributes::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|_| {
                ill_formed("an attribute must be a name, '=' and a value in quotes")
            })?;
            if attributes.len() as u64 >= self.limits.attributes {
                return Err(self.too_many_attributes());
            }
            // quick-xml lends slices of the tag, so their addresses give their places in it.
            let start_of = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
            let key = attribute.key.into_inner();
            if !text[..start_of(key)].bytes().next_back().is_some_and(is_space) {
                let key = Quoted(key);
                return Err(ill_formed(format!("no white space before the attribute {key}")));
            }
            attributes.push(RawAttribute {
                name: self.names.intern(key, Usage::Attribute)?,
                value: &text[start_of(&attribute.value)..][..attribute.value.len()],
                is_plain: !attribute.value.bytes().any(|b| b < b' ' || b == b'&' || b == b'<'),
            });
        }
        self.open_element(name, &attributes, origin, handler)
    }

    /// The `outer` outermost elements were open before the entity at hand, and must stay so.
    pub(super) fn end_tag(
        &mut self,
        name: &str,
        outer: usize,
        origin: Origin,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let found = name.trim_end_matches([' ', '\t', '\n', '\r']);
        let open = self.open[outer..].last().map(|open| self.names[open.name].qualified());
        let message = match open {
            Some(expected) if expected == found => {
                return self.close_element(origin.offset, handler);
            }
            Some(expected) => {
                format!(
                    "the end tag {} does not match the open {}",
                    Quoted(found),
                    Quoted(expected)
                )
            }
            None => format!("the end tag {} has no start tag", Quoted(found)),
        };
        Err(ill_formed(message))
    }

    /// `raw` is `text` before any rewriting, which gives faults their offsets in the source.
    pub(super) fn character_data(
        &mut self,
        text: &str,
        raw: &str,
        origin: Origin,
        handler: &mut impl Handler,
    ) -> Result<()> {
        let offset_of = |at: usize| origin.offset + if origin.in_entity { 0 } else { at as u64 };
        let visible = raw.trim_start_matches(|c| self.version.is_space(c));
        let offset = offset_of(if visible.is_empty() { 0 } else { raw.len() - visible.len() });
        if self.open.is_empty() {
            return if visible.is_empty() {
                Ok(())
            } else {
                Err(self.text_outside_root().at(offset))
            };
        }
        if let Some(at) = find_cdata_end(raw) {
            return Err(ill_formed("text holds ']]>'; write it as ]]&gt;").at(offset_of(at)));
        }
        handler.text(self.normalised(text, origin), offset)
    }

    pub(super) fn text_outside_root(&self) -> Fault {
        let side = if self.phase == Phase::Body { "after" } else { "before" };
        ill_formed(format!("text stands {side} the root element"))
            .and("--concatenated passes over text between documents")
    }
}
