//! Reports a token that the grammar does not allow, and finds the place where reading can go on.

use super::lookahead::{Beginning, beginning, next_token, starts_triple};
use super::stack::{Bracket, Expect, Stack};
use super::{Gap, Mode, Outcome, Progress, Statements, Step, TAKEN, directives};
use crate::fault::{Fault, Repair};
use crate::syntax::breach;
use crate::syntax::turtle::graphs::needs_trig;
use crate::syntax::turtle::node::Node;
use crate::text::{Kind, Lexer, Starved, Token};
use crate::xml::is_space;

/// How far ahead a `{` must have a `}`, to be taken for the start of a block.
const LONGEST_BLOCK: usize = 64 << 10;

/// What is being passed over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Skipped {
    /// It need not end with a dot, so it ends with its line.
    Directive,
    /// Text that has nothing of a statement so far.
    Text,
    Statement,
    /// What comes before the `{` of a graph.
    GraphName,
}

#[derive(Clone, Copy)]
pub(super) struct Skip {
    what: Skipped,
    /// The open lists, whose items can look like a statement.
    lists: u64,
    /// The open braces that are no graph, such as those of a formula in N3.
    braces: u64,
}

impl Skip {
    pub fn new(what: Skipped) -> Self {
        Self { what, lists: 0, braces: 0 }
    }

    /// Whether nothing shows that the text is cut off if it ends here.
    pub fn can_end_text(self) -> bool {
        self.braces == 0 && matches!(self.what, Skipped::Directive | Skipped::Text)
    }
}

impl Statements {
    /// Reports a token that stands where something else is `expected`.
    #[cold]
    pub(super) fn refuse(&mut self, expected: &str, step: &mut Step<'_>) -> Outcome {
        self.refuse_with(step.source.unexpected(step.token, expected), step)
    }

    #[cold]
    pub(super) fn refuse_after_object(&mut self, step: &mut Step<'_>) -> Outcome {
        let expected = match self.stack.top.bracket {
            Bracket::None => "',', ';' or '.'",
            Bracket::Properties => "',', ';' or ']'",
            Bracket::List => "an item or ')'",
            Bracket::Annotation => "',', ';' or '|}'",
            Bracket::Reified => "'>>'",
            Bracket::TripleTerm => "')>>'",
        };
        let mut fault = step.source.unexpected(step.token, expected);
        if (step.token.kind, self.stack.depth()) == (Kind::Iri, 0)
            && next_token(step.source.lexer, step.token)?.is_some_and(|it| it.kind == Kind::Dot)
        {
            fault = fault.and("if this is N-Quads, --format nquads reads it");
        }
        self.refuse_with(fault, step)
    }

    fn refuse_with(&mut self, fault: Fault, step: &mut Step<'_>) -> Outcome {
        let (kind, offset, has_graphs) = (step.token.kind, step.offset(), self.dialect.has_graphs);
        if !has_graphs && self.is_at_graph(step)? {
            return Err(needs_trig(self.dialect).into());
        }
        let what = match self.stack.top.expect {
            _ if self.is_between_statements() => Skipped::Text,
            Expect::GraphName | Expect::OpenGraph => Skipped::GraphName,
            Expect::VerbOrGraph
                if has_graphs && kind == Kind::OpenAnnotation && !self.graphs.is_inside(false) =>
            {
                Skipped::GraphName
            }
            _ => Skipped::Statement,
        };
        if what == Skipped::Text {
            if matches!(kind, Kind::Dot | Kind::CloseGraph) {
                step.out.repair(fault, Repair::Reinterpreted, "passes over it", offset)?;
                return TAKEN;
            }
            // No statement is to be looked for at this token again.
            self.gap = Gap::default();
        }
        let remedy = "passes over the rest of the statement";
        step.out.repair(fault, Repair::SkippedElement, remedy, offset)?;
        let skip = Skip { lists: self.stack.open_lists(), ..Skip::new(what) };
        (self.stack, self.held, self.mode) = (Stack::default(), None, Mode::Skipping(skip));
        self.quoted.clear();
        Ok(Progress::Again)
    }

