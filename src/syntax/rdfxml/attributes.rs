//! Sorts the attributes of an element by their roles, and states the property attributes.

use super::RdfXml;
use crate::batch::TermId;
use crate::fault::{Fault, Quoted, Repair, Result};
use crate::syntax::terms::vocabulary::{AttributeRole as Role, Rdf};
use crate::syntax::{Attribute, Element, Emitter, Name, breach};

/// A set of roles.
pub(super) type Roles = u32;

#[inline(always)]
pub(super) const fn role_set(role: Role) -> Roles {
    1 << role as u32
}

const fn roles(mut list: &[Role]) -> Roles {
    let mut set = 0;
    while let [role, rest @ ..] = list {
        (set, list) = (set | role_set(*role), rest);
    }
    set
}

pub(super) const PROPERTIES: Roles = roles(&[Role::Property, Role::Type]);
pub(super) const REIFYING: Roles = role_set(Role::Id) | ANNOTATING;
/// The roles that any element may have.
pub(super) const ANYWHERE: Roles = SCOPING | role_set(Role::Ignored);
pub(super) const FORBIDDEN: Roles = roles(&[Role::Reserved, Role::Withdrawn, Role::Unqualified]);
const SCOPING: Roles = roles(&[Role::Base, Role::Language, Role::Direction, Role::Version]);
const IDENTIFYING: Roles = roles(&[Role::About, Role::Id, Role::NodeId]);
const ANNOTATING: Roles = roles(&[Role::Annotation, Role::AnnotationNodeId]);
const REPEATABLE: Roles = PROPERTIES | ANYWHERE;
/// Stands in a set for an attribute that is given both with and without a prefix.
const REPEATED: Roles = 1 << 31;

/// The kind of element that has the attributes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holder {
    Node,
    Property,
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    all: &'a [Attribute<'a>],
    /// The roles that count.
    present: Roles,
}

/// The member of a set that comes first in [`Role`].
#[inline(always)]
fn first_of(set: Roles) -> Roles {
    set & set.wrapping_neg()
}

impl<'a> Attributes<'a> {
    #[inline(always)]
    pub fn of(all: &'a [Attribute<'a>]) -> Self {
        if let [only] = all {
            return Self { all, present: role_set(only.name.meaning.attribute) };
        }
        let mut present = 0;
        for attribute in all {
            let role = role_set(attribute.name.meaning.attribute);
            present |= if role & present & !REPEATABLE == 0 { role } else { REPEATED };
        }
        Self { all, present }
    }

    #[inline(always)]
    pub fn has_any(self, roles: Roles) -> bool {
        self.present & roles != 0
    }

    #[inline(always)]
    fn has(self, role: Role) -> bool {
        self.has_any(role_set(role))
    }

    #[inline(always)]
    pub fn get(self, role: Role) -> Option<&'a str> {
        let find = || self.all.iter().find(|attribute| attribute.name.meaning.attribute == role);
        self.has(role).then(find)?.map(|attribute| attribute.value)
    }

    /// The roles that the holder may have. Of those that exclude each other, it picks the one that
    /// says most.
    #[inline(always)]
    fn allowed(self, holder: Holder) -> Roles {
        if holder == Holder::Node {
            return first_of(self.present & IDENTIFYING) | PROPERTIES | ANYWHERE;
        }
        let form = if self.has(Role::ParseType) {
            role_set(Role::ParseType)
        } else if self.has(Role::Resource) {
            role_set(Role::Resource) | PROPERTIES
        } else if self.has(Role::NodeId) || !self.has(Role::Datatype) {
            role_set(Role::NodeId) | PROPERTIES
        } else {
            role_set(Role::Datatype)
        };
        form | role_set(Role::Id) | first_of(self.present & ANNOTATING) | ANYWHERE
    }

    /// The fault of one attribute that is not among the allowed ones.
    fn stray(self, name: &Name, holder: Holder) -> Fault {
        let place = match (name.meaning.attribute, holder) {
            (Role::Withdrawn, _) => return withdrawn(name),
            (Role::Unqualified, _) => return faulty(name, "has no namespace"),
            (Role::Reserved, _) => return faulty(name, "has a name that only an element can have"),
            (Role::Id | Role::NodeId, Holder::Node) => {
                "here: a node element can have only one of rdf:about, rdf:ID and rdf:nodeID"
            }
            (_, Holder::Node) => "on a node element",
            (Role::About, _) => "on a property element, whose object rdf:resource names",
            (Role::AnnotationNodeId, _) => "beside rdf:annotation: they exclude each other",
            _ if self.has(Role::ParseType) => "beside rdf:parseType",
            (Role::NodeId, _) => "beside rdf:resource: they exclude each other",
            (Role::Datatype, _) => "on a property element whose object is a resource",
            _ => "beside rdf:datatype",
        };
        not_allowed(name, place)
    }
}

