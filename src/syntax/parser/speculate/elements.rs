//! Guesses inside a document of RDF/XML.
//!
//! A guess assumes that the elements which were open when the snapshot was taken, or others of the
//! same names and scopes, are open where its block begins. It cannot know their subjects, so it uses
//! stand-ins, which adoption replaces. It may close those elements and open others, and the adopting
//! parser goes on inside whatever the guess leaves open.

use std::sync::Arc;

use memchr::{memchr, memrchr};

use crate::batch::{Builder, Document, Mark};
use crate::syntax::parser::checkpoints::{Checkpoint, Checkpoints};
use crate::syntax::parser::{Parser, Phase, Step};
use crate::syntax::rdfxml::Nesting;
use crate::syntax::terms::ids::{Claim, Registry};
use crate::xml::{self, Ancestors, Context};

/// What it takes to begin reading at a guess, in bytes that could be parsed meanwhile.
const ATTEMPT_COST: usize = 4 << 10;
/// A guess sets checkpoints where these fractions of its block are left. The early ones count only
/// if a long literal reaches beyond the block.
const CHECKPOINT_FRACTIONS: [usize; 3] = [2, 32, 1024];
/// The tags that are read one by one in search of a place for a checkpoint.
const CHECKPOINT_TRIES: usize = 16;

/// The open root element of some RDF/XML.
pub(super) struct Root {
    pub offset: u64,
    document: Document,
    /// Its number among the blocks of RDF in a host document.
    block: u64,
    context: Context,
    ids: Arc<Registry>,
    /// Where a guess may begin, the likeliest first.
    starts: Vec<Arc<Between>>,
}

/// The state of a parser between two sibling elements.
#[derive(PartialEq)]
struct Between {
    /// Those inside the root.
    ancestors: Ancestors,
    nesting: Nesting,
}

/// What a guess at elements has assumed, and what it has changed.
pub(super) struct Elements {
    pub is_fallback: bool,
    root: u64,
    start: Arc<Between>,
    end: Between,
    /// The triples that hold a stand-in.
    incomplete: Vec<usize>,
    ids: Option<Claim>,
    spent: u64,
}

/// How one attempt at a block went.
enum Attempt {
    Read(Option<(Checkpoint, Between)>),
    /// At this byte of the block.
    Failed(usize),
}

impl Parser {
    /// The offset of the root of the RDF/XML that the parser is inside.
    pub(super) fn open_root(&self) -> Option<u64> {
        let dispatch = &self.state.dispatch;
        dispatch.root.filter(|_| self.state.phase == Phase::Inside && dispatch.rdfxml.is_open())
    }

    /// The state that there was, or is, between the children of the open element at `depth`.
    fn between(&self, depth: usize) -> Option<Between> {
        let (reader, dispatch) = (&self.state.reader, &self.state.dispatch);
        let nesting = dispatch.rdfxml.nesting(depth)?;
        let outer = dispatch.host.depth;
        Some(Between { ancestors: reader.ancestors(outer + 1..outer + depth)?, nesting })
    }

    fn here(&self) -> Option<Between> {
        self.between(self.state.dispatch.rdfxml.depth()).filter(|_| !self.state.is_resuming())
    }

    pub(super) fn root_for_guesses(&mut self, small: usize) -> Option<Root> {
        let offset = self.open_root()?;
        let start = |depth| self.between(depth).filter(|it| it.nesting.suits_a_guess());
        let state = &self.state;
        let large = (state.reader.depth() - state.dispatch.host.depth).saturating_sub(small);
        let innermost = (2..=large.min(64)).rev().find_map(start);
        let starts: Vec<_> = innermost.into_iter().chain(start(1)).map(Arc::new).collect();
        Some(Root {
            offset,
            document: state.document.clone().filter(|_| !starts.is_empty())?,
            block: state.dispatch.out.labels.block,
            context: state.reader.context(state.dispatch.host.depth)?,
            ids: self.state.dispatch.out.ids.share(),
            starts,
        })
    }

    /// Returns where the guess begins and ends.
    pub(super) fn read_elements(
        &mut self,
        root: &Root,
        block: &[u8],
        offset: u64,
    ) -> Option<(usize, Checkpoint, Box<Elements>)> {
        self.state.stops_at_root = true;
        self.state.dispatch.checkpoints = Some(Checkpoints::for_block(block));
        let found = root.starts.iter().find_map(|start| self.search(root, start, block, offset));
        self.state.stops_at_root = false;
        self.state.dispatch.checkpoints = None;
        let ids = self.state.dispatch.out.ids.deferred.take();
        let (first, last, mut elements) = found?;
        if last.ids > 0 {
            elements.ids = Some(root.ids.claim(&mut ids?[..last.ids])?);
        }
        Some((first, last, elements))
    }

