//! Reads one text on many cores: workers guess at the blocks ahead, and the driver verifies each
//! guess and reads the seams between them.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use crossbeam_channel::Receiver;

use super::feeder::Feeder;
use crate::allowance::Portion;
use crate::input::{Block, Text};
use crate::load::Stopped;
use crate::load::outflow::{Outflow, Sink};
use crate::syntax::{Guess, Parser, Snapshot};
use crate::xml::{Extent, unclosed_start_tags};

/// Nothing can be guessed until the driver has read the root, so it begins with small blocks.
const FIRST_CHUNK: usize = 64 << 10;
pub(in crate::load) const LARGEST_CHUNK: usize = 8 << 20;
/// Dense text is cut into smaller blocks, down to this size.
const SMALLEST_CHUNK: usize = 16 << 10;
/// The most blocks ahead until a guess has shown how much memory one takes.
const FIRST_AHEAD: usize = 8;
/// The most blocks that are read without a guess after guesses have kept missing.
const LONGEST_BREAK: u32 = 64;
/// An element that has been open for this fraction of a block is worth splitting.
const LARGE_FRACTION: usize = 32;

struct Chunk {
    block: Arc<Block>,
    guess: Option<Receiver<Attempt>>,
}

/// What a task has made of a block.
struct Attempt {
    guess: Option<(Guess, Extent)>,
    /// Stands for the block and the guess in the load's look-ahead.
    _memory: Portion,
}

/// Decides which blocks get a guess, and from what.
#[derive(Default)]
struct Guessing {
    snapshot: Option<Arc<Snapshot>>,
    /// The block that was read last, which shows which of the open elements are large.
    last: Option<Arc<Block>>,
    /// The one before, which the next task drops. Releasing its pages is work that others can do.
    spent: Option<Arc<Block>>,
    /// The bytes that the last guess held, as the next ones are likely to.
    footprint: Option<usize>,
    /// Set if the last guess has shown how dense the text is.
    largest_block: Option<usize>,
    misses: u32,
    blocks_to_skip: u32,
}

impl Guessing {
    /// What to guess the next block from, unless that does not pay.
    fn basis(&mut self, parser: &mut Parser, block_size: usize) -> Option<Arc<Snapshot>> {
        if self.blocks_to_skip > 0 {
            self.blocks_to_skip -= 1;
            return None;
        }
        if !self.snapshot.as_ref().is_some_and(|snapshot| parser.is_described_by(snapshot)) {
            let text = self.last.as_ref().map_or(&[][..], |block| block);
            let small = unclosed_start_tags(
                &text[text.len().saturating_sub(block_size / LARGE_FRACTION)..],
            );
            self.snapshot = parser.snapshot(small).map(Arc::new);
        }
        self.snapshot.clone()
    }

    /// Learns from a guess that saved the driver `adopted` bytes of a block.
    fn note(&mut self, adopted: usize, block: &[u8]) {
        if block.len() - adopted > block.len() / LARGE_FRACTION {
            self.snapshot = None;
        }
        self.misses = if adopted > 0 { 0 } else { self.misses + 1 };
        self.blocks_to_skip = self.misses.saturating_sub(2).min(LONGEST_BREAK);
    }

    fn spawn(
        &mut self,
        outflow: &Outflow<'_>,
        basis: Arc<Snapshot>,
        block: Arc<Block>,
        offset: u64,
        ahead: &VecDeque<Chunk>,
    ) -> Receiver<Attempt> {
        let (shared, spent) = (outflow.shared.clone(), self.spent.take());
        let mapped = outflow.guard.as_ref().map(|guard| guard.file.clone());
        // A block that is gone by the time of the guess has been read, and is no longer needed.
        let earlier: Vec<_> = ahead.iter().rev().map(|it| Arc::downgrade(&it.block)).collect();
        let expected = self.footprint.unwrap_or(0).max(2 * block.len());
        let mut memory = shared.look_ahead.take(block.len() + expected);
        outflow.shared.scheduler.spawn(None, move |kept| {
            drop(spent);
            let mut parser = kept.take().unwrap_or_else(|| shared.new_parser());
            let earlier: Vec<_> = earlier.iter().map_while(Weak::upgrade).collect();
            let earlier: Vec<_> = earlier.iter().map(|block| &block[..]).collect();
            let mut speculate = || parser.speculate(&basis, &block, offset, &earlier);
            let outcome = match mapped {
                Some(file) => file.survive_change(speculate),
                None => Some(speculate()),
            };
            *kept = outcome.is_some().then_some(parser);
            let guess = outcome.flatten().map(|guess| {
                let extent = Extent::of(&block[guess.range.clone()]);
                (guess, extent)
            });
            memory.resize(block.len() + guess.as_ref().map_or(0, |(it, _)| it.footprint()));
            Attempt { guess, _memory: memory }
        })
    }
}

