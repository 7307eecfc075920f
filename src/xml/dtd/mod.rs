//! What the internal DTD subset declares: entities, and the types and defaults of attributes.
//!
//! Everything else in it is checked for well-formedness and dropped. Nothing external is opened.

mod cursor;
mod element;
mod subset;

use foldhash::HashMap;

pub(super) use subset::parse;

use super::ill_formed;
use crate::fault::{Code, Fault, Quoted, Result};

#[derive(Default)]
pub(super) struct Dtd {
    entities: HashMap<Box<str>, Entity>,
    attribute_lists: HashMap<Box<str>, AttributeList>,
    has_external_subset: bool,
    alters_attributes: bool,
    /// An undeclared entity is then a matter of validity, not of well-formedness.
    pub forgives_undeclared: bool,
}

enum Entity {
    /// `is_plain` says that the text stands for itself, in content and in attribute values.
    Internal {
        text: Box<str>,
        is_plain: bool,
    },
    External,
    Unparsed,
}

/// The attributes declared for one element.
#[derive(Default)]
pub(super) struct AttributeList {
    is_tokenized: HashMap<Box<str>, bool>,
    defaults: Vec<(Box<str>, Box<str>)>,
}

impl Dtd {
    pub fn has_external_subset(&self) -> bool {
        self.has_external_subset
    }

    /// Whether some attribute has a default, or a type other than `CDATA`.
    pub fn alters_attributes(&self) -> bool {
        self.alters_attributes
    }

    #[inline]
    pub fn attributes_of(&self, element: &str) -> Option<&AttributeList> {
        self.alters_attributes.then(|| self.attribute_lists.get(element)).flatten()
    }

    /// The replacement text, if the entity is declared.
    pub fn entity(&self, name: &str) -> Option<Result<&str>> {
        Some(match self.entities.get(name)? {
            Entity::Internal { text, .. } => Ok(text),
            Entity::External => Err(external(name)),
            Entity::Unparsed => Err(ill_formed(format!("the entity {} is unparsed", Quoted(name)))),
        })
    }

    /// The text of an entity that needs no further reading.
    #[inline]
    pub fn plain_entity(&self, name: &str) -> Option<&str> {
        match self.entities.get(name)? {
            Entity::Internal { text, is_plain: true } => Some(text),
            _ => None,
        }
    }
}

impl AttributeList {
    pub fn is_tokenized(&self, attribute: &str) -> bool {
        self.is_tokenized.get(attribute) == Some(&true)
    }

    /// Names with their normalised values.
    pub fn defaults(&self) -> &[(Box<str>, Box<str>)] {
        &self.defaults
    }
}

fn external(name: &str) -> Fault {
    let message = format!("the text of the external entity {} is never fetched", Quoted(name));
    Fault::new(Code::ExternalEntity, message)
}

/// Trims the text from `start` on, and leaves one space of each run, as tokenized types require.
pub(super) fn collapse_spaces(text: &mut String, start: usize) {
    let value = text.split_off(start);
    for token in value.split(' ').filter(|token| !token.is_empty()) {
        if text.len() > start {
            text.push(' ');
        }
        text.push_str(token);
    }
}
