//! Reads one text on many cores: workers guess at the blocks ahead, and the driver verifies each
//! guess and reads the seams between them.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_channel::Receiver;

use super::feeder::Feeder;
use crate::input::{Block, Text};
use crate::load::Stopped;
use crate::load::outflow::{Outflow, Sink};
use crate::load::shared::Shared;
use crate::syntax::{Guess, Parser, Snapshot};
use crate::xml::Extent;

/// Makes about one batch, which fits the second-level cache.
const TUNED_CHUNK: usize = 512 << 10;
const LARGEST_CHUNK: usize = 8 << 20;
/// The most blocks that are read without a guess after guesses have kept missing.
const LONGEST_BREAK: u32 = 64;

struct Chunk {
    block: Arc<Block>,
    guess: Option<Receiver<Option<(Guess, Extent)>>>,
}

/// Saves the work of guessing where it does not pay, as inside one giant element.
#[derive(Default)]
struct Backoff {
    misses: u32,
    blocks_to_skip: u32,
}

impl Backoff {
    fn note(&mut self, is_hit: bool) {
        self.misses = if is_hit { 0 } else { self.misses + 1 };
        self.blocks_to_skip = self.misses.saturating_sub(2).min(LONGEST_BREAK);
    }

    fn allows_guess(&mut self) -> bool {
        let is_due = self.blocks_to_skip == 0;
        self.blocks_to_skip = self.blocks_to_skip.saturating_sub(1);
        is_due
    }
}

pub(super) fn read_blocks(
    feeder: &mut Feeder,
    mut text: Text<'_>,
    outflow: &mut Outflow<'_>,
) -> Result<(), Stopped> {
    let shared = outflow.shared;
    let (scheduler, chosen) = (&shared.scheduler, shared.options().chunk_size);
    let size = if chosen == 0 { TUNED_CHUNK } else { chosen.min(LARGEST_CHUNK) };
    let mut ahead = VecDeque::new();
    let mut snapshot = None::<Arc<Snapshot>>;
    let mut backoff = Backoff::default();
    let mut offset = 0;
    // How the text ended, once it has.
    let mut ending = None;
    let least_ahead = 1 + feeder.look_ahead().div_ceil(size);
    while !feeder.has_ended {
        outflow.check()?;
        // A caller who chooses a size gets splitting even while every worker is busy.
        let helpers = scheduler.helpers().max(usize::from(chosen > 0 && scheduler.threads > 1));
        while ending.is_none() && ahead.len() < least_ahead.max(2 + 2 * helpers) {
            let basis = (helpers > 0 && backoff.allows_guess())
                .then(|| refresh(&mut snapshot, &feeder.parser))
                .flatten();
            if basis.is_none() && ahead.len() >= least_ahead {
                break;
            }
            match text.next_block(size) {
                Ok(Some(block)) => {
                    feeder.preview(&block);
                    let (block, start) = (Arc::new(block), offset);
                    offset += block.len() as u64;
                    let guess = basis.map(|basis| spawn_guess(shared, basis, block.clone(), start));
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
            let mut is_hit = false;
            if let Some((guess, extent)) = outflow.runner.receive(&guess)? {
                let range = guess.range.clone();
                feeder.feed(&block[..range.start], 2 * size, outflow)?;
                is_hit = feeder.adopt(guess, extent, &block[range.start..], outflow)?;
                rest = &block[if is_hit { range.end } else { range.start }..];
                let adopted = if is_hit { range.len() } else { 0 };
                shared.statistics.adopted_bytes.fetch_add(adopted as u64, Relaxed);
            }
            backoff.note(is_hit);
        }
        feeder.feed(rest, 2 * size, outflow)?;
    }
    Ok(())
}

fn spawn_guess(
    shared: &Arc<Shared>,
    basis: Arc<Snapshot>,
    block: Arc<Block>,
    offset: u64,
) -> Receiver<Option<(Guess, Extent)>> {
    let for_task = shared.clone();
    shared.scheduler.spawn(None, move |parser| {
        let parser = parser.get_or_insert_with(|| for_task.new_parser());
        let guess = parser.speculate(&basis, &block, offset)?;
        let extent = Extent::of(&block[guess.range.clone()]);
        Some((guess, extent))
    })
}

fn refresh(snapshot: &mut Option<Arc<Snapshot>>, parser: &Parser) -> Option<Arc<Snapshot>> {
    if !snapshot.as_ref().is_some_and(|snapshot| parser.is_described_by(snapshot)) {
        *snapshot = parser.snapshot().map(Arc::new);
    }
    snapshot.clone()
}
