//! Turns one batch into text, in the same way for every syntax.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::inexpressible::{Hazard, Obstacle, Refusals};
use super::options::WriteOptions;
use crate::batch::{Batch, Pool, Receipt, Span, TermId, Triple};
use crate::fault::Fault;

/// The most that is allocated for a block before its length is known.
const LARGEST_RESERVE: usize = 8 << 20;

/// Ends what [`Notation::open_graph`] has begun.
pub(super) const CLOSE_GRAPH: &[u8] = b"}\n";

/// How a syntax writes the triples of one batch.
///
/// A run of triples with one subject is written as: `subject`, `predicate`, `object`, and then any
/// number of `next_object`, `object` or of `next_predicate`, `predicate`, `object`, and at last
/// `end_subject`. In TriG, the runs of one graph stand between `open_graph` and [`CLOSE_GRAPH`].
/// If a method fails, the text of the whole triple is taken back.
pub(super) trait Notation {
    /// What stands between the current triple and its neighbours. It is `None` if each triple is
    /// written in full.
    fn punctuation(&self) -> Option<Punctuation>;

    fn begin_span(&mut self, _span: &Span) {}

    /// Makes the triple at this index of the batch the current one.
    fn begin_triple(&mut self, _index: usize) {}

    /// Whether the current triple cannot stand in the braces of the one before it.
    fn is_new_graph(&self) -> bool {
        false
    }

    /// Writes what the triples of the current graph share, if anything.
    fn open_graph(&self, _out: &mut Vec<u8>) {}

    /// Whether the triple is written somewhere else.
    fn postpones(&mut self, _triple: Triple) -> bool {
        false
    }

    fn subject(&mut self, subject: TermId, out: &mut Vec<u8>) -> Result<(), Obstacle>;

    /// Writes what the objects of one predicate share. That is nothing if each repeats it.
    fn predicate(&mut self, _predicate: TermId, _out: &mut Vec<u8>) -> Result<(), Obstacle> {
        Ok(())
    }

    fn object(&mut self, triple: Triple, out: &mut Vec<u8>) -> Result<(), Obstacle>;

    /// Whether it is worth asking for the hazard of each triple, once all are written.
    fn may_have_hazards(&self) -> bool {
        false
    }

    fn hazard(&self, _index: usize) -> Option<Hazard> {
        None
    }
}

/// What stands between two triples.
#[derive(Clone, Copy)]
pub(super) struct Punctuation {
    pub next_object: &'static str,
    pub next_predicate: &'static str,
    pub end_subject: &'static str,
}

impl Punctuation {
    /// For a syntax that repeats the predicate with each object.
    pub const fn ending_with(end_subject: &'static str) -> Option<Self> {
        Some(Self { next_object: "", next_predicate: "", end_subject })
    }
}

/// Where a shard may end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cutting {
    Never,
    BetweenDocuments,
    BetweenSubjects,
}

/// A place inside the text of a block at which a shard may end.
pub(super) struct Cut {
    pub at: usize,
    /// Where the text opens the graph that is open here. It is empty if none is.
    pub graph: Range<usize>,
}

/// Where the text of a block has the graph, the subject and the predicate of one triple.
#[derive(Clone, Default)]
pub(super) struct Edge {
    /// What [`Notation::open_graph`] has written.
    pub graph: Range<usize>,
    pub subject: Range<usize>,
    pub predicate: Range<usize>,
    pub document: u64,
}

/// The text of a batch. Its last subject and graph are not ended, since the next block may go on
/// with them.
pub(super) struct Block {
    pub text: Vec<u8>,
    /// That of the last triple.
    pub punctuation: Option<Punctuation>,
    pub first: Edge,
    pub last: Edge,
    pub cuts: Vec<Cut>,
    pub triples: u64,
    pub left_out: u64,
    /// One for each triple that was left out or has a hazard, in their order.
    pub warnings: Vec<Fault>,
    /// Why the text ends before the batch does.
    pub error: Option<Fault>,
    receipt: Receipt<Vec<u8>>,
}

impl Drop for Block {
    fn drop(&mut self) {
        let (allocated, used) = (self.text.capacity(), self.text.len());
        self.receipt.give_back_sized(std::mem::take(&mut self.text), allocated, used);
    }
}

/// What all blocks of an output have in common.
#[derive(Clone)]
pub(super) struct Blocks {
    pub cutting: Cutting,
    pub refusals: Refusals,
    buffers: Arc<Pool<Vec<u8>>>,
    /// The length of the last block's text.
    last_length: Arc<AtomicUsize>,
}

impl Blocks {
    pub fn new(options: &WriteOptions, is_lenient: bool, threads: usize) -> Self {
        Self {
            cutting: match (options.shard_size, &options.skolemize) {
                (None, _) => Cutting::Never,
                (Some(_), None) => Cutting::BetweenDocuments,
                (Some(_), Some(_)) => Cutting::BetweenSubjects,
            },
            refusals: Refusals { syntax: options.syntax, is_lenient, names_documents: true },
            buffers: Arc::new(Pool::new(4 * threads + 4)),
            last_length: Arc::default(),
        }
    }

