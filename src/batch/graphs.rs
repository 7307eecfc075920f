//! Which graph a triple is in.

use super::{Batch, Document, TermRef, TripleRef};

/// A triple and its graph name, which compare by their terms. It displays as a line of N-Quads
/// without the final dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuadRef<'a> {
    triple: TripleRef<'a>,
    graph: Option<TermRef<'a>>,
}

impl<'a> QuadRef<'a> {
    /// The triple.
    pub fn triple(self) -> TripleRef<'a> {
        self.triple
    }

    /// The IRI or blank node that names the graph. It is `None` in the default graph.
    pub fn graph(self) -> Option<TermRef<'a>> {
        self.graph
    }
}

impl Batch {
    /// The triples with their terms and their [graph names](Self::graph), in document order.
    ///
    /// ```
    /// use rdfbulk::{Format, Input, Loader, NamedGraphs, Options};
    ///
    /// let mut options = Options::default();
    /// options.named_graphs = NamedGraphs::Keep;
    /// let input = Input::bytes("<e:g> { <e:s> <e:p> <e:o> }").with_format(Format::TriG);
    /// let batch = Loader::start([input], &options)?.next().unwrap()?;
    /// assert_eq!(batch.quads().next().unwrap().to_string(), "<e:s> <e:p> <e:o> <e:g>");
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn quads(&self) -> impl ExactSizeIterator<Item = QuadRef<'_>> {
        self.resolved().enumerate().map(|(index, triple)| QuadRef {
            triple,
            graph: self.graph(index).map(|name| self.resolve(name)),
        })
    }

    /// The graph name of each triple, with `TermId::NONE` for the default graph, if any has one.
    #[cfg(feature = "capi")]
    pub(crate) fn graphs(&self) -> Option<&[super::TermId]> {
        self.has_named_graphs().then_some(&self.storage.graphs)
    }
}

impl Document {
    /// The graph that N-Quads output gives this document's triples if they name none: its
    /// [`iri`](Self::iri). It is `None` if its syntax [has graphs](Self::has_graphs), since the
    /// default graph of such a document stays the default graph.
    pub fn graph_name(&self) -> Option<String> {
        if self.has_graphs() { None } else { self.iri() }
    }
}