    /// Looks for a tag from which the block can be read in the state `start`. A wrong tag shows as
    /// a fault. The next one lies beyond that, and all attempts together may cost a few times the
    /// block, so the time stays linear.
    fn search(
        &mut self,
        root: &Root,
        start: &Arc<Between>,
        block: &[u8],
        offset: u64,
    ) -> Option<(usize, Checkpoint, Box<Elements>)> {
        let mut first = xml::next_start_tag(block, 0)?;
        let mut wasted = 0;
        let mut allowance = 4 * block.len().max(64 << 10);
        loop {
            let cost = ATTEMPT_COST + root.context.size() + start.ancestors.size();
            allowance = allowance.checked_sub(cost)?;
            let stand_ins = self.begin_attempt(root, start, offset, wasted);
            let attempt = self.attempt(block, first, offset);
            let out = &mut self.state.dispatch.out;
            match attempt {
                Attempt::Failed(at) => {
                    wasted = out.budget.spent();
                    first = xml::next_start_tag(block, xml::after_parent_end(block, at)?)?;
                }
                Attempt::Read(reached) => {
                    let (last, end) = reached?;
                    out.batch.roll_back(last.mark);
                    let elements = Elements {
                        is_fallback: !Arc::ptr_eq(start, &root.starts[0]),
                        root: root.offset,
                        start: start.clone(),
                        end,
                        incomplete: out.batch.triples_with_first_terms(stand_ins)?,
                        ids: None,
                        spent: last.spent - wasted,
                    };
                    return Some((first, last, Box::new(elements)));
                }
            }
        }
    }

    /// Returns the number of stand-ins. What earlier attempts have `wasted` of the expansion budget
    /// stays spent.
    fn begin_attempt(&mut self, root: &Root, start: &Between, offset: u64, wasted: u64) -> usize {
        let state = &mut self.state;
        state.reader.enter(&root.context);
        state.reader.descend(&start.ancestors);
        state.dispatch.reset();
        state.dispatch.root = Some(root.offset);
        (state.phase, state.has_failed) = (Phase::Inside, false);
        let out = &mut state.dispatch.out;
        out.batch.roll_back(Mark::default());
        out.begin(&root.document, offset, false);
        out.labels.block = root.block;
        out.budget.add(wasted);
        out.ids.deferred = Some(Vec::new());
        state.dispatch.rdfxml.assume(start.nesting.clone(), out)
    }

    /// Reads the block from `at` on, and returns the last checkpoint.
    fn attempt(&mut self, block: &[u8], mut at: usize, offset: u64) -> Attempt {
        let mut reached = None;
        for fraction in CHECKPOINT_FRACTIONS {
            let target = block.get(at..block.len() - block.len() / fraction).unwrap_or_default();
            let mut tag_end = memrchr(b'>', target).map(|distance| at + distance + 1);
            for _ in 0..CHECKPOINT_TRIES {
                let Some(end) = tag_end else { break };
                let (consumed, step) = self.read_xml(&block[at..end], offset + at as u64, false);
                at += consumed;
                if self.state.has_failed {
                    return Attempt::Failed(at);
                } else if step != Step::Starved {
                    return Attempt::Read(reached);
                } else if at < end {
                    // That `>` is inside a token, which may be long.
                    break;
                } else if let Some(here) = self.here() {
                    let out = &self.state.dispatch.out;
                    reached = Some((Checkpoint::new(offset + at as u64, out), here));
                    break;
                }
                tag_end = memchr(b'>', &block[at..]).map(|distance| at + distance + 1);
            }
        }
        Attempt::Read(reached)
    }

    /// Moves to the end of a guess that begins at `offset`, and completes its batch. Changes nothing
    /// and returns `None` if the guess is not right.
    pub(super) fn adopt_elements(
        &mut self,
        Elements { root, start, mut end, incomplete, ids, spent, .. }: Elements,
        batch: &mut Builder,
        offset: u64,
    ) -> Option<()> {
        if self.open_root() != Some(root) || self.here()? != *start {
            return None;
        }
        let (reader, dispatch) = (&mut self.state.reader, &mut self.state.dispatch);
        let subjects = dispatch.rdfxml.subjects(&dispatch.out)?;
        if !(dispatch.out.budget.allows(spent, offset) && ids.is_none_or(Claim::confirm)) {
            return None;
        }
        dispatch.out.budget.add(spent);
        // Interning goes through the emitter, so the guess's batch is lent to it.
        std::mem::swap(&mut dispatch.out.batch, batch);
        let subjects: Vec<_> = subjects.iter().map(|it| dispatch.out.intern(it)).collect();
        std::mem::swap(&mut dispatch.out.batch, batch);
        batch.substitute(&incomplete, &subjects);
        end.nesting.substitute(&subjects);
        dispatch.rdfxml.restore(end.nesting);
        reader.unwind(dispatch.host.depth + 1);
        reader.descend(&end.ancestors);
        Some(())
    }
}
