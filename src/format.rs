//! The syntaxes that can be read, and the one table of what is known about each.

use std::fmt;
use std::str::FromStr;

use crate::fault::{Code, Fault, Quoted};
use crate::options::choice;

choice! {
    /// A syntax for RDF.
    Format, "format" {
        /// What the document's name and first bytes show, and otherwise RDF/XML.
        #[default]
        Auto = "auto",
        /// RDF 1.2 XML.
        RdfXml = "rdfxml",
        /// The RDF Model and Syntax Recommendation of 1999.
        Rdf1999 = "rdf1999",
        /// Sub-RDF/XML.
        SubRdfXml = "sub-rdfxml",
        /// RxML.
        Rxml = "rxml",
        /// RxML written in ZML.
        Zml = "zml",
        /// TreeTriples.
        TreeTriples = "treetriples",
        /// N-Triples 1.2.
        NTriples = "ntriples",
        /// Turtle 1.2.
        Turtle = "turtle",
        /// N-Quads 1.2.
        NQuads = "nquads",
        /// TriG 1.2.
        TriG = "trig",
    }
}

/// The reader that a format goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Xml,
    Zml,
    Text(Dialect),
}

/// The parts of TriG's grammar that a text syntax has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// The name that messages show.
    pub title: &'static str,
    /// Each statement is one line, with no abbreviations.
    pub is_line_based: bool,
    pub has_graphs: bool,
}

impl Format {
    pub(crate) const fn family(self) -> Family {
        const fn text(title: &'static str, is_line_based: bool, has_graphs: bool) -> Family {
            Family::Text(Dialect { title, is_line_based, has_graphs })
        }
        match self {
            Self::Auto
            | Self::RdfXml
            | Self::Rdf1999
            | Self::SubRdfXml
            | Self::Rxml
            | Self::TreeTriples => Family::Xml,
            Self::Zml => Family::Zml,
            Self::NTriples => text("N-Triples", true, false),
            Self::Turtle => text("Turtle", false, false),
            Self::NQuads => text("N-Quads", true, true),
            Self::TriG => text("TriG", false, true),
        }
    }

    /// Whether it can name the graph of a statement.
    pub const fn has_graphs(self) -> bool {
        matches!(self.family(), Family::Text(Dialect { has_graphs: true, .. }))
    }
}
