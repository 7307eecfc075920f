//! Reifiers, which name a triple in an annotation or in `<< >>`.

use super::assertion::{charge, too_deep};
use super::lookahead::{beginning, next_token};
use super::productions::starts_term;
use super::stack::{Bracket, Expect, Frame};
use super::{Held, Outcome, Progress, Statements, Step, TAKEN};
use crate::fault::Result;
use crate::syntax::Emitter;
use crate::syntax::terms::vocabulary::Rdf;
use crate::syntax::turtle::node::Node;
use crate::text::{Kind, Place};

impl Statements {
    pub(super) fn reifier(&mut self, step: &mut Step<'_>) -> Outcome {
        let (lexer, token) = (step.source.lexer, step.token);
        let begins_line = self.gap.has_line_end
            && (token.kind != Kind::OpenBracket
                || next_token(lexer, token)?.is_some_and(|it| it.kind != Kind::CloseBracket))
            && beginning(lexer, token.start, self.gap)?.is_some();
        let reifier = match step.extend(Place::Object)? {
            _ if begins_line => return self.bare_reifier(step),
            Kind::Iri | Kind::Name | Kind::UnescapedName | Kind::Label => step.resource()?,
            Kind::Word | Kind::Stray => step.broken("a reifier")?,
            Kind::OpenBracket => {
                self.open(Bracket::Properties, Expect::CloseBracket, step)?;
                return TAKEN;
            }
            kind if starts_term(kind) || kind == Kind::Unclosed => {
                return self.refuse("a reifier", step);
            }
            _ => return self.bare_reifier(step),
        };
        self.put_reifier(reifier, step);
        TAKEN
    }

    /// At the token after a `~` that has no name.
    fn bare_reifier(&mut self, step: &mut Step<'_>) -> Outcome {
        let kind = step.token.kind;
        if matches!(kind, Kind::CloseBracket | Kind::CloseReified) && self.closes(kind) {
            self.label_outer_subject(step.offset(), step.out);
        }
        self.reify(Node::Unnamed, step.offset(), step.out)?;
        Ok(Progress::Again)
    }

    pub(super) fn put_reifier(&mut self, reifier: Node, step: &mut Step<'_>) {
        let offset = step.offset();
        step.out.bookmark(offset);
        (self.stack.top.reifier, self.stack.top.expect) = (reifier, Expect::AfterReifier);
        self.held = Some(Held { offset, label_offset: offset, may_be_subject: false });
    }

    /// States that `reifier` reifies the triple of the top frame.
    pub(super) fn reify(
        &mut self,
        mut reifier: Node,
        offset: u64,
        out: &mut Emitter,
    ) -> Result<()> {
        let Frame { subject, predicate, mut object, .. } = self.stack.top;
        self.quoted.push([subject, predicate]);
        let mut depth = self.quoted.len() as u64;
        if !self.stack.top.is_quoted() {
            for term in [subject, predicate, object].into_iter().filter_map(Node::term) {
                depth += charge(term, offset, out)?;
            }
            object.term().into_iter().for_each(|term| out.note_linted(term));
        }
        if depth > out.limits.triple_depth {
            return Err(out.place(too_deep(out), offset));
        }
        let reifies = Node::Term(out.rdf(Rdf::Reifies));
        self.assert((&mut reifier, reifies, &mut object), offset, offset, out)?;
        // What is said about a broken triple is left out with it.
        self.stack.top.reifier = if object == Node::Broken { object } else { reifier };
        self.stack.top.expect = Expect::AfterReifier;
        Ok(())
    }
}
