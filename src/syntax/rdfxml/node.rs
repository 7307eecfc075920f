//! Productions `RDF` and `nodeElement`.

use super::attributes::{ANYWHERE, Attributes, PROPERTIES, not_allowed, roles, withdrawn};
use super::{RdfXml, State, misplaced};
use crate::batch::TermId;
use crate::fault::{Fault, Result};
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::vocabulary::{AttributeRole as Role, ElementRole, Rdf};
use crate::syntax::{Element, Emitter, breach};
use crate::xml::is_blank;

impl RdfXml {
    #[cold]
    pub(super) fn rdf(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        for attribute in element.attributes {
            if roles(&[attribute.name.meaning.attribute]) & ANYWHERE == 0 {
                let fault = not_allowed(attribute.name, "on rdf:RDF");
                out.mend(fault, "it is passed over", element.offset)?;
            }
        }
        let scope = self.stack.scope.inside(element.attributes, element.offset, out)?;
        self.stack.open_scope(scope);
        self.stack.push(State::NodeElementList, TermId::NONE, true);
        Ok(())
    }

    pub(super) fn node_element(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let is_typed = match element.name.meaning.element {
            ElementRole::Plain => true,
            ElementRole::Description => false,
            _ => return Err(misnamed(element, "cannot be a node element")),
        };
        let attributes = Attributes::of(element)?;
        let allowed = roles(&[Role::About, Role::Id, Role::NodeId]) | PROPERTIES;
        attributes.allow(allowed, "on a node element")?;
        let offset = element.offset;
        let has_scope = self.open_scope(attributes, offset, out)?;
        let base = self.stack.scope.base.as_ref();
        let identifiers =
            [attributes.get(Role::About), attributes.get(Role::Id), attributes.get(Role::NodeId)];
        let subject = match identifiers {
            [Some(about), None, None] => out.iri(about, base, offset)?,
            [None, Some(id), None] => out.id(id, base, offset)?,
            [None, None, Some(id)] => out.node_id(id)?,
            [None, None, None] => out.new_node(offset),
            _ => {
                return Err(breach(
                    "a node element can have only one of rdf:about, rdf:ID and rdf:nodeID",
                ));
            }
        };
        if self.stack.top.state != State::NodeElementList {
            self.link(subject, element, out)?;
        }
        if is_typed {
            let class = out.name_iri(element.name, self.stack.scope.base.as_ref(), offset)?;
            self.emit(subject, out.rdf(Rdf::Type), class, out)?;
        }
        if attributes.has_any(PROPERTIES) {
            self.property_attrs(subject, element, out)?;
        }
        self.begin_property_elt_list(subject, has_scope, out);
        Ok(())
    }

    #[inline]
    pub(super) fn begin_property_elt_list(
        &mut self,
        subject: TermId,
        has_scope: bool,
        out: &Emitter,
    ) {
        let is_usual = self.quotations.is_empty() && out.batch.length_of(subject) <= LONG;
        let state = if is_usual { State::PropertyEltList } else { State::LongPropertyEltList };
        self.stack.push(state, subject, has_scope);
    }

    /// Makes a node the object of the property element around it.
    fn link(&mut self, node: TermId, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        match self.stack.top.state {
            State::Undecided if self.pending.datatype.is_some() => {
                Err(misplaced(element, "is inside a property element that has rdf:datatype"))
            }
            State::Undecided if !is_blank(&self.text) => {
                Err(misplaced(element, "follows text in a property element")
                    .and("markup in a literal needs rdf:parseType=\"Literal\""))
            }
            State::Undecided => {
                self.stack.top.state = State::Complete;
                self.state(self.pending, node, out)
            }
            State::NewCollection | State::Collection => {
                let cell = out.new_node(element.offset);
                self.continue_collection(cell, out)?;
                (self.stack.top.state, self.stack.top.subject) = (State::Collection, cell);
                self.emit(cell, out.rdf(Rdf::First), node, out)
            }
            State::Quotation if self.stack.top.count > 0 => {
                Err(misplaced(element, "is a second node element in a triple term"))
            }
            _ => {
                self.stack.top.count += 1;
                Ok(())
            }
        }
    }
}

/// The fault of an element whose name is not allowed in its place.
#[cold]
pub(super) fn misnamed(element: &Element<'_>, complaint: &str) -> Fault {
    match element.name.meaning.element {
        ElementRole::Withdrawn => withdrawn(element.name),
        ElementRole::Unqualified => misplaced(element, "has no namespace"),
        _ => misplaced(element, complaint),
    }
}
