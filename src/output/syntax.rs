//! The syntaxes that can be written.

use std::fmt;
use std::str::FromStr;

use crate::fault::{Code, Fault, Quoted};
use crate::options::choice;

choice! {
    /// A syntax that can be written.
    ///
    /// ```
    /// use rdfbulk::Syntax;
    ///
    /// let syntax: Syntax = "treetriples".parse()?;
    /// assert_eq!((syntax.extension(), syntax.needs_graph()), ("xml", true));
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    Syntax, "syntax for output" {
        /// N-Triples 1.2.
        #[default]
        NTriples = "ntriples",
        /// N-Quads 1.2, the only one with graph names.
        NQuads = "nquads",
        /// Turtle 1.2.
        Turtle = "turtle",
        /// RDF 1.2 XML.
        RdfXml = "rdfxml",
        /// Sub-RDF/XML.
        SubRdfXml = "sub-rdfxml",
        /// TreeTriples.
        TreeTriples = "treetriples",
        /// RxML.
        Rxml = "rxml",
        /// RxML written in ZML.
        Zml = "zml",
        /// HDT, a binary format that can be queried.
        Hdt = "hdt",
    }
}

impl Syntax {
    /// The usual extension of a file, without the dot.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::NTriples => "nt",
            Self::NQuads => "nq",
            Self::Turtle => "ttl",
            Self::RdfXml | Self::SubRdfXml => "rdf",
            Self::TreeTriples => "xml",
            Self::Rxml => "rxml",
            Self::Zml => "zml",
            Self::Hdt => "hdt",
        }
    }

    /// Whether it can be written only from the sorted graph, which needs the `graph` feature.
    pub const fn needs_graph(self) -> bool {
        matches!(self, Self::SubRdfXml | Self::TreeTriples | Self::Hdt)
    }

    pub(super) fn has_prefixes(self) -> bool {
        self == Self::Turtle || self.has_namespaces()
    }

    /// Whether its prefixes are those of XML namespaces.
    pub(super) fn has_namespaces(self) -> bool {
        matches!(self, Self::RdfXml | Self::SubRdfXml | Self::Rxml | Self::Zml)
    }
}
