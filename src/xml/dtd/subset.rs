//! Production 28, `doctypedecl`, with its internal subset.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::cursor::Cursor;
use super::element::element_declaration;
use super::{Dtd, Entity, collapse_spaces, external};
use crate::fault::{Fault, Quoted, Result};
use crate::xml::entity::{self, Reference};
use crate::xml::markup::{check_comment, instruction};
use crate::xml::{Handler, ill_formed, is_ncname};

struct Subset<'h, H> {
    dtd: Dtd,
    /// `None` for an external one.
    parameter_entities: HashMap<Box<str>, Option<Rc<str>>>,
    offset: u64,
    handler: &'h mut H,
}

/// A parameter entity whose text is being read.
struct Inclusion {
    name: Box<str>,
    text: Rc<str>,
    read: usize,
}

/// Reads a whole `<!DOCTYPE ...>` whose line ends are normalised.
pub(in crate::xml) fn parse(
    text: &str,
    is_standalone: bool,
    offset: u64,
    handler: &mut impl Handler,
) -> Result<Dtd> {
    let parameter_entities = HashMap::default();
    let mut subset = Subset { dtd: Dtd::default(), parameter_entities, offset, handler };
    let cursor = &mut Cursor { rest: text };
    cursor.expect("<!DOCTYPE")?;
    cursor.space()?;
    cursor.qname()?;
    if cursor.skip_space() && !cursor.rest.starts_with(['[', '>']) {
        cursor.external_id(false)?;
        cursor.skip_space();
        subset.dtd.has_external_subset = true;
    }
    if cursor.eat("[") {
        cursor.skip_space();
        while !cursor.eat("]") {
            if let Some(name) = subset.declaration(cursor)? {
                subset.dtd.forgives_undeclared = !is_standalone;
                subset.include(name)?;
            }
            cursor.skip_space();
        }
    }
    cursor.close()?;
    if !cursor.rest.is_empty() {
        return Err(cursor.expected("to end"));
    }
    Ok(subset.dtd)
}

