//! Productions 6.12, `propertyElt`, and 6.28, `member`.

use super::attributes::{Attributes, Word};
use super::index::Index;
use super::node::Node;
use crate::batch::Resource;
use crate::fault::{Quoted, Result};
use crate::syntax::grammar::owned::{Object, Output, rdf};
use crate::syntax::grammar::walker::Content;
use crate::syntax::terms::vocabulary::ElementRole;
use crate::syntax::{Element, Scope, misplaced};
use crate::xml::is_blank;

const NAMING_THE_OBJECT: [Word; 4] = [Word::Resource, Word::NodeId, Word::BagId, Word::Property];

/// A property whose object is still to come.
pub(in crate::syntax) struct Property {
    pub(super) scope: Scope,
    pub(super) has_skipped_value: bool,
    predicate: Resource,
    id: Option<Resource>,
    datatype: Option<Resource>,
}

pub(super) enum Form {
    Open(Property, Content),
    /// `parseType="Resource"`.
    Node(Node),
    Empty,
}

/// Reads the start tag of a property of `node`.
pub(super) fn property_elt(
    node: &mut Node,
    element: &Element<'_>,
    index: &mut Index,
    out: &mut Output<'_>,
) -> Result<Form> {
    let attributes = Attributes::of(element, &node.scope, out)?;
    let scope = attributes.scope.clone();
    let predicate = match element.name.meaning.element {
        ElementRole::Plain => out.name(element.name, &scope)?,
        ElementRole::Li => node.next_item(),
        ElementRole::Unqualified => return Err(misplaced(element, "has no namespace")),
        _ => return Err(misplaced(element, "cannot be a property")),
    };
    let id = attributes.get(Word::Id).map(|id| out.declare_id(id, &scope)).transpose()?;
    let (datatype, content) = if let Some(parse_type) = attributes.get(Word::ParseType) {
        attributes.allow(&[Word::Id, Word::ParseType])?;
        if parse_type == "Resource" {
            let object = out.fresh_blank();
            node.state(predicate, object.clone().into(), id, index, out)?;
            return Node::new(object, attributes, index, out).map(Form::Node);
        }
        if parse_type != "Literal" {
            let parse_type = Quoted(parse_type);
            out.note_ignored(format!("RDF 1999 reads the parseType {parse_type} as 'Literal'"));
        }
        (Some(rdf("XMLLiteral")), Content::Xml)
    } else if NAMING_THE_OBJECT.iter().any(|&word| attributes.get(word).is_some()) {
        let (object, id) = empty_object(element, &attributes, id, out)?;
        node.state(predicate, object.clone().into(), id, index, out)?;
        let properties = attributes.properties(out)?;
        let mut object = Node::new(object, attributes, index, out)?;
        for (predicate, value) in properties {
            object.state(predicate, value, None, index, out)?;
        }
        return Ok(Form::Empty);
    } else {
        attributes.allow(&[Word::Id, Word::Datatype])?;
        match attributes.get(Word::Datatype) {
            Some(datatype) => (Some(out.resolve(datatype, &scope)?), Content::Text),
            None => (None, Content::TextOrElements),
        }
    };
    Ok(Form::Open(Property { scope, has_skipped_value: false, predicate, id, datatype }, content))
}

/// The object that attributes give, and `id` unless it names that object.
fn empty_object(
    element: &Element<'_>,
    attributes: &Attributes<'_, '_>,
    id: Option<Resource>,
    out: &mut Output<'_>,
) -> Result<(Resource, Option<Resource>)> {
    attributes.allow(&[&NAMING_THE_OBJECT[..], &[Word::Id]].concat())?;
    let object = match (attributes.get(Word::Resource), attributes.get(Word::NodeId)) {
        (Some(reference), None) => out.resolve(reference, &attributes.scope)?,
        (None, Some(label)) => out.node_id(label)?,
        (None, None) => return Ok((id.unwrap_or_else(|| out.fresh_blank()), None)),
        _ => return Err(misplaced(element, "has both resource and nodeID")),
    };
    if id.is_some() {
        // Production 6.16 forbids the pair, but the prose gives it a meaning.
        let fault = misplaced(element, "has an ID beside the attribute that gives its object");
        out.mend(fault, "the ID names the statement")?;
    }
    Ok((object, id))
}

impl Property {
    pub(super) fn complete(
        self,
        object: Object,
        node: &mut Node,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<()> {
        node.state(self.predicate, object, self.id, index, out)
    }

    /// The value of a property that holds no description, unless that value was skipped.
    pub(super) fn literal(&self, text: &str) -> Option<Object> {
        let is_skipped = self.has_skipped_value && is_blank(text);
        (!is_skipped).then(|| Object::literal(text, self.datatype.clone(), &self.scope))
    }
}
