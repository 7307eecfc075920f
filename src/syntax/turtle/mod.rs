//! N-Triples, N-Quads, Turtle and TriG (RDF 1.2): one grammar with parts switched off.
//!
//! The `vector` lane reads what is usual, whole and right. Everything else, and so every error and
//! repair, it leaves to the plain lane, which takes one token (`statements`) or one line (`lines`)
//! and hands back. Both work on the same state, so either can go on where the other has stopped.

mod declarations;
mod graphs;
mod guess;
mod lines;
mod node;
mod source;
mod statements;
mod terms;
mod vector;

pub(super) use guess::{Basis, Guessed};
pub(super) use terms::{is_string_type, pass_over};

use crate::fault::Result;
use crate::format::Dialect;
use crate::options::{Lane, Options};
use crate::syntax::Emitter;
use crate::text::{BYTE_ORDER_MARK, Classifier, Lexer, Window};
use guess::Guessing;
use lines::Lines;
use source::{Halt, Source};
use statements::Statements;
use terms::Terms;

/// Small enough for the window and its masks to stay near the first-level cache.
const WINDOW: usize = 32 << 10;
const SMALLEST_WINDOW: usize = 512;
/// A token that the vector lane leaves in this last fraction of a window may just be cut off by it.
const MARGIN_FRACTION: usize = 16;

/// Reads one document after another. It is kept for its buffers and caches.
pub(super) struct Reader {
    /// `None` if the vector lane is off.
    classifier: Option<Classifier>,
    lanes: Lanes,
}

struct Lanes {
    grammar: Grammar,
    terms: Terms,
    caches: vector::Caches,
    largest_token: usize,
}

enum Grammar {
    Lines(Lines),
    Statements(Box<Statements>),
}

/// Why [`Reader::read`] returned.
#[derive(PartialEq, Eq)]
pub(super) enum Stop {
    /// What is left of the bytes is no whole token.
    Starved,
    Full,
    Ended,
}

impl Grammar {
    fn of(dialect: Dialect) -> Self {
        match dialect.is_line_based {
            true => Self::Lines(Lines::new(dialect)),
            false => Self::Statements(Box::new(Statements::new(dialect))),
        }
    }

    /// Whether the vector lane should be tried now. `was_tried` says that it has been since the last
    /// token, and is kept up to date.
    #[inline]
    fn suits_vector_lane(&self, was_tried: &mut bool) -> bool {
        let Self::Statements(statements) = self else { return self.is_between_statements() };
        *was_tried &= statements.is_in_gap();
        statements.is_settled() && !std::mem::replace(was_tried, true)
    }

    fn is_between_statements(&self) -> bool {
        match self {
            Self::Lines(lines) => lines.is_between_lines(),
            Self::Statements(statements) => statements.is_between_statements(),
        }
    }
}

impl Reader {
    pub fn new(dialect: Dialect, options: &Options, largest_token: usize) -> Self {
        // No term of the vector lane is longer than this, so it need not check their sizes.
        let has_vector_lane =
            options.lane != Lane::Off && options.limits.term_size >= 2 * WINDOW as u64;
        let lanes = Lanes {
            grammar: Grammar::of(dialect),
            terms: Terms::new(dialect, None),
            caches: vector::Caches::default(),
            largest_token,
        };
        Self { classifier: has_vector_lane.then(|| Classifier::new(options.lane)), lanes }
    }

    /// Starts on the document that `out` has begun.
    pub fn begin(&mut self, dialect: Dialect, out: &Emitter) {
        self.lanes.grammar = Grammar::of(dialect);
        self.lanes.terms = Terms::new(dialect, out.outer_scope.base.clone());
        self.lanes.caches.forget();
    }

    /// Reads `bytes`, which start at `offset` and end the document if `is_last`. Returns how many
    /// it has consumed. A fault has no offset if it is at their end.
    pub fn read(
        &mut self,
        bytes: &[u8],
        offset: u64,
        is_last: bool,
        out: &mut Emitter,
    ) -> (usize, Result<Stop>) {
        let mut at = 0;
        if offset == 0 && bytes.starts_with(BYTE_ORDER_MARK) {
            at = BYTE_ORDER_MARK.len();
        }
        if let Grammar::Statements(statements) = &mut self.lanes.grammar {
            statements.resume(out);
        }
        let stop = self.run(Source { lexer: Lexer { bytes, is_last }, offset }, &mut at, None, out);
        if let Grammar::Statements(statements) = &mut self.lanes.grammar {
            statements.settle_order(offset + at as u64);
            statements.graphs.name_triples(out);
        }
        self.lanes.terms.declarations.report(out);
        (at, stop)
    }