impl<H: Handler> Subset<'_, H> {
    /// Reads the declarations in a parameter entity, and in those that it refers to.
    fn include(&mut self, name: Box<str>) -> Result<()> {
        let mut inclusions: Vec<Inclusion> = Vec::new();
        let mut active = HashSet::default();
        let mut next = Some(name);
        loop {
            if let Some(name) = next.take() {
                let text = self.parameter_entity(&name)?;
                self.handler.budget().charge(entity::cost(&text), self.offset)?;
                if !active.insert(name.clone()) {
                    return Err(entity::recursive(&name));
                }
                inclusions.push(Inclusion { name, text, read: 0 });
            }
            let Some(Inclusion { name, text, read }) = inclusions.last_mut() else {
                return Ok(());
            };
            let cursor = &mut Cursor { rest: &text[*read..] };
            cursor.skip_space();
            if cursor.rest.is_empty() {
                active.remove(name);
                inclusions.pop();
            } else {
                next = self.declaration(cursor)?;
                *read = text.len() - cursor.rest.len();
            }
        }
    }

    fn parameter_entity(&self, name: &str) -> Result<Rc<str>> {
        match self.parameter_entities.get(name) {
            Some(Some(text)) => Ok(text.clone()),
            Some(None) => Err(external(name)),
            None => {
                Err(ill_formed(format!("the parameter entity {} is not declared", Quoted(name))))
            }
        }
    }

    /// Reads one declaration. For a reference to a parameter entity it returns the name instead.
    fn declaration(&mut self, cursor: &mut Cursor<'_>) -> Result<Option<Box<str>>> {
        if cursor.eat("%") {
            let name = cursor.ncname()?;
            cursor.expect(";")?;
            return Ok(Some(name.into()));
        } else if cursor.eat("<!ENTITY") {
            self.entity_declaration(cursor)?;
        } else if cursor.eat("<!ATTLIST") {
            self.attribute_list_declaration(cursor)?;
        } else if cursor.eat("<!ELEMENT") {
            element_declaration(cursor)?;
        } else if cursor.eat("<!NOTATION") {
            cursor.space()?;
            cursor.ncname()?;
            cursor.space()?;
            cursor.external_id(true)?;
            cursor.close()?;
        } else if cursor.eat("<!--") {
            check_comment(cursor.until("-->")?)?;
        } else if cursor.eat("<?") {
            instruction(cursor.until("?>")?)?;
        } else {
            return Err(cursor.expected("a declaration"));
        }
        Ok(None)
    }

    /// Production 70, `EntityDecl`. The first declaration of a name counts.
    fn entity_declaration(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.space()?;
        let is_parameter = cursor.eat("%");
        if is_parameter {
            cursor.space()?;
        }
        let name = cursor.ncname()?.into();
        cursor.space()?;
        let entity = if cursor.is_at_quote() {
            let text = self.entity_value(cursor.quoted()?)?;
            let is_plain = !text.contains(['<', '&', '>', '\t', '\n', '\r']);
            Entity::Internal { text: text.into(), is_plain }
        } else {
            cursor.external_id(false)?;
            if !is_parameter && cursor.skip_space() && cursor.eat("NDATA") {
                cursor.space()?;
                cursor.ncname()?;
                Entity::Unparsed
            } else {
                Entity::External
            }
        };
        if is_parameter {
            self.parameter_entities.entry(name).or_insert(match entity {
                Entity::Internal { text, .. } => Some(text.into()),
                Entity::External | Entity::Unparsed => None,
            });
        } else {
            self.dtd.entities.entry(name).or_insert(entity);
        }
        cursor.close()
    }

    /// Expands character references, and leaves references to entities for the time of use.
    fn entity_value(&mut self, mut rest: &str) -> Result<String> {
        if rest.contains('%') {
            return Err(percent_sign());
        }
        let mut text = String::new();
        while let Some((before, reference)) = rest.split_once('&') {
            let (name, after) =
                entity::split_reference(reference).ok_or_else(entity::bare_ampersand)?;
            text.push_str(before);
            match Reference::of(name)? {
                _ if is_ncname(name) => text.extend(["&", name, ";"]),
                Reference::Character(c) => text.push(c),
                Reference::Illegal(number) => {
                    text.push(entity::replace_illegal(number, false, self.offset, self.handler)?);
                }
                Reference::Entity => return Err(entity::bare_ampersand()),
            }
            rest = after;
        }
        Ok(text + rest)
    }

    /// Production 52, `AttlistDecl`. The first declaration of an attribute counts.
    fn attribute_list_declaration(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.space()?;
        let element = cursor.qname()?;
        let mut list = self.dtd.attribute_lists.remove(element).unwrap_or_default();
        while cursor.skip_space() && !cursor.rest.starts_with('>') {
            let name = cursor.qname()?;
            cursor.space()?;
            let is_tokenized = attribute_type(cursor)?;
            cursor.space()?;
            let default = self.default_declaration(cursor, is_tokenized)?;
            if !list.is_tokenized.contains_key(name) {
                self.dtd.alters_attributes |= is_tokenized || default.is_some();
                list.is_tokenized.insert(name.into(), is_tokenized);
                list.defaults.extend(default.map(|value| (name.into(), value.into())));
            }
        }
        self.dtd.attribute_lists.insert(element.into(), list);
        cursor.expect(">")
    }

    /// Production 60, `DefaultDecl`.
    fn default_declaration(
        &mut self,
        cursor: &mut Cursor<'_>,
        is_tokenized: bool,
    ) -> Result<Option<String>> {
        if cursor.eat("#REQUIRED") || cursor.eat("#IMPLIED") {
            return Ok(None);
        }
        if cursor.eat("#FIXED") {
            cursor.space()?;
        }
        let (raw, mut value) = (cursor.quoted()?, String::new());
        entity::attribute_value(
            raw,
            false,
            Some(&self.dtd),
            self.offset,
            self.handler,
            &mut value,
        )?;
        if is_tokenized {
            collapse_spaces(&mut value, 0);
        }
        Ok(Some(value))
    }
}

fn percent_sign() -> Fault {
    ill_formed("an entity's value in the internal subset holds '%'; write it as &#37;")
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
