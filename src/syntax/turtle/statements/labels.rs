//! The order in which unnamed nodes get their labels, which released versions have fixed.
//!
//! A node is labelled by the token that completes the first triple that holds it, and the nodes of
//! a triple from left to right. A bare string is complete only at the token after it. If one token
//! completes several triples, the last of them has its nodes labelled first. The functions here
//! label those nodes ahead of their triples.

use super::Statements;
use super::stack::Expect;
use crate::syntax::Emitter;
use crate::syntax::turtle::node::Node;

impl Statements {
    /// At a `]` or `>>`, before any triple that it completes inside its bracket.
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
