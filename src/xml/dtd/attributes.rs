//! Production 52, `AttlistDecl`: the types and defaults of attributes.

use foldhash::HashMap;

use super::cursor::Cursor;
use crate::fault::{Quoted, Result};
use crate::xml::ill_formed;

/// The attributes declared for one element.
#[derive(Default)]
pub(in crate::xml) struct AttributeList {
    is_tokenized: HashMap<Box<str>, bool>,
    defaults: Vec<(Box<str>, Box<str>)>,
}

impl AttributeList {
    /// Whether the attribute has a type other than `CDATA`.
    pub fn is_tokenized(&self, attribute: &str) -> bool {
        self.is_tokenized.get(attribute) == Some(&true)
    }

    /// Names with their normalised values.
    pub fn defaults(&self) -> &[(Box<str>, Box<str>)] {
        &self.defaults
    }

    /// The first declaration of an attribute counts.
    pub(super) fn declare(&mut self, name: &str, is_tokenized: bool, default: Option<String>) {
        if !self.is_tokenized.contains_key(name) {
            self.is_tokenized.insert(name.into(), is_tokenized);
            self.defaults.extend(default.map(|value| (name.into(), value.into())));
        }
    }
}

/// Production 53, `AttDef`, with its default value as written.
pub(super) struct Definition<'a> {
    pub name: &'a str,
    pub is_tokenized: bool,
    pub default: Option<&'a str>,
}

impl<'a> Definition<'a> {
    pub fn parse(cursor: &mut Cursor<'a>) -> Result<Self> {
        let name = cursor.qname()?;
        cursor.space()?;
        let is_tokenized = attribute_type(cursor)?;
        cursor.space()?;
        Ok(Self { name, is_tokenized, default: default_declaration(cursor)? })
    }

    pub fn has_effect(&self) -> bool {
        self.is_tokenized || self.default.is_some()
    }
}

/// Production 60, `DefaultDecl`.
fn default_declaration<'a>(cursor: &mut Cursor<'a>) -> Result<Option<&'a str>> {
    if cursor.eat("#REQUIRED") || cursor.eat("#IMPLIED") {
        return Ok(None);
    }
    if cursor.eat("#FIXED") {
        cursor.space()?;
    }
    cursor.quoted().map(Some)
}

/// Production 54, `AttType`. Returns whether it is anything but `CDATA`.
fn attribute_type(cursor: &mut Cursor<'_>) -> Result<bool> {
    let mut is_notation = false;
    if !cursor.rest.starts_with('(') {
        match cursor.nmtoken()? {
            "CDATA" => return Ok(false),
            "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS" => {
                return Ok(true);
            }
            "NOTATION" => is_notation = true,
            other => return Err(ill_formed(format!("{} is not an attribute type", Quoted(other)))),
        }
        cursor.space()?;
    }
    cursor.expect("(")?;
    loop {
        cursor.skip_space();
        if is_notation {
            cursor.ncname()?
        } else {
            cursor.nmtoken()?
        };
        cursor.skip_space();
        if !cursor.eat("|") {
            return cursor.expect(")").map(|()| true);
        }
    }
}

/// Trims the text from `start` on, and leaves one space of each run, as tokenized types require.
pub(in crate::xml) fn collapse_spaces(text: &mut String, start: usize) {
    let value = text.split_off(start);
    for token in value.split(' ').filter(|token| !token.is_empty()) {
        if text.len() > start {
            text.push(' ');
        }
        text.push_str(token);
    }
}
