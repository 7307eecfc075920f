//! Production `parseTypeTriplePropertyElt`.

use super::statement::Statement;
use super::{RdfXml, State};
use crate::batch::{Builder, Literal, Term, TermId, Triple};
use crate::fault::{Code, Fault, Repair, Result};
use crate::syntax::terms::vocabulary::XSD;
use crate::syntax::{Element, Emitter, breach, misplaced};

/// An open property element whose object is a triple term.
pub(super) struct TripleTerm {
    pub statement: Statement,
    content: Content,
}

#[derive(Clone, Copy)]
enum Content {
    Nothing,
    One(Triple),
    /// The fault has been reported.
    Several,
}

impl RdfXml {
    pub(super) fn begin_triple_term(&mut self, offset: u64, out: &mut Emitter) -> Result<State> {
        if !self.stack.scope.is_rdf12 {
            let message =
                "rdf:parseType=\"Triple\" needs rdf:version=\"1.2\"; the element is passed over";
            out.warn(Fault::new(Code::Ignored, message).at(offset));
            return Ok(State::Skipped);
        }
        let limit = out.limits.triple_depth;
        if self.triple_terms.len() as u64 >= limit {
            return Err(Fault::limit("the depth of triple terms", limit, "--max-triple-depth"));
        }
        self.triple_terms.push(TripleTerm { statement: self.pending, content: Content::Nothing });
        Ok(State::TripleTerm)
    }

    pub(super) fn start_in_triple_term(
        &mut self,
        element: &Element<'_>,
        out: &mut Emitter,
    ) -> Result<()> {
        if self.stack.top.count == 0 {
            return self.node_element(element, out);
        }
        self.skip(misplaced(element, "is a second node element in a triple term"), element, out)
    }

    /// Takes a triple that is stated inside the innermost triple term.
    #[cold]
    pub(super) fn fill_triple_term(
        &mut self,
        subject: TermId,
        predicate: TermId,
        object: TermId,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        out.lint_object(object, offset);
        let triple = Triple { subject, predicate, object };
        let Some(TripleTerm { content, .. }) = self.triple_terms.last_mut() else {
            return Ok(());
        };
        match *content {
            Content::Nothing => *content = Content::One(triple),
            Content::One(first) if !is_same(first, triple, &out.batch) => {
                *content = Content::Several;
                self.skip_triple_term("more than one triple", offset, out)?;
            }
            Content::One(_) | Content::Several => {}
        }
        Ok(())
    }

    pub(super) fn end_triple_term(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        match self.triple_terms.pop() {
            Some(TripleTerm { statement, content: Content::One(triple) }) => {
                self.pending = statement;
                self.state(out.batch.triple_term(triple), offset, out)
            }
            Some(TripleTerm { content: Content::Nothing, .. }) => {
                self.skip_triple_term("no triple", offset, out)
            }
            _ => Ok(()),
        }
    }

    fn skip_triple_term(&self, content: &str, offset: u64, out: &mut Emitter) -> Result<()> {
        let fault = breach(format!("a triple term holds {content}"));
        self.repair(fault, Repair::SkippedElement, "passes over its property element", offset, out)
    }
}

/// A batch holds each resource once, but a literal or a triple term as often as it is written.
fn is_same(mut a: Triple, mut b: Triple, batch: &Builder) -> bool {
    let value = |literal: Literal<'_>| {
        let is_string = |&datatype: &_| batch.text_of(datatype).strip_prefix(XSD) == Some("string");
        (literal.datatype.filter(|datatype| !is_string(datatype)), literal.direction)
    };
    while (a.subject, a.predicate) == (b.subject, b.predicate) {
        match (batch.term(a.object), batch.term(b.object)) {
            (Term::Triple(x), Term::Triple(y)) => (a, b) = (x, y),
            (Term::Literal(x), Term::Literal(y)) => {
                return (x.text, x.language, value(x)) == (y.text, y.language, value(y));
            }
            _ => return a.object == b.object,
        }
    }
    false
}
