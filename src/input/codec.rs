//! Decompresses every member of a gzip, bzip2, xz or zstd stream.
//!
//! The codec crates are driven step by step rather than through their readers, which lose the bytes
//! decoded in a call that fails and disagree about what may follow the last member.

use super::engines::{self, Engine, Failure};
use super::stream::{Source, Stream, cut_off, damaged};
use crate::fault::{Code, Fault, Result};

/// Enough bytes to recognise any codec.
const LONGEST_MAGIC: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codec {
    Gzip,
    /// Bare deflate, as in a zip.
    Deflate,
    Bzip2,
    Xz,
    Zstd,
}

impl Codec {
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Some(Self::Zstd),
            // A skippable frame, such as pzstd writes first.
            [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// What messages call its data, and the Cargo feature that reads it.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Gzip => ("the gzip stream", "gzip"),
            Self::Deflate => ("the deflate stream", "gzip"),
            Self::Bzip2 => ("the bzip2 stream", "bzip2"),
            Self::Xz => ("the xz stream", "xz"),
            Self::Zstd => ("the zstd stream", "zstd"),
        }
    }
}

pub(super) struct Decompressor<'a, 'b> {
    input: &'a mut Stream<'b>,
    codec: Codec,
    memory_limit: u64,
    /// `None` between members.
    engine: Option<Box<dyn Engine>>,
    has_started: bool,
    /// A failure that waits for the bytes before it to be read.
    failure: Option<Failure>,
}

impl<'a, 'b> Decompressor<'a, 'b> {
    pub fn new(input: &'a mut Stream<'b>, codec: Codec, memory_limit: u64) -> Self {
        Self { input, codec, memory_limit, engine: None, has_started: false, failure: None }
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
            return Err(damaged(self.codec.names().0, "other data follows its end"));
        }
        Ok(false)
    }

    #[cold]
    fn fault(&self, failure: Failure) -> Fault {
        let (what, feature) = self.codec.names();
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
            let Some(engine) = &mut self.engine else {
                if !self.has_another_member()? {
                    return Ok(0);
                }
                match engines::start(self.codec, self.memory_limit) {
                    Ok(engine) => self.engine = Some(engine),
                    Err(failure) => self.failure = Some(failure),
                }
                continue;
            };
            // Even without input, the engine may have bytes left to give.
            let step = engine.step(self.input.peek(1), room);
            self.input.consume(step.read);
            match step.is_member_end {
                Ok(true) => self.engine = None,
                Ok(false) if step.read == 0 && step.written == 0 => {
                    self.input.check()?;
                    return Err(cut_off(self.codec.names().0));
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
