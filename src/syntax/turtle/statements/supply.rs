//! Supplies a missing dot, semicolon or brace, where what follows leaves one reading.

use super::lookahead::{Beginning, beginning, next_token};
use super::stack::{Bracket, Expect};
use super::{Progress, Statements, Step};
use crate::fault::{Fault, Repair};
use crate::syntax::breach;
use crate::syntax::turtle::source::Halt;

const DOT: &str = "the dot that ends a statement";

fn missing(mark: &str) -> Fault {
    breach(format!("{mark} is missing before this"))
}

impl Statements {
    /// At a token that cannot follow an object.
    #[cold]
    pub(super) fn supply_or_refuse(&mut self, step: &mut Step<'_>) -> Result<Progress, Halt> {
        let top = self.stack.top;
        let found = match self.gap.has_line_end && !top.is_quoted() {
            _ if self.starts_directive(step)? => Some(Beginning::Statement),
            true => beginning(step.source.lexer, step.token.start, self.gap)?,
            false => None,
        };
        let is_outermost = top.bracket == Bracket::None;
        // With a predicate after it, the held object could as well be the next subject.
        let may_be_subject = is_outermost && self.held.is_some_and(|held| held.may_be_subject);
        let (mark, expect) = match found {
            Some(Beginning::Predicate) if !may_be_subject => ("';'", Expect::Verb),
            Some(Beginning::Statement | Beginning::Graph) if is_outermost => (DOT, Expect::Subject),
            _ => return self.refuse_after_object(step),
        };
        let fault = missing(mark);
        if self.gap.starts_with_comment && self.held.is_some() {
            let remedy = "supplies it, and passes over the object that a comment has cut short";
            step.out.repair(fault, Repair::SkippedElement, remedy, step.offset())?;
            self.held = None;
        } else {
            step.out.repair(fault, Repair::Reinterpreted, "supplies it", step.offset())?;
        }
        self.deliver(step.out)?;
        self.stack.top.go_on(expect);
        Ok(Progress::Again)
    }

    /// Where a predicate or a dot belongs. Returns whether the dot was missing and has been supplied.
    pub(super) fn supply_dot(&mut self, step: &mut Step<'_>) -> Result<bool, Halt> {
        let (lexer, token) = (step.source.lexer, step.token);
        let is_missing = match self.stack.depth() {
            0 if self.starts_directive(step)? => true,
            0 if self.gap.has_line_end => match beginning(lexer, token.start, self.gap)? {
                Some(Beginning::Graph) => self.dialect.has_graphs,
                // With an indent, three terms may be a predicate and objects that lack a comma.
                Some(Beginning::Statement) => {
                    self.gap.ends_with_line_end
                        || next_token(lexer, token)?.is_some_and(|it| lexer.bytes_of(it) == b"a")
                }
                Some(Beginning::Predicate) | None => false,
            },
            _ => false,
        };
        if is_missing {
            step.out.repair(missing(DOT), Repair::Reinterpreted, "supplies it", step.offset())?;
            self.stack.top.expect = Expect::Subject;
        }
        Ok(is_missing)
    }

    /// At what follows the name of a graph in the place of its `{`.
    #[cold]
    pub(super) fn supply_opening_brace(&mut self, step: &mut Step<'_>) -> Result<Progress, Halt> {
        let found = beginning(step.source.lexer, step.token.start, self.gap)?;
        if !self.gap.has_line_end || found != Some(Beginning::Statement) {
            return self.refuse("'{'", step);
        }
        step.out.repair(missing("'{'"), Repair::Reinterpreted, "supplies it", step.offset())?;
        self.open_graph(step.offset(), step.out);
        Ok(Progress::Again)
    }

    /// At the start of a graph. Graphs do not nest, so one that is still open has lost its `}`.
    pub(super) fn supply_closing_brace(&mut self, step: &mut Step<'_>) -> Result<(), Fault> {
        if self.graphs.is_inside(false) {
            let fault = breach("a graph begins before the '}' of the last one");
            step.out.repair(fault, Repair::Reinterpreted, "supplies it", step.offset())?;
            self.graphs.close(step.out);
        }
        Ok(())
    }
}
