//! The syntaxes that can be written, and the one table of what is known about each.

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
        /// N-Quads 1.2.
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
        /// TriG 1.2.
        TriG = "trig",
    }
}

/// A row of the table.
struct Properties {
    /// The usual one comes first. Of two syntaxes that share one, the earlier is chosen by it.
    extensions: &'static [&'static str],
    family: Family,
    has_prefixes: bool,
    has_graphs: bool,
    needs_graph: bool,
}

#[derive(Clone, Copy)]
enum Family {
    /// TriG or a part of it, which can express every triple.
    Statements,
    /// XML, or another notation for it.
    Markup,
    Binary,
}

impl Syntax {
    #[rustfmt::skip]
    const fn properties(self) -> Properties {
        use Family::{Binary, Markup, Statements};
        const RDFXML: &[&str] = &["rdf", "owl", "xml", "rdfs", "rdfxml", "xrdf"];
        let (extensions, family, has_prefixes, has_graphs, needs_graph): (&[&str], _, _, _, _) =
            match self {
                Self::NTriples    => (&["nt"],   Statements, false, false, false),
                Self::NQuads      => (&["nq"],   Statements, false, true,  false),
                Self::Turtle      => (&["ttl"],  Statements, true,  false, false),
                Self::TriG        => (&["trig"], Statements, true,  true,  false),
                Self::RdfXml      => (RDFXML,    Markup,     true,  false, false),
                Self::SubRdfXml   => (&["rdf"],  Markup,     true,  false, true),
                Self::TreeTriples => (&["xml"],  Markup,     false, false, true),
                Self::Rxml        => (&["rxml"], Markup,     true,  false, false),
                Self::Zml         => (&["zml"],  Markup,     true,  false, false),
                Self::Hdt         => (&["hdt"],  Binary,     false, false, true),
            };
        Properties { extensions, family, has_prefixes, has_graphs, needs_graph }
    }

    /// The usual extension of a file, without the dot.
    pub const fn extension(self) -> &'static str {
        self.properties().extensions[0]
    }

    /// The syntax that an extension in lower case asks for.
    #[cfg(unix)]
    pub(super) fn of_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.properties().extensions.contains(&extension))
    }

    /// Whether it can be written only from the sorted graph, which needs the `graph` feature.
    pub const fn needs_graph(self) -> bool {
        self.properties().needs_graph
    }

    /// Whether it abbreviates IRIs by [prefixes](super::WriteOptions::prefixes).
    pub const fn has_prefixes(self) -> bool {
        self.properties().has_prefixes
    }

    /// Whether it can name the graph of a triple.
    pub const fn has_graphs(self) -> bool {
        self.properties().has_graphs
    }

    /// Whether it is text, and not a binary format.
    pub const fn is_text(self) -> bool {
        match self.properties().family {
            Family::Statements | Family::Markup => true,
            Family::Binary => false,
        }
    }

    /// Whether whole files, put one after the other, are again a file of this syntax.
    pub const fn can_be_concatenated(self) -> bool {
        match self.properties().family {
            Family::Statements => true,
            Family::Markup | Family::Binary => false,
        }
    }

    /// Whether it is written in XML or ZML, which cannot express every triple.
    pub(super) const fn is_markup(self) -> bool {
        match self.properties().family {
            Family::Markup => true,
            Family::Statements | Family::Binary => false,
        }
    }

    /// Whether its prefixes are those of XML namespaces.
    pub(super) const fn has_namespaces(self) -> bool {
        self.has_prefixes() && self.is_markup()
    }
}
