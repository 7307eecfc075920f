//! Production 6.2, `obj`: descriptions, typed nodes and containers.

use super::attributes::{Attributes, Word, is_ordinal};
use super::distribution::{Distribution, Referent};
use super::index::Index;
use crate::batch::Resource;
use crate::fault::{Repair, Result};
use crate::syntax::grammar::members::{Members, ordinal};
use crate::syntax::grammar::owned::{Object, Output, Statement, rdf, rdf_local};
use crate::syntax::grammar::productions::{Parsed, Refusal};
use crate::syntax::terms::vocabulary::{ElementRole, RDF};
use crate::syntax::{Element, Scope, breach};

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

/// What the start tag of a description says it is about.
enum Identity {
    One(Resource),
    Each(Referent),
}

enum Subject {
    One { resource: Resource, bag: Option<(Resource, Members)> },
    Each(Distribution),
}

impl Node {
    /// `bag` is the IRI of its `bagID`.
    pub fn new(
        resource: Resource,
        bag: Option<Resource>,
        scope: Scope,
        index: &mut Index,
        out: &mut Output<'_>,
    ) -> Result<Self> {
        index.mention(&resource);
        state_bag(bag.as_ref(), index, out)?;
        let bag = bag.map(|id| (id.clone(), Members::of(id)));
        Ok(Self::describing(Subject::One { resource, bag }, scope))
    }

    fn describing(subject: Subject, scope: Scope) -> Self {
        Self { scope, subject, items: 0, lacks_alternative: false }
    }

    /// Reads a start tag. `holder` is told the resource before anything is stated about it.
    pub fn obj(
        element: &Element<'_>,
        outer: &Scope,
        index: &mut Index,
        out: &mut Output<'_>,
        holder: impl FnOnce(Option<&Resource>, &mut Index, &mut Output<'_>) -> Parsed<()>,
    ) -> Parsed<Self> {
        let is_typed = match element.name.meaning.element {
            ElementRole::Plain => true,
            ElementRole::Description => false,
            ElementRole::Unqualified => return Err(Refusal::of(element, "has no namespace")),
            _ => return Err(Refusal::of(element, "cannot be a description or a container")),
        };
        let mut attributes = Attributes::of(element, outer, out)?;
        attributes.allow(&[&NAMING[..], &[Word::BagId, Word::Property]].concat(), out)?;
        let name = attributes.one_of(NAMING, out)?;
        let scope = &attributes.scope;
        let identity = match name {
            None => Identity::One(out.fresh_blank()),
            Some((Word::About, about)) => Identity::One(out.resolve(about, scope)?),
            Some((Word::Id, id)) => Identity::One(out.declare_id(id, scope)?),
            Some((Word::NodeId, id)) => Identity::One(out.node_id(id)?),
            Some((Word::AboutEach, it)) => {
                Identity::Each(Referent::Members(out.resolve(it, scope)?))
            }
            Some((_, prefix)) => Identity::Each(Referent::Prefix(prefix.into())),
        };
        match &identity {
            Identity::One(resource) => holder(Some(resource), index, out)?,
            Identity::Each(_) => holder(None, index, out)?,
        }
        let class = is_typed.then(|| out.name(element.name, scope)).transpose()?;
        let properties = attributes.properties(out)?;
        let bag = bag_id(&attributes, out)?;
        let mut node = match identity {
            Identity::One(resource) => Self::new(resource, bag, attributes.scope, index, out)?,
            Identity::Each(referent) => {
                state_bag(bag.as_ref(), index, out)?;
                let distribution = Distribution::new(referent, bag, element.offset);
                Self::describing(Subject::Each(distribution), attributes.scope)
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
            Subject::Each(distribution) => {
                if id.is_some() {
                    let message = "one ID cannot name a statement about each of many resources";
                    out.skip_attribute(breach(message))?;
                }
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
    pub fn end(self, out: &mut Output<'_>) -> Result<Option<Distribution>> {
        if self.lacks_alternative {
            let fault = breach("an rdf:Alt needs at least one member");
            out.repair(fault, Repair::Reinterpreted, "accepts an empty one")?;
        }
        Ok(match self.subject {
            Subject::One { .. } => None,
            Subject::Each(distribution) => Some(distribution),
        })
    }
}

/// Production 6.9, `bagIdAttr`.
pub(super) fn bag_id(
    attributes: &Attributes<'_, '_>,
    out: &mut Output<'_>,
) -> Result<Option<Resource>> {
    attributes.get(Word::BagId).map(|id| out.declare_id(id, &attributes.scope)).transpose()
}

fn state_bag(bag: Option<&Resource>, index: &mut Index, out: &mut Output<'_>) -> Result<()> {
    let Some(bag) = bag else {
        return Ok(());
    };
    index.mention(bag);
    index.container(bag);
    out.state(bag, &rdf("type"), rdf("Bag").into())
}
