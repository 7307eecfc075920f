//! Chooses the grammar for a root element.

use crate::fault::Result;
use crate::format::Format;
use crate::syntax::grammar::Grammar;
use crate::syntax::grammar::tags::wrong_root;
use crate::syntax::grammar::walker::Walker;
use crate::syntax::rdf1999::Rdf1999;
use crate::syntax::rxml::{self, Rxml};
use crate::syntax::sub_rdfxml::SubRdfXml;
use crate::syntax::terms::vocabulary::{ElementRole, RDF};
use crate::syntax::treetriples::{self, TreeTriples};
use crate::syntax::{Element, Emitter};

/// `None` stands for RDF/XML.
pub(super) fn grammar_for(
    format: Format,
    root: &Element<'_>,
    concatenated: bool,
    out: &Emitter,
) -> Result<Option<Box<dyn Grammar>>> {
    let name = (root.name.namespace(), root.name.local());
    let is_wrapper = format != Format::Rdf1999 || root.name.meaning.element == ElementRole::Rdf;
    let repeated = || (concatenated && is_wrapper).then(|| root.name.qualified().into());
    let scope = || out.document_scope();
    Ok(Some(match format {
        Format::Auto | Format::Rxml | Format::Zml if name == rxml::ROOT || name == ("", "rx") => {
            Walker::boxed(Rxml::new(scope()), repeated(), out)
        }
        Format::Auto | Format::TreeTriples if name == treetriples::ROOT => {
            Walker::boxed(TreeTriples::new(scope(), &out.ids), repeated(), out)
        }
        Format::SubRdfXml if root.name.meaning.element == ElementRole::Rdf => {
            Walker::boxed(SubRdfXml::new(scope(), &out.ids), repeated(), out)
        }
        Format::Rdf1999 => {
            super::root::check(root)?;
            Walker::boxed(Rdf1999::new(scope()), repeated(), out)
        }
        Format::Auto | Format::RdfXml => return Ok(None),
        // These never reach the XML reader.
        Format::NTriples | Format::Turtle | Format::NQuads | Format::TriG | Format::Hdt => {
            return Ok(None);
        }
        Format::Rxml | Format::Zml => return Err(wrong_root(root, "RxML", rxml::ROOT)),
        Format::TreeTriples => return Err(wrong_root(root, "TreeTriples", treetriples::ROOT)),
        Format::SubRdfXml => return Err(wrong_root(root, "Sub-RDF/XML", (RDF, "RDF"))),
    }))
}
