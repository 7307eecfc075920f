//! Reads a block before the text ahead of it is known, and adopts the result.
//!
//! In N-Triples and N-Quads a guess starts at any line, and in Turtle and TriG at a likely
//! statement. It asks for each prefix when it first needs it, and assumes that it is inside braces
//! or not when that first matters. The parser that reads in order checks those assumptions, and
//! supplies the name of the graph that the guess has started in.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use memchr::{memchr2, memchr2_iter, memmem};

use super::declarations::{BaseState, Declarations, Directive, SharedPrefixes};
use super::graphs::{Graphs, Inherited};
use super::node::Node;
use super::source::Source;
use super::{Grammar, Lanes, Reader};
use crate::batch::{Builder, FULL_WEIGHT, Mark};
use crate::format::Dialect;
use crate::sync::lock;
use crate::syntax::Emitter;
use crate::text::{Kind, Lexer};

/// The most bytes between two checkpoints, which a fault can cost.
const STRIDE: usize = 8 << 10;
/// A fault this near the start of a guess more likely shows that it has started inside a string.
const PROBATION: usize = 4 << 10;
/// The search of the text before a guess misses a declaration that is longer than this.
const LONGEST_DECLARATION: usize = 1 << 10;
const MOST_STARTS: usize = 8;

/// What a guess takes over from the parser that reads in order.
pub(in crate::syntax) struct Basis {
    prefixes: SharedPrefixes,
    base: BaseState,
}

/// What a guess has assumed and found, beside its batch.
pub(in crate::syntax) struct Guessed {
    base: BaseState,
    inherited: Vec<(Arc<str>, Option<Arc<str>>)>,
    directives: Vec<(Directive, u64)>,
    graphs: Graphs,
}

/// The end of a statement, at which a guess can be cut off.
#[derive(Clone, Copy)]
struct Checkpoint {
    at: usize,
    mark: Mark,
    directives: usize,
    graphs: Graphs,
}

/// One attempt at a block.
pub(super) struct Guessing<'a> {
    basis: &'a Basis,
    start: usize,
    length: usize,
    /// It is given up at a repair that passes over something near its start.
    is_on_probation: bool,
    earlier: EarlierText<'a>,
    inherited: Vec<(Arc<str>, Option<Arc<str>>)>,
    checkpoint: Option<Checkpoint>,
    at: usize,
}

/// The text before a guess that the parser in order has not read yet, nearest first.
struct EarlierText<'a> {
    pieces: Vec<&'a [u8]>,
    searched: usize,
    prefixes: HashMap<&'a str, &'a str>,
}

impl<'a> EarlierText<'a> {
    /// What looks like the last declaration of a prefix in the `most` nearest pieces.
    fn find(&mut self, name: &str, most: usize) -> Option<Arc<str>> {
        while !self.prefixes.contains_key(name) && self.searched < most.min(self.pieces.len()) {
            let bytes = self.pieces[self.searched];
            let mut places: Vec<_> = ["prefix", "PREFIX"]
                .into_iter()
                .flat_map(|it| memmem::find_iter(bytes, it))
                .collect();
            places.sort_unstable();
            let declarations = places.into_iter().rev().filter_map(|at| declaration(&bytes[at..]));
            for (name, iri) in declarations {
                self.prefixes.entry(name).or_insert(iri);
            }
            self.searched += 1;
        }
        self.prefixes.get(name).map(|&iri| iri.into())
    }
}

/// The name and the IRI after the keyword that starts `bytes`.
fn declaration(bytes: &[u8]) -> Option<(&str, &str)> {
    let lexer = Lexer { bytes: &bytes[..bytes.len().min(LONGEST_DECLARATION)], is_last: false };
    let (name, _) = lexer.next_token("prefix".len()).ok()?;
    let (iri, _) = lexer.next_token(name.end).ok().filter(|(it, _)| it.kind == Kind::Iri)?;
    let [name, iri] = [name, iri].map(|token| str::from_utf8(lexer.bytes_of(token)).ok());
    Some((name?.strip_suffix(':')?, iri?.strip_prefix('<')?.strip_suffix('>')?))
}

