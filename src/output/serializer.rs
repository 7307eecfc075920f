//! Writes batches as N-Triples and N-Quads 1.2, and displays their terms in the same way.

use std::fmt;

use super::escape::{self, Escaped};
use super::text::Text;
use crate::batch::{
    Batch, Document, Kind, LiteralRef, QuadRef, Record, TermId, TermRef, Triple, TripleRef,
};
use crate::fault::Fault;
use crate::options::check_absolute;

/// Turns batches into lines of N-Triples or N-Quads.
///
/// Control characters are always escaped, so the output is safe to show on a terminal.
#[derive(Clone, Debug)]
pub struct Serializer {
    has_graphs: bool,
    graph: Option<String>,
}

impl Serializer {
    /// Writes N-Triples, which has no place for a [graph name](Batch::graph).
    pub fn ntriples() -> Self {
        Self { has_graphs: false, graph: None }
    }

    /// Writes N-Quads. A triple without a [graph name](Batch::graph) of its own gets `graph`, or
    /// else its [`Document::graph_name`].
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if `graph` is not an absolute IRI.
    pub fn nquads(graph: Option<&str>) -> Result<Self, Fault> {
        graph.iter().try_for_each(|graph| check_absolute("graph", graph))?;
        Ok(Self { has_graphs: true, graph: graph.map(str::to_owned) })
    }

    /// Appends one term of the batch as N-Triples spells it.
    pub fn write_term(batch: &Batch, term: TermId, out: &mut Vec<u8>) {
        write_object(batch, term, out);
    }

    /// Appends a line for each triple of the batch.
    pub fn write(&self, batch: &Batch, out: &mut Vec<u8>) {
        let mut fourth_term = self.has_graphs.then(|| FourthTerm::new(self.graph.as_deref()));
        for span in batch.spans() {
            fourth_term.iter_mut().for_each(|term| term.begin_document(span.document()));
            for (triple, index) in batch.triples()[span.triples()].iter().zip(span.triples()) {
                write_subject_and_predicate(batch, *triple, out);
                write_object(batch, triple.object, out);
                if let Some(fourth_term) = &fourth_term {
                    fourth_term.write(batch, index, out);
                }
                out.extend_from_slice(b" .\n");
            }
        }
    }
}

/// Writes the graph names of N-Quads, each with the space before it.
pub(super) struct FourthTerm<'a> {
    /// The caller's name for triples that have none.
    given: Option<&'a str>,
    /// What such a triple of the current document gets.
    unnamed: String,
    /// The document stands for a graph that a sorted graph's options have named. The caller's name
    /// replaces that one.
    is_overridden: bool,
}

impl<'a> FourthTerm<'a> {
    pub fn new(given: Option<&'a str>) -> Self {
        Self { given, unnamed: String::new(), is_overridden: false }
    }

    pub fn begin_document(&mut self, document: &Document) {
        self.is_overridden = self.given.is_some() && document.source().is_graph;
        let name = self.given.map(str::to_owned).or_else(|| document.graph_name());
        self.unnamed = name.map(|name| format!(" <{name}>")).unwrap_or_default();
    }

    #[inline(always)]
    pub fn write(&self, batch: &Batch, index: usize, out: &mut Vec<u8>) {
        match batch.graph(index).filter(|_| !self.is_overridden) {
            Some(name) => {
                out.push(b' ');
                write_resource(batch, name, out);
            }
            None => out.extend_from_slice(self.unnamed.as_bytes()),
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

impl fmt::Display for QuadRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.triple().fmt(f)?;
        self.graph().iter().try_for_each(|name| write!(f, " {name}"))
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