    pub fn format<N: Notation>(&self, batch: &Batch, mut notation: N) -> Block {
        let (mut text, receipt) = self.buffers.take();
        text.clear();
        let expected = self.last_length.load(Relaxed).min(LARGEST_RESERVE);
        if text.capacity() < expected / 2 {
            // Each step of growth would leave a buffer with the allocator.
            text = Vec::with_capacity(expected.next_power_of_two());
        }
        let mut block = Block {
            text,
            punctuation: None,
            first: Edge::default(),
            last: Edge::default(),
            cuts: Vec::new(),
            triples: 0,
            left_out: 0,
            warnings: Vec::new(),
            error: None,
            receipt,
        };
        let (mut previous, mut refused) = (None, Vec::new());
        'spans: for span in batch.spans() {
            notation.begin_span(span);
            let document = span.document().id();
            for (&triple, index) in
                batch.triples()[span.triples()].iter().zip(span.triples().start..)
            {
                if notation.postpones(triple) {
                    block.triples += 1;
                    continue;
                }
                notation.begin_triple(index);
                let start = block.text.len();
                match block.add(&mut notation, triple, previous, document, self.cutting) {
                    Ok(()) => previous = Some(triple),
                    Err(obstacle) => {
                        block.text.truncate(start);
                        refused.push(index);
                        let (what, left_out) = (obstacle.description(), &mut block.warnings);
                        let refusal =
                            self.refusals.refuse(what, (batch, triple), span.document(), left_out);
                        if let Err(error) = refusal {
                            block.error = Some(error);
                            break 'spans;
                        }
                    }
                }
            }
        }
        self.last_length.store(block.text.len(), Relaxed);
        block.punctuation = notation.punctuation();
        block.left_out = block.warnings.len() as u64;
        if notation.may_have_hazards() {
            self.warn_of_hazards(batch, &notation, &refused, &mut block.warnings);
        }
        block
    }

    /// Puts these warnings among those of the `refused` triples. A refusal that has none is the error
    /// that ended the block.
    #[cold]
    fn warn_of_hazards(
        &self,
        batch: &Batch,
        notation: &impl Notation,
        refused: &[usize],
        warnings: &mut Vec<Fault>,
    ) {
        let (mut refused, mut left_out) =
            (refused.iter().peekable(), std::mem::take(warnings).into_iter());
        for span in batch.spans() {
            for index in span.triples() {
                let triple = batch.triples()[index];
                if refused.next_if_eq(&&index).is_some() {
                    let Some(warning) = left_out.next() else { return };
                    warnings.push(warning);
                } else if let Some(hazard) = notation.hazard(index) {
                    warnings.push(self.refusals.warn(hazard, (batch, triple), span.document()));
                }
            }
        }
    }
}

impl Block {
    /// About the bytes that are allocated, in use or not.
    pub fn footprint(&self) -> usize {
        self.text.capacity() + self.cuts.capacity() * size_of::<Cut>()
    }

    /// Changes nothing but the text if it fails.
    #[inline(always)]
    fn add<N: Notation>(
        &mut self,
        notation: &mut N,
        triple: Triple,
        previous: Option<Triple>,
        document: u64,
        cutting: Cutting,
    ) -> Result<(), Obstacle> {
        let text = &mut self.text;
        let begins_part = cutting == Cutting::BetweenDocuments && document != self.last.document;
        let (open, is_new_graph) = (notation.punctuation().zip(previous), notation.is_new_graph());
        if let Some((punctuation, previous)) = open
            && previous.subject == triple.subject
            && !begins_part
            && !is_new_graph
        {
            if previous.predicate == triple.predicate {
                text.extend_from_slice(punctuation.next_object.as_bytes());
                notation.object(triple, text)?;
            } else {
                text.extend_from_slice(punctuation.next_predicate.as_bytes());
                let start = text.len();
                notation.predicate(triple.predicate, text)?;
                let predicate = start..text.len();
                notation.object(triple, text)?;
                self.last.predicate = predicate;
            }
            self.triples += 1;
            return Ok(());
        }

        if let Some((punctuation, _)) = open {
            text.extend_from_slice(punctuation.end_subject.as_bytes());
        }
        if is_new_graph && !self.last.graph.is_empty() {
            text.extend_from_slice(CLOSE_GRAPH);
        }
        let mut cut = Cut { at: text.len(), graph: self.last.graph.clone() };
        let graph = if is_new_graph {
            notation.open_graph(text);
            cut.graph = 0..0;
            cut.at..text.len()
        } else {
            cut.graph.clone()
        };
        let start = text.len();
        notation.subject(triple.subject, text)?;
        let middle = text.len();
        notation.predicate(triple.predicate, text)?;
        let edge = Edge { graph, subject: start..middle, predicate: middle..text.len(), document };
        notation.object(triple, text)?;
        if previous.is_none() {
            self.first = edge.clone();
        } else if begins_part || cutting == Cutting::BetweenSubjects {
            self.cuts.push(cut);
        }
        self.last = edge;
        self.triples += 1;
        Ok(())
    }
}
