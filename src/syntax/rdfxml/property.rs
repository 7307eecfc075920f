//! Production `propertyElt` in all its forms.

use super::attributes::{Attributes, Holder, PROPERTIES, REIFYING};
use super::repair::misnamed;
use super::statement::Statement;
use super::{RdfXml, State};
use crate::batch::{Tag, TermId};
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::terms::vocabulary::{AttributeRole as Role, ElementRole, RDF, Rdf};
use crate::syntax::{Element, Emitter, breach};
use crate::xml::is_blank;

const PARSE_TYPES: &[&str] = &["Resource", "Literal", "Collection", "Triple"];

/// The property attributes of a property element. They describe a blank node if the element turns
/// out to be empty, so they wait for its end tag.
#[derive(Default)]
pub(super) struct Description {
    /// Predicates and objects.
    properties: Vec<(TermId, TermId)>,
    /// The names as written, each followed by a space, for messages.
    names: String,
}

impl RdfXml {
    #[inline(never)]
    pub(super) fn property_elt(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let (offset, role) = (element.offset, element.name.meaning.element);
        if !matches!(role, ElementRole::Plain | ElementRole::Li) {
            let fault = misnamed(element, "cannot be a property element");
            if (element.name.namespace(), element.name.local()) != (RDF, "resource") {
                return self.skip(fault, element, out);
            }
            self.repair(fault, Repair::Reinterpreted, "takes it as a predicate", offset, out)?;
        }
        if self.stack.top.state == State::CheckedPropertyEltList {
            out.charge_subject(self.stack.top.subject, offset)?;
        }
        let attributes = self.attributes(element, Holder::Property, out)?;
        let has_scope = self.open_scope(attributes, offset, out)?;
        let predicate = if role == ElementRole::Li {
            self.stack.top.count += 1;
            out.member(self.stack.top.count)
        } else {
            out.name_iri(element.name, self.stack.scope.base.as_ref(), offset)?
        };
        self.pending = Statement::new(self.stack.top.subject, predicate, offset);
        if attributes.has_any(REIFYING) {
            self.reifiers(attributes, offset, out)?;
        }
        let state = if let Some(parse_type) = attributes.get(Role::ParseType) {
            if parse_type == "Resource" {
                let object = out.new_node(offset);
                self.state(object, offset, out)?;
                self.begin_property_elt_list(object, has_scope, out);
                return Ok(());
            }
            self.parse_type_property_elt(parse_type, offset, out)?
        } else if let Some(object) = self.named_object(attributes, offset, out)? {
            self.state(object, offset, out)?;
            if attributes.has_any(PROPERTIES) {
                self.property_attrs(object, element, out)?;
            }
            self.stack.push(State::Empty, predicate, has_scope);
            return Ok(());
        } else if attributes.has_any(PROPERTIES) {
            self.described_property_elt(element, out)?
        } else {
            self.literal_or_resource_property_elt(attributes, offset, out)?
        };
        self.stack.push(state, TermId::NONE, has_scope);
        Ok(())
    }

    #[inline(always)]
    fn reifiers(
        &mut self,
        attributes: Attributes<'_>,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let base = self.stack.scope.base.as_ref();
        if let Some(id) = attributes.get(Role::Id) {
            self.pending.id = Some(out.id(id, base, offset)?);
        }
        if let Some(reference) = attributes.get(Role::Annotation) {
            self.pending.reifier = Some(out.iri(reference, base, offset)?);
        } else if let Some(id) = attributes.get(Role::AnnotationNodeId) {
            self.pending.reifier = Some(out.node_id(id, offset)?);
        }
        Ok(())
    }

    /// The object that `rdf:resource` or `rdf:nodeID` names.
    #[inline(always)]
    fn named_object(
        &self,
        attributes: Attributes<'_>,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<Option<TermId>> {
        if let Some(reference) = attributes.get(Role::Resource) {
            return out.iri(reference, self.stack.scope.base.as_ref(), offset).map(Some);
        }
        attributes.get(Role::NodeId).map(|id| out.node_id(id, offset)).transpose()
    }

