//! Writes batches as N-Triples and N-Quads 1.2, and displays their terms in the same way.

use std::fmt;

use super::escape::{self, Escaped};
use super::text::Text;
use crate::batch::{Batch, Kind, LiteralRef, Record, TermId, TermRef, Triple, TripleRef};
use crate::fault::Fault;
use crate::options::check_absolute;

/// Turns batches into lines of N-Triples or N-Quads.
///
/// Control characters are always escaped, so the output is safe to show on a terminal.
#[derive(Clone, Debug)]
pub struct Serializer {
    graph: Graph,
}

#[derive(Clone, Debug)]
enum Graph {
    Default,
    Named(String),
    OfDocument,
}

impl Serializer {
    /// Writes N-Triples.
    pub fn ntriples() -> Self {
        Self { graph: Graph::Default }
    }

    /// Writes N-Quads. Without a `graph`, each is named by its [`Document::iri`](crate::Document::iri),
    /// and a document that has none goes into the default graph.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if `graph` is not an absolute IRI.
    pub fn nquads(graph: Option<&str>) -> Result<Self, Fault> {
        let Some(graph) = graph else {
            return Ok(Self { graph: Graph::OfDocument });
        };
        check_absolute("graph", graph)?;
        Ok(Self { graph: Graph::Named(graph.to_owned()) })
    }

    /// Appends one term of the batch as N-Triples spells it.
    pub fn write_term(batch: &Batch, term: TermId, out: &mut Vec<u8>) {
        write_object(batch, term, out);
    }

    /// Appends a line for each triple of the batch.
    pub fn write(&self, batch: &Batch, out: &mut Vec<u8>) {
        for span in batch.spans() {
            let graph = match &self.graph {
                Graph::Default => None,
                Graph::Named(graph) => Some(graph.clone()),
                Graph::OfDocument => span.document().iri(),
            };
            let graph = graph.map(|graph| format!(" <{graph}>"));
            for triple in &batch.triples()[span.triples()] {
                write_subject_and_predicate(batch, *triple, out);
                write_object(batch, triple.object, out);
                if let Some(graph) = &graph {
                    out.extend_from_slice(graph.as_bytes());
                }
                out.extend_from_slice(b" .\n");
            }
        }
    }
}

#[inline(always)]
fn write_subject_and_predicate(batch: &Batch, triple: Triple, out: &mut Vec<u8>) {
    for term in [triple.subject, triple.predicate] {
        write_resource(batch, term, out);
        out.push(b' ');
    }
}

/// Only an object can be a triple term, so nesting needs no recursion.
#[inline(always)]
pub(super) fn write_object(batch: &Batch, mut term: TermId, out: &mut Vec<u8>) {
    let mut depth = 0;
    loop {
        let record = &batch.records()[term.index()];
        match record.kind {
            Kind::Iri | Kind::IrregularIri | Kind::Blank => break write_resource(batch, term, out),
            Kind::Simple | Kind::Typed | Kind::Tagged => break write_literal(batch, record, out),
            Kind::Triple => {
                let triple = batch.quoted(record);
                out.extend_from_slice(b"<<( ");
                write_subject_and_predicate(batch, triple, out);
                (term, depth) = (triple.object, depth + 1);
            }
        }
    }
    (0..depth).for_each(|_| out.extend_from_slice(b" )>>"));
}

#[inline(always)]
pub(super) fn write_resource(batch: &Batch, term: TermId, out: &mut Vec<u8>) {
    let record = &batch.records()[term.index()];
    let text = Text::of(batch, record);
    if record.kind == Kind::Blank {
        out.extend_from_slice(b"_:");
        return text.copy(out);
    }
    out.push(b'<');
    if record.kind == Kind::Iri {
        text.copy(out);
    } else {
        write_irregular_iri(text, out);
    }
    out.push(b'>');
}

#[cold]
fn write_irregular_iri(iri: Text<'_>, out: &mut Vec<u8>) {
    escape::string(iri, out);
}

#[inline]
pub(super) fn write_literal(batch: &Batch, record: &Record, out: &mut Vec<u8>) {
    out.push(b'"');
    escape::string(Text::of(batch, record), out);
    out.push(b'"');
    if record.kind == Kind::Typed {
        out.extend_from_slice(b"^^");
        write_resource(batch, record.datatype(), out);
    } else if record.kind == Kind::Tagged {
        out.push(b'@');
        Text::within(batch.text(), record.language()).copy(out);
        if let Some(direction) = record.direction {
            out.extend_from_slice(b"--");
            out.extend_from_slice(direction.name().as_bytes());
        }
    }
}

impl fmt::Display for TripleRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for triple in self.nested() {
            write!(f, "{} {} ", triple.subject(), triple.predicate())?;
            match triple.object() {
                TermRef::Triple(_) => {
                    depth += 1;
                    f.write_str("<<( ")?;
                }
                object => write!(f, "{object}")?,
            }
        }
        (0..depth).try_for_each(|_| f.write_str(" )>>"))
    }
}

impl fmt::Display for TermRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Iri(iri) => write!(f, "<{}>", Escaped(iri)),
            Self::Blank(label) => write!(f, "_:{label}"),
            Self::Literal(literal) => literal.fmt(f),
            Self::Triple(triple) => write!(f, "<<( {triple} )>>"),
        }
    }
}

impl fmt::Display for LiteralRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", Escaped(self.text))?;
        self.datatype.iter().try_for_each(|iri| write!(f, "^^{}", TermRef::Iri(iri)))?;
        self.language.iter().try_for_each(|language| write!(f, "@{language}"))?;
        self.direction.iter().try_for_each(|direction| write!(f, "--{}", direction.name()))
    }
}
