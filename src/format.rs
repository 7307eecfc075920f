//! The syntaxes that can be read, and the one table of what is known about each.

use std::fmt;
use std::str::FromStr;

use crate::fault::{Code, Fault, Quoted};
use crate::options::choice;

choice! {
    /// A syntax for RDF.
    Format, "format" {
        /// What the document's first bytes show, then what its name says, and otherwise RDF/XML.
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
        /// HDT version 1. A [`Loader`](crate::Loader) reads it, and a [`Parser`](crate::Parser) does
        /// not.
        Hdt = "hdt",
    }
}

/// The reader that a format goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Xml,
    Zml,
    Text(Dialect),
    Hdt,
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

/// What is known about a format.
struct Row {
    title: &'static str,
    family: Family,
    extensions: &'static [&'static str],
    /// The formats whose documents are also documents of this one.
    subsets: &'static [Format],
}

const RDF_XML_EXTENSIONS: &[&str] = &[
    "rdf", "owl", "xml", "rdfs", "rdfxml", "xrdf", "xmp", "svg", "svgz", "xhtml", "rss", "daml",
    "skos", "foaf", "doap",
];

impl Format {
    const fn row(self) -> Row {
        const fn xml(title: &'static str, extensions: &'static [&'static str]) -> Row {
            Row { title, family: Family::Xml, extensions, subsets: &[] }
        }
        const fn text(
            dialect: Dialect,
            extensions: &'static [&'static str],
            subsets: &'static [Format],
        ) -> Row {
            Row { title: dialect.title, family: Family::Text(dialect), extensions, subsets }
        }
        match self {
            Self::Auto => xml("RDF/XML", &[]),
            Self::RdfXml => xml("RDF/XML", RDF_XML_EXTENSIONS),
            Self::Rdf1999 => xml("the RDF/XML of 1999", &[]),
            Self::SubRdfXml => xml("Sub-RDF/XML", &[]),
            Self::Rxml => xml("RxML", &["rxml"]),
            Self::TreeTriples => xml("TreeTriples", &[]),
            Self::Zml => {
                Row { title: "ZML", family: Family::Zml, extensions: &["zml"], subsets: &[] }
            }
            Self::NTriples => text(
                Dialect { title: "N-Triples", is_line_based: true, has_graphs: false },
                &["nt", "ntriples"],
                &[],
            ),
            Self::Turtle => text(
                Dialect { title: "Turtle", is_line_based: false, has_graphs: false },
                &["ttl", "turtle", "n3"],
                &[Self::NTriples],
            ),
            Self::NQuads => text(
                Dialect { title: "N-Quads", is_line_based: true, has_graphs: true },
                &["nq", "nquads"],
                &[Self::NTriples],
            ),
            Self::TriG => text(
                Dialect { title: "TriG", is_line_based: false, has_graphs: true },
                &["trig"],
                &[Self::NTriples, Self::Turtle],
            ),
            Self::Hdt => {
                Row { title: "HDT", family: Family::Hdt, extensions: &["hdt"], subsets: &[] }
            }
        }
    }

    /// The extensions by which its files are known, in lower case and with the usual one first. A
    /// format that shares those of RDF/XML has none.
    ///
    /// ```
    /// assert_eq!(rdfbulk::Format::NQuads.extensions(), ["nq", "nquads"]);
    /// ```
    pub const fn extensions(self) -> &'static [&'static str] {
        self.row().extensions
    }

    /// Whether it can name the graph of a statement.
    pub const fn has_graphs(self) -> bool {
        matches!(self.dialect(), Some(Dialect { has_graphs: true, .. }))
    }

    /// The name that messages show.
    pub(crate) const fn title(self) -> &'static str {
        self.row().title
    }

    pub(crate) const fn family(self) -> Family {
        self.row().family
    }

    /// `None` unless it is one of the text syntaxes.
    pub(crate) const fn dialect(self) -> Option<Dialect> {
        match self.family() {
            Family::Text(dialect) => Some(dialect),
            Family::Xml | Family::Zml | Family::Hdt => None,
        }
    }

    /// Whether it is XML or ZML, whose files a search takes without being asked to.
    pub(crate) const fn is_markup(self) -> bool {
        match self.family() {
            Family::Xml | Family::Zml => true,
            Family::Text(_) | Family::Hdt => false,
        }
    }

    /// Whether each line can be read without those before it.
    pub(crate) const fn is_line_based(self) -> bool {
        matches!(self.dialect(), Some(Dialect { is_line_based: true, .. }))
    }

    /// Whether every document of `other` is also one of this format.
    pub(crate) fn includes(self, other: Self) -> bool {
        self == other || self.row().subsets.contains(&other)
    }
}
