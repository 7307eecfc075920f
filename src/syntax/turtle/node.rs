//! The terms of a statement that is being read, and their copies that outlive a batch.

use crate::batch::{Direction, Resource, Tag, Term, TermId, Triple};
use crate::syntax::Emitter;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Node {
    Term(TermId),
    /// A blank node without a label. It takes one from the token that first puts it in a triple.
    #[default]
    Unnamed,
    /// What a lenient load has passed over. The triples that hold it are left out.
    Broken,
}

impl Node {
    /// Gives an unnamed node its label from the token at `offset`.
    #[inline(always)]
    pub fn name(&mut self, offset: u64, out: &mut Emitter) -> Option<TermId> {
        if *self == Self::Unnamed {
            *self = Self::Term(out.new_node(offset));
        }
        self.term()
    }

    #[inline(always)]
    pub fn term(self) -> Option<TermId> {
        match self {
            Self::Term(term) => Some(term),
            Self::Unnamed | Self::Broken => None,
        }
    }

    /// The triple, if all three are terms.
    #[inline(always)]
    pub fn triple([subject, predicate, object]: [Self; 3]) -> Option<Triple> {
        Some(Triple {
            subject: subject.term()?,
            predicate: predicate.term()?,
            object: object.term()?,
        })
    }

    pub fn save(self, out: &Emitter) -> SavedNode {
        let Self::Term(mut term) = self else {
            return SavedNode::Other(self);
        };
        let (batch, mut around) = (&out.batch, Vec::new());
        let innermost = loop {
            match batch.term(term) {
                Term::Triple(Triple { subject, predicate, object }) => {
                    around.push([subject, predicate].map(|it| batch.resource(it)));
                    term = object;
                }
                Term::Literal(literal) => {
                    break SavedNode::Literal(Box::new(SavedLiteral {
                        text: literal.text.into(),
                        datatype: literal.datatype.map(|it| batch.resource(it)),
                        language: literal.language.map(|it| (it.into(), literal.direction)),
                    }));
                }
                Term::Iri(_) | Term::Blank(_) => break SavedNode::Resource(batch.resource(term)),
            }
        };
        if around.is_empty() { innermost } else { SavedNode::Triple(Box::new((around, innermost))) }
    }
}

pub(super) enum SavedNode {
    /// One that is no term of a batch.
    Other(Node),
    Resource(Resource),
    Literal(Box<SavedLiteral>),
    /// The subjects and predicates of nested triple terms from the outside in, and the last object.
    Triple(Box<(Vec<[Resource; 2]>, SavedNode)>),
}

pub(super) struct SavedLiteral {
    text: Box<str>,
    datatype: Option<Resource>,
    language: Option<(Box<str>, Option<Direction>)>,
}

impl SavedNode {
    /// Puts the term into the batch at hand. That does not bring the batch nearer to being full, or
    /// a huge term would be copied from one batch to the next after every token.
    pub fn restore(&self, out: &mut Emitter) -> Node {
        let before = out.batch.text_size();
        let node = self.add(out);
        out.batch.add_weight(before as isize - out.batch.text_size() as isize);
        node
    }

    fn add(&self, out: &mut Emitter) -> Node {
        match self {
            Self::Other(node) => *node,
            Self::Resource(resource) => Node::Term(out.intern(resource)),
            Self::Literal(literal) => {
                let tag = match (&literal.datatype, &literal.language) {
                    (Some(datatype), _) => Tag::Datatype(out.intern(datatype)),
                    (None, Some((language, direction))) => Tag::Language(language, *direction),
                    (None, None) => Tag::None,
                };
                Node::Term(out.batch.literal(&literal.text, tag))
            }
            Self::Triple(triple) => {
                let innermost = triple.1.add(out).term();
                let term = innermost.map(|innermost| {
                    triple.0.iter().rfold(innermost, |object, [subject, predicate]| {
                        let (subject, predicate) = (out.intern(subject), out.intern(predicate));
                        out.batch.triple_term(Triple { subject, predicate, object })
                    })
                });
                term.map_or(Node::Broken, Node::Term)
            }
        }
    }
}