    /// Begins an element with any parse type but `Resource`.
    fn parse_type_property_elt(
        &mut self,
        parse_type: &str,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<State> {
        match parse_type {
            "Collection" => return Ok(State::NewCollection),
            "Triple" => return self.begin_triple_term(offset, out),
            "Literal" => {}
            "daml:collection" => {
                let message = "the parse type 'daml:collection' is that of DAML+OIL, and not RDF's";
                let warning = Fault::new(Code::UnknownName, message).at(offset);
                if out.is_lenient() {
                    out.warn(warning.and("--lenient reads it as 'Collection'"));
                    return Ok(State::NewCollection);
                }
                out.warn(warning.and("it is read as 'Literal', and by --lenient as 'Collection'"));
            }
            _ => out.unknown_parse_type(parse_type, PARSE_TYPES, offset),
        }
        if self.stack.top.state == State::CheckedPropertyEltList {
            out.bookmark(offset);
        }
        self.literal.clear();
        Ok(State::Literal)
    }

    /// Begins an element whose content will tell its form.
    #[inline(always)]
    fn literal_or_resource_property_elt(
        &mut self,
        attributes: Attributes<'_>,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<State> {
        let mut is_checked = self.stack.top.state == State::CheckedPropertyEltList
            || self.stack.scope.ignores_direction();
        if let Some(reference) = attributes.get(Role::Datatype) {
            let datatype = out.iri(reference, self.stack.scope.base.as_ref(), offset)?;
            is_checked |= may_be_language_datatype(out.batch.text_of(datatype));
            self.pending.datatype = Some(datatype);
        }
        if is_checked {
            self.pending.is_checked = true;
            out.bookmark(offset);
        }
        self.text.clear();
        Ok(State::Undecided)
    }

    /// Begins an element that has property attributes, and does not name its object.
    fn described_property_elt(
        &mut self,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<State> {
        self.description.properties.clear();
        self.description.names.clear();
        out.lint_attributes(element);
        for attribute in element.attributes {
            if let Some(property) = self.property_attr(attribute, element.offset, out)? {
                self.description.properties.push(property);
                self.description.names.extend([attribute.name.qualified(), " "]);
            }
        }
        self.pending.is_checked = true;
        out.bookmark(element.offset);
        self.text.clear();
        Ok(State::Described)
    }

    pub(super) fn end_described_property_elt(&mut self, out: &mut Emitter) -> Result<()> {
        if !is_blank(&self.text) {
            let text = format!("the text {}", Quoted(self.text.trim_ascii()));
            self.skip_description(&text, out)?;
            return self.end_literal_property_elt(out);
        }
        let offset = self.pending.offset;
        if !self.text.is_empty() {
            Self::space_in_empty_property_elt(offset, out)?;
        }
        let node = out.new_node(offset);
        self.state(node, offset, out)?;
        for index in 0..self.description.properties.len() {
            let (predicate, object) = self.description.properties[index];
            self.emit([node, predicate, object], offset, out)?;
        }
        out.drop_bookmark();
        Ok(())
    }

    /// Passes over the property attributes of an element that has `content`.
    #[cold]
    pub(super) fn skip_description(&mut self, content: &str, out: &mut Emitter) -> Result<()> {
        for name in self.description.names.split_terminator(' ').map(Quoted) {
            let fault = breach(format!("the property attribute {name} stands beside {content}"));
            let remedy = "keeps the content and passes over the attribute";
            self.repair(fault, Repair::SkippedAttribute, remedy, self.pending.offset, out)?;
        }
        self.stack.top.state = State::Undecided;
        Ok(())
    }

    /// The grammar allows none, but writers that indent leave some, and its meaning is plain.
    pub(super) fn space_in_empty_property_elt(offset: u64, out: &mut Emitter) -> Result<()> {
        let fault = breach("a property element whose attributes give its object holds white space");
        out.mend(fault, "it is passed over", offset)
    }

    #[inline]
    pub(super) fn end_literal_property_elt(&mut self, out: &mut Emitter) -> Result<()> {
        // If its only content was passed over, an empty literal would be made up.
        if self.stack.top.count > 0 && is_blank(&self.text) {
            return Ok(());
        }
        out.check_size(self.text.len())?;
        if self.pending.is_checked {
            self.check_literal(out)?;
        }
        let tag = self.pending.datatype.map_or_else(|| self.stack.scope.tag(), Tag::Datatype);
        self.state(out.batch.literal(&self.text, tag), self.pending.offset, out)
    }

    #[cold]
    fn check_literal(&mut self, out: &mut Emitter) -> Result<()> {
        let (scope, offset) = (&self.stack.scope, self.pending.offset);
        if let Some(datatype) = self.pending.datatype.map(|term| out.batch.text_of(term)) {
            if !may_be_language_datatype(datatype)
                || !out.mend_datatype(&String::from(datatype), scope.language.as_deref(), offset)?
            {
                return Ok(());
            }
            self.pending.datatype = None;
        }
        scope.check_direction(offset, out);
        Ok(())
    }

    pub(super) fn end_xml_literal(&mut self, out: &mut Emitter) -> Result<()> {
        out.check_size(self.literal.as_str().len())?;
        let tag = Tag::Datatype(out.rdf(Rdf::XmlLiteral));
        self.state(out.batch.literal(self.literal.as_str(), tag), self.pending.offset, out)
    }

    /// Links a cell, or `rdf:nil`, to the list so far.
    pub(super) fn continue_collection(
        &mut self,
        rest: TermId,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        match self.stack.top.state {
            State::NewCollection => self.state(rest, offset, out),
            _ => self.emit([self.stack.top.subject, out.rdf(Rdf::Rest), rest], offset, out),
        }
    }

    pub(super) fn end_collection(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        self.continue_collection(out.rdf(Rdf::Nil), offset, out)
    }
}

/// A quick test that `rdf:langString` and `rdf:dirLangString` pass, also as relative references.
#[inline(always)]
pub(super) fn may_be_language_datatype(reference: &str) -> bool {
    reference.ends_with("ngString")
}
