//! Production `propertyElt` in all its forms.

use super::attributes::{Attributes, PROPERTIES, Roles, roles};
use super::node::misnamed;
use super::{RdfXml, State};
use crate::batch::{Tag, TermId, Triple};
use crate::fault::{Code, Fault, Result};
use crate::syntax::terms::vocabulary::{AttributeRole as Role, ElementRole, Rdf};
use crate::syntax::{Element, Emitter, breach};

const REIFYING: Roles = roles(&[Role::Id, Role::Annotation, Role::AnnotationNodeId]);
const NAMING_THE_OBJECT: Roles = roles(&[Role::Resource, Role::NodeId]) | PROPERTIES;

/// A triple that lacks only its object.
#[derive(Clone, Copy)]
pub(super) struct Statement {
    subject: TermId,
    predicate: TermId,
    pub datatype: Option<TermId>,
    /// From `rdf:ID`.
    id: Option<TermId>,
    /// From `rdf:annotation` or `rdf:annotationNodeID`.
    reifier: Option<TermId>,
}

impl Default for Statement {
    fn default() -> Self {
        Self {
            subject: TermId::NONE,
            predicate: TermId::NONE,
            datatype: None,
            id: None,
            reifier: None,
        }
    }
}

/// A statement whose object is a triple term.
pub(super) struct Quotation {
    statement: Statement,
    content: Option<Triple>,
}

impl Quotation {
    pub fn take(&mut self, triple: Triple) -> Result<()> {
        match self.content.replace(triple) {
            None => Ok(()),
            Some(_) => Err(breach("a triple term holds more than one triple")),
        }
    }
}

impl RdfXml {
    pub(super) fn property_elt(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let offset = element.offset;
        if self.stack.top.state == State::LongPropertyEltList {
            out.charge_subject(self.stack.top.subject, offset)?;
        }
        let attributes = Attributes::of(element)?;
        let has_scope = self.open_scope(attributes, offset, out)?;
        let predicate = match element.name.meaning.element {
            ElementRole::Plain => {
                out.name_iri(element.name, self.stack.scope.base.as_ref(), offset)?
            }
            ElementRole::Li => {
                self.stack.top.count += 1;
                out.member(self.stack.top.count)
            }
            _ => return Err(misnamed(element, "cannot be a property element")),
        };
        self.pending =
            Statement { subject: self.stack.top.subject, predicate, ..Statement::default() };
        if attributes.has_any(REIFYING) {
            self.reifiers(attributes, offset, out)?;
        }
        let state = if let Some(parse_type) = attributes.get(Role::ParseType) {
            attributes.allow(REIFYING | roles(&[Role::ParseType]), "beside rdf:parseType")?;
            match parse_type {
                "Resource" => return self.parse_type_resource_property_elt(has_scope, offset, out),
                "Collection" => State::NewCollection,
                "Triple" => self.parse_type_triple_property_elt(offset, out)?,
                _ => {
                    self.literal.clear();
                    State::Literal
                }
            }
        } else if attributes.has_any(NAMING_THE_OBJECT) {
            self.empty_property_elt(element, attributes, out)?;
            State::Empty
        } else {
            attributes.allow(REIFYING | roles(&[Role::Datatype]), "on a property element")?;
            if let Some(datatype) = attributes.get(Role::Datatype) {
                self.pending.datatype =
                    Some(out.iri(datatype, self.stack.scope.base.as_ref(), offset)?);
            }
            self.text.clear();
            State::Undecided
        };
        self.stack.push(state, TermId::NONE, has_scope);
        Ok(())
    }

    fn reifiers(
        &mut self,
        attributes: Attributes<'_>,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let base = self.stack.scope.base.as_ref();
        self.pending.id =
            attributes.get(Role::Id).map(|id| out.id(id, base, offset)).transpose()?;
        let written = (attributes.get(Role::Annotation), attributes.get(Role::AnnotationNodeId));
        self.pending.reifier = match written {
            (None, None) => None,
            (Some(reference), None) => Some(out.iri(reference, base, offset)?),
            (None, Some(id)) => Some(out.node_id(id)?),
            _ => return Err(breach("rdf:annotation and rdf:annotationNodeID exclude each other")),
        };
        Ok(())
    }

    fn parse_type_resource_property_elt(
        &mut self,
        has_scope: bool,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let object = out.new_node(offset);
        self.state(self.pending, object, out)?;
        self.begin_property_elt_list(object, has_scope, out);
        Ok(())
    }