    /// Whether the token is the `{` after the name of a graph, or the keyword before the name.
    fn is_at_graph(&self, step: &Step<'_>) -> Result<bool, Starved> {
        let (lexer, token) = (step.source.lexer, step.token);
        Ok(match token.kind {
            Kind::OpenGraph if self.stack.top.expect == Expect::VerbOrGraph => {
                let starts_content = |kind| {
                    matches!(kind, Kind::Iri | Kind::Name | Kind::Label | Kind::CloseGraph)
                        || kind.opens_subject()
                };
                ends_line(step)?
                    || next_token(lexer, token)?.is_some_and(|it| starts_content(it.kind))
            }
            Kind::Word if self.is_between_statements() => {
                beginning(lexer, token.start, self.gap)? == Some(Beginning::Graph)
            }
            _ => false,
        })
    }

    /// Passes over a token, unless reading can go on at it.
    pub(super) fn skip(&mut self, mut skip: Skip, step: &mut Step<'_>) -> Outcome {
        if self.starts_directive(step)? || self.starts_statement(skip, step)? {
            return self.end_skip(skip.what, Progress::Again, step);
        }
        match step.token.kind {
            Kind::Iri | Kind::Name if skip.what == Skipped::Text => skip.what = Skipped::Statement,
            Kind::OpenList => skip.lists += 1,
            Kind::CloseList => skip.lists = skip.lists.saturating_sub(1),
            Kind::OpenGraph if skip.braces > 0 => skip.braces += 1,
            Kind::OpenGraph if self.opens_graph(skip, step)? => {
                return self.end_skip(Skipped::GraphName, Progress::Taken, step);
            }
            Kind::OpenGraph => skip.braces += u64::from(self.opens_block(step)?),
            Kind::CloseGraph if skip.braces > 0 => skip.braces -= 1,
            Kind::CloseGraph if self.may_close_graph(step)? && self.graphs.is_inside(true) => {
                self.graphs.close(step.out);
                return self.end_skip(Skipped::Statement, Progress::Taken, step);
            }
            Kind::Dot if skip.braces == 0 && ends_statement(step)? => {
                return self.end_skip(skip.what, Progress::Taken, step);
            }
            Kind::Unclosed => step.token.end = step.token.start + without_last_marks(step.bytes()),
            _ => {}
        }
        self.mode = Mode::Skipping(skip);
        TAKEN
    }

    fn end_skip(&mut self, what: Skipped, progress: Progress, step: &mut Step<'_>) -> Outcome {
        if what == Skipped::GraphName {
            let (fault, remedy) = (breach("a graph has no usable name"), "passes over its triples");
            step.out.repair(fault, Repair::SkippedElement, remedy, step.offset())?;
            self.graphs.open(Some(Node::Broken), step.out);
        }
        self.mode = Mode::Triples;
        Ok(progress)
    }

    fn starts_statement(&self, skip: Skip, step: &Step<'_>) -> Result<bool, Starved> {
        let may_start =
            if skip.lists > 0 { self.gap.ends_with_line_end } else { self.gap.has_line_end };
        if skip.what == Skipped::Directive {
            return Ok(self.gap.has_line_end && step.token.kind != Kind::Dot);
        }
        if !may_start || skip.braces > 0 {
            return Ok(false);
        }
        let found = beginning(step.source.lexer, step.token.start, self.gap)?;
        Ok(matches!(found, Some(Beginning::Statement | Beginning::Graph)))
    }

    /// Whether a `{` starts a graph, and is no part of a broken string or name.
    fn opens_graph(&mut self, skip: Skip, step: &Step<'_>) -> Result<bool, Starved> {
        let is_likely = skip.what == Skipped::GraphName
            || is_before_statement(step)?
            || (ends_line(step)? && starts_triple(step.source.lexer, step.token.end)?);
        Ok(self.dialect.has_graphs && is_likely && !self.graphs.is_inside(false))
    }

    /// The same for a `}`, which ends one.
    fn may_close_graph(&self, step: &Step<'_>) -> Result<bool, Starved> {
        Ok((self.gap.has_line_end && ends_line(step)?)
            || is_before_statement(step)?
            || starts_triple(step.source.lexer, step.token.end)?)
    }