fn faulty(name: &Name, complaint: &str) -> Fault {
    breach(format!("the attribute {} {complaint}", Quoted(name.qualified())))
}

#[cold]
pub(super) fn not_allowed(name: &Name, place: &str) -> Fault {
    faulty(name, &format!("is not allowed {place}"))
}

#[cold]
pub(super) fn withdrawn(name: &Name) -> Fault {
    breach(format!("{} was withdrawn from RDF in 2004", Quoted(name.qualified())))
        .and("--format rdf1999 reads it")
}

impl RdfXml {
    /// The attributes of an element, without those that the holder may not have.
    #[inline(always)]
    pub(super) fn attributes<'a>(
        &self,
        element: &Element<'a>,
        holder: Holder,
        out: &mut Emitter,
    ) -> Result<Attributes<'a>> {
        let mut attributes = Attributes::of(element.attributes);
        if attributes.has_any(!attributes.allowed(holder)) {
            attributes.present = self.skip_strays(element, holder, out)?;
        }
        Ok(attributes)
    }

    /// Passes over the attributes that the holder may not have, and returns the roles of the rest.
    #[cold]
    fn skip_strays(
        &self,
        element: &Element<'_>,
        holder: Holder,
        out: &mut Emitter,
    ) -> Result<Roles> {
        let attributes = Attributes::of(element.attributes);
        let allowed = attributes.allowed(holder);
        let mut present = 0;
        for &Attribute { name, value } in attributes.all {
            let role = role_set(name.meaning.attribute);
            let fault = if role & allowed == 0 {
                attributes.stray(name, holder)
            } else if role & present & !REPEATABLE != 0 {
                faulty(name, "is given both with and without a prefix")
            } else {
                present |= role;
                continue;
            };
            let remedy = format!("passes over the attribute and its value {}", Quoted(value));
            self.repair(fault, Repair::SkippedAttribute, &remedy, element.offset, out)?;
        }
        Ok(present)
    }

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

    /// States the property attributes of an element.
    pub(super) fn property_attrs(
        &mut self,
        subject: TermId,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        out.lint_attributes(element);
        for attribute in element.attributes {
            if let Some((predicate, object)) = self.property_attr(attribute, element.offset, out)? {
                self.emit([subject, predicate, object], element.offset, out)?;
            }
        }
        Ok(())
    }

    /// Production `propertyAttr`: the predicate and the object, if the attribute is a property.
    #[inline(always)]
    pub(super) fn property_attr(
        &self,
        &Attribute { name, value }: &Attribute<'_>,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<Option<(TermId, TermId)>> {
        let scope = &self.stack.scope;
        let base = scope.base.as_ref();
        Ok(match name.meaning.attribute {
            Role::Type => Some((out.rdf(Rdf::Type), out.iri(value, base, offset)?)),
            Role::Property => {
                out.check_size(value.len())?;
                scope.check_direction(offset, out);
                Some((out.name_iri(name, base, offset)?, out.batch.literal(value, scope.tag())))
            }
            _ => None,
        })
    }
}