/// The first place after `from` where a statement is likely to start.
fn likely_start(block: &[u8], from: usize) -> Option<usize> {
    let mut start = 0;
    let after_line =
        memchr2_iter(b'\n', b'\r', &block[from..]).map(|end| from + end).find(|&end| {
            let line = &block[std::mem::replace(&mut start, end)..end];
            matches!(line.trim_ascii_end(), [.., b'.' | b'{' | b'}'])
        });
    after_line.map(|end| end + 1).or_else(|| Some(from + memmem::find(&block[from..], b" . ")? + 3))
}

impl Guessing<'_> {
    /// Always after `at`. Checkpoints come closer towards the end, so that little is left over.
    pub fn next_checkpoint(&self, at: usize) -> usize {
        at + ((self.length - at) / 2).clamp(1, STRIDE)
    }

    pub fn note(&mut self, at: usize, lanes: &Lanes, out: &Emitter) {
        self.at = at;
        if lanes.grammar.is_between_statements() && !self.is_spoilt(out) {
            let graphs = match &lanes.grammar {
                Grammar::Lines(_) => Graphs::default(),
                Grammar::Statements(statements) => statements.graphs,
            };
            let directives = lanes.terms.declarations.log.as_ref().map_or(0, Vec::len);
            self.checkpoint = Some(Checkpoint { at, mark: out.batch.mark(), directives, graphs });
        }
    }

    /// What the budget allows depends on all the text before.
    fn is_spoilt(&self, out: &Emitter) -> bool {
        out.budget.spent() > 0 || (self.has_just_started() && out.batch.has_skipped())
    }

    fn has_just_started(&self) -> bool {
        self.is_on_probation && self.at < self.start + PROBATION.min(self.length / 4)
    }

    pub fn is_over(&self, out: &Emitter) -> bool {
        // Every thread may hold a guess. A caller who chooses larger blocks allows larger ones.
        let heaviest = 3 * FULL_WEIGHT + 8 * self.length.saturating_sub(FULL_WEIGHT / 2);
        self.is_spoilt(out) || out.batch.weight() > heaviest
    }

    /// Gives the guess the likely meaning of a prefix.
    pub fn inherit(&mut self, name: &str, declarations: &mut Declarations) {
        let shared = lock(&self.basis.prefixes).get(name).cloned();
        let iri = match shared {
            Some(prefix) if prefix.has_changed => self.earlier.find(name, 2).or(prefix.iri),
            Some(prefix) => prefix.iri,
            None => self.earlier.find(name, usize::MAX),
        };
        self.inherited.push((name.into(), iri.clone()));
        declarations.inherit(name.into(), iri);
    }
}

impl Reader {
    pub fn basis(&mut self) -> Basis {
        let declarations = &mut self.lanes.terms.declarations;
        Basis { prefixes: declarations.share(), base: declarations.base.clone() }
    }

    pub fn is_described_by(&self, basis: &Basis) -> bool {
        self.lanes.terms.declarations.base == basis.base
    }

