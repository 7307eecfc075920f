//! The reader's side of decoding on many cores: it cuts segments, and takes their text in order.

use std::sync::Arc;

use super::checkpoint::Checkpoint;
use super::job::Job;
use super::queue::{Output, Queue};
use super::split::next_segment;
use super::{Codec, bgzf};
use crate::input::bytes::{Block, Stream};
use crate::input::{Context, Spawner};

/// The size of the blocks that hold decoded text. A smaller chunk size in the options replaces it.
const BLOCK_SIZE: usize = 512 << 10;
/// About how much a dump shrinks. Small members are joined until they should fill a few blocks.
const USUAL_RATIO: usize = 4;

pub struct Parallel {
    queue: Arc<Queue>,
    codec: Codec,
    memory_limit: u64,
    least_segment: usize,
    /// Where the input stands.
    checkpoint: Checkpoint,
    has_segments: bool,
    /// No segment can be cut where the input stands.
    is_blocked: bool,
    /// The text that is being read, and the position in it.
    block: Option<(Block, usize)>,
    /// The bytes of text that have been taken from the first segment.
    taken: u64,
    /// The last segment ends with the end mark of BGZF.
    pub has_end_mark: bool,
}

pub enum Event {
    Text(usize),
    /// Every segment is read, and the input stands after the end of a member.
    MemberEnd,
    /// Every segment is read. The rest of the member must be decoded as it is read.
    Unsplittable(Checkpoint),
    /// A segment failed, and the input is back at its start. Of its text, `repeated` bytes have
    /// been given already.
    Failed {
        checkpoint: Checkpoint,
        repeated: u64,
    },
}

impl Parallel {
    /// The input stands at the start of a member.
    pub fn new(codec: Codec, spawner: Arc<dyn Spawner>, context: &Context) -> Self {
        let block_size = match context.options.chunk_size {
            0 => BLOCK_SIZE,
            chosen => chosen.min(BLOCK_SIZE),
        };
        Self {
            queue: Queue::new(spawner, context, block_size),
            codec,
            memory_limit: context.options.limits.decoder_memory,
            least_segment: block_size / USUAL_RATIO,
            checkpoint: Checkpoint::Member,
            has_segments: false,
            is_blocked: false,
            block: None,
            taken: 0,
            has_end_mark: false,
        }
    }

    /// Any event but `Text` is the last one.
    pub fn read(&mut self, input: &mut Stream<'_>, room: &mut [u8]) -> Event {
        loop {
            if let Some((block, start)) = self.block.take() {
                let count = room.len().min(block.len() - start);
                room[..count].copy_from_slice(&block[start..start + count]);
                self.block = (start + count < block.len()).then_some((block, start + count));
                return Event::Text(count);
            }
            self.add_segments(input);
            match self.queue.next() {
                Output::Text(block) => {
                    self.taken += block.len() as u64;
                    self.block = Some((block, 0));
                }
                Output::Complete => self.taken = 0,
                Output::Failed(segments) => {
                    let parts = Vec::from_iter(segments.iter().map(|it| &it.bytes[..it.length]));
                    input.unread(&parts.concat());
                    let checkpoint = segments[0].start.clone();
                    return Event::Failed { checkpoint, repeated: self.taken };
                }
                Output::Empty => {
                    return match &self.checkpoint {
                        Checkpoint::Member if self.has_segments => Event::MemberEnd,
                        checkpoint => Event::Unsplittable(checkpoint.clone()),
                    };
                }
            }
        }
    }

    fn add_segments(&mut self, input: &mut Stream<'_>) {
        while self.queue.has_room() && !self.is_blocked {
            match next_segment(input, self.codec, &self.checkpoint, self.least_segment) {
                Some(segment) => {
                    (self.checkpoint, self.has_segments) = (segment.end.clone(), true);
                    self.has_end_mark = segment.bytes.ends_with(bgzf::END_MARK);
                    let segment = Arc::new(segment);
                    self.queue
                        .push(segment.clone(), Job::new(segment, self.codec, self.memory_limit));
                }
                None => self.is_blocked = true,
            }
        }
    }
}
