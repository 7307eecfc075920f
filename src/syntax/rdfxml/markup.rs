//! Tells markup that lacks `rdf:parseType="Literal"` from a node element, and reads it as an XML
//! literal in a lenient load.

use super::attributes::{ANYWHERE, Attributes, FORBIDDEN, role_set};
use super::{RdfXml, State};
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::terms::vocabulary::{
    AttributeRole, ElementRole, RDF, Rdf, ends_like_a_vocabulary, is_identified,
};
use crate::syntax::{Element, Emitter, breach, misplaced};
use crate::xml::is_blank;

pub(super) const NEEDS_PARSE_TYPE: &str = "markup in a literal needs rdf:parseType=\"Literal\"";
pub(super) const REMEDY: &str = "reads the content as an XML literal";

/// Whether its name is one that a node element can have.
pub(super) fn can_be_node(element: &Element<'_>) -> bool {
    matches!(element.name.meaning.element, ElementRole::Plain | ElementRole::Description)
}

/// Whether it is XHTML or has no namespace, and nothing names it as a resource.
pub(super) fn is_html(element: &Element<'_>) -> bool {
    element.name.meaning.is_markup && !is_identified(element)
}

/// The same for an element that follows text, where markup is more likely than a node. A default
/// namespace puts `<b>` into an ontology's vocabulary, so this goes by how classes are named.
fn is_inline_markup(element: &Element<'_>) -> bool {
    let name = element.name;
    let is_named_like_a_class = ends_like_a_vocabulary(name.namespace())
        && name.local().starts_with(char::is_uppercase)
        && (!name.prefix().is_empty() || name.local().contains(char::is_lowercase));
    !(is_named_like_a_class || name.namespace() == RDF || is_identified(element))
}

impl RdfXml {
    /// Takes the first element inside a property element, if it or what came before it is not what
    /// a node element is like.
    #[cold]
    pub(super) fn doubtful_object(
        &mut self,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        let datatype = self.pending.datatype.map(|datatype| out.batch.text_of(datatype));
        let is_markup = is_html(element)
            || datatype.and_then(|iri| iri.strip_prefix(RDF)) == Some(Rdf::XmlLiteral.local())
            || (self.has_begun_literal() && is_inline_markup(element));
        if !is_markup && !can_be_node(element) {
            return self.node_element(element, out);
        }
        if self.stack.top.state == State::Described {
            let content = format!("the element {}", Quoted(element.name.qualified()));
            self.skip_description(&content, out)?;
        }
        if is_markup {
            return self.begin_markup(element, out);
        }
        if self.pending.datatype.take().is_some() {
            let fault = misplaced(element, "is inside a property element that has rdf:datatype");
            let remedy = "passes over the datatype";
            self.repair(fault, Repair::SkippedAttribute, remedy, element.offset, out)?;
        }
        if !is_blank(&self.text) {
            let complaint = format!("follows the text {}", Quoted(self.text.trim_ascii()));
            let fault = misplaced(element, &complaint).and(NEEDS_PARSE_TYPE);
            self.repair(fault, Repair::SkippedText, "passes over the text", element.offset, out)?;
        }
        self.node_element(element, out)
    }

    fn begin_markup(&mut self, element: &Element<'_>, out: &mut Emitter) -> Result<()> {
        let complaint = if !is_blank(&self.text) {
            Some("follows text in a property element")
        } else if self.pending.datatype.is_some() {
            Some("is inside a property element that has rdf:datatype")
        } else {
            (!can_be_node(element)).then_some("has no namespace")
        };
        self.striping = None;
        if let Some(complaint) = complaint {
            let fault = misplaced(element, complaint).and(NEEDS_PARSE_TYPE);
            self.repair(fault, Repair::Reinterpreted, REMEDY, element.offset, out)?;
        } else if out.is_lenient() {
            self.striping = Some(Striping::InProperty);
            self.pending.offset = element.offset;
            out.bookmark(element.offset);
        } else {
            // So far this is a valid node element.
            self.stack.top.holds_xhtml = true;
            return self.node_element(element, out);
        }
        self.stack.top.state = State::Markup;
        self.literal.clear();
        self.literal.text(&self.text);
        self.start_in_markup(element, out)
    }

    pub(super) fn start_in_markup(
        &mut self,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        self.refuse_inner_root(element)?;
        self.striping = self.striping.map(|striping| striping.after_start_tag(element));
        self.start_in_literal(element, out)
    }

    pub(super) fn end_markup(&mut self, out: &mut Emitter) -> Result<()> {
        let (message, offset) = ("a property element holds XHTML", self.pending.offset);
        match self.striping {
            None => {}
            Some(Striping::Broken) => {
                let fault = breach(message).and(NEEDS_PARSE_TYPE);
                self.repair(fault, Repair::Reinterpreted, REMEDY, offset, out)?;
            }
            Some(_) => {
                let warning = Fault::new(Code::Suspicious, message).and(NEEDS_PARSE_TYPE);
                let readings =
                    format!("--lenient {REMEDY}, and other loads as nodes and properties");
                out.warn(warning.and(&readings).at(offset));
            }
        }
        self.end_xml_literal(out)
    }
}

/// Follows XHTML as if it were RDF/XML, whose elements are nodes and properties in turn. That tells
/// whether a load that is not lenient would refuse it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Striping {
    InNode,
    InProperty,
    AfterText,
    /// In a property element that can hold nothing more.
    AfterObject,
    Broken,
}

impl Striping {
    fn after_start_tag(self, element: &Element<'_>) -> Self {
        let attributes = Attributes::of(element.attributes);
        let gives_object = attributes.has_any(!(ANYWHERE | role_set(AttributeRole::Datatype)));
        match self {
            _ if !can_be_node(element) || attributes.has_any(FORBIDDEN) => Self::Broken,
            Self::InProperty => Self::InNode,
            Self::InNode if gives_object => Self::AfterObject,
            Self::InNode => Self::InProperty,
            Self::AfterText | Self::AfterObject | Self::Broken => Self::Broken,
        }
    }

    pub fn after_end_tag(self) -> Self {
        match self {
            Self::InNode => Self::AfterObject,
            Self::InProperty | Self::AfterText | Self::AfterObject => Self::InNode,
            Self::Broken => Self::Broken,
        }
    }

    pub fn after_text(self, text: &str) -> Self {
        match self {
            _ if is_blank(text) => self,
            Self::InProperty | Self::AfterText => Self::AfterText,
            Self::InNode | Self::AfterObject | Self::Broken => Self::Broken,
        }
    }
}
