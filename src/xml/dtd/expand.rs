//! Looks up references to entities, and normalises attribute values.

use foldhash::HashSet;

use super::{Dtd, Entity};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::xml::budget::{WARNING_COST, cost};
use crate::xml::chars::{Version, is_space};
use crate::xml::reference::{Reference, html_entity};
use crate::xml::repair::{Origin, Repairs};
use crate::xml::{Handler, ill_formed};

/// Gives references the meaning that a document's prolog has declared.
#[derive(Clone, Copy)]
pub(in crate::xml) struct Expander<'a> {
    pub dtd: Option<&'a Dtd>,
    pub version: Version,
}

/// What a reference stands for.
pub(in crate::xml) enum Replacement<'a> {
    Character(char),
    /// Text that needs no further reading.
    Text(&'a str),
    /// An entity whose text may hold markup and references.
    Entity {
        name: &'a str,
        text: &'a str,
    },
}

impl<'a> Expander<'a> {
    /// Looks the reference up, and charges its text to the budget.
    pub fn replacement(
        self,
        reference: Reference<'a>,
        repairs: &mut Repairs,
        handler: &mut impl Handler,
    ) -> Result<Replacement<'a>> {
        let name = match reference {
            Reference::Character(c) => return Ok(Replacement::Character(c)),
            Reference::Faulty(it) => {
                return it.repair(repairs, handler).map(Replacement::Character);
            }
            Reference::Entity(name) => name,
        };
        let (text, is_plain) = match self.dtd.and_then(|dtd| dtd.entities.get(name)) {
            Some(Entity::Internal { text, is_plain }) => (text, *is_plain),
            Some(Entity::Overridable(text)) => {
                repairs.read_as("it is declared here", overridable(name), handler)?;
                (text, false)
            }
            Some(Entity::External) => return Err(external(name)),
            Some(Entity::Unparsed) => {
                return Err(ill_formed(format!("the entity {} is unparsed", Quoted(name))));
            }
            None => return self.undeclared(name, repairs, handler).map(Replacement::Text),
        };
        handler.budget().charge(cost(text), repairs.origin.offset)?;
        Ok(if is_plain { Replacement::Text(text) } else { Replacement::Entity { name, text } })
    }

    #[cold]
    fn undeclared(
        self,
        name: &str,
        repairs: &mut Repairs,
        handler: &mut impl Handler,
    ) -> Result<&'static str> {
        let message = format!("the entity {} is not declared", Quoted(name));
        let html = html_entity(name);
        let fault = match self.dtd {
            Some(dtd) if dtd.has_unread_part => Fault::new(Code::ExternalEntity, message)
                .and("it may be in the external DTD, which is never fetched"),
            Some(dtd) if dtd.forgives_undeclared => {
                let (remedy, text) = match html {
                    Some(text) if handler.is_lenient() => ("it is read as in HTML", text),
                    Some(_) => ("it is left out; --lenient reads it as in HTML", ""),
                    None => ("it is left out", ""),
                };
                let offset = repairs.origin.offset;
                handler.budget().charge(WARNING_COST, offset)?;
                handler.mend(Fault::new(Code::Ignored, message), remedy, offset)?;
                return Ok(text);
            }
            _ => ill_formed(message),
        };
        match html {
            Some(text) => repairs.read_as("in HTML", fault, handler).map(|()| text),
            None => Err(fault),
        }
    }

    /// Appends the normalised value of an attribute (XML 1.0, section 3.3.3).
    pub fn attribute_value(
        self,
        raw: &'a str,
        origin: Origin,
        handler: &mut impl Handler,
        out: &mut String,
    ) -> Result<()> {
        // For each entity being expanded: its name, and the text after the reference to it.
        let mut suspended: Vec<(&str, &str)> = Vec::new();
        let mut active = None::<HashSet<&str>>;
        let mut repairs = Repairs::new(origin);
        let mut rest = raw;
        loop {
            let is_special = |byte| byte == b'&' || byte == b'<' || (byte < b' ' && is_space(byte));
            let Some(stop) = rest.bytes().position(is_special) else {
                out.push_str(rest);
                let Some((name, after)) = suspended.pop() else {
                    return Ok(());
                };
                active.get_or_insert_default().remove(name);
                rest = after;
                continue;
            };
            out.push_str(&rest[..stop]);
            let byte = rest.as_bytes()[stop];
            rest = &rest[stop + 1..];
            repairs.origin.in_entity = origin.in_entity || !suspended.is_empty();
            match byte {
                b'<' => return Err(less_than_in_value()),
                b'\r' if !repairs.origin.in_entity && rest.starts_with('\n') => {}
                b'&' => {
                    let reference;
                    (reference, rest) = Reference::parse_whole(rest, self.version);
                    match self.replacement(reference, &mut repairs, handler)? {
                        Replacement::Character(c) => {
                            out.push(c);
                            continue;
                        }
                        Replacement::Text(text) => out.push_str(text),
                        Replacement::Entity { name, text } => {
                            if !active.get_or_insert_default().insert(name) {
                                return Err(recursive(name));
                            }
                            suspended.push((name, rest));
                            rest = text;
                        }
                    }
                    handler.check_size(out.len().saturating_sub(raw.len()))?;
                }
                _ => out.push(' '),
            }
        }
    }
}

pub(in crate::xml) fn recursive(name: &str) -> Fault {
    ill_formed(format!("the entity {} refers to itself", Quoted(name)))
}

pub(super) fn less_than_in_value() -> Fault {
    ill_formed("an attribute value holds '<'; write it as &lt;")
}

fn external(name: &str) -> Fault {
    let message = format!("the text of the external entity {} is never fetched", Quoted(name));
    Fault::new(Code::ExternalEntity, message)
}

fn overridable(name: &str) -> Fault {
    let message = format!(
        "the entity {} is declared after an external parameter entity, \
        which is never fetched and may declare it otherwise",
        Quoted(name)
    );
    Fault::new(Code::ExternalEntity, message)
}
