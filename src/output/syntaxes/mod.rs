//! The syntaxes that are written as text: a header, a [`Notation`](super::block::Notation) for the
//! triples and a footer for each.

mod canonical;
mod lines;
mod rdfxml;
mod rxml;
mod treetriples;
mod trig;
mod turtle;
mod xml;
mod zml;

use lines::Lines;
use rdfxml::{Dialect, RdfXml};
use rxml::Rxml;
#[cfg(feature = "graph")]
pub(super) use treetriples::Gatherer;
pub(super) use treetriples::ShortForms;
use treetriples::TreeTriples;
use trig::TriG;
use turtle::Turtle;
use zml::Zml;

use super::block::{Block, Blocks};
use super::options::WriteOptions;
use super::prefixes::Prefixes;
use super::preview::{Preview, Rdf12};
use super::syntax::Syntax;
use crate::batch::{Batch, Term, TermId};
use crate::fault::Result;

/// Everything that is fixed before the first triple is written.
pub(super) struct Formatter {
    syntax: Syntax,
    blocks: Blocks,
    graph: Option<String>,
    prefixes: Prefixes,
    /// What the header announces.
    rdf12: Rdf12,
    short_forms: ShortForms,
    header: Vec<u8>,
    footer: &'static str,
}

impl Formatter {
    pub fn new(
        options: &WriteOptions,
        blocks: Blocks,
        preview: &Preview,
        short_forms: Option<ShortForms>,
    ) -> Self {
        let (prefixes, rdf12) = (preview.prefixes(options), preview.rdf12);
        let mut header = Vec::new();
        let footer = match options.syntax {
            Syntax::NTriples | Syntax::NQuads | Syntax::Hdt => "",
            Syntax::Turtle | Syntax::TriG => turtle::begin(&prefixes, &mut header),
            Syntax::RdfXml => rdfxml::begin(&prefixes, rdf12, &mut header),
            Syntax::SubRdfXml => rdfxml::begin(&prefixes, Rdf12::default(), &mut header),
            Syntax::TreeTriples => treetriples::begin(&mut header),
            Syntax::Rxml => rxml::begin(&prefixes, &mut header),
            Syntax::Zml => zml::begin(&prefixes, &mut header),
        };
        let (syntax, graph) = (options.syntax, options.graph.clone());
        let short_forms = short_forms.unwrap_or_default();
        Self { syntax, blocks, graph, prefixes, rdf12, short_forms, header, footer }
    }

    pub fn header(&self) -> &[u8] {
        &self.header
    }

    pub fn footer(&self) -> &[u8] {
        self.footer.as_bytes()
    }

    pub fn format(&self, batch: &Batch) -> Block {
        let Self { blocks, prefixes, .. } = self;
        let graph = self.graph.as_deref();
        let rdfxml = |dialect| RdfXml::new(batch, prefixes, dialect);
        match self.syntax {
            Syntax::NTriples => blocks.format(batch, Lines::triples(batch)),
            Syntax::NQuads => blocks.format(batch, Lines::quads(batch, graph)),
            Syntax::Turtle => blocks.format(batch, Turtle::new(batch, prefixes)),
            Syntax::TriG => blocks.format(batch, TriG::new(batch, prefixes, graph)),
            Syntax::RdfXml => blocks.format(batch, rdfxml(Dialect::Full(self.rdf12))),
            Syntax::SubRdfXml => blocks.format(batch, rdfxml(Dialect::Sub)),
            Syntax::TreeTriples => blocks.format(batch, TreeTriples::new(batch, &self.short_forms)),
            Syntax::Rxml => blocks.format(batch, Rxml::new(batch, prefixes)),
            Syntax::Zml => blocks.format(batch, Zml::new(batch, prefixes)),
            Syntax::Hdt => unreachable!("HDT is written from the graph's ids, not from batches"),
        }
    }

    /// Hands over the top-level elements that follow all blocks, one at a time.
    pub fn write_postponed(&self, write: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.short_forms.write(write)
    }
}

/// An IRI, the label of a blank node or the text of a literal.
#[inline(always)]
fn text_of(batch: &Batch, term: TermId) -> &str {
    match batch.term(term) {
        Term::Iri(text) | Term::Blank(text) => text,
        Term::Literal(literal) => literal.text,
        Term::Triple(_) => "",
    }
}

/// The index of the batch's record for this IRI, if it has one.
fn find_iri(batch: &Batch, namespace: &str, local: &str) -> Option<usize> {
    let iri = [namespace, local].concat();
    batch.records().iter().position(|record| {
        record.length as usize == iri.len()
            && record.is_iri()
            && batch.text()[record.text()] == *iri.as_bytes()
    })
}

/// Appends the parts. Those that are constants are copied without a call.
macro_rules! put {
    ($out:expr, $($part:expr),+) => {{
        $($out.extend_from_slice(AsRef::<[u8]>::as_ref($part));)+
    }};
}
use put;
