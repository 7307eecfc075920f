//! The text of a compressed stream, member after member.
//!
//! The codec crates are driven step by step rather than through their readers, which lose the bytes
//! decoded in a call that fails and disagree about what may follow the last member.

use super::backends::{Decoder, Failure};
use super::checkpoint::Checkpoint;
use super::parallel::{Event, Parallel};
use super::{Codec, LOOKAHEAD, bgzf};
use crate::fault::{Code, Fault, Result};
use crate::input::bytes::{LEAST_ROOM, Source, Stream, cut_off, damaged};
use crate::input::{Context, Spawner};

pub struct Decompressor<'a, 'b> {
    input: &'a mut Stream<'b>,
    codec: Codec,
    context: &'a Context,
    state: State,
    /// A segment has failed, so nothing more is decoded in parallel.
    has_fallen_back: bool,
    /// The bytes that are decoded a second time after that, and must be dropped.
    repeated: u64,
    /// The last member so far is one of BGZF, and not its end mark.
    awaits_end_mark: bool,
}

enum State {
    Start,
    AfterMember,
    Sequential(Box<dyn Decoder>),
    Parallel(Box<Parallel>),
    /// The failure is reported after the bytes before it have been read.
    Failed(Fault),
}

impl<'a, 'b> Decompressor<'a, 'b> {
    pub fn new(input: &'a mut Stream<'b>, codec: Codec, context: &'a Context) -> Self {
        Self {
            input,
            codec,
            context,
            state: State::Start,
            has_fallen_back: false,
            repeated: 0,
            awaits_end_mark: false,
        }
    }

    /// Whether the stream ends well, but with a member of BGZF that is not the end mark. It decodes
    /// what a failed document has left, since how far that was read depends on the threads.
    pub fn lacks_end_mark(&mut self, mut is_stopped: impl FnMut() -> bool) -> bool {
        let mut room = [0; LEAST_ROOM];
        loop {
            match self.read(&mut room) {
                Ok(0) => return self.awaits_end_mark,
                Ok(_) if !is_stopped() => {}
                Ok(_) | Err(_) => return false,
            }
        }
    }

    fn has_another_member(&mut self) -> Result<bool> {
        if self.input.skip_zeros()? {
            if Codec::of(self.input.peek(LOOKAHEAD)) == Some(self.codec) {
                return Ok(true);
            }
            self.input.check()?;
            return Err(damaged(self.codec.what(), "other data follows its end"));
        }
        Ok(false)
    }

    fn is_worth_splitting(&self, spawner: &dyn Spawner) -> bool {
        match self.codec {
            _ if self.has_fallen_back || spawner.threads() < 2 => false,
            // One member may last long, and workers that are busy now may become free meanwhile.
            Codec::Bzip2 | Codec::Xz => true,
            // Most of these streams have one member, so it would be a waste to look for its end.
            Codec::Gzip | Codec::Zstd => {
                matches!(self.state, State::AfterMember) && spawner.helpers() > 0
            }
            Codec::Deflate | Codec::Deflate64 => false,
        }
    }

    fn start_member(&mut self) -> State {
        match &self.context.spawner {
            Some(spawner) if self.is_worth_splitting(&**spawner) => {
                State::Parallel(Box::new(Parallel::new(self.codec, spawner.clone(), self.context)))
            }
            _ => self.sequential(&Checkpoint::Member),
        }
    }

    fn sequential(&mut self, start: &Checkpoint) -> State {
        if self.codec == Codec::Gzip {
            let member = self.input.peek(bgzf::END_MARK.len());
            self.awaits_end_mark =
                bgzf::member_size(member).is_some() && !member.starts_with(bgzf::END_MARK);
        }
        let decoder = start.decoder(self.codec, self.context.options.limits.decoder_memory);
        decoder.map_or_else(|failure| self.failed(failure), State::Sequential)
    }

    #[cold]
    fn failed(&self, failure: Failure) -> State {
        let (what, feature) = (self.codec.what(), self.codec.feature());
        State::Failed(match failure {
            Failure::Damaged(cause) => damaged(what, &cause),
            Failure::MemoryLimit => {
                let what = format!("the memory that {what} needs");
                let limit = self.context.options.limits.decoder_memory;
                Fault::limit(&what, limit, "--max-decoder-memory")
            }
            Failure::NotBuilt => Fault::new(
                Code::Container,
                format!("{what} cannot be read: rdfbulk was built without the `{feature}` feature"),
            ),
        })
    }

    /// Drops the repeated bytes among the first `written` of `room`, and counts the others.
    fn drop_repeated(&mut self, room: &mut [u8], written: usize) -> usize {
        let dropped = self.repeated.min(written as u64) as usize;
        if dropped > 0 {
            self.repeated -= dropped as u64;
            room.copy_within(dropped..written, 0);
        }
        written - dropped
    }
}

impl Source for Decompressor<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        loop {
            match &mut self.state {
                State::Start => self.state = self.start_member(),
                State::AfterMember => {
                    if !self.has_another_member()? {
                        return Ok(0);
                    }
                    self.state = self.start_member();
                }
                State::Sequential(decoder) => {
                    // Even without input, the decoder may have bytes left to give.
                    let step = decoder.step(self.input.peek(LOOKAHEAD), room);
                    self.input.consume(step.read);
                    match step.is_member_end {
                        Ok(true) => self.state = State::AfterMember,
                        Ok(false) if step.read == 0 && step.written == 0 => {
                            self.input.check()?;
                            return Err(cut_off(self.codec.what()));
                        }
                        Ok(false) => {}
                        Err(failure) => self.state = self.failed(failure),
                    }
                    if let count @ 1.. = self.drop_repeated(room, step.written) {
                        return Ok(count);
                    }
                }
                State::Parallel(parallel) => match parallel.read(self.input, room) {
                    Event::Text(count) => return Ok(count),
                    Event::MemberEnd => {
                        // Of gzip, only BGZF is cut into segments.
                        self.awaits_end_mark = self.codec == Codec::Gzip && !parallel.has_end_mark;
                        self.state = State::AfterMember;
                    }
                    Event::Unsplittable(checkpoint) => self.state = self.sequential(&checkpoint),
                    Event::Failed { checkpoint, repeated } => {
                        (self.has_fallen_back, self.repeated) = (true, repeated);
                        self.state = self.sequential(&checkpoint);
                    }
                },
                State::Failed(fault) => return Err(fault.clone()),
            }
        }
    }
}
