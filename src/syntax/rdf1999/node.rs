//! Production 6.2, `obj`: descriptions, typed nodes and containers.

use super::attributes::{Attributes, Word, is_ordinal};
use super::distribution::{Distribution, Referent};
use super::index::Index;
use crate::batch::Resource;
use crate::fault::Result;
use crate::syntax::grammar::members::{Members, ordinal};
use crate::syntax::grammar::owned::{Object, Output, Statement, rdf, rdf_local};
use crate::syntax::terms::vocabulary::{ElementRole, RDF};
use crate::syntax::{Element, Scope, breach, misplaced};

const NAMING: [Word; 5] =
    [Word::About, Word::Id, Word::NodeId, Word::AboutEach, Word::AboutEachPrefix];

/// Something that is being described.
pub(super) struct Node {
    pub scope: Scope,
    subject: Subject,
    /// The `li` elements so far.
    items: u64,
    lacks_alternative: bool,
}

enum Subject {
    One { resource: Resource, bag: Option<(Resource, Members)> },
    Each(Distribution),
}

impl Node {
    /// `attributes` may give it a `bagID`.
    pub fn new(
        resource: Resource,
        attributes: Attributes<'_, '_>,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<Self> {
        index.mention(&resource);
        let bag = bag_id(&attributes, index, out)?.map(|id| (id.clone(), Members::of(id)));
        Ok(Self::describing(Subject::One { resource, bag }, attributes))
    }

    fn describing(subject: Subject, attributes: Attributes<'_, '_>) -> Self {
        Self { scope: attributes.scope, subject, items: 0, lacks_alternative: false }
    }

    /// Reads a start tag. `holder` is told the resource before anything is stated about it.
    pub fn obj(
        element: &Element<'_>,
        outer: &Scope,
        index: &mut Index,
        out: &mut Output<'_>,
        holder: impl FnOnce(Option<&Resource>, &mut Index, &mut Output<'_>) -> Result<()>,
    ) -> Result<Self> {
        let is_typed = match element.name.meaning.element {
            ElementRole::Plain => true,
            ElementRole::Description => false,
            ElementRole::Unqualified => return Err(misplaced(element, "has no namespace")),
            _ => return Err(misplaced(element, "cannot be a description or a container")),
        };
        let attributes = Attributes::of(element, outer, out)?;
        attributes.allow(&[&NAMING[..], &[Word::BagId, Word::Property]].concat())?;
        let mut names = NAMING.into_iter().filter_map(|word| Some((word, attributes.get(word)?)));
        let (name, None) = (names.next(), names.next()) else {
            let choices = "about, ID, nodeID, aboutEach and aboutEachPrefix";
            return Err(misplaced(element, &format!("has more than one of {choices}")));
        };
        let scope = &attributes.scope;
        let identity = match name {
            None => Ok(out.fresh_blank()),
            Some((Word::About, about)) => Ok(out.resolve(about, scope)?),
            Some((Word::Id, id)) => Ok(out.declare_id(id, scope)?),
            Some((Word::NodeId, id)) => Ok(out.node_id(id)?),
            Some((Word::AboutEach, about)) => Err(Referent::Members(out.resolve(about, scope)?)),
            Some((_, prefix)) => Err(Referent::Prefix(prefix.into())),
        };
        holder(identity.as_ref().ok(), index, out)?;
        let class = is_typed.then(|| out.name(element.name, scope)).transpose()?;
        let properties = attributes.properties(out)?;
        let mut node = match identity {
            Ok(resource) => Self::new(resource, attributes, index, out)?,
            Err(referent) => {
                let bag = bag_id(&attributes, index, out)?;
                let distribution = Distribution::new(referent, bag, element.offset);
                Self::describing(Subject::Each(distribution), attributes)
            }
        };
        // With `about`, the members may be given elsewhere.
        node.lacks_alternative = (element.name.namespace(), element.name.local()) == (RDF, "Alt")
            && matches!(name, None | Some((Word::Id, _)));
        let typing = class.map(|class| (rdf("type"), class.into()));
        for (predicate, object) in typing.into_iter().chain(properties) {
            node.state(predicate, object, None, index, out)?;
        }
        Ok(node)
    }

    /// The predicate of the next `li`.
    pub fn next_item(&mut self) -> Resource {
        self.items += 1;
        ordinal(self.items)
    }

    /// Makes a statement of this description. `id` names its reification.
    pub fn state(
        &mut self,
        predicate: Resource,
        object: Object,
        id: Option<Resource>,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<()> {
        let is_member = rdf_local(&predicate).is_some_and(is_ordinal);
        self.lacks_alternative &= !is_member;
        object.resource().into_iter().chain(&id).for_each(|resource| index.mention(resource));
        let (subject, bag) = match &mut self.subject {
            Subject::One { resource, bag } => (resource.clone(), bag),
            Subject::Each(_) if id.is_some() => {
                return Err(breach("one ID cannot name a statement about each of many resources"));
            }
            Subject::Each(distribution) => {
                distribution.add(predicate, object);
                return Ok(());
            }
        };
        if is_member {
            index.member(&subject, object.resource());
        } else if rdf_local(&predicate) == Some("type")
            && matches!(object.resource().and_then(rdf_local), Some("Bag" | "Seq" | "Alt"))
        {
            index.container(&subject);
        }
        let statement = Statement { subject, predicate, object };
        let Some((bag, members)) = bag else {
            return out.assert(statement, id.as_ref());
        };
        let id = id.unwrap_or_else(|| out.fresh_blank());
        out.assert(statement, Some(&id))?;
        index.member(bag, Some(&id));
        members.push(id.into(), None, out)
    }

    /// Returns the statements that have to wait for the end of the document.
    pub fn end(self) -> Result<Option<Distribution>> {
        match self.subject {
            _ if self.lacks_alternative => Err(breach("an rdf:Alt needs at least one member")),
            Subject::One { .. } => Ok(None),
            Subject::Each(distribution) => Ok(Some(distribution)),
        }
    }
}

/// Production 6.9, `bagIdAttr`.
fn bag_id(
    attributes: &Attributes<'_, '_>,
    index: &mut Index,
    out: &mut Output<'_>,
) -> Result<Option<Resource>> {
    let Some(id) = attributes.get(Word::BagId) else {
        return Ok(None);
    };
    let bag = out.declare_id(id, &attributes.scope)?;
    out.state(&bag, &rdf("type"), rdf("Bag").into())?;
    index.mention(&bag);
    index.container(&bag);
    Ok(Some(bag))
}
