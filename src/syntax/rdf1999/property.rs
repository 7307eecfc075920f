//! Productions 6.12, `propertyElt`, and 6.28, `member`.

use super::attributes::{Attributes, Word};
use super::index::Index;
use super::node::{Node, bag_id};
use crate::batch::Resource;
use crate::fault::{Quoted, Repair, Result};
use crate::syntax::grammar::members::Members;
use crate::syntax::grammar::owned::{Object, Output, rdf};
use crate::syntax::grammar::productions::{Content, Literal, Parsed};
use crate::syntax::grammar::tags::check_property_name;
use crate::syntax::terms::vocabulary::ElementRole;
use crate::syntax::{Element, Scope, misplaced};

const DESCRIBING_THE_OBJECT: [Word; 5] =
    [Word::Id, Word::Resource, Word::NodeId, Word::BagId, Word::Property];

/// An open property element.
pub(in crate::syntax) struct Property {
    pub(super) scope: Scope,
    predicate: Resource,
    /// Names the statement.
    id: Option<Resource>,
    value: Value,
}

enum Value {
    /// Text with this datatype, or a description, is still to come.
    Awaited(Option<Resource>),
    /// Property attributes describe the object, unless the element turns out to hold text.
    Described(Description),
    /// A DAML+OIL collection, with its cells once it has a member.
    Collection(Option<Members>),
    Stated,
}

/// What the attributes of an empty property element say about its object.
struct Description {
    properties: Vec<(Resource, Object)>,
    bag: Option<Resource>,
    /// Of the start tag.
    offset: u64,
}

pub(super) enum Form {
    Open(Property, Content),
    /// `parseType="Resource"`.
    Node(Node),
}

/// Reads the start tag of a property of `node`.
pub(super) fn property_elt(
    node: &mut Node,
    element: &Element<'_>,
    index: &mut Index,
    out: &mut Output<'_>,
) -> Parsed<Form> {
    let is_item = element.name.meaning.element == ElementRole::Li;
    if !is_item {
        check_property_name(element, out)?;
    }
    let mut attributes = Attributes::of(element, &node.scope, out)?;
    let scope = attributes.scope.clone();
    let predicate = if is_item { node.next_item() } else { out.name(element.name, &scope)? };
    let id = attributes.get(Word::Id).map(|id| out.declare_id(id, &scope)).transpose()?;
    let mut property = Property { scope, predicate, id, value: Value::Awaited(None) };
    let has = |word| attributes.get(word).is_some();
    let is_link = has(Word::Resource) || has(Word::NodeId);
    let is_described = !has(Word::Datatype) && (has(Word::BagId) || has(Word::Property));
    let content = if let Some(parse_type) = attributes.get(Word::ParseType) {
        attributes.allow(&[Word::Id, Word::ParseType], out)?;
        if parse_type == "Resource" {
            let object = out.fresh_blank();
            property.state(object.clone().into(), node, index, out)?;
            return Ok(Form::Node(Node::new(object, None, property.scope, index, out)?));
        }
        property.apply_parse_type(parse_type, element, out)?
    } else if is_link || is_described {
        attributes.allow(&DESCRIBING_THE_OBJECT, out)?;
        let link = property.link(element, &attributes, out)?;
        let (properties, bag) = (attributes.properties(out)?, bag_id(&attributes, out)?);
        let description = Description { properties, bag, offset: out.offset };
        if let Some((object, attribute)) = link {
            property.describe(object, description, node, index, out)?;
            Content::Empty(attribute)
        } else {
            property.value = Value::Described(description);
            Content::EmptyOrText(attributes.get(Word::Property).unwrap_or("bagID").into())
        }
    } else {
        attributes.allow(&[Word::Id, Word::Datatype], out)?;
        match attributes.get(Word::Datatype) {
            Some(datatype) => {
                let datatype = out.resolve(datatype, &property.scope)?;
                property.value = Value::Awaited(out.datatype(Some(datatype), &property.scope)?);
                Content::Text
            }
            None => Content::TextOrElements,
        }
    };
    Ok(Form::Open(property, content))
}

