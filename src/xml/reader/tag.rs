//! The general treatment of a start tag: values, defaults, namespaces and repeated attributes.

use std::cell::Cell;
use std::ops::Range;

use foldhash::HashSet;
use smallvec::SmallVec;

use super::{Open, Phase, Reader};
use crate::fault::{Fault, Quoted, Result};
use crate::xml::budget::cost;
use crate::xml::dtd::{Expander, collapse_spaces};
use crate::xml::names::{Meaning, NameId, Usage};
use crate::xml::repair::Origin;
use crate::xml::{Attribute, Element, Handler, ill_formed};

/// An attribute as written.
pub(super) struct RawAttribute<'a> {
    pub name: NameId,
    pub value: &'a str,
    /// The value holds no reference and no white space but spaces.
    pub is_plain: bool,
}

pub(super) type RawAttributes<'a> = SmallVec<[RawAttribute<'a>; 8]>;

enum Value<'a> {
    Borrowed(&'a str),
    Scratch(Range<usize>),
}

impl<'a> Value<'a> {
    #[inline]
    fn text(&self, scratch: &'a str) -> &'a str {
        match self {
            Self::Borrowed(text) => text,
            Self::Scratch(range) => &scratch[range.clone()],
        }
    }
}

impl<M: Meaning> Reader<M> {
    pub(super) fn open_element<H: Handler<Meaning = M>>(
        &mut self,
        name: NameId,
        written: &[RawAttribute<'_>],
        origin: Origin,
        handler: &mut H,
    ) -> Result<()> {
        let offset = origin.offset;
        self.phase = Phase::Body;
        self.check_depth()?;
        self.tag_serial += 1;
        let dtd = self.dtd.as_deref();
        let expander = Expander { dtd, version: self.version };
        let declared = dtd.and_then(|dtd| dtd.attributes_of(self.names[name].qualified()));
        let scratch = &mut self.value_scratch;
        scratch.clear();
        let mut values = SmallVec::<[(NameId, Value<'_>); 8]>::new();
        for raw in written {
            let attribute = &self.names[raw.name];
            if attribute.last_tag.replace(self.tag_serial) == self.tag_serial {
                return Err(repeated(attribute.qualified()));
            }
            let is_tokenized =
                declared.is_some_and(|list| list.is_tokenized(attribute.qualified()));
            if raw.is_plain && !is_tokenized {
                values.push((raw.name, Value::Borrowed(raw.value)));
                continue;
            }
            let start = scratch.len();
            expander.attribute_value(raw.value, origin, handler, scratch)?;
            if is_tokenized {
                collapse_spaces(scratch, start);
            }
            values.push((raw.name, Value::Scratch(start..scratch.len())));
        }
        for (qualified, value) in declared.map_or(&[][..], |list| list.defaults()) {
            let attribute = self.names.intern(qualified, Usage::Attribute)?;
            if self.names[attribute].last_tag.get() != self.tag_serial {
                handler.budget().charge(qualified.len() as u64 + cost(value), offset)?;
                values.push((attribute, Value::Borrowed(value)));
            }
        }
        if values.len() as u64 > self.limits.attributes {
            return Err(self.too_many_attributes());
        }

        self.open.push(Open { name, bindings: self.names.binding_count() });
        let scratch = &self.value_scratch;
        let mut ordinary = SmallVec::<[(NameId, &str); 8]>::new();
        for (attribute, value) in &values {
            if self.names[*attribute].is_declaration() {
                self.names.declare(
                    *attribute,
                    value.text(scratch),
                    &Cell::default(),
                    self.version,
                )?;
            } else {
                ordinary.push((*attribute, value.text(scratch)));
            }
        }
        self.names.resolve(name)?;
        for &(attribute, _) in &ordinary {
            self.names.resolve(attribute)?;
        }
        let names = &self.names;
        let mut attributes = SmallVec::<[Attribute<'_, M>; 8]>::new();
        for &(name, value) in &ordinary {
            attributes.push(Attribute { name: &names[name], value });
        }
        check_expanded_names(&attributes)?;
        handler.start(&Element { name: &names[name], attributes: &attributes, offset, names })
    }

    pub(super) fn too_many_attributes(&self) -> Fault {
        let what = "the number of attributes on an element";
        Fault::limit(what, self.limits.attributes, "--max-attributes")
    }
}

/// Two prefixes for one namespace can make different spellings the same attribute.
pub(super) fn check_expanded_names<M>(attributes: &[Attribute<'_, M>]) -> Result<()> {
    let key = |index: usize| {
        let name = attributes[index].name;
        (name.namespace_id, name.local())
    };
    let mut indices = 0..attributes.len();
    let twin = if attributes.len() <= 8 {
        indices.find(|&later| (0..later).any(|earlier| key(earlier) == key(later)))
    } else {
        let mut seen = HashSet::default();
        indices.find(|&index| !seen.insert(key(index)))
    };
    twin.map_or(Ok(()), |index| Err(repeated(attributes[index].name.qualified())))
}

fn repeated(attribute: &str) -> Fault {
    ill_formed(format!("the attribute {} is repeated", Quoted(attribute)))
}
