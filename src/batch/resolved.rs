//! Views of terms and triples that carry their text, and so compare rightly across batches.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Batch, Direction, Term, TermId, Triple};

const XSD_STRING: &str = "http://www.w3.org/2001/XMLSchema#string";

/// A term with all its parts at hand. It displays as N-Triples spells it.
///
/// Terms from any batches are equal if they are written alike; `"x"` and `"x"^^xsd:string` are one
/// term. They are ordered by kind, as listed here, and then by the bytes of their parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TermRef<'a> {
    /// An absolute IRI.
    Iri(&'a str),
    /// A blank node's label, without `_:`.
    Blank(&'a str),
    /// A literal.
    Literal(LiteralRef<'a>),
    /// A triple term of RDF 1.2.
    Triple(TripleRef<'a>),
}

/// A literal, with at most one of a datatype and a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct LiteralRef<'a> {
    /// The lexical form.
    pub text: &'a str,
    /// The datatype's IRI. It is `None` for `xsd:string`, and with a language.
    pub datatype: Option<&'a str>,
    /// The language tag, in lower case.
    pub language: Option<&'a str>,
    /// The base direction, which only a literal with a language can have.
    pub direction: Option<Direction>,
}

/// A triple that compares by its terms. It displays as a line of N-Triples without the final dot.
#[derive(Clone, Copy)]
pub struct TripleRef<'a> {
    batch: &'a Batch,
    triple: Triple,
}

impl Batch {
    /// The triples with their terms, in document order. [`quads`](Self::quads) gives their graph
    /// names too.
    ///
    /// ```
    /// use rdfbulk::{Input, Loader, Options};
    ///
    /// let document = r#"<e:Book xmlns:e="http://e.org/"
    ///     xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" rdf:about="http://e.org/1"/>"#;
    /// let batch = Loader::start([Input::bytes(document)], &Options::default())?.next().unwrap()?;
    /// let triple = batch.resolved().next().unwrap();
    /// assert_eq!(triple.object().to_string(), "<http://e.org/Book>");
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn resolved(&self) -> impl ExactSizeIterator<Item = TripleRef<'_>> {
        self.triples().iter().map(|&triple| TripleRef { batch: self, triple })
    }

    /// The term that `id` stands for, with its datatype or its triple looked up.
    ///
    /// # Panics
    /// May panic if `id` comes from another batch.
    pub fn resolve(&self, id: TermId) -> TermRef<'_> {
        let text_of = |id: TermId| &self.storage.text[self.storage.terms[id.index()].text()];
        match self.term(id) {
            Term::Iri(iri) => TermRef::Iri(iri),
            Term::Blank(label) => TermRef::Blank(label),
            Term::Literal(literal) => TermRef::Literal(LiteralRef {
                text: literal.text,
                datatype: literal.datatype.map(text_of).filter(|&iri| iri != XSD_STRING),
                language: literal.language,
                direction: literal.direction,
            }),
            Term::Triple(triple) => TermRef::Triple(TripleRef { batch: self, triple }),
        }
    }

    /// The triple and the triple terms in it, outermost first. Only an object can be one, so depth
    /// needs no recursion.
    pub(crate) fn nested(&self, triple: Triple) -> impl Iterator<Item = Triple> {
        std::iter::successors(Some(triple), |outer| match self.term(outer.object) {
            Term::Triple(inner) => Some(inner),
            _ => None,
        })
    }
}

impl<'a> TripleRef<'a> {
    /// An IRI or a blank node.
    pub fn subject(self) -> TermRef<'a> {
        self.batch.resolve(self.triple.subject)
    }

    /// An IRI.
    pub fn predicate(self) -> TermRef<'a> {
        self.batch.resolve(self.triple.predicate)
    }

    /// Any term.
    pub fn object(self) -> TermRef<'a> {
        self.batch.resolve(self.triple.object)
    }

    /// See [`Batch::nested`].
    pub(crate) fn nested(self) -> impl Iterator<Item = Self> {
        self.batch.nested(self.triple).map(move |triple| Self { triple, ..self })
    }

    /// Subject, predicate and object of each nested triple, with `None` for a triple term.
    fn parts(self) -> impl Iterator<Item = Option<TermRef<'a>>> {
        let terms = self.nested().flat_map(|it| [it.subject(), it.predicate(), it.object()]);
        terms.map(|term| Some(term).filter(|term| !matches!(term, TermRef::Triple(_))))
    }
}

impl PartialEq for TripleRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.parts().eq(other.parts())
    }
}

impl Eq for TripleRef<'_> {}

impl Ord for TripleRef<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let triple_terms_last = |part: Option<_>| (part.is_none(), part);
        self.parts().map(triple_terms_last).cmp(other.parts().map(triple_terms_last))
    }
}

impl PartialOrd for TripleRef<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for TripleRef<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().for_each(|part| part.hash(state));
    }
}

impl fmt::Debug for TripleRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