impl Property {
    /// Applies any `parseType` but `Resource`.
    fn apply_parse_type(
        &mut self,
        parse_type: &str,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Result<Content> {
        let message = format!("RDF 1999 reads the parseType {} as 'Literal'", Quoted(parse_type));
        match parse_type {
            "Literal" => {}
            "daml:collection" if out.emitter.is_lenient() => {
                let fault = misplaced(element, "has the parseType 'daml:collection'");
                out.repair(fault, Repair::Reinterpreted, "reads a collection")?;
                self.value = Value::Collection(None);
                return Ok(Content::Elements);
            }
            "daml:collection" => out.note_ignored(message + "; --lenient reads a collection"),
            "Collection" | "Triple" => out.note_ignored(message + "; --format rdfxml knows it"),
            _ => out.emitter.unknown_parse_type(parse_type, &["Literal", "Resource"], out.offset),
        }
        Ok(Content::Xml)
    }

    /// The object that `resource` or `nodeID` gives, and which of them it is.
    fn link(
        &self,
        element: &Element<'_>,
        attributes: &Attributes<'_, '_>,
        out: &mut Output<'_>,
    ) -> Result<Option<(Resource, &'static str)>> {
        let link = match attributes.one_of([Word::Resource, Word::NodeId], out)? {
            Some((Word::Resource, iri)) => (out.resolve(iri, &self.scope)?, "rdf:resource"),
            Some((_, label)) => (out.node_id(label)?, "rdf:nodeID"),
            None => return Ok(None),
        };
        if self.id.is_some() {
            // Production 6.16 forbids the pair, but the prose gives it a meaning.
            let fault = misplaced(element, "has an ID beside the attribute that gives its object");
            out.mend(fault, "the ID names the statement")?;
        }
        Ok(Some(link))
    }

    fn state(
        &mut self,
        object: Object,
        node: &mut Node,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<()> {
        self.value = Value::Stated;
        node.state(self.predicate.clone(), object, self.id.take(), index, out)
    }

    fn describe(
        &mut self,
        object: Resource,
        Description { properties, bag, .. }: Description,
        node: &mut Node,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<()> {
        self.state(object.clone().into(), node, index, out)?;
        let mut object = Node::new(object, bag, self.scope.clone(), index, out)?;
        let mut properties = properties.into_iter();
        properties.try_for_each(|(predicate, it)| object.state(predicate, it, None, index, out))
    }

    /// Takes the resource of a description, `element`, inside this property of `node`.
    pub(super) fn add(
        &mut self,
        object: Object,
        element: &Element<'_>,
        node: &mut Node,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<()> {
        match &mut self.value {
            Value::Collection(cells) => {
                object.resource().into_iter().for_each(|member| index.mention(member));
                if let Some(cells) = cells {
                    return cells.push(object, None, out);
                }
                let (head, mut cells) = (out.fresh_blank(), Members::list());
                self.state(head.clone().into(), node, index, out)?;
                cells.push(object, Some(head), out)?;
                self.value = Value::Collection(Some(cells));
                return Ok(());
            }
            Value::Stated => {
                let fault = misplaced(element, "is a second value of one property");
                out.repair(fault, Repair::Reinterpreted, "makes each of them an object")?;
            }
            Value::Awaited(_) | Value::Described(_) => {}
        }
        self.state(object, node, index, out)
    }

    pub(super) fn end(
        mut self,
        literal: Option<Literal<'_>>,
        node: &mut Node,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<()> {
        let object = match (std::mem::replace(&mut self.value, Value::Stated), literal) {
            (Value::Awaited(datatype), Some(literal)) => literal.object(datatype, &self.scope),
            (Value::Described(_), Some(literal)) => literal.object(None, &self.scope),
            (Value::Described(description), None) => {
                // Here an `ID` names the object.
                out.label_offset = description.offset;
                let object = self.id.take().unwrap_or_else(|| out.fresh_blank());
                return self.describe(object, description, node, index, out);
            }
            (Value::Collection(Some(cells)), _) => return cells.close(out),
            (Value::Collection(None), _) => rdf("nil").into(),
            (Value::Awaited(_), None) | (Value::Stated, _) => return Ok(()),
        };
        self.state(object, node, index, out)
    }
}
