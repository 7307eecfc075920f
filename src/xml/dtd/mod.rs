//! What the internal DTD subset declares: entities, and the types and defaults of attributes.
//!
//! Everything else in it is checked for well-formedness and dropped. Nothing external is opened.

mod attributes;
mod cursor;
mod element;
mod expand;
mod subset;

use foldhash::HashMap;

pub(super) use attributes::collapse_spaces;
pub(super) use expand::{Expander, Replacement, recursive};
pub(super) use subset::parse;

use attributes::AttributeList;

#[derive(Default)]
pub(super) struct Dtd {
    entities: HashMap<Box<str>, Entity>,
    /// The plain entities whose names have at most 15 bytes, which compare as one number.
    abbreviations: HashMap<u128, Box<str>>,
    attribute_lists: HashMap<Box<str>, AttributeList>,
    /// There is an external subset, or a reference to an external parameter entity.
    has_unread_part: bool,
    alters_attributes: bool,
    /// The subset refers to a parameter entity. XML then makes an undeclared entity a matter of
    /// validity, not of well-formedness.
    forgives_undeclared: bool,
}

enum Entity {
    /// `is_plain` says that the text stands for itself, in content and in attribute values.
    Internal {
        text: Box<str>,
        is_plain: bool,
    },
    /// Declared after a reference to an unread parameter entity, whose own declaration of the
    /// name would hold. XML 1.0, section 5.1, forbids using it.
    Overridable(Box<str>),
    External,
    Unparsed,
}

impl Dtd {
    /// Whether some attribute has a default, or a type other than `CDATA`.
    pub fn alters_attributes(&self) -> bool {
        self.alters_attributes
    }

    #[inline]
    pub fn attributes_of(&self, element: &str) -> Option<&AttributeList> {
        self.alters_attributes.then(|| self.attribute_lists.get(element)).flatten()
    }

    /// The text of an entity that needs no further reading.
    #[inline]
    pub fn plain_entity(&self, name: &str) -> Option<&str> {
        match self.entities.get(name)? {
            Entity::Internal { text, is_plain: true } => Some(text),
            _ => None,
        }
    }

    /// A quicker [`Self::plain_entity`], for a name whose bytes are packed in little-endian order.
    #[inline]
    pub fn abbreviation(&self, packed_name: u128) -> Option<&str> {
        self.abbreviations.get(&packed_name).map(|text| &**text)
    }

    /// The first declaration of a name counts, and the predefined entities come before all.
    fn declare_entity(&mut self, name: &str, entity: Entity) {
        if self.entities.contains_key(name) || matches!(name, "amp" | "lt" | "gt" | "quot" | "apos")
        {
            return;
        }
        if let Entity::Internal { text, is_plain: true } = &entity
            && name.len() < 16
        {
            let packed = name.bytes().rfold(0, |packed, byte| packed << 8 | u128::from(byte));
            self.abbreviations.insert(packed, text.clone());
        }
        self.entities.insert(name.into(), entity);
    }
}
