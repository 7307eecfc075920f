//! Lists, which are chains of cells.

use super::order::early_node;
use super::productions::starts_term;
use super::stack::{Bracket, Expect, Frame};
use super::{Outcome, Progress, Statements, Step, TAKEN};
use crate::fault::Result;
use crate::syntax::Emitter;
use crate::syntax::terms::vocabulary::Rdf;
use crate::syntax::turtle::node::Node;
use crate::text::{Kind, Place, Starved};

fn is_only_punctuation(step: &Step<'_>) -> Result<bool, Starved> {
    let whole = step.source.lexer.whole_term(step.token, Place::Item)?;
    Ok(step.source.bytes_of(whole).iter().all(u8::is_ascii_punctuation))
}

impl Statements {
    pub(super) fn item(&mut self, step: &mut Step<'_>) -> Outcome {
        let (kind, expect) = (step.token.kind, self.stack.top.expect);
        let is_word = kind == Kind::Word && !matches!(step.bytes(), b"true" | b"false");
        // What touches the held item may be a part of it.
        let spoils_item =
            self.held.is_some() && !self.gap.has_space && (is_word || kind == Kind::Stray);
        // A cell is made for a broken item, but not for what is no term at all.
        let is_mark = kind == Kind::Stray && is_only_punctuation(step)?;
        if spoils_item || is_mark || (kind != Kind::CloseList && !starts_term(kind)) {
            return self.refuse("an item or ')'", step);
        }
        let is_one_token =
            matches!(kind, Kind::Iri | Kind::Name | Kind::Label | Kind::Number(_) | Kind::Word);
        let cell = if is_one_token { early_node(step.offset(), step.out) } else { Node::Unnamed };
        self.deliver(step.out)?;
        if kind != Kind::CloseList {
            self.begin_item(cell, step.offset(), step.out)?;
            return Ok(Progress::Again);
        }
        if expect == Expect::NextItem {
            self.close_list(step.offset(), step.out)?;
        } else {
            self.put_closed(step.rdf(Rdf::Nil), Expect::Verb, step);
        }
        TAKEN
    }

    /// At the `)` of a list that has items.
    pub fn close_list(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        self.link_cell(&mut Node::Term(out.rdf(Rdf::Nil)), offset, out)?;
        let head = self.stack.pop(out).head;
        let top = &mut self.stack.top;
        match (top.expect, top.bracket) {
            (Expect::FirstItemOfSubject, _) => self.put_subject(head, Expect::Verb),
            (_, Bracket::List) => top.expect = Expect::NextItem,
            _ => (top.object, top.expect) = (head, Expect::AfterObject),
        }
        Ok(())
    }

    /// Links the cell of the item at `offset` to what comes before.
    pub fn begin_item(&mut self, mut cell: Node, offset: u64, out: &mut Emitter) -> Result<()> {
        let Frame { expect, mut subject, predicate, .. } = self.stack.top;
        if expect == Expect::NextItem {
            self.link_cell(&mut cell, offset, out)?;
            (self.stack.top.subject, self.stack.top.expect) = (cell, Expect::Object);
            return Ok(());
        }
        if expect == Expect::FirstItem {
            self.assert((&mut subject, predicate, &mut cell), offset, offset, out)?;
            self.stack.top.subject = subject;
        }
        self.stack.push(Frame::list(cell, out));
        Ok(())
    }

    fn link_cell(&mut self, next: &mut Node, offset: u64, out: &mut Emitter) -> Result<()> {
        let (mut cell, rest) = (self.stack.top.subject, Node::Term(out.rdf(Rdf::Rest)));
        self.assert((&mut cell, rest, next), offset, offset, out)?;
        if self.stack.top.head == Node::Unnamed {
            self.stack.top.head = cell;
        }
        Ok(())
    }
}