pub(super) fn read_blocks(
    feeder: &mut Feeder,
    mut text: Text<'_>,
    outflow: &mut Outflow<'_>,
) -> Result<(), Stopped> {
    let shared = outflow.shared;
    let (scheduler, chosen) = (&shared.scheduler, shared.options().chunk_size);
    let size = if chosen == 0 { feeder.parser.block_size() } else { chosen.min(LARGEST_CHUNK) };
    let least_ahead = 1 + feeder.look_ahead().div_ceil(size);
    let (mut ahead, mut guessing) = (VecDeque::new(), Guessing::default());
    let mut offset = feeder.offset();
    // How the text ended, once it has.
    let mut ending = None;
    while !feeder.has_ended {
        outflow.check()?;
        // A caller who chooses a size gets splitting even while every worker is busy.
        let helpers = scheduler.helpers().max(usize::from(chosen > 0 && scheduler.threads > 1));
        let most_ahead =
            (2 + 2 * helpers).min(guessing.footprint.map_or(FIRST_AHEAD, |_| usize::MAX));
        let fitting = guessing.largest_block.filter(|_| chosen == 0);
        let fitting = fitting.map_or(size, |it| it.max(SMALLEST_CHUNK).min(size));
        while ending.is_none() && ahead.len() < least_ahead.max(most_ahead) {
            let may_guess = helpers > 0 && shared.look_ahead.spare() > 0;
            let basis = may_guess.then(|| guessing.basis(&mut feeder.parser, size)).flatten();
            if basis.is_none() && ahead.len() >= least_ahead {
                break;
            }
            let is_starting = chosen == 0 && basis.is_none() && offset < size as u64;
            match text.next_block(if is_starting { FIRST_CHUNK } else { fitting }) {
                Ok(Some(block)) => {
                    feeder.preview(&block);
                    let (block, start) = (Arc::new(block), offset);
                    offset += block.len() as u64;
                    let guess =
                        basis.map(|it| guessing.spawn(outflow, it, block.clone(), start, &ahead));
                    ahead.push_back(Chunk { block, guess });
                }
                end => ending = Some(end.err()),
            }
        }
        let Some(Chunk { block, guess }) = ahead.pop_front() else {
            return feeder.end(ending.flatten(), outflow);
        };
        let mut rest = &block[..];
        if let Some(guess) = guess {
            let mut adopted = 0;
            let attempt = outflow.runner.receive(&guess)?;
            guessing.largest_block = attempt.guess.as_ref().and_then(|(it, _)| it.largest_block());
            if let Some((guess, extent)) = attempt.guess {
                guessing.footprint = Some(guess.footprint());
                let range = guess.range.clone();
                guessing.snapshot.take_if(|_| guess.is_fallback());
                feeder.feed(&block[..range.start], 2 * size, outflow)?;
                if feeder.adopt(guess, extent, &block[range.start..], outflow)? {
                    adopted = range.len();
                }
                rest = &block[range.start + adopted..];
            }
            shared.statistics.adopted_bytes.fetch_add(adopted as u64, Relaxed);
            guessing.note(adopted, &block);
        }
        feeder.feed(rest, 2 * size, outflow)?;
        guessing.spent = guessing.last.replace(block).filter(|_| helpers > 0);
    }
    Ok(())
}
