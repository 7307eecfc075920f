//! Adds a triple of nodes to the batch, with the triple terms that are its object.

use crate::batch::{Term, TermId};
use crate::fault::{Fault, Result};
use crate::syntax::Emitter;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::turtle::node::Node;

pub(in crate::syntax::turtle) struct Assertion<'a> {
    /// The subjects and predicates of the triple terms around the object, from the inside out.
    /// They are taken.
    pub quoted: &'a mut Vec<[Node; 2]>,
    /// Where faults of the triple are reported.
    pub offset: u64,
    /// What the labels of its unnamed nodes are made from: see [`order`](super::order).
    pub label_offset: u64,
}

#[cold]
pub(in crate::syntax::turtle) fn too_deep(out: &Emitter) -> Fault {
    Fault::limit("the depth of triple terms", out.limits.triple_depth, "--max-triple-depth")
}

impl Assertion<'_> {
    pub fn is_broken(&self, nodes: &[Node]) -> bool {
        nodes.contains(&Node::Broken) || self.quoted.as_flattened().contains(&Node::Broken)
    }

    /// Leaves the subject with its label, and the object as the whole term, for later triples.
    pub fn add(
        self,
        subject: &mut Node,
        predicate: Node,
        object: &mut Node,
        out: &mut Emitter,
    ) -> Result<()> {
        if self.is_broken(&[*subject, predicate, *object]) {
            self.quoted.clear();
            *object = Node::Broken;
            return Ok(());
        }
        subject.name(self.label_offset, out);
        for [subject, _] in self.quoted.iter_mut().rev() {
            subject.name(self.label_offset, out);
        }
        object.name(self.label_offset, out);
        for [subject, predicate] in self.quoted.drain(..) {
            if let Some(triple) = Node::triple([subject, predicate, *object]) {
                *object = Node::Term(out.batch.triple_term(triple));
            }
        }
        Node::triple([*subject, predicate, *object])
            .map_or(Ok(()), |it| out.triple(it, self.offset))
    }
}

/// Charges for one more use of a term that is written once. Each batch that a long one fills needs
/// a copy of it. Returns the depth of its triple terms.
pub(super) fn charge(mut term: TermId, offset: u64, out: &mut Emitter) -> Result<u64> {
    let (mut depth, mut weight) = (0, 0);
    let weight_of =
        |term| Some(out.batch.length_of(term)).filter(|&it| it > LONG).unwrap_or(0) / 16;
    while let Term::Triple(triple) = out.batch.term(term) {
        weight += weight_of(triple.subject) + weight_of(triple.predicate);
        (term, depth) = (triple.object, depth + 1);
    }
    if let Term::Literal(literal) = out.batch.term(term) {
        weight += literal.datatype.map_or(0, weight_of);
    }
    weight += weight_of(term);
    if weight > 0 {
        out.batch.add_weight(weight as isize);
        out.budget.charge(weight as u64, offset).map_err(|fault| out.place(fault, offset))?;
    }
    Ok(depth)
}
