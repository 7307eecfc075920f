//! Decodes a stream on the thread that reads it.
//!
//! The codec crates are driven step by step rather than through their readers, which lose the bytes
//! decoded in a call that fails and disagree about what may follow the last member.

use super::backends::{self, Decoder, Failure};
use super::{Codec, LONGEST_MAGIC};
use crate::fault::{Code, Fault, Result};
use crate::input::bytes::{Source, Stream, cut_off, damaged};

pub struct Decompressor<'a, 'b> {
    input: &'a mut Stream<'b>,
    codec: Codec,
    memory_limit: u64,
    /// `None` between members.
    decoder: Option<Box<dyn Decoder>>,
    has_started: bool,
    /// A failure that waits for the bytes before it to be read.
    failure: Option<Failure>,
}

impl<'a, 'b> Decompressor<'a, 'b> {
    pub fn new(input: &'a mut Stream<'b>, codec: Codec, memory_limit: u64) -> Self {
        Self { input, codec, memory_limit, decoder: None, has_started: false, failure: None }
    }

    fn has_another_member(&mut self) -> Result<bool> {
        if !std::mem::replace(&mut self.has_started, true) {
            return Ok(true);
        }
        if self.input.skip_zeros()? {
            if Codec::of(self.input.peek(LONGEST_MAGIC)) == Some(self.codec) {
                return Ok(true);
            }
            self.input.check()?;
            return Err(damaged(self.codec.what(), "other data follows its end"));
        }
        Ok(false)
    }

    #[cold]
    fn fault(&self, failure: Failure) -> Fault {
        let (what, feature) = (self.codec.what(), self.codec.feature());
        match failure {
            Failure::Damaged(cause) => damaged(what, &cause),
            Failure::MemoryLimit => {
                let what = format!("the memory that {what} needs");
                Fault::limit(&what, self.memory_limit, "--max-decoder-memory")
            }
            Failure::NotBuilt => Fault::new(
                Code::Container,
                format!("{what} cannot be read: rdfbulk was built without the `{feature}` feature"),
            ),
        }
    }
}

impl Source for Decompressor<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        loop {
            if let Some(failure) = self.failure.take() {
                return Err(self.fault(failure));
            }
            let Some(decoder) = &mut self.decoder else {
                if !self.has_another_member()? {
                    return Ok(0);
                }
                match backends::start(self.codec, self.memory_limit) {
                    Ok(decoder) => self.decoder = Some(decoder),
                    Err(failure) => self.failure = Some(failure),
                }
                continue;
            };
            // Even without input, the decoder may have bytes left to give.
            let step = decoder.step(self.input.peek(1), room);
            self.input.consume(step.read);
            match step.is_member_end {
                Ok(true) => self.decoder = None,
                Ok(false) if step.read == 0 && step.written == 0 => {
                    self.input.check()?;
                    return Err(cut_off(self.codec.what()));
                }
                Ok(false) => {}
                Err(failure) => self.failure = Some(failure),
            }
            if step.written > 0 {
                return Ok(step.written);
            }
        }
    }
}
