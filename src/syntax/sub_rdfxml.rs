//! Sub-RDF/XML, Benja Fallenstein's flat relative of RDF/XML (2003).

use crate::batch::Resource;
use crate::fault::{Quoted, Result};
use crate::syntax::grammar::owned::{Object, Output, rdf, text_of};
use crate::syntax::grammar::tags::{Spellings, XML_LANG, attributes, bare_root};
use crate::syntax::grammar::walker::{Content, Productions};
use crate::syntax::terms::ids::Ids;
use crate::syntax::terms::vocabulary::{ElementRole, RDF};
use crate::syntax::{Element, Scope, breach, misplaced};

const ABOUT: Spellings = &[(RDF, "about")];
/// The proposal uses both.
const NODE_ID: Spellings = &[(RDF, "nodeId"), (RDF, "nodeID")];
const DATATYPE: Spellings = &[(RDF, "type")];
const PARSE_TYPE: Spellings = &[(RDF, "parseType")];

pub(super) struct SubRdfXml {
    scope: Scope,
    subjects: Ids,
}

pub(super) enum Frame {
    Root,
    Description { subject: Resource, is_empty: bool },
    ResourceProperty,
    LiteralProperty { predicate: Resource, datatype: Option<Resource>, scope: Scope },
}

impl SubRdfXml {
    pub fn new(scope: Scope) -> Self {
        Self { scope, subjects: Ids::default() }
    }

    fn description(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Result<Frame> {
        if element.name.meaning.element != ElementRole::Description {
            return Err(misplaced(element, "is inside rdf:RDF, which holds only rdf:Description"));
        }
        let (subject, written) = match attributes(element, [ABOUT, NODE_ID])? {
            [Some(about), None] => (out.resolve(about, &self.scope)?, about),
            [None, Some(id)] => (out.node_id(id)?, id),
            _ => return Err(misplaced(element, "needs exactly one of rdf:about and rdf:nodeId")),
        };
        if !self.subjects.declare(text_of(&subject)) {
            let written = Quoted(written);
            return Err(breach(format!("the subject {written} has a second rdf:Description")));
        }
        Ok(Frame::Description { subject, is_empty: true })
    }

    fn property(
        &self,
        subject: &Resource,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Result<(Frame, Content)> {
        if element.name.meaning.element != ElementRole::Plain {
            return Err(misplaced(element, "cannot be a property"));
        }
        let predicate = out.name(element.name, &self.scope)?;
        let values = attributes(element, [ABOUT, NODE_ID, XML_LANG, DATATYPE, PARSE_TYPE])?;
        if values.iter().flatten().count() > 1 {
            return Err(misplaced(element, "has more than one attribute"));
        }
        let [about, id, language, datatype, parse_type] = values;
        let object = match about {
            Some(about) => Some(out.resolve(about, &self.scope)?),
            None => id.map(|id| out.node_id(id)).transpose()?,
        };
        if let Some(object) = object {
            out.state(subject, &predicate, object.into())?;
            return Ok((Frame::ResourceProperty, Content::Empty));
        }
        let datatype = datatype.map(|datatype| out.resolve(datatype, &self.scope)).transpose()?;
        let (datatype, content) = match parse_type {
            Some("XMLLiteral") => (Some(rdf("XMLLiteral")), Content::Xml),
            Some(other) => {
                let other = Quoted(other);
                return Err(breach(format!("rdf:parseType must be XMLLiteral, not {other}")));
            }
            None if datatype.as_ref().is_some_and(|datatype| *datatype == rdf("XMLLiteral")) => {
                return Err(breach(
                    "an XML literal has rdf:parseType=\"XMLLiteral\", not rdf:type",
                ));
            }
            None => (datatype, Content::Text),
        };
        let scope = out.in_language(language, &self.scope)?;
        Ok((Frame::LiteralProperty { predicate, datatype, scope }, content))
    }
}

impl Productions for SubRdfXml {
    type Frame = Frame;

    fn start(
        &mut self,
        parent: Option<&mut Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Result<Option<(Frame, Content)>> {
        Ok(Some(match parent {
            None => bare_root(element, out).map(|()| (Frame::Root, Content::TopLevel))?,
            Some(Frame::Description { subject, is_empty }) => {
                *is_empty = false;
                self.property(subject, element, out)?
            }
            Some(_) => (self.description(element, out)?, Content::Elements),
        }))
    }

    fn end(
        &mut self,
        frame: Frame,
        parent: Option<&mut Frame>,
        text: Option<&str>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        match (frame, parent, text) {
            (Frame::Description { is_empty: true, .. }, ..) => {
                out.mend(breach("an rdf:Description has no property"), "it is passed over")
            }
            (
                Frame::LiteralProperty { predicate, datatype, scope },
                Some(Frame::Description { subject, .. }),
                Some(text),
            ) => out.state(subject, &predicate, Object::literal(text, datatype, &scope)),
            _ => Ok(()),
        }
    }
}