    /// Copies the terms that are still needed out of the batch, which is about to be handed on.
    pub fn suspend(&mut self, out: &mut Emitter) {
        if let Grammar::Statements(statements) = &mut self.lanes.grammar {
            statements.suspend(out);
        }
    }

    fn run(
        &mut self,
        source: Source<'_>,
        at: &mut usize,
        mut guessing: Option<&mut Guessing<'_>>,
        out: &mut Emitter,
    ) -> Result<Stop> {
        let (bytes, mut size) = (source.lexer.bytes, WINDOW);
        loop {
            let (start, end) = (*at, bytes.len().min(*at + size));
            let window = self.classifier.as_mut().map(|it| it.window(&bytes[start..end]));
            // From there on, the vector lane does better with the next window.
            let renewal = if end < bytes.len() { end - size / MARGIN_FRACTION } else { usize::MAX };
            let text_end = window.map_or(end, |window| start + window.text.len());
            // Each byte that is not UTF-8 ends a window, and wastes the rest of it.
            let is_wasted = end - text_end > size / 2;
            size = if is_wasted { SMALLEST_WINDOW } else { WINDOW.min(2 * size) };
            let mut was_tried = false;
            loop {
                let pause =
                    guessing.as_ref().map_or(renewal, |it| it.next_checkpoint(*at).min(renewal));
                if let Some(window) = window
                    && self.lanes.grammar.suits_vector_lane(&mut was_tried)
                {
                    let range = (*at - start, pause - start);
                    *at = start + self.lanes.read_window(window, range, source.at(start), out)?;
                }
                if let Some(guessing) = &mut guessing {
                    guessing.note(*at, &self.lanes, out);
                }
                if *at >= renewal {
                    break;
                }
                if *at >= pause {
                    was_tried = false;
                    continue;
                }
                match (self.lanes.step(source, *at, out), &mut guessing) {
                    (Ok(Some(end)), _) => *at = end,
                    (Ok(None), _) => return Ok(Stop::Ended),
                    (Err(Halt::Starved), _) => return Ok(Stop::Starved),
                    (Err(Halt::Fault(fault)), _) => return Err(fault),
                    (Err(Halt::UnknownPrefix(name)), Some(guessing)) => {
                        guessing.inherit(&name, &mut self.lanes.terms.declarations);
                    }
                    (Err(Halt::UnknownPrefix(_)), None) => unreachable!("only a guess asks"),
                }
                if *at > text_end || self.lanes.is_full(guessing.as_deref(), out) {
                    break;
                }
            }
            if self.lanes.is_full(guessing.as_deref(), out) {
                return Ok(Stop::Full);
            }
        }
    }
}

impl Lanes {
    /// A term that is held would have to be copied into the next batch, however large it is.
    fn is_full(&self, guessing: Option<&Guessing<'_>>, out: &Emitter) -> bool {
        match (guessing, &self.grammar) {
            (Some(guessing), _) => guessing.is_over(out),
            (None, Grammar::Lines(_)) => out.batch.is_full(),
            (None, Grammar::Statements(statements)) => {
                out.batch.is_full() && !statements.holds_term()
            }
        }
    }

    /// Lets the vector lane read from `from` on, up to the first statement that starts after
    /// `pause`. Returns where it has stopped.
    fn read_window(
        &mut self,
        window: Window<'_>,
        (from, pause): (usize, usize),
        offset: u64,
        out: &mut Emitter,
    ) -> Result<usize> {
        let declarations = &mut self.terms.declarations;
        let mut lane = vector::Lane::new(window, offset, &mut self.caches, declarations, out);
        match &mut self.grammar {
            Grammar::Lines(lines) => lane.read_lines(lines.dialect.has_graphs, from, pause),
            Grammar::Statements(statements) => lane.read_statements(statements, from, pause),
        }
    }

    /// Takes one step of the plain lane, over no more bytes than a token may have. Returns where it
    /// has stopped, or `None` at the end of the document.
    fn step(
        &mut self,
        mut source: Source<'_>,
        at: usize,
        out: &mut Emitter,
    ) -> Result<Option<usize>, Halt> {
        let most = source.lexer.bytes.get(..at + self.largest_token);
        if let Some(bytes) = most {
            source.lexer = Lexer { bytes, is_last: false };
        }
        let outcome = match &mut self.grammar {
            Grammar::Lines(lines) => lines.step(source, at, &mut self.terms, out),
            Grammar::Statements(statements) => statements.step(source, at, &mut self.terms, out),
        };
        match outcome {
            Err(Halt::Starved) if most.is_some() => Err(out.too_large().into()),
            outcome => outcome,
        }
    }
}
