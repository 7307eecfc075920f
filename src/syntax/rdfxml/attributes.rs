//! Sorts the attributes of an element by their roles, and states the property attributes.

use super::RdfXml;
use crate::batch::TermId;
use crate::fault::{Fault, Quoted, Result};
use crate::syntax::terms::vocabulary::{AttributeRole as Role, Rdf};
use crate::syntax::{Attribute, Element, Emitter, Name, breach};

/// A set of roles.
pub(super) type Roles = u32;

pub(super) const fn roles(mut list: &[Role]) -> Roles {
    let mut set = 0;
    while let [role, rest @ ..] = list {
        (set, list) = (set | 1 << *role as u32, rest);
    }
    set
}

pub(super) const PROPERTIES: Roles = roles(&[Role::Property, Role::Type]);
const SCOPING: Roles = roles(&[Role::Base, Role::Language, Role::Direction, Role::Version]);
/// The roles that any element may have.
pub(super) const ANYWHERE: Roles = SCOPING | roles(&[Role::Ignored]);
const REPEATABLE: Roles = PROPERTIES | ANYWHERE;
const FORBIDDEN: Roles = roles(&[Role::Reserved, Role::Withdrawn, Role::Unqualified]);

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    all: &'a [Attribute<'a>],
    present: Roles,
}

impl<'a> Attributes<'a> {
    #[inline(always)]
    pub fn of(element: &Element<'a>) -> Result<Self> {
        let mut present = 0;
        for attribute in element.attributes {
            let role = roles(&[attribute.name.meaning.attribute]);
            if role & (FORBIDDEN | present & !REPEATABLE) != 0 {
                return Err(forbidden(attribute.name));
            }
            present |= role;
        }
        Ok(Self { all: element.attributes, present })
    }

    #[inline(always)]
    pub fn has_any(self, roles: Roles) -> bool {
        self.present & roles != 0
    }

    #[inline(always)]
    fn first(self, among: Roles) -> Option<&'a Attribute<'a>> {
        let matches = |a: &&Attribute<'_>| roles(&[a.name.meaning.attribute]) & among != 0;
        self.has_any(among).then(|| self.all.iter().find(matches))?
    }

    #[inline(always)]
    pub fn get(self, role: Role) -> Option<&'a str> {
        self.first(roles(&[role])).map(|attribute| attribute.value)
    }

    /// Refuses every role but the `allowed` ones.
    #[inline(always)]
    pub fn allow(self, allowed: Roles, place: &str) -> Result<()> {
        self.first(!(allowed | ANYWHERE))
            .map_or(Ok(()), |stray| Err(not_allowed(stray.name, place)))
    }
}

#[cold]
pub(super) fn not_allowed(name: &Name, place: &str) -> Fault {
    breach(format!("the attribute {} is not allowed {place}", Quoted(name.qualified())))
}

#[cold]
pub(super) fn withdrawn(name: &Name) -> Fault {
    breach(format!("{} was withdrawn from RDF in 2004", Quoted(name.qualified())))
        .and("--format rdf1999 reads it")
}

#[cold]
fn forbidden(name: &Name) -> Fault {
    let complaint = match name.meaning.attribute {
        Role::Withdrawn => return withdrawn(name),
        Role::Unqualified => "has no namespace",
        Role::Reserved => "has a name that only an element can have",
        _ => "is given both with and without a prefix",
    };
    breach(format!("the attribute {} {complaint}", Quoted(name.qualified())))
}

impl RdfXml {
    /// Opens a scope if the element has one of its own, and says so.
    #[inline(always)]
    pub(super) fn open_scope(
        &mut self,
        attributes: Attributes<'_>,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<bool> {
        let has_scope = attributes.has_any(SCOPING);
        if has_scope {
            let scope = self.stack.scope.inside(attributes.all, offset, out)?;
            self.stack.open_scope(scope);
        }
        Ok(has_scope)
    }

    /// Production `propertyAttr`.
    pub(super) fn property_attrs(
        &mut self,
        subject: TermId,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        for &Attribute { name, value } in element.attributes {
            let scope = &self.stack.scope;
            let base = scope.base.as_ref();
            let (predicate, object) = match name.meaning.attribute {
                Role::Type => (out.rdf(Rdf::Type), out.iri(value, base, element.offset)?),
                Role::Property => {
                    out.check_size(value.len())?;
                    (
                        out.name_iri(name, base, element.offset)?,
                        out.batch.literal(value, scope.tag()),
                    )
                }
                _ => continue,
            };
            self.emit(subject, predicate, object, out)?;
        }
        Ok(())
    }
}