    /// Whether a `{` starts a block, and is no part of a broken string. A `}` on a later line counts
    /// only for what looks like a formula of N3. In TriG it may be that of a graph.
    fn opens_block(&self, open: &Step<'_>) -> Result<bool, Starved> {
        let lexer = open.source.lexer;
        let is_formula = !self.dialect.has_graphs
            && (is_before_statement(open)?
                || starts_triple(lexer, open.token.end)?
                || has_early_variable(lexer, open.token)?);
        let start = open.token.end;
        match lexer.bytes.get(..start + LONGEST_BLOCK) {
            Some(bytes) => {
                Ok(is_closed(Lexer { bytes, is_last: false }, start, is_formula).unwrap_or(false))
            }
            None => is_closed(lexer, start, is_formula),
        }
    }
}

/// Whether a variable of N3 is among the three terms after the token.
fn has_early_variable(lexer: Lexer<'_>, mut token: Token) -> Result<bool, Starved> {
    for _ in 0..3 {
        match next_token(lexer, token)? {
            Some(next) if lexer.bytes_of(next) == b"?" => return Ok(true),
            Some(next) if matches!(next.kind, Kind::Iri | Kind::Name | Kind::Label) => token = next,
            Some(next) if lexer.bytes_of(next) == b"a" => token = next,
            _ => break,
        }
    }
    Ok(false)
}

/// Whether passing over the tokens from `at` on meets a `}`. One in a comment or a closed string
/// does not count.
fn is_closed(lexer: Lexer<'_>, mut at: usize, may_span_lines: bool) -> Result<bool, Starved> {
    // Most lone braces have no `}` ahead at all, which is much quicker to find out.
    let end = if may_span_lines {
        lexer.bytes.len()
    } else {
        lexer.line_end(at).unwrap_or(lexer.bytes.len())
    };
    if memchr::memchr(b'}', &lexer.bytes[at..end]).is_none() {
        return lexer.byte(end).map(|_| false);
    }
    let mut annotations = 0usize;
    loop {
        let token = lexer.token(at)?;
        let text = lexer.bytes_of(token);
        annotations += usize::from(token.kind == Kind::OpenAnnotation);
        at = match token.kind {
            Kind::CloseGraph => return Ok(true),
            Kind::End => return Ok(false),
            // A `|}` without a `{|` shows that the `{` has lost its `|`.
            Kind::CloseAnnotation if annotations == 0 => return Ok(false),
            Kind::CloseAnnotation => {
                annotations -= 1;
                token.end
            }
            _ if !may_span_lines && lexer.holds_line_end(token) => return Ok(false),
            Kind::Unclosed => token.start + without_last_marks(text),
            _ => token.end,
        };
    }
}

/// Whether a brace is last on its line, but for the dot that older TriG puts after a graph.
fn ends_line(brace: &Step<'_>) -> Result<bool, Starved> {
    let lexer = brace.source.lexer;
    let after = lexer.run(brace.token.end, |byte| b" \t.".contains(&byte))?;
    Ok(matches!(lexer.byte(after)?, b'\n' | b'\r' | b'#'))
}

/// Whether a statement, a graph or a directive plainly follows the token, or the text ends.
fn is_before_statement(step: &Step<'_>) -> Result<bool, Starved> {
    let lexer = step.source.lexer;
    let Some(next) = next_token(lexer, step.token)? else { return Ok(false) };
    let unindented = Gap { has_line_end: true, ends_with_line_end: true, ..Gap::default() };
    let found = beginning(lexer, next.start, unindented)?;
    Ok(matches!(found, Some(Beginning::Statement | Beginning::Graph))
        || matches!(next.kind, Kind::End | Kind::OpenGraph)
        || directives::starts_at(lexer, next, unindented)?)
}

/// The length of an unclosed string or IRI without the brace and the dot at its end, which are read.
fn without_last_marks(unclosed: &[u8]) -> usize {
    let whole = unclosed.trim_ascii_end();
    let before_dot = whole.strip_suffix(b".").unwrap_or(whole).trim_ascii_end();
    let kept = match (whole, before_dot) {
        ([before @ .., b'{'], _) if unclosed.starts_with(b"<") => before,
        (_, [.., b'|', b'}']) => whole,
        (_, [before @ .., b'}']) if !before.contains(&b'{') => before.trim_ascii_end(),
        _ => whole,
    };
    kept.strip_suffix(b".").unwrap_or(kept).len()
}

/// A dot that touches a word is more likely a part of something broken.
fn ends_statement(dot: &Step<'_>) -> Result<bool, Starved> {
    let next = dot.source.lexer.byte(dot.token.end)?;
    Ok(is_space(next) || b"#<}".contains(&next))
}
