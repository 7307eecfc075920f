//! The names that mean something to RDF/XML, looked up once for each distinct name.

use std::cell::Cell;

use crate::batch::Memo;
use crate::syntax::Name;
use crate::xml::{self, XML_NAMESPACE};

pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const ITS: &str = "http://www.w3.org/2005/11/its";

#[derive(Default)]
pub(crate) struct Meaning {
    pub(crate) element: ElementRole,
    pub(crate) attribute: AttributeRole,
    /// The name as a term of the batch at hand.
    pub(crate) term: Cell<Memo>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ElementRole {
    /// Names a class or a property.
    #[default]
    Plain,
    Rdf,
    Description,
    Li,
    /// Can be only an attribute.
    Reserved,
    Withdrawn,
    Unqualified,
}

/// The roles up to `AnnotationNodeId` are those of the syntax attributes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum AttributeRole {
    About,
    Id,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    Annotation,
    AnnotationNodeId,
    Base,
    Language,
    Direction,
    Version,
    #[default]
    Property,
    Type,
    Ignored,
    /// Can be only an element.
    Reserved,
    Withdrawn,
    Unqualified,
}

impl xml::Meaning for Meaning {
    fn of(name: &Name) -> Self {
        Self { element: element_role(name), attribute: attribute_role(name), term: Cell::default() }
    }
}

fn is_withdrawn(local: &str) -> bool {
    matches!(local, "aboutEach" | "aboutEachPrefix" | "bagID")
}

fn element_role(name: &Name) -> ElementRole {
    match (name.namespace(), name.local()) {
        ("", _) => ElementRole::Unqualified,
        (RDF, "RDF") => ElementRole::Rdf,
        (RDF, "Description") => ElementRole::Description,
        (RDF, "li") => ElementRole::Li,
        (RDF, local) if is_withdrawn(local) => ElementRole::Withdrawn,
        (RDF, _) if attribute_role(name) as u8 <= AttributeRole::AnnotationNodeId as u8 => {
            ElementRole::Reserved
        }
        _ => ElementRole::Plain,
    }
}

fn attribute_role(name: &Name) -> AttributeRole {
    use AttributeRole as Role;
    let start = name.qualified().as_bytes().first_chunk::<3>();
    match (name.namespace(), name.local()) {
        (XML_NAMESPACE, "base") => Role::Base,
        (XML_NAMESPACE, "lang") => Role::Language,
        (RDF | "", "about") => Role::About,
        (RDF | "", "ID") => Role::Id,
        (RDF | "", "resource") => Role::Resource,
        (RDF | "", "parseType") => Role::ParseType,
        (RDF | "", "type") => Role::Type,
        (RDF | "", "version") => Role::Version,
        (RDF | "", local) if is_withdrawn(local) => Role::Withdrawn,
        (RDF, "nodeID") => Role::NodeId,
        (RDF, "datatype") => Role::Datatype,
        (RDF, "annotation") => Role::Annotation,
        (RDF, "annotationNodeID") => Role::AnnotationNodeId,
        (RDF, "RDF" | "Description" | "li") => Role::Reserved,
        (ITS, "dir") => Role::Direction,
        (ITS, "version") => Role::Ignored,
        _ if start.is_some_and(|start| start.eq_ignore_ascii_case(b"xml")) => Role::Ignored,
        ("", _) => Role::Unqualified,
        _ => Role::Property,
    }
}

/// The terms that the grammar brings in by itself.
#[derive(Clone, Copy)]
pub(crate) enum Rdf {
    Type,
    First,
    Rest,
    Nil,
    Statement,
    Subject,
    Predicate,
    Object,
    Reifies,
    XmlLiteral,
}

impl Rdf {
    pub const COUNT: usize = Self::XmlLiteral as usize + 1;

    pub fn local(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::First => "first",
            Self::Rest => "rest",
            Self::Nil => "nil",
            Self::Statement => "Statement",
            Self::Subject => "subject",
            Self::Predicate => "predicate",
            Self::Object => "object",
            Self::Reifies => "reifies",
            Self::XmlLiteral => "XMLLiteral",
        }
    }
}
