//! Conversions to the terms of the oxrdf crate.
//!
//! Nothing is validated again, so an IRI that a load has kept although it is not valid stays so.
//! Nesting takes no stack here, but oxrdf drops, clones and compares triple terms by recursion.

use oxrdf::{
    BaseDirection, BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term, Triple,
};

use super::{Direction, LiteralRef, QuadRef, TermRef, TripleRef};

impl From<LiteralRef<'_>> for Literal {
    fn from(LiteralRef { text, datatype, language, direction }: LiteralRef<'_>) -> Self {
        match (datatype, language, direction) {
            (Some(iri), ..) => Self::new_typed_literal(text, NamedNode::new_unchecked(iri)),
            (None, None, _) => Self::new_simple_literal(text),
            (None, Some(tag), None) => Self::new_language_tagged_literal_unchecked(text, tag),
            (None, Some(tag), Some(direction)) => {
                let direction = match direction {
                    Direction::Ltr => BaseDirection::Ltr,
                    Direction::Rtl => BaseDirection::Rtl,
                };
                Self::new_directional_language_tagged_literal_unchecked(text, tag, direction)
            }
        }
    }
}

impl From<TermRef<'_>> for Term {
    fn from(term: TermRef<'_>) -> Self {
        match term {
            TermRef::Iri(iri) => NamedNode::new_unchecked(iri).into(),
            TermRef::Blank(label) => BlankNode::new_unchecked(label).into(),
            TermRef::Literal(literal) => Literal::from(literal).into(),
            TermRef::Triple(triple) => Triple::from(triple).into(),
        }
    }
}

impl From<TripleRef<'_>> for Triple {
    fn from(triple: TripleRef<'_>) -> Self {
        let with_object = |triple: TripleRef<'_>, object| {
            let subject = NamedOrBlankNode::try_from(Term::from(triple.subject()));
            let predicate = NamedNode::try_from(Term::from(triple.predicate()));
            Self {
                subject: subject.expect("a subject is an IRI or a blank node"),
                predicate: predicate.expect("a predicate is an IRI"),
                object,
            }
        };
        if !matches!(triple.object(), TermRef::Triple(_)) {
            return with_object(triple, triple.object().into());
        }
        let mut nested = Vec::from_iter(triple.nested());
        let innermost = nested.pop().expect("a triple is the first of those nested in it");
        let innermost = with_object(innermost, innermost.object().into());
        nested.into_iter().rfold(innermost, |inner, outer| with_object(outer, inner.into()))
    }
}

impl From<QuadRef<'_>> for Quad {
    fn from(quad: QuadRef<'_>) -> Self {
        let graph = quad.graph().map_or(GraphName::DefaultGraph, |name| {
            let name = NamedOrBlankNode::try_from(Term::from(name));
            name.expect("a graph name is an IRI or a blank node").into()
        });
        Triple::from(quad.triple()).in_graph(graph)
    }
}
