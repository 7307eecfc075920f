//! Reads one text on many cores: workers guess at the blocks ahead, and the driver verifies each
//! guess and reads the seams between them.

use std::collections::VecDeque;
use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::Stopped;
use super::feeder::Feeder;
use crate::input::{Block, Text};
use crate::syntax::{Guess, Snapshot};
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

impl Feeder<'_, '_> {
    pub fn read_blocks(&mut self, mut text: Text<'_>) -> Result<(), Stopped> {
        let crew = self.driver.worker.hand.crew.clone();
        let chosen = crew.options().chunk_size;
        let size = if chosen == 0 { TUNED_CHUNK } else { chosen.min(LARGEST_CHUNK) };
        let mut ahead = VecDeque::new();
        let mut snapshot = None::<Arc<Snapshot>>;
        let mut backoff = Backoff::default();
        let mut offset = 0;
        // How the text ended, once it has.
        let mut ending = None;
        while !self.has_ended {
            self.driver.check()?;
            // A caller who chooses a size gets splitting even while every worker is busy.
            let helpers = crew.helpers().max(usize::from(chosen > 0 && crew.threads > 1));
            while ending.is_none() && (ahead.is_empty() || ahead.len() < 2 + 2 * helpers) {
                let basis = (helpers > 0 && backoff.allows_guess())
                    .then(|| self.refresh(&mut snapshot))
                    .flatten();
                if basis.is_none() && !ahead.is_empty() {
                    break;
                }
                match text.next_block(size) {
                    Ok(Some(block)) => {
                        let (block, start) = (Arc::new(block), offset);
                        offset += block.len() as u64;
                        let guess = basis.map(|basis| {
                            let block = block.clone();
                            crew.spawn(None, move |hand| {
                                let guess = hand.guesser().speculate(&basis, &block, start)?;
                                let extent = Extent::of(&block[guess.range.clone()]);
                                Some((guess, extent))
                            })
                        });
                        ahead.push_back(Chunk { block, guess });
                    }
                    end => ending = Some(end.err()),
                }
            }
            let Some(Chunk { block, guess }) = ahead.pop_front() else {
                return self.end(ending.flatten());
            };
            let mut rest = &block[..];
            if let Some(guess) = guess {
                let mut is_hit = false;
                if let Some((guess, extent)) = self.driver.worker.hand.receive(&guess)? {
                    let range = guess.range.clone();
                    self.feed(&block[..range.start], 2 * size)?;
                    is_hit = self.adopt(guess, extent, &block[range.start..])?;
                    rest = &block[if is_hit { range.end } else { range.start }..];
                }
                backoff.note(is_hit);
            }
            self.feed(rest, 2 * size)?;
        }
        Ok(())
    }

    fn refresh(&self, snapshot: &mut Option<Arc<Snapshot>>) -> Option<Arc<Snapshot>> {
        let parser = &self.driver.worker.parser;
        if !snapshot.as_ref().is_some_and(|snapshot| parser.is_described_by(snapshot)) {
            *snapshot = parser.snapshot().map(Arc::new);
        }
        snapshot.clone()
    }

    /// Passes over the start of `bytes` if the guess at it is right. Its faults can lie further on,
    /// in a broken token that began before its last document.
    fn adopt(&mut self, guess: Guess, extent: Extent, bytes: &[u8]) -> Result<bool, Stopped> {
        if self.has_ended || !self.is_between_tokens() {
            return Ok(false);
        }
        let offset = self.locator.position().offset;
        let Ok(batch) = self.driver.worker.parser.adopt(guess, offset) else {
            return Ok(false);
        };
        self.drop_carry();
        self.locator.locate(self.driver.worker.parser.new_faults(), bytes);
        self.locator.jump(extent);
        self.driver.deliver(batch).map(|()| true)
    }
}
