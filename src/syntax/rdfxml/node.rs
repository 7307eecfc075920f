//! Productions `RDF` and `nodeElement`.

use super::attributes::{ANYWHERE, Holder, PROPERTIES, not_allowed, role_set};
use super::repair::misnamed;
use super::{RdfXml, State};
use crate::batch::TermId;
use crate::fault::Result;
use crate::syntax::terms::vocabulary::{AttributeRole as Role, ElementRole, Rdf};
use crate::syntax::{Element, Emitter};

impl RdfXml {
    #[cold]
    pub(super) fn rdf(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        for attribute in element.attributes {
            if role_set(attribute.name.meaning.attribute) & ANYWHERE == 0 {
                let fault = not_allowed(attribute.name, "on rdf:RDF");
                out.mend(fault, "it is passed over", element.offset)?;
            }
        }
        let scope = self.stack.scope.inside(element.attributes, element.offset, out)?;
        self.stack.open_scope(scope);
        self.stack.push(State::NodeElementList, TermId::NONE, true);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn node_element(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let is_typed = match element.name.meaning.element {
            ElementRole::Plain => true,
            ElementRole::Description => false,
            _ => return self.skip(misnamed(element, "cannot be a node element"), element, out),
        };
        let offset = element.offset;
        let attributes = self.attributes(element, Holder::Node, out)?;
        let has_scope = self.open_scope(attributes, offset, out)?;
        let base = self.stack.scope.base.as_ref();
        let subject = if let Some(about) = attributes.get(Role::About) {
            out.iri(about, base, offset)?
        } else if let Some(id) = attributes.get(Role::Id) {
            out.id(id, base, offset)?
        } else if let Some(id) = attributes.get(Role::NodeId) {
            out.node_id(id, offset)?
        } else {
            out.new_node(offset)
        };
        if self.stack.top.state != State::NodeElementList {
            self.link(subject, offset, out)?;
        }
        if is_typed {
            let class = out.name_iri(element.name, self.stack.scope.base.as_ref(), offset)?;
            self.emit([subject, out.rdf(Rdf::Type), class], offset, out)?;
        }
        if attributes.has_any(PROPERTIES) {
            self.property_attrs(subject, element, out)?;
        }
        self.begin_property_elt_list(subject, has_scope, out);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn begin_property_elt_list(
        &mut self,
        subject: TermId,
        has_scope: bool,
        out: &Emitter,
    ) {
        let is_usual = self.triple_terms.is_empty()
            && out.is_plain_subject(subject)
            && !self.stack.scope.ignores_direction();
        let state = if is_usual { State::PropertyEltList } else { State::CheckedPropertyEltList };
        self.stack.push(state, subject, has_scope);
    }

    /// Makes a node the object of the property element around it.
    #[inline(always)]
    fn link(&mut self, node: TermId, offset: u64, out: &mut Emitter) -> Result<()> {
        match self.stack.top.state {
            State::Undecided => {
                (self.stack.top.state, self.stack.top.subject) =
                    (State::Complete, self.pending.predicate);
                self.state(node, offset, out)
            }
            State::NewCollection | State::Collection => {
                let cell = out.new_node(offset);
                self.continue_collection(cell, offset, out)?;
                (self.stack.top.state, self.stack.top.subject) = (State::Collection, cell);
                self.emit([cell, out.rdf(Rdf::First), node], offset, out)
            }
            State::TripleTerm => {
                self.stack.top.count += 1;
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
