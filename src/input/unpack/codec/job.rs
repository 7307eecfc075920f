//! Decodes one segment, a slice at a time and on any thread.

use std::sync::Arc;

use super::backends::Decoder;
use super::checkpoint::Checkpoint;
use super::split::Segment;
use super::{Codec, bzip2};
use crate::fault::Result;
use crate::input::bytes::Source;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The segment was valid, and the next one starts at a true checkpoint.
    Complete,
    /// The segment is damaged, or was cut in the wrong place. The text so far is still right, since
    /// the decoder saw nothing but the bytes that a single decoder would have seen.
    Failed,
}

pub struct Job {
    segment: Arc<Segment>,
    codec: Codec,
    memory_limit: u64,
    /// `None` before the first step and between members.
    decoder: Option<Box<dyn Decoder>>,
    consumed: usize,
    has_written: bool,
    pub outcome: Option<Outcome>,
}

impl Job {
    pub fn new(segment: Arc<Segment>, codec: Codec, memory_limit: u64) -> Self {
        Self {
            segment,
            codec,
            memory_limit,
            decoder: None,
            consumed: 0,
            has_written: false,
            outcome: None,
        }
    }

    /// Returns the bytes written, which may be none.
    fn step(&mut self, room: &mut [u8]) -> usize {
        let Segment { start, end, bytes, .. } = &*self.segment;
        let marker_length = match end {
            Checkpoint::Bzip2Block(_) => bzip2::MARKER_BYTES,
            Checkpoint::Member | Checkpoint::XzBlock(_) => 0,
        };
        let (input, marker) = bytes.split_at(bytes.len() - marker_length);
        let input = &input[self.consumed..];
        let outcome =
            |is_complete| Some(if is_complete { Outcome::Complete } else { Outcome::Failed });

        let Some(decoder) = &mut self.decoder else {
            if input.is_empty() {
                self.outcome = outcome(matches!(end, Checkpoint::Member));
                return 0;
            }
            let checkpoint = if self.consumed == 0 { start } else { &Checkpoint::Member };
            // Whatever else lies between members is left to the reader.
            let is_start = self.consumed == 0 || Codec::of(input) == Some(self.codec);
            match checkpoint.decoder(self.codec, self.memory_limit) {
                Ok(decoder) if is_start => self.decoder = Some(decoder),
                _ => self.outcome = outcome(false),
            }
            return 0;
        };
        let step = decoder.step(input, room);
        self.consumed += step.read;
        self.has_written |= step.written > 0;
        match step.is_member_end {
            Ok(true) => self.decoder = None,
            Ok(false) if step.read > 0 || step.written > 0 => {}
            Ok(false) if input.is_empty() => {
                self.outcome = outcome(match end {
                    Checkpoint::Member => false,
                    // The decoder follows the same lengths as the search for this checkpoint did.
                    Checkpoint::XzBlock(_) => true,
                    Checkpoint::Bzip2Block(_) => {
                        self.has_written && bzip2::confirms_block_end(&mut **decoder, marker)
                    }
                });
            }
            Ok(false) | Err(_) => self.outcome = outcome(false),
        }
        step.written
    }
}

/// It takes room of any size, and never fails: `outcome` tells why it has ended.
impl Source for Job {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        while self.outcome.is_none() {
            if let written @ 1.. = self.step(room) {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
