//! The RDF Model and Syntax Recommendation of 1999. Productions are numbered as in its section 6.
//!
//! Statements are made as they are read, except those of a description with `aboutEach` or
//! `aboutEachPrefix`, which `distribution` holds until the root ends.

mod attributes;
mod distribution;
mod index;
mod node;
mod property;

use distribution::Distributions;
use index::Index;
use node::Node;
use property::{Form, Property, property_elt};

use crate::fault::{Quoted, Result};
use crate::syntax::grammar::owned::Output;
use crate::syntax::grammar::productions::{
    Content, Literal, Parsed, Productions, Refusal, is_html,
};
use crate::syntax::grammar::tags::not_allowed;
use crate::syntax::terms::vocabulary::ElementRole;
use crate::syntax::{Element, Name, Scope};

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
    Property(Property),
}

impl Rdf1999 {
    pub fn new(scope: Scope) -> Self {
        Self { scope, ..Self::default() }
    }

    /// Production 6.1, `RDF`.
    fn rdf(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Result<()> {
        for attribute in element.attributes.iter().filter(|it| attributes::word(it.name).is_some())
        {
            out.mend(not_allowed(attribute.name, element), "it is passed over")?;
        }
        self.scope = attributes::scope_inside(element, &self.scope, out)?;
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

    const XML_LITERAL: &str = "rdf:parseType=\"Literal\"";

    fn start(
        &mut self,
        parent: Option<&mut Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Parsed<Option<(Frame, Content)>> {
        if is_skipped(element, out) {
            return Ok(None);
        }
        let index = &mut self.index;
        let node = match (parent, self.nodes.last_mut()) {
            (None, _) if element.name.meaning.element == ElementRole::Rdf => {
                self.rdf(element, out)?;
                return Ok(Some((Frame::Rdf, Content::Elements)));
            }
            (Some(Frame::Node), Some(node)) => match property_elt(node, element, index, out)? {
                Form::Open(property, content) => {
                    return Ok(Some((Frame::Property(property), content)));
                }
                Form::Node(node) => node,
            },
            (Some(Frame::Property(property)), Some(node)) => {
                Node::obj(element, &property.scope.clone(), index, out, |object, index, out| {
                    let complaint = "is about each of many resources, so it cannot be a value";
                    let object = object.ok_or_else(|| Refusal::of(element, complaint))?;
                    Ok(property.add(object.clone().into(), element, node, index, out)?)
                })?
            }
            _ => Node::obj(element, &self.scope, index, out, |_, _, _| Ok(()))?,
        };
        self.nodes.push(node);
        Ok(Some((Frame::Node, Content::Elements)))
    }

    fn end(
        &mut self,
        frame: Frame,
        parent: Option<&mut Frame>,
        literal: Option<Literal<'_>>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        match (frame, self.nodes.last_mut()) {
            (Frame::Node, _) => {
                let distribution = self.nodes.pop().map_or(Ok(None), |node| node.end(out))?;
                self.distributions.extend(distribution);
            }
            (Frame::Property(property), Some(node)) => {
                property.end(literal, node, &mut self.index, out)?;
            }
            _ => {}
        }
        if parent.is_some() { Ok(()) } else { self.distributions.plan(&mut self.index, out) }
    }

    /// A description can be in XHTML's namespace, so only one in text is taken for markup.
    fn is_markup(&self, name: &Name, is_in_text: bool) -> bool {
        name.namespace().is_empty() || (is_in_text && is_html(name))
    }

    fn finish(&mut self, out: &mut Output<'_>) -> Result<bool> {
        self.distributions.state_next(&self.index, out)
    }
}
