//! What a syntax tells the walker about each element.

use super::owned::{Object, Output, rdf};
use crate::batch::Resource;
use crate::fault::{Fault, Result};
use crate::syntax::terms::vocabulary::XHTML;
use crate::syntax::{Element, Name, Scope, misplaced};

/// A fault in a start tag, and what it costs in a lenient load.
pub(crate) enum Refusal {
    /// The element cannot be read, and is passed over with its content.
    Element(Fault),
    Document(Fault),
}

impl Refusal {
    #[cold]
    pub fn of(element: &Element<'_>, complaint: &str) -> Self {
        Self::Element(misplaced(element, complaint))
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Document(fault)
    }
}

/// What is read from a start tag.
pub(crate) type Parsed<T> = std::result::Result<T, Refusal>;

pub(crate) trait Productions: Send {
    /// What is remembered about an open element.
    type Frame: Send;

    /// How the syntax announces an XML literal, for messages.
    const XML_LITERAL: &str;

    /// `parent` is `None` for the root. Returning `None` ignores the element and its content. An
    /// element that is refused must not have stated anything.
    fn start(
        &mut self,
        parent: Option<&mut Self::Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Parsed<Option<(Self::Frame, Content)>>;

    /// `literal` is the content of an element that holds text or markup.
    fn end(
        &mut self,
        frame: Self::Frame,
        parent: Option<&mut Self::Frame>,
        literal: Option<Literal<'_>>,
        out: &mut Output<'_>,
    ) -> Result<()>;

    /// Whether an element with this name, where text may stand, is markup in that text rather than
    /// a part of the syntax. `is_in_text` says that it follows text, or that only text is allowed.
    fn is_markup(&self, name: &Name, _is_in_text: bool) -> bool {
        is_html(name)
    }

    /// Called after the root's end until it returns true, to state a little more each time.
    fn finish(&mut self, _out: &mut Output<'_>) -> Result<bool> {
        Ok(true)
    }
}

/// Whether a name is in XHTML's namespace or in none.
pub(crate) fn is_html(name: &Name) -> bool {
    matches!(name.namespace(), "" | XHTML)
}

/// What an element may hold.
pub(crate) enum Content {
    Elements,
    /// Nothing, because this attribute or element name gives the object.
    Empty(&'static str),
    /// Nothing, because of this property attribute. A lenient load prefers text to the attribute.
    EmptyOrText(Box<str>),
    Text,
    TextOrElements,
    Xml,
}

/// The content of an element that is a literal.
#[derive(Clone, Copy)]
pub(crate) enum Literal<'a> {
    Text(&'a str),
    Xml(&'a str),
}

impl Literal<'_> {
    /// Text gets the datatype if there is one, and else the scope's language.
    pub fn object(self, datatype: Option<Resource>, scope: &Scope) -> Object {
        match self {
            Self::Text(text) => Object::literal(text, datatype, scope),
            Self::Xml(xml) => Object::literal(xml, Some(rdf("XMLLiteral")), scope),
        }
    }
}
