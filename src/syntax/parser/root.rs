//! Tells from a root element whether a document is RDF/XML, holds some, or is something else.

use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::Element;
use crate::syntax::terms::vocabulary::{AttributeRole, ElementRole, RDF};

const HOST_NAMESPACES: [&str; 3] =
    ["adobe:ns:meta/", "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xhtml"];
const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// Whether this is the root of XMP, SVG or XHTML.
pub(super) fn is_host(root: &Element<'_>) -> bool {
    let name = root.name;
    HOST_NAMESPACES.contains(&name.namespace()) || (name.namespace(), name.local()) == ("", "svg")
}

/// Almost any XML can be read as a node element, so one with no sign of RDF is refused rather than
/// turned into made-up triples.
pub(super) fn check(root: &Element<'_>) -> Result<()> {
    let name = root.name;
    let mut roles = root.attributes.iter().map(|attribute| attribute.name.meaning.attribute);
    let is_identified = roles.any(|role| {
        matches!(role, AttributeRole::About | AttributeRole::Id | AttributeRole::NodeId)
    });
    let kind = match (name.namespace(), name.local()) {
        _ if name.meaning.element == ElementRole::Rdf => return Ok(()),
        (OWL, "Ontology") if !is_identified => "OWL/XML",
        ("http://www.w3.org/2005/sparql-results#", _) => "SPARQL query results",
        ("http://www.w3.org/2004/03/trix/trix-1/", _) => "TriX",
        ("http://www.w3.org/2005/Atom", "feed") => "an Atom feed",
        ("", "rss") => "an RSS 2.0 feed",
        ("", "html" | "HTML") => "an HTML page",
        (namespace, "RDF") if namespace != RDF => {
            let message =
                format!("the root element is in the namespace {}, not '{RDF}'", Quoted(namespace));
            return Err(Fault::new(Code::WrongFormat, message));
        }
        ("", _) => "other XML",
        (namespace, _) if is_identified || namespace.ends_with(['#', '/', ':']) => return Ok(()),
        _ if root.has_in_scope(RDF) => return Ok(()),
        _ => "other XML",
    };
    let message =
        format!("this looks like {kind} (its root is {}), not RDF/XML", Quoted(name.qualified()));
    let fault = Fault::new(Code::WrongFormat, message);
    Err(if kind == "other XML" {
        fault.and("--embedded reads any rdf:RDF inside it")
    } else {
        fault
    })
}
