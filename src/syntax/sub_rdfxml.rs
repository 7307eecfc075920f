//! Sub-RDF/XML, Benja Fallenstein's flat relative of RDF/XML (2003).

use crate::batch::Resource;
use crate::fault::{Quoted, Repair, Result};
use crate::syntax::grammar::owned::{Output, is_language_type, rdf, text_of};
use crate::syntax::grammar::productions::{Content, Literal, Parsed, Productions, Refusal};
use crate::syntax::grammar::tags::{
    Spellings, XML_LANG, at_most_one, attributes, check_property_name, no_attributes,
};
use crate::syntax::terms::ids::Ids;
use crate::syntax::terms::vocabulary::{ElementRole, RDF};
use crate::syntax::{Element, Scope, breach};

const ABOUT: Spellings = &[(RDF, "about")];
/// The proposal uses both.
const NODE_ID: Spellings = &[(RDF, "nodeId"), (RDF, "nodeID")];
const TYPE: Spellings = &[(RDF, "type")];
const PARSE_TYPE: Spellings = &[(RDF, "parseType")];
/// RDF/XML's names for `rdf:about` and `rdf:type` on a property.
const RESOURCE: Spellings = &[(RDF, "resource")];
const DATATYPE: Spellings = &[(RDF, "datatype")];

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
    pub fn new(scope: Scope, ids: &Ids) -> Self {
        Self { scope, subjects: ids.another() }
    }

    fn description(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Parsed<Frame> {
        if element.name.meaning.element != ElementRole::Description {
            return Err(Refusal::of(
                element,
                "is inside rdf:RDF, which holds only rdf:Description",
            ));
        }
        let [about, id] = attributes(element, [ABOUT, NODE_ID], out)?;
        let names = at_most_one(element, [("rdf:about", about), ("rdf:nodeId", id)], out)?;
        let (subject, written) = match names {
            [Some(about), _] => (out.resolve(about, &self.scope)?, about),
            [_, Some(id)] => (out.node_id(id)?, id),
            _ => return Err(Refusal::of(element, "needs rdf:about or rdf:nodeId")),
        };
        if !self.subjects.declare(text_of(&subject))? {
            let message = format!("the subject {} has a second rdf:Description", Quoted(written));
            out.repair(breach(message), Repair::Reinterpreted, "reads both")?;
        }
        Ok(Frame::Description { subject, is_empty: true })
    }

    fn property(
        &self,
        subject: &Resource,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Parsed<(Frame, Content)> {
        check_property_name(element, out)?;
        let predicate = out.name(element.name, &self.scope)?;
        let allowed = [ABOUT, RESOURCE, NODE_ID, PARSE_TYPE, TYPE, DATATYPE, XML_LANG];
        let [about, resource, id, parse_type, datatype, rdfxml_datatype, language] =
            attributes(element, allowed, out)?;
        let choices = [
            ("rdf:about", about),
            ("rdf:resource", resource),
            ("rdf:nodeId", id),
            ("rdf:parseType", parse_type),
            ("rdf:type", datatype),
            ("rdf:datatype", rdfxml_datatype),
            ("xml:lang", language.filter(|_| !is_language_type(datatype))),
        ];
        let [about, resource, id, parse_type, datatype, rdfxml_datatype, _] =
            at_most_one(element, choices, out)?;
        let about = about.or(from_rdfxml(resource, "'rdf:resource'", "rdf:about", out)?);
        let datatype =
            datatype.or(from_rdfxml(rdfxml_datatype, "'rdf:datatype'", "rdf:type", out)?);
        let link = match (about, id) {
            (Some(about), _) => Some((out.resolve(about, &self.scope)?, "rdf:about")),
            (_, Some(id)) => Some((out.node_id(id)?, "rdf:nodeId")),
            _ => None,
        };
        if let Some((object, attribute)) = link {
            out.state(subject, &predicate, object.into())?;
            return Ok((Frame::ResourceProperty, Content::Empty(attribute)));
        }
        if let Some(other) = parse_type.filter(|&parse_type| parse_type != "XMLLiteral") {
            let fault = breach(format!("rdf:parseType must be XMLLiteral, not {}", Quoted(other)));
            out.repair(fault, Repair::Reinterpreted, "reads it as that")?;
        }
        let scope = out.in_language(language, &self.scope)?;
        let datatype = datatype.map(|datatype| out.resolve(datatype, &scope)).transpose()?;
        if datatype.as_ref().is_some_and(|datatype| *datatype == rdf("XMLLiteral")) {
            let fault = breach("an XML literal has rdf:parseType=\"XMLLiteral\", not rdf:type");
            out.repair(fault, Repair::Reinterpreted, "accepts it")?;
        }
        let datatype = out.datatype(datatype, &scope)?;
        let content = if parse_type.is_some() { Content::Xml } else { Content::Text };
        Ok((Frame::LiteralProperty { predicate, datatype, scope }, content))
    }
}

/// The value of an attribute of RDF/XML that has another name here, if the load is lenient.
fn from_rdfxml<'a>(
    value: Option<&'a str>,
    written: &str,
    proper: &str,
    out: &mut Output<'_>,
) -> Result<Option<&'a str>> {
    if value.is_some() {
        let fault = breach(format!("{written} is not allowed: Sub-RDF/XML has {proper} for it"));
        out.repair(fault, Repair::Reinterpreted, "reads it as that")?;
    }
    Ok(value)
}

impl Productions for SubRdfXml {
    type Frame = Frame;

    const XML_LITERAL: &str = "rdf:parseType=\"XMLLiteral\"";

    fn start(
        &mut self,
        parent: Option<&mut Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Parsed<Option<(Frame, Content)>> {
        Ok(Some(match parent {
            None => no_attributes(element, out).map(|()| (Frame::Root, Content::Elements))?,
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
        literal: Option<Literal<'_>>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        match (frame, parent, literal) {
            (Frame::Description { is_empty: true, .. }, ..) => {
                out.mend(breach("an rdf:Description has no property"), "it is passed over")
            }
            (
                Frame::LiteralProperty { predicate, datatype, scope },
                Some(Frame::Description { subject, .. }),
                Some(literal),
            ) => out.state(subject, &predicate, literal.object(datatype, &scope)),
            _ => Ok(()),
        }
    }
}
