//! The codec crates behind one interface. A [`Decoder`] decodes one member of a stream.

#![cfg_attr(
    not(all(feature = "gzip", feature = "bzip2", feature = "xz", feature = "zstd")),
    allow(unused)
)]

use super::Codec;

pub enum Failure {
    Damaged(String),
    MemoryLimit,
    NotBuilt,
}

pub struct Step {
    pub read: usize,
    /// Counted even if the step fails.
    pub written: usize,
    pub is_member_end: Result<bool, Failure>,
}

impl Step {
    /// From a decoder's running totals of input and output.
    fn between(before: [u64; 2], after: [u64; 2], is_member_end: Result<bool, Failure>) -> Self {
        Self {
            read: (after[0] - before[0]) as usize,
            written: (after[1] - before[1]) as usize,
            is_member_end,
        }
    }
}

pub trait Decoder: Send {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step;
}

pub fn start(codec: Codec, memory_limit: u64) -> Result<Box<dyn Decoder>, Failure> {
    match codec {
        #[cfg(feature = "gzip")]
        Codec::Gzip => Ok(Box::new(flate2::Decompress::new_gzip(15))),
        #[cfg(feature = "gzip")]
        Codec::Deflate => Ok(Box::new(flate2::Decompress::new(false))),
        #[cfg(feature = "gzip")]
        Codec::Deflate64 => Ok(Box::new(deflate64::InflaterManaged::new())),
        #[cfg(feature = "bzip2")]
        Codec::Bzip2 => Ok(Box::new(Bzip2::new())),
        #[cfg(feature = "xz")]
        Codec::Xz => {
            let stream = liblzma::stream::Stream::new_stream_decoder(memory_limit, 0);
            Ok(Box::new(stream.map_err(xz_failure)?))
        }
        #[cfg(feature = "zstd")]
        Codec::Zstd => {
            use zstd::zstd_safe::{DCtx, DParameter};
            // The window is nearly all that the decoder allocates; its cap is a power of two.
            let widest = if usize::BITS > 32 { 31 } else { 30 };
            let window_log = memory_limit.max(1).ilog2().clamp(10, widest);
            let mut context = DCtx::create();
            let cap = DParameter::WindowLogMax(window_log);
            context.set_parameter(cap).map_err(zstd_failure)?;
            Ok(Box::new(context))
        }
        #[allow(unreachable_patterns, reason = "only with every codec built")]
        _ => Err(Failure::NotBuilt),
    }
}

#[cfg(feature = "gzip")]
impl Decoder for flate2::Decompress {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step {
        let before = [self.total_in(), self.total_out()];
        let outcome = self
            .decompress(input, room, flate2::FlushDecompress::None)
            .map(|status| status == flate2::Status::StreamEnd)
            .map_err(|error| Failure::Damaged(error.message().unwrap_or("invalid data").into()));
        Step::between(before, [self.total_in(), self.total_out()], outcome)
    }
}

#[cfg(feature = "gzip")]
impl Decoder for deflate64::InflaterManaged {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step {
        let result = self.inflate(input, room);
        // When the input runs out or is invalid, the call returns before it has emptied its window.
        let mut written = result.bytes_written;
        if self.available_output() > 0 && written < room.len() {
            written += self.inflate(&[], &mut room[written..]).bytes_written;
        }
        let is_member_end = match self.available_output() {
            0 if self.errored() => Err(Failure::Damaged("invalid data".into())),
            0 => Ok(self.finished()),
            _ => Ok(false),
        };
        Step { read: result.bytes_consumed, written, is_member_end }
    }
}

/// The crate does not count the output of a call that meets a malformed run. So that the text before
/// such an error does not depend on the caller's room, each block is taken out in fixed pieces.
#[cfg(feature = "bzip2")]
struct Bzip2 {
    inner: bzip2::Decompress,
    piece: Vec<u8>,
    /// The part of `piece` that is still to be given.
    unread: std::ops::Range<usize>,
    /// What comes after it.
    is_member_end: Result<bool, Failure>,
}

#[cfg(feature = "bzip2")]
impl Bzip2 {
    fn new() -> Self {
        let inner = bzip2::Decompress::new(false);
        Self { inner, piece: vec![0; 16 << 10], unread: 0..0, is_member_end: Ok(false) }
    }

    fn call(inner: &mut bzip2::Decompress, input: &[u8], room: &mut [u8]) -> Step {
        let before = [inner.total_in(), inner.total_out()];
        let outcome = inner
            .decompress(input, room)
            .map(|status| status == bzip2::Status::StreamEnd)
            .map_err(|_| Failure::Damaged("invalid data or a wrong checksum".into()));
        Step::between(before, [inner.total_in(), inner.total_out()], outcome)
    }
}

#[cfg(feature = "bzip2")]
impl Decoder for Bzip2 {
    /// A call either drains or feeds, never both, so every block starts a new piece.
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step {
        if self.unread.is_empty() {
            match Self::call(&mut self.inner, &[], &mut self.piece) {
                Step { written: 0, is_member_end: Ok(false), .. } => {
                    return Self::call(&mut self.inner, input, &mut []);
                }
                step => (self.unread, self.is_member_end) = (0..step.written, step.is_member_end),
            }
        }
        let written = room.len().min(self.unread.len());
        room[..written].copy_from_slice(&self.piece[self.unread.start..][..written]);
        self.unread.start += written;
        let is_member_end = match self.unread.len() {
            0 => std::mem::replace(&mut self.is_member_end, Ok(false)),
            _ => Ok(false),
        };
        Step { read: 0, written, is_member_end }
    }
}

#[cfg(feature = "xz")]
impl Decoder for liblzma::stream::Stream {
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step {
        let before = [self.total_in(), self.total_out()];
        let outcome = self
            .process(input, room, liblzma::stream::Action::Run)
            .map(|status| status == liblzma::stream::Status::StreamEnd)
            .map_err(xz_failure);
        Step::between(before, [self.total_in(), self.total_out()], outcome)
    }
}

#[cfg(feature = "xz")]
fn xz_failure(error: liblzma::stream::Error) -> Failure {
    match error {
        liblzma::stream::Error::MemLimit => Failure::MemoryLimit,
        other => Failure::Damaged(other.to_string()),
    }
}

#[cfg(feature = "zstd")]
impl Decoder for zstd::zstd_safe::DCtx<'static> {
    /// A failing call does not count its output, so a call either drains or feeds, never both.
    fn step(&mut self, input: &[u8], room: &mut [u8]) -> Step {
        use zstd::zstd_safe::{InBuffer, OutBuffer};
        let mut call = |input: &[u8], room: &mut [u8]| {
            let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(room));
            let hint = self.decompress_stream(&mut output, &mut input);
            Step {
                read: input.pos(),
                written: output.pos(),
                is_member_end: hint.map(|wanted| wanted == 0).map_err(zstd_failure),
            }
        };
        match call(&[], room) {
            Step { written: 0, is_member_end: Ok(false), .. } => call(input, &mut []),
            drained => drained,
        }
    }
}

#[cfg(feature = "zstd")]
fn zstd_failure(code: usize) -> Failure {
    use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode::ZSTD_error_frameParameter_windowTooLarge;
    if code.wrapping_neg() == ZSTD_error_frameParameter_windowTooLarge as usize {
        Failure::MemoryLimit
    } else {
        Failure::Damaged(zstd::zstd_safe::get_error_name(code).to_lowercase())
    }
}
