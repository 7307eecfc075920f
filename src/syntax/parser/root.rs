//! Tells from a root element whether a document is RDF/XML, holds some, or is something else.

use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::terms::vocabulary::{
    ElementRole, RDF, XHTML, ends_like_a_vocabulary, is_identified,
};
use crate::syntax::{Element, Name, rxml, treetriples};

const OWL: &str = "http://www.w3.org/2002/07/owl#";
const TRIX: &str = "http://www.w3.org/2004/03/trix/trix-1/";
/// It ends like a vocabulary, and Java projects keep a `log4j.xml` beside their RDF.
const LOG4J: &str = "http://jakarta.apache.org/log4j/";

/// The formats that are made to carry RDF: XMP, SVG, XHTML, OAI-PMH, SRU and METS.
const HOST_NAMESPACES: &[&str] = &[
    "adobe:ns:meta/",
    "http://www.w3.org/2000/svg",
    XHTML,
    "http://www.openarchives.org/OAI/2.0/",
    "http://www.openarchives.org/OAI/2.0/static-repository",
    "http://www.loc.gov/zing/srw/",
    "http://docs.oasis-open.org/ns/search-ws/sruResponse",
    "http://www.loc.gov/METS/",
    "http://www.loc.gov/METS/v2",
];

/// How the namespaces begin of those that have one for each version: OAI-PMH 1, SBML and CellML.
const HOST_NAMESPACE_STARTS: &[&str] = &[
    "http://www.openarchives.org/OAI/1.",
    "http://www.sbml.org/sbml/level",
    "http://www.cellml.org/cellml/",
];

/// The roots that tell their format even without a namespace.
const HOST_ROOTS: &[&str] = &["svg", "OAI-PMH", "searchRetrieveResponse", "mets", "sbml"];

/// Whether this is the root of a format that is searched for RDF without being asked.
pub(super) fn is_host(root: &Element<'_>) -> bool {
    let namespace = root.name.namespace();
    HOST_NAMESPACES.contains(&namespace)
        || HOST_NAMESPACE_STARTS.iter().any(|start| namespace.starts_with(start))
        || (namespace.is_empty() && HOST_ROOTS.contains(&root.name.local()))
}

/// The roots of the syntaxes of RDF and OWL, which tell them even in a wrong namespace or none.
const SYNTAX_ROOTS: &[&str] = &["RDF", "rdf", "rx", "Ontology", "TriX", "trix", "triples"];

/// The roots of what object stores and web services send in place of a document, in any case.
const ERROR_ROOTS: &[&str] = &["error", "errors", "ErrorResponse", "ExceptionReport", "html"];

/// Whether an element or attribute of this name shows RDF or OWL in some syntax, wherever it stands.
/// The usual prefixes count too, since their namespaces are often misspelt.
pub(super) fn is_of_rdf_or_owl(name: &Name) -> bool {
    name.local() == "RDF"
        || matches!(name.qualified().split_once(':'), Some(("rdf" | "rdfs" | "owl", _)))
        || [RDF, OWL, TRIX, rxml::ROOT.0, treetriples::ROOT.0].contains(&name.namespace())
}

/// Whether [`check`] refuses this root, and nothing about it suggests that RDF was meant. What a failed
/// download leaves is not unrelated, since it stands in the place of a document.
pub(super) fn is_unrelated(root: &Element<'_>) -> bool {
    let is_other = OtherXml::of(root).is_some_and(|kind| match kind {
        OtherXml::SparqlResults | OtherXml::Atom | OtherXml::Rss => true,
        OtherXml::Unknown => !root.has_in_scope(RDF),
        OtherXml::OwlXml | OtherXml::Trix | OtherXml::Html => false,
    });
    let local = root.name.local();
    is_other
        && !is_host(root)
        && !is_identified(root)
        && !SYNTAX_ROOTS.contains(&local)
        && !ERROR_ROOTS.iter().any(|error| local.eq_ignore_ascii_case(error))
}

/// XML that is not RDF/XML.
#[derive(Clone, Copy)]
enum OtherXml {
    OwlXml,
    SparqlResults,
    Trix,
    Atom,
    Rss,
    Html,
    Unknown,
}

impl OtherXml {
    fn of(root: &Element<'_>) -> Option<Self> {
        Some(match (root.name.namespace(), root.name.local()) {
            (OWL, "Ontology") if !is_identified(root) => Self::OwlXml,
            ("http://www.w3.org/2005/sparql-results#", _) => Self::SparqlResults,
            (TRIX, _) => Self::Trix,
            ("http://www.w3.org/2005/Atom", "feed") => Self::Atom,
            ("", "rss") => Self::Rss,
            ("", "html" | "HTML") => Self::Html,
            ("", _) => Self::Unknown,
            (LOG4J, "configuration") if !is_identified(root) => Self::Unknown,
            (namespace, _) if ends_like_a_vocabulary(namespace) => return None,
            _ if is_identified(root) || root.has_in_scope(RDF) => return None,
            _ => Self::Unknown,
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::OwlXml => "OWL/XML",
            Self::SparqlResults => "SPARQL query results",
            Self::Trix => "TriX",
            Self::Atom => "an Atom feed",
            Self::Rss => "an RSS 2.0 feed",
            Self::Html => "an HTML page",
            Self::Unknown => "other XML",
        }
    }

    fn may_hold_rdf(self) -> bool {
        matches!(self, Self::Atom | Self::Rss | Self::Html | Self::Unknown)
    }
}

/// Almost any XML can be read as a node element, so one with no sign of RDF is refused rather than
/// turned into made-up triples.
pub(super) fn check(root: &Element<'_>) -> Result<()> {
    let name = root.name;
    if name.meaning.element == ElementRole::Rdf {
        return Ok(());
    }
    if name.local() == "RDF" {
        let namespace = Quoted(name.namespace());
        let message = format!("the root element is in the namespace {namespace}, not '{RDF}'");
        return Err(Fault::new(Code::WrongFormat, message));
    }
    let Some(kind) = OtherXml::of(root) else {
        return Ok(());
    };
    let name = Quoted(name.qualified());
    let message = format!("this looks like {} (its root is {name}), not RDF/XML", kind.name());
    let fault = Fault::new(Code::WrongFormat, message);
    Err(if kind.may_hold_rdf() { fault.and("--embedded reads any RDF inside it") } else { fault })
}
