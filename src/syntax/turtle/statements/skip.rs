//! What follows a token that the grammar does not allow: a missing mark is supplied, or the rest of
//! the statement is passed over.

use super::lookahead::{Beginning, beginning};

use super::stack::{Bracket, Expect, Frame, Stack};
use super::{Gap, Mode, Progress, Statements, Step};
use crate::fault::{Fault, Repair};
use crate::syntax::breach;
use crate::syntax::turtle::source::Halt;
use crate::text::{Kind, Starved};
use crate::xml::is_space;

/// How far ahead a `{` in Turtle must have a `}`, to be taken for the start of a block.
const LONGEST_BLOCK: usize = 64 << 10;

const DOT: &str = "the dot that ends a statement";

/// What is being passed over.
#[derive(Clone, Copy)]
pub(super) enum Skip {
    /// The rest of a broken directive, which need not end with a dot.
    Line,
    Statement,
    /// What stands in this many braces. It belongs to an unknown graph, or to a formula of N3.
    Block(u64),
}

impl Statements {
    /// Reports a token that stands where something else is `expected`.
    #[cold]
    pub(super) fn refuse(&mut self, expected: &str, step: &mut Step<'_>) -> Result<Progress, Halt> {
        let (kind, offset) = (step.token.kind, step.offset());
        let mut fault = step.source.unexpected(step.token, expected);
        let is_graph = kind == Kind::OpenGraph || step.bytes().eq_ignore_ascii_case(b"graph");
        if is_graph && !self.dialect.has_graphs && self.stack.depth() == 0 {
            fault = fault.and("if this is TriG, --format trig reads it");
        }
        if self.is_between_statements() {
            if matches!(kind, Kind::Dot | Kind::CloseGraph) {
                step.out.repair(fault, Repair::Reinterpreted, "passes over it", offset)?;
                return Ok(Progress::Taken);
            }
            // No statement is to be looked for at this token again.
            self.gap = Gap::default();
        }
        let remedy = "passes over the rest of the statement";
        step.out.repair(fault, Repair::SkippedElement, remedy, offset)?;
        self.forget_statement(Mode::Skipping(Skip::Statement));
        Ok(Progress::Again)
    }

    fn forget_statement(&mut self, mode: Mode) {
        (self.stack, self.held, self.mode) = (Stack::default(), None, mode);
        self.quoted.clear();
    }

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
            _ => return self.refuse(what_follows_object(&top), step),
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
                        || lexer.bytes_of(lexer.next_token(token.end)?.0) == b"a"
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

    /// Passes over a token, unless reading can go on at it.
    pub(super) fn skip(&mut self, skip: Skip, step: &mut Step<'_>) -> Result<Progress, Halt> {
        let is_on_new_line = self.gap.has_line_end;
        let goes_on = self.starts_directive(step)?
            || match skip {
                Skip::Line => is_on_new_line && step.token.kind != Kind::Dot,
                Skip::Statement if is_on_new_line => matches!(
                    beginning(step.source.lexer, step.token.start, self.gap)?,
                    Some(Beginning::Statement | Beginning::Graph)
                ),
                Skip::Statement | Skip::Block(_) => false,
            };
        if goes_on {
            self.mode = Mode::Triples;
            return Ok(Progress::Again);
        }
        let has_graphs = self.dialect.has_graphs;
        let next = match (step.token.kind, skip) {
            (Kind::OpenGraph, Skip::Block(depth)) => Some(Skip::Block(depth + 1)),
            (Kind::OpenGraph, _) if has_graphs || has_closing_brace(step)? => Some(Skip::Block(1)),
            (Kind::CloseGraph, Skip::Block(1)) if has_graphs && !self.graphs.is_inside(false) => {
                None
            }
            (Kind::CloseGraph, Skip::Block(1)) => Some(Skip::Statement),
            (Kind::CloseGraph, Skip::Block(depth)) => Some(Skip::Block(depth - 1)),
            (Kind::CloseGraph, _) if self.graphs.is_inside(true) => {
                self.graphs.close(step.out);
                None
            }
            (Kind::Dot, Skip::Line | Skip::Statement) if ends_statement(step)? => None,
            (Kind::Unclosed, _) => return self.skip_unclosed(skip, step),
            _ => Some(skip),
        };
        self.mode = next.map_or(Mode::Triples, Mode::Skipping);
        Ok(Progress::Taken)
    }

    /// Leaves a dot or a brace at the end of an unclosed string or IRI to be read.
    fn skip_unclosed(&mut self, skip: Skip, step: &mut Step<'_>) -> Result<Progress, Halt> {
        let mut kept = step.bytes().trim_ascii_end();
        if let [before @ .., b'}'] = kept
            && !before.contains(&b'{')
        {
            kept = before.trim_ascii_end();
        }
        let length = kept.strip_suffix(b".").unwrap_or(kept).len();
        (step.token.end, self.mode) = (step.token.start + length, Mode::Skipping(skip));
        Ok(Progress::Taken)
    }
}

fn missing(mark: &str) -> Fault {
    breach(format!("{mark} is missing before this"))
}

fn what_follows_object(frame: &Frame) -> &'static str {
    match frame.bracket {
        Bracket::None => "',', ';' or '.'",
        Bracket::Properties => "',', ';' or ']'",
        Bracket::List => "an item or ')'",
        Bracket::Annotation => "',', ';' or '|}'",
        Bracket::Reified => "'>>'",
        Bracket::TripleTerm => "')>>'",
    }
}

/// A dot that touches a word is more likely a part of something broken.
fn ends_statement(dot: &Step<'_>) -> Result<bool, Starved> {
    let next = dot.source.lexer.byte(dot.token.end)?;
    Ok(is_space(next) || b"#<}".contains(&next))
}

fn has_closing_brace(open: &Step<'_>) -> Result<bool, Starved> {
    let lexer = open.source.lexer;
    let ahead = &lexer.bytes[open.token.end..];
    match memchr::memchr(b'}', &ahead[..ahead.len().min(LONGEST_BLOCK)]) {
        None if ahead.len() < LONGEST_BLOCK && !lexer.is_last => Err(Starved),
        found => Ok(found.is_some()),
    }
}
