//! Production 28, `doctypedecl`, with its internal subset.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::attributes::{Definition, collapse_spaces};
use super::cursor::Cursor;
use super::element::element_declaration;
use super::expand::{Expander, less_than_in_value, recursive};
use super::{Dtd, Entity};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::xml::budget::{WARNING_COST, cost};
use crate::xml::chars::{Version, is_space};
use crate::xml::comment::{comment, instruction};
use crate::xml::reference::Reference;
use crate::xml::repair::{Origin, Repairs};
use crate::xml::{Handler, ill_formed};

struct Subset<'h, H> {
    dtd: Dtd,
    /// `None` for an external one.
    parameter_entities: HashMap<Box<str>, Option<Rc<str>>>,
    version: Version,
    is_standalone: bool,
    /// An external parameter entity has been referred to. It is not read and could override the
    /// declarations that follow, so those do not count (XML 1.0, section 5.1).
    follows_unread: bool,
    origin: Origin,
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
    version: Version,
    is_standalone: bool,
    offset: u64,
    handler: &mut impl Handler,
) -> Result<Dtd> {
    let mut subset = Subset {
        dtd: Dtd::default(),
        parameter_entities: HashMap::default(),
        version,
        is_standalone,
        follows_unread: false,
        origin: Origin::entity(offset),
        handler,
    };
    let cursor = &mut Cursor { rest: text };
    cursor.expect("<!DOCTYPE")?;
    cursor.space()?;
    cursor.qname()?;
    if cursor.skip_space() && !cursor.rest.starts_with(['[', '>']) {
        cursor.external_id(false)?;
        cursor.skip_space();
        subset.dtd.has_unread_part = true;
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
                self.handler.budget().charge(cost(&text), self.origin.offset)?;
                if !active.insert(name.clone()) {
                    return Err(recursive(&name));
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

    /// The entity's text, which is empty if it is not read.
    fn parameter_entity(&mut self, name: &str) -> Result<Rc<str>> {
        match self.parameter_entities.get(name) {
            Some(Some(text)) => return Ok(text.clone()),
            None if !self.follows_unread => {
                let name = Quoted(name);
                return Err(ill_formed(format!("the parameter entity {name} is not declared")));
            }
            Some(None) | None => {}
        }
        self.dtd.has_unread_part = true;
        self.follows_unread = !self.is_standalone;
        Ok(Rc::default())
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
            comment(cursor.until("-->")?, Repairs::new(self.origin), self.handler)?;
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
        let name = cursor.ncname()?;
        cursor.space()?;
        let entity = if cursor.is_at_quote() {
            let text = self.entity_value(cursor.quoted()?)?;
            if self.follows_unread {
                Entity::Overridable(text.into())
            } else {
                let is_special = |byte| b"<&>".contains(&byte) || (byte != b' ' && is_space(byte));
                Entity::Internal { is_plain: !text.bytes().any(is_special), text: text.into() }
            }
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
            self.parameter_entities.entry(name.into()).or_insert(match entity {
                Entity::Internal { text, .. } | Entity::Overridable(text) => Some(text.into()),
                Entity::External | Entity::Unparsed => None,
            });
        } else {
            self.dtd.declare_entity(name, entity);
        }
        cursor.close()
    }

    /// Expands character references, and leaves references to entities for the time of use.
    fn entity_value(&mut self, mut rest: &str) -> Result<String> {
        if rest.contains('%') {
            return Err(percent_sign());
        }
        let mut text = String::new();
        let mut repairs = Repairs::new(self.origin);
        while let Some((before, written)) = rest.split_once('&') {
            text.push_str(before);
            let (reference, after) = Reference::parse_whole(written, self.version);
            match reference {
                Reference::Character(c) if written.starts_with('#') => text.push(c),
                Reference::Character(_) | Reference::Entity(_) => {
                    text.extend(["&", &written[..written.len() - after.len()]]);
                }
                Reference::Faulty(faulty) => match faulty.repair(&mut repairs, self.handler)? {
                    // The text is read again at each use.
                    '&' => text.push_str("&amp;"),
                    c => text.push(c),
                },
            }
            rest = after;
        }
        Ok(text + rest)
    }

    /// Production 52, `AttlistDecl`.
    fn attribute_list_declaration(&mut self, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.space()?;
        let element = cursor.qname()?;
        let mut list = self.dtd.attribute_lists.remove(element).unwrap_or_default();
        while cursor.skip_space() && !cursor.rest.starts_with('>') {
            let definition = Definition::parse(cursor)?;
            if self.follows_unread {
                self.pass_over(&definition, element)?;
            } else {
                self.dtd.alters_attributes |= definition.has_effect();
                let default = self.default_value(&definition)?;
                list.declare(definition.name, definition.is_tokenized, default);
            }
        }
        self.dtd.attribute_lists.insert(element.into(), list);
        cursor.expect(">")
    }

    fn default_value(&mut self, definition: &Definition<'_>) -> Result<Option<String>> {
        let Some(raw) = definition.default else {
            return Ok(None);
        };
        let mut value = String::new();
        let expander = Expander { dtd: Some(&self.dtd), version: self.version };
        expander.attribute_value(raw, self.origin, self.handler, &mut value)?;
        if definition.is_tokenized {
            collapse_spaces(&mut value, 0);
        }
        Ok(Some(value))
    }

    /// Warns of a default that does not count, since triples may be missing without it.
    fn pass_over(&mut self, definition: &Definition<'_>, element: &str) -> Result<()> {
        match definition.default {
            Some(raw) if raw.contains('<') => return Err(less_than_in_value()),
            Some(_) => self.handler.budget().charge(WARNING_COST, self.origin.offset)?,
            None => return Ok(()),
        }
        let message = format!(
            "the default of {} on {} is not applied: it is declared after an external parameter \
            entity, which is never fetched and may declare it otherwise",
            Quoted(definition.name),
            Quoted(element)
        );
        self.handler.warn(Fault::new(Code::Ignored, message).at(self.origin.offset));
        Ok(())
    }
}

fn percent_sign() -> Fault {
    ill_formed("an entity's value in the internal subset holds '%'; write it as &#37;")
}
