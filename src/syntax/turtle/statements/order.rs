//! The order of triples and the labels of unnamed nodes, which released versions have fixed.
//!
//! Each triple is completed by one token: the last of its object, or for a bare string the one after
//! it. If a token completes several triples, they come in reverse order. A node is labelled by the
//! token of the first triple that holds it, and the nodes of a triple from left to right.

use super::Statements;
use super::stack::Expect;
use crate::batch::Triple;
use crate::syntax::Emitter;
use crate::syntax::turtle::node::{Node, SavedNode};

/// The triples that the token at `offset` has completed so far.
#[derive(Clone, Copy)]
pub(super) struct Group {
    offset: u64,
    /// The index of the first.
    first: usize,
}

/// A group that is kept out of its batch, since a later triple may have to go before it.
pub(super) struct SavedGroup {
    offset: u64,
    triples: Vec<[SavedNode; 3]>,
}

impl Group {
    pub fn save(self, out: &mut Emitter) -> SavedGroup {
        let save =
            |it: Triple| [it.subject, it.predicate, it.object].map(|it| Node::Term(it).save(out));
        let triples = out.batch.triples()[self.first..].iter().copied().map(save).collect();
        out.batch.truncate_triples(self.first);
        SavedGroup { offset: self.offset, triples }
    }
}

impl SavedGroup {
    pub fn restore(self, out: &mut Emitter) -> Group {
        let first = out.batch.triple_count();
        for nodes in self.triples {
            Node::triple(nodes.map(|node| node.restore(out)))
                .into_iter()
                .for_each(|it| out.batch.triple(it));
        }
        Group { offset: self.offset, first }
    }
}

impl Statements {
    /// Puts the triple at `index`, if it was added, before the others that the token at `offset`
    /// has completed.
    #[inline]
    pub fn put_in_order(&mut self, index: usize, offset: u64, out: &mut Emitter) {
        match self.group.filter(|group| group.offset == offset) {
            Some(group) if index < out.batch.triple_count() => {
                out.batch.move_last_triple(group.first)
            }
            Some(_) => {}
            None => self.group = Some(Group { offset, first: index }),
        }
    }

    /// Forgets a group that cannot grow, now that the text is read up to `offset`.
    pub fn settle_order(&mut self, offset: u64) {
        let first_open = self.held.map_or(offset, |held| held.label_offset);
        self.group.take_if(|group| group.offset < first_open);
    }

    /// At a `]` or `>>`, before any triple that it completes inside its bracket. The triple outside
    /// comes first, and so does the label of its subject.
    pub fn label_outer_subject(&mut self, offset: u64, out: &mut Emitter) {
        let parent = self.stack.restored_parent(out);
        if let Some(parent) = parent.filter(|it| it.expect == Expect::Object && !it.is_quoted()) {
            parent.subject.name(offset, out);
        }
    }
}

/// The node for an annotation block without a reifier, or for an item that is one token. The token
/// at `offset` completes the triple before it too.
pub(in crate::syntax::turtle) fn early_node(offset: u64, out: &mut Emitter) -> Node {
    Node::Term(out.new_node(offset))
}
