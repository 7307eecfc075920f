//! RxML 1.0, Adam Souzis's syntax in which the name of an element is a resource.

mod names;
mod property;

use names::{Names, Word};
use property::Property;

use crate::batch::Resource;
use crate::fault::Result;
use crate::syntax::grammar::owned::{Output, rdf};
use crate::syntax::grammar::productions::{
    Content, Literal, Parsed, Productions, Refusal, is_html,
};
use crate::syntax::grammar::tags::{Spellings, XML_LANG, attributes, no_attributes};
use crate::syntax::terms::vocabulary::RDF;
use crate::syntax::{Element, Name, Scope, breach, misplaced};

pub(super) const RX: &str = "http://rx4rdf.sf.net/ns/rxml#";
pub(super) const ROOT: (&str, &str) = (RX, "rx");
/// An IRI that begins so is a blank node.
pub(super) const BNODE: &str = "bnode:";

const ID: Spellings = &[("", "id"), (RX, "id")];
const STMT_ID: Spellings = &[("", "stmtID"), (RX, "stmtID")];
const LIST: Spellings = &[("", "list"), (RX, "list")];
const LIST_TYPE: Spellings = &[("", "listType"), (RX, "listType")];
/// The prose has the first spelling, the schema the second.
const DATATYPE: Spellings = &[(RDF, "datatype"), (RDF, "Datatype")];

pub(super) struct Rxml {
    names: Names,
}

pub(super) enum Frame {
    Root {
        is_empty: bool,
    },
    Prefixes,
    /// The prefix that it declares; empty for `default-ns`.
    Prefix(Box<str>),
    Subject(Resource),
    Property(Property),
    Object(Resource),
    Literal {
        datatype: Option<Resource>,
        scope: Scope,
    },
}

impl Rxml {
    pub fn new(scope: Scope) -> Self {
        Self { names: Names::new(scope) }
    }

    /// A subject or an object.
    fn resource_element(
        &self,
        element: &Element<'_>,
        word: Word,
        out: &mut Output<'_>,
    ) -> Parsed<Resource> {
        match word {
            Word::Other => {
                no_attributes(element, out)?;
                Ok(self.names.expand(element, out)?)
            }
            Word::Resource => {
                let [id] = attributes(element, [ID], out)?;
                Ok(self.names.optional(id, out)?.unwrap_or_else(|| out.fresh_blank()))
            }
            Word::ResQuery => {
                Err(Refusal::of(element, "needs a store to query, and a loader has none"))
            }
            _ => Err(Refusal::of(element, "stands where a resource belongs")),
        }
    }

    fn property_element(
        &self,
        subject: &Resource,
        element: &Element<'_>,
        word: Word,
        out: &mut Output<'_>,
    ) -> Parsed<(Frame, Content)> {
        let id = if word == Word::Resource { ID } else { &[] };
        let [id, statement_id, list, list_type] =
            attributes(element, [id, STMT_ID, LIST, LIST_TYPE], out)?;
        let predicate = match word {
            Word::Other => Some(self.names.expand(element, out)?),
            Word::A => Some(rdf("type")),
            Word::Resource => self.names.optional(id, out)?,
            _ => return Err(Refusal::of(element, "stands where a property belongs")),
        };
        let Some(predicate @ Resource::Iri(_)) = predicate else {
            return Err(Refusal::of(element, "is a blank node, which cannot be a property"));
        };
        let statement_id = statement_id.map(|id| self.names.reference(id, out)).transpose()?;
        let mut property = Property::new(subject.clone(), predicate, statement_id);
        if list.is_none() && list_type.is_none() {
            return Ok((Frame::Property(property), Content::TextOrElements));
        }
        // ZML gives an attribute without a value its own name.
        let name =
            self.names.optional(list.filter(|list| !matches!(*list, "list" | "rx:list")), out)?;
        property.begin_list(name, list_type, out)?;
        Ok((Frame::Property(property), Content::Elements))
    }

    fn literal_element(&self, element: &Element<'_>, out: &mut Output<'_>) -> Result<Frame> {
        let [datatype, language] = attributes(element, [DATATYPE, XML_LANG], out)?;
        let mut datatype = datatype.map(|it| self.names.reference(it, out)).transpose()?;
        if datatype.take_if(|datatype| matches!(datatype, Resource::Blank(_))).is_some() {
            out.skip_attribute(breach("a datatype cannot be a blank node"))?;
        }
        let scope = out.in_language(language, &self.names.scope)?;
        let datatype = out.datatype(datatype, &scope)?;
        if datatype.is_some() && language.is_some_and(|language| !language.is_empty()) {
            let fault = misplaced(element, "has both a datatype and a language");
            out.mend(fault, "the language is left out")?;
        }
        Ok(Frame::Literal { datatype, scope })
    }
}

impl Productions for Rxml {
    type Frame = Frame;

    const XML_LITERAL: &str = "rx:xml";

    fn start(
        &mut self,
        parent: Option<&mut Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Parsed<Option<(Frame, Content)>> {
        let bare = |frame, content, out: &mut Output<'_>| {
            no_attributes(element, out)?;
            Ok(Some((frame, content)))
        };
        let parent = match parent {
            None => return bare(Frame::Root { is_empty: true }, Content::Elements, out),
            Some(Frame::Prefixes) => {
                return bare(
                    Frame::Prefix(names::declared_by(element)?.into()),
                    Content::Text,
                    out,
                );
            }
            Some(parent) => parent,
        };
        let is_first = match parent {
            Frame::Root { is_empty } => std::mem::take(is_empty),
            _ => false,
        };
        Ok(Some(match (parent, self.names.word(element, out)?) {
            (_, Word::Prefixes) if is_first => {
                return bare(Frame::Prefixes, Content::Elements, out);
            }
            (_, Word::Prefixes) => {
                return Err(Refusal::of(element, "can only be the first element inside rx"));
            }
            (Frame::Subject(subject), word) => {
                self.property_element(subject, element, word, out)?
            }
            (Frame::Property(_), Word::L) => (self.literal_element(element, out)?, Content::Text),
            (Frame::Property(_), Word::Xml) => {
                let frame = Frame::Literal { datatype: None, scope: Scope::default() };
                return bare(frame, Content::Xml, out);
            }
            (Frame::Property(_), word) => {
                let object = self.resource_element(element, word, out)?;
                (Frame::Object(object), Content::Empty("the name of an object"))
            }
            (_, word) => {
                (Frame::Subject(self.resource_element(element, word, out)?), Content::Elements)
            }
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
            (Frame::Prefix(prefix), _, Some(Literal::Text(namespace))) => {
                self.names.declare(prefix, namespace.trim_ascii(), out)
            }
            (Frame::Property(property), ..) => {
                property.end(literal.map(|literal| literal.object(None, &self.names.scope)), out)
            }
            (Frame::Object(object), Some(Frame::Property(property)), _) => {
                property.push(object.into(), out)
            }
            (
                Frame::Literal { datatype, scope },
                Some(Frame::Property(property)),
                Some(literal),
            ) => property.push(literal.object(datatype, &scope), out),
            _ => Ok(()),
        }
    }

    /// Any name can be a resource, so only its place shows that an element is markup.
    fn is_markup(&self, name: &Name, is_in_text: bool) -> bool {
        is_in_text && (is_html(name) || name.prefix().is_empty()) && !self.names.is_word(name)
    }
}