    /// Reads what it can of `block` into the batch, and returns which part that is. `earlier` are
    /// the blocks before it that may not have been read yet, nearest first. `restart` gives the
    /// emitter a new start in the document.
    pub fn guess(
        &mut self,
        (dialect, basis): (Dialect, &Basis),
        (block, offset): (&[u8], u64),
        earlier: &[&[u8]],
        restart: impl Fn(&mut Emitter),
        out: &mut Emitter,
    ) -> Option<(Range<usize>, Guessed)> {
        let source = Source { lexer: Lexer { bytes: block, is_last: false }, offset };
        let mut at = 0;
        for attempts_left in (0..MOST_STARTS).rev() {
            let start = match dialect.is_line_based {
                true => memchr2(b'\n', b'\r', block)? + 1,
                false => likely_start(block, at)?,
            };
            restart(out);
            self.begin_guess(dialect, basis, out);
            // The start of the block may cut a declaration in two.
            let before = earlier
                .first()
                .map_or(&[][..], |it| &it[it.len().saturating_sub(LONGEST_DECLARATION)..]);
            let head = [before, &block[..start]].concat();
            let pieces = [&head[..]].into_iter().chain(earlier.iter().copied()).collect();
            let mut guessing = Guessing {
                basis,
                start,
                length: block.len(),
                is_on_probation: attempts_left > 0 && !dialect.is_line_based,
                earlier: EarlierText { pieces, searched: 0, prefixes: HashMap::default() },
                inherited: Vec::new(),
                checkpoint: None,
                at: start,
            };
            at = start;
            let stop = self.run(source, &mut at, Some(&mut guessing), out);
            if guessing.has_just_started() && (stop.is_err() || guessing.is_spoilt(out)) {
                at = guessing.at;
                continue;
            }
            let Checkpoint { at: end, mark, directives: count, mut graphs } = guessing.checkpoint?;
            out.batch.roll_back(mark);
            graphs.name_triples(out);
            let mut directives = self.lanes.terms.declarations.log.take()?;
            directives.truncate(count);
            let (base, inherited) = (basis.base.clone(), guessing.inherited);
            return (end > start)
                .then_some((start..end, Guessed { base, inherited, directives, graphs }));
        }
        None
    }

    fn begin_guess(&mut self, dialect: Dialect, basis: &Basis, out: &Emitter) {
        self.begin(dialect, out);
        let declarations = &mut self.lanes.terms.declarations;
        declarations.base = basis.base.clone();
        declarations.log = Some(Vec::new());
        if let (Grammar::Statements(statements), true) =
            (&mut self.lanes.grammar, dialect.has_graphs)
        {
            statements.graphs.inherited = Some(Inherited::default());
        }
    }

    /// Whether a guess was made in the state that this reader is in.
    pub fn fits(&mut self, guessed: &Guessed, out: &mut Emitter) -> bool {
        let Grammar::Statements(statements) = &mut self.lanes.grammar else { return true };
        statements.resume(out);
        let declarations = &self.lanes.terms.declarations;
        let is_inside = statements.graphs.is_inside(false);
        let was_inside = guessed.graphs.inherited.and_then(|inherited| inherited.was_inside);
        let has_prefix = |(name, iri): &(Arc<str>, Option<Arc<str>>)| {
            declarations.known(name).map(|namespace| &namespace.iri) == iri.as_ref()
        };
        statements.is_between_statements()
            && statements.graphs.is_usual(out)
            && was_inside.is_none_or(|was_inside| was_inside == is_inside)
            && declarations.base == guessed.base
            && guessed.inherited.iter().all(has_prefix)
    }

    /// Goes on after a guess that [fits](Self::fits), whose batch becomes the one at hand. Returns
    /// the batch before it.
    pub fn adopt(&mut self, guessed: Guessed, mut batch: Builder, out: &mut Emitter) -> Builder {
        let triples_before = out.batch.document_triples();
        batch.continue_from(&out.batch);
        self.suspend(out);
        let before = std::mem::replace(&mut out.batch, batch);
        if let Grammar::Statements(statements) = &mut self.lanes.grammar {
            statements.resume(out);
            let in_first_graph = guessed.graphs.inherited.and_then(|inherited| inherited.triples);
            if let Some(Node::Term(name)) = statements.graphs.name {
                out.name_graph(0..in_first_graph.unwrap_or(out.batch.triple_count()), name);
            }
            if in_first_graph.is_some() {
                statements.graphs = guessed.graphs;
                statements.graphs.inherited = None;
            }
        }
        let declarations = &mut self.lanes.terms.declarations;
        for (directive, triples) in guessed.directives {
            declarations.apply(directive, triples_before + triples);
        }
        declarations.report(out);
        before
    }
}
