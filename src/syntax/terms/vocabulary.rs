//! The names that mean something to RDF/XML, looked up once for each distinct name.

use std::cell::Cell;

use crate::batch::Memo;
use crate::syntax::{Element, Name};
use crate::xml::{self, XML_NAMESPACE};

pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const XHTML: &str = "http://www.w3.org/1999/xhtml";
const ITS: &str = "http://www.w3.org/2005/11/its";

/// The names of RDF's namespace beside `_1`, `_2` and so on: those of RDF/XML, those that other
/// W3C specifications add (datatypes, `rdf:PlainLiteral`, JSON-LD), and those withdrawn in 2004.
#[rustfmt::skip]
pub(super) const NAMES: &[&str] = &[
    "RDF", "Description", "ID", "about", "annotation", "annotationNodeID", "datatype", "li",
    "nodeID", "parseType", "resource", "version", "Seq", "Bag", "Alt", "Statement", "Property",
    "XMLLiteral", "List", "subject", "predicate", "object", "type", "value", "first", "rest", "nil",
    "reifies", "langString", "dirLangString", "HTML", "JSON", "PlainLiteral", "langRange",
    "CompoundLiteral", "language", "direction", "aboutEach", "aboutEachPrefix", "bagID",
];

/// The names of RDF Schema, which are often given RDF's prefix by mistake.
#[rustfmt::skip]
pub(super) const SCHEMA_NAMES: &[&str] = &[
    "Class", "Container", "ContainerMembershipProperty", "Datatype", "Literal", "Resource",
    "comment", "domain", "isDefinedBy", "label", "member", "range", "seeAlso", "subClassOf",
    "subPropertyOf",
];

/// Whether RDF defines this name in its namespace.
pub(crate) fn is_defined(local: &str) -> bool {
    ordinal(local).is_some() || NAMES.contains(&local)
}

/// The number in `_1`, `_2` and so on, or the largest number if it is too large.
pub(super) fn ordinal(local: &str) -> Option<u64> {
    let digits = local.strip_prefix('_')?;
    let is_number = matches!(digits.as_bytes(), [b'1'..=b'9', ..])
        && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| digits.parse().unwrap_or(u64::MAX))
}

#[derive(Default)]
pub(crate) struct Meaning {
    pub(crate) element: ElementRole,
    pub(crate) attribute: AttributeRole,
    /// It has no namespace, or XHTML's.
    pub(crate) is_markup: bool,
    /// The name as a term of the batch at hand.
    pub(crate) term: Cell<Memo>,
    /// The datatype that the property last had, which it mostly has again.
    pub(crate) datatype: Cell<Memo>,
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
        Self {
            element: element_role(name),
            attribute: attribute_role(name),
            is_markup: matches!(name.namespace(), "" | XHTML),
            term: Cell::default(),
            datatype: Cell::default(),
        }
    }
}

/// Whether names in this namespace make the IRIs that RDF vocabularies have.
pub(crate) fn ends_like_a_vocabulary(namespace: &str) -> bool {
    namespace.ends_with(['#', '/', ':'])
}

fn identifiers<'a>(element: &Element<'a>) -> impl Iterator<Item = &'a Name> {
    use AttributeRole::{About, Id, NodeId};
    let names = element.attributes.iter().map(|attribute| attribute.name);
    names.filter(|name| matches!(name.meaning.attribute, About | Id | NodeId))
}

/// Whether it has `rdf:about`, `rdf:ID` or `rdf:nodeID`, with or without the prefix.
pub(crate) fn is_identified(element: &Element<'_>) -> bool {
    identifiers(element).next().is_some()
}

/// Whether it can only be meant as a node element, even in the midst of other XML. There, `about`
/// and `ID` without a prefix mean other things.
pub(crate) fn is_marked_as_node(element: &Element<'_>) -> bool {
    match element.name.meaning.element {
        ElementRole::Description => true,
        ElementRole::Plain => identifiers(element).any(|name| name.namespace() == RDF),
        _ => false,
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
