//! Decompresses every member of a gzip, bzip2, xz or zstd stream.

mod backends;
mod sequential;

pub use sequential::Decompressor;

/// Enough bytes to recognise any codec.
const LONGEST_MAGIC: usize = 6;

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