    fn parse_type_triple_property_elt(&mut self, offset: u64, out: &mut Emitter) -> Result<State> {
        if !self.stack.scope.is_rdf12 {
            let message =
                "rdf:parseType=\"Triple\" needs rdf:version=\"1.2\"; the element is passed over";
            out.warn(Fault::new(Code::Ignored, message).at(offset));
            return Ok(State::Skipped);
        }
        let limit = out.limits.triple_depth;
        if self.quotations.len() as u64 >= limit {
            return Err(Fault::limit("the depth of triple terms", limit, "--max-triple-depth"));
        }
        self.quotations.push(Quotation { statement: self.pending, content: None });
        Ok(State::Quotation)
    }

    fn empty_property_elt(
        &mut self,
        element: &Element<'_>,
        attributes: Attributes<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        attributes.allow(
            REIFYING | NAMING_THE_OBJECT,
            "on a property element whose object is a resource",
        )?;
        let object = match (attributes.get(Role::Resource), attributes.get(Role::NodeId)) {
            (Some(reference), None) => {
                out.iri(reference, self.stack.scope.base.as_ref(), element.offset)?
            }
            (None, Some(id)) => out.node_id(id)?,
            (None, None) => out.new_node(element.offset),
            _ => return Err(breach("rdf:resource and rdf:nodeID exclude each other")),
        };
        self.state(self.pending, object, out)?;
        if attributes.has_any(PROPERTIES) {
            self.property_attrs(object, element, out)?;
        }
        Ok(())
    }

    /// The grammar allows none, but writers that indent leave some, and its meaning is plain.
    pub(super) fn space_in_empty_property_elt(
        &mut self,
        space: &str,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        if space.is_empty() || std::mem::replace(&mut self.stack.top.count, 1) > 0 {
            return Ok(());
        }
        let fault = breach("a property element whose attributes give its object holds white space");
        out.mend(fault, "it is passed over", offset)
    }

    /// Ends one of the forms whose object is not known before the end tag.
    pub(super) fn end_property_elt(&mut self, out: &mut Emitter) -> Result<()> {
        let object = match self.stack.top.state {
            State::Undecided => {
                let tag =
                    self.pending.datatype.map_or_else(|| self.stack.scope.tag(), Tag::Datatype);
                out.batch.literal(&self.text, tag)
            }
            State::Literal => {
                out.check_size(self.literal.as_str().len())?;
                let datatype = out.rdf(Rdf::XmlLiteral);
                out.batch.literal(self.literal.as_str(), Tag::Datatype(datatype))
            }
            State::Quotation => {
                let Some(Quotation { statement, content: Some(triple) }) = self.quotations.pop()
                else {
                    return Err(breach("a triple term holds no triple"));
                };
                self.pending = statement;
                out.batch.triple_term(triple)
            }
            _ => return self.continue_collection(out.rdf(Rdf::Nil), out),
        };
        self.state(self.pending, object, out)
    }

    /// Links a cell, or `rdf:nil`, to the list so far.
    pub(super) fn continue_collection(&mut self, rest: TermId, out: &mut Emitter) -> Result<()> {
        match self.stack.top.state {
            State::NewCollection => self.state(self.pending, rest, out),
            _ => self.emit(self.stack.top.subject, out.rdf(Rdf::Rest), rest, out),
        }
    }

    /// Completes a statement, with the triples that reify it.
    #[inline]
    pub(super) fn state(
        &mut self,
        statement: Statement,
        object: TermId,
        out: &mut Emitter,
    ) -> Result<()> {
        let Statement { subject, predicate, id, reifier, .. } = statement;
        self.emit(subject, predicate, object, out)?;
        if let Some(id) = id {
            let class = out.rdf(Rdf::Statement);
            let parts =
                [(Rdf::Subject, subject), (Rdf::Predicate, predicate), (Rdf::Object, object)];
            for (part, term) in [(Rdf::Type, class)].into_iter().chain(parts) {
                self.emit(id, out.rdf(part), term, out)?;
            }
        }
        if let Some(reifier) = reifier {
            let term = out.batch.triple_term(Triple { subject, predicate, object });
            self.emit(reifier, out.rdf(Rdf::Reifies), term, out)?;
        }
        Ok(())
    }
}
