//! Decompresses every member of a gzip, bzip2, xz or zstd stream, on many cores where it can.
//!
//! A new decoder can start at a [`checkpoint`]: a bzip2 or xz block, a zstd frame or a bgzip member.
//! The reader cuts the stream into segments between checkpoints ([`split`]), any worker decodes them
//! ([`job`], [`queue`]), and the reader takes their text in order ([`parallel`]).
//!
//! A segment's text is used only after the segment before it has ended exactly at its checkpoint. If
//! one fails for any reason, the reader goes back to its start and decodes the rest alone
//! ([`decompressor`]). So every error comes from a single decoder, whatever the number of threads.

mod backends;
pub mod bgzf;
mod bzip2;
mod checkpoint;
mod decompressor;
mod job;
mod parallel;
mod queue;
mod split;
mod xz;

pub use decompressor::Decompressor;

/// A decoder is shown at least this many bytes, unless the input ends. They hold any codec's magic
/// number, and any structure of an xz stream that must be seen whole.
const LOOKAHEAD: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Gzip,
    /// Bare deflate, as in a zip.
    Deflate,
    /// Deflate with a 64 KiB window, which Windows uses for large zip members.
    Deflate64,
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

    /// What messages call its data.
    fn what(self) -> &'static str {
        match self {
            Self::Gzip => "the gzip stream",
            Self::Deflate => "the deflate stream",
            Self::Deflate64 => "the Deflate64 stream",
            Self::Bzip2 => "the bzip2 stream",
            Self::Xz => "the xz stream",
            Self::Zstd => "the zstd stream",
        }
    }

    /// The Cargo feature that reads it.
    fn feature(self) -> &'static str {
        match self {
            Self::Gzip | Self::Deflate | Self::Deflate64 => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }
}
