//! The RDF Model and Syntax Recommendation of 1999. Productions are numbered as in its section 6.
//!
//! Statements are made as they are read, except those of a description with `aboutEach` or
//! `aboutEachPrefix`, which `distribution` holds until the root ends.

mod attributes;
mod distribution;
mod index;
mod node;
mod property;

use attributes::Attributes;
use distribution::Distributions;
use index::Index;
use node::Node;
use property::{Form, Property, property_elt};

use crate::fault::{Quoted, Result};
use crate::syntax::grammar::owned::Output;
use crate::syntax::grammar::walker::{Content, Productions};
use crate::syntax::terms::vocabulary::ElementRole;
use crate::syntax::{Element, Scope, misplaced};

/// Namespaces that begin so were set aside for later versions of RDF.
const RESERVED: &str = "http://www.w3.org/TR/REC-rdf-syntax";

#[derive(Default)]
pub(super) struct Rdf1999 {
    /// Of the top-level elements.
    scope: Scope,
    /// One for each open [`Frame::Node`].
    nodes: Vec<Node>,
    index: Index,
    distributions: Distributions,
}

pub(super) enum Frame {
    Rdf,
    /// A description or container, or a property with `parseType="Resource"`.
    Node,
    /// A property whose object is still to come.
    Property(Property),
    /// A property that has had its object.
    Complete,
}

impl Rdf1999 {
    pub fn new(scope: Scope) -> Self {
        Self { scope, ..Self::default() }
    }

    /// Production 6.1, `RDF`.
    fn rdf(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Result<()> {
        let attributes = Attributes::of(element, &self.scope, out)?;
        attributes.allow(&[]).or_else(|fault| out.mend(fault, "it is passed over"))?;
        self.scope = attributes.scope;
        Ok(())
    }
}

/// Applies the rule that an element is skipped if it has a name from a later version of RDF.
fn is_skipped(element: &Element<'_>, out: &mut Output<'_>) -> bool {
    let attributes = element.attributes.iter().map(|attribute| attribute.name);
    let mut names = [element.name].into_iter().chain(attributes);
    let Some(unknown) = names.find(|name| name.namespace().starts_with(RESERVED)) else {
        return false;
    };
    let (unknown, element) = (Quoted(unknown.qualified()), Quoted(element.name.qualified()));
    out.note_ignored(format!(
        "{unknown} is an unknown name under {RESERVED}; {element} is skipped"
    ));
    true
}

impl Productions for Rdf1999 {
    type Frame = Frame;

    fn start(
        &mut self,
        parent: Option<&mut Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Result<Option<(Frame, Content)>> {
        if is_skipped(element, out) {
            if let Some(Frame::Property(property)) = parent {
                property.has_skipped_value = true;
            }
            return Ok(None);
        }
        let index = &mut self.index;
        let node = match (parent, self.nodes.last_mut()) {
            (None, _) if element.name.meaning.element == ElementRole::Rdf => {
                self.rdf(element, out)?;
                return Ok(Some((Frame::Rdf, Content::TopLevel)));
            }
            (None, _) | (_, None) => Node::obj(element, &self.scope, index, out, |_, _, _| Ok(()))?,
            (Some(Frame::Node), Some(node)) => match property_elt(node, element, index, out)? {
                Form::Open(property, content) => {
                    return Ok(Some((Frame::Property(property), content)));
                }
                Form::Empty => return Ok(Some((Frame::Complete, Content::Empty))),
                Form::Node(node) => node,
            },
            (Some(parent), Some(node)) => {
                let Frame::Property(property) = std::mem::replace(parent, Frame::Complete) else {
                    return Err(misplaced(element, "is a second value of one property"));
                };
                Node::obj(element, &property.scope.clone(), index, out, |object, index, out| {
                    let complaint = "is about each of many resources, so it cannot be a value";
                    let object = object.ok_or_else(|| misplaced(element, complaint))?;
                    property.complete(object.clone().into(), node, index, out)
                })?
            }
        };
        self.nodes.push(node);
        Ok(Some((Frame::Node, Content::Elements)))
    }

    fn end(
        &mut self,
        frame: Frame,
        parent: Option<&mut Frame>,
        text: Option<&str>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        match frame {
            Frame::Node => self.distributions.extend(self.nodes.pop().map_or(Ok(None), Node::end)?),
            Frame::Property(property) => {
                let object = property.literal(text.unwrap_or_default());
                if let Some((object, node)) = object.zip(self.nodes.last_mut()) {
                    property.complete(object, node, &mut self.index, out)?;
                }
            }
            Frame::Rdf | Frame::Complete => {}
        }
        if parent.is_some() {
            return Ok(());
        }
        self.index.keep();
        self.distributions.plan(&mut self.index, out)
    }

    fn keep(&mut self) {
        self.index.keep();
    }

    fn forget(&mut self) {
        self.nodes.clear();
        self.index.forget();
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result<bool> {
        self.distributions.state_next(&self.index, out)
    }
}
