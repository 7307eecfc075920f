//! The places in a compressed stream at which a new decoder can start.

use super::backends::{self, Decoder, Failure};
use super::{Codec, bzip2, xz};

#[derive(Clone)]
pub enum Checkpoint {
    /// The start of a gzip member, a zstd frame, or a whole bzip2 or xz stream.
    Member,
    Bzip2Block(bzip2::BlockStart),
    XzBlock(xz::Cursor),
}

impl Checkpoint {
    /// A decoder for the rest of the member. It gives the same bytes and the same failure as one
    /// that has read everything before.
    pub fn decoder(&self, codec: Codec, memory_limit: u64) -> Result<Box<dyn Decoder>, Failure> {
        let decoder = backends::start(codec, memory_limit)?;
        Ok(match self {
            Self::Member if codec == Codec::Xz => {
                Box::new(xz::StreamDecoder::new(decoder, xz::Cursor::default())?)
            }
            Self::Member => decoder,
            Self::Bzip2Block(start) => Box::new(bzip2::Resumed::new(decoder, *start)),
            Self::XzBlock(cursor) => Box::new(xz::StreamDecoder::new(decoder, cursor.clone())?),
        })
    }
}
