//! Output compression, on every core.
//!
//! Each block of text becomes a whole gzip member or zstd frame, and decoders read those in a row
//! as one text. Blocks have a fixed size, so the same text always gives the same bytes.

use std::collections::VecDeque;
use std::io;
use std::sync::OnceLock;

use crossbeam_channel::Receiver;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::args::Codec;
use crate::failure::Failure;
use crate::file::Destination;

const BLOCK_SIZE: usize = 1 << 20;

/// Compresses a text at a level into an empty buffer.
type Encode = fn(&[u8], u8, &mut Vec<u8>) -> io::Result<()>;

/// The encoders of this build.
const ENCODERS: &[(Codec, Encode)] = &[
    #[cfg(feature = "gzip")]
    (Codec::Gzip, gzip),
    #[cfg(feature = "zstd")]
    (Codec::Zstd, zstd),
];

/// What all the output files of a command share.
pub struct Compression {
    encode: Encode,
    level: u8,
    suffix: &'static str,
    threads: usize,
    /// Started for the first full block; `None` if that failed.
    pool: OnceLock<Option<ThreadPool>>,
}

impl Compression {
    pub fn new(codec: Codec, level: Option<u8>, threads: usize) -> Result<Self, Failure> {
        let (name, suffix, usual, highest) = match codec {
            Codec::Gzip => ("gzip", ".gz", 2, 9),
            Codec::Zstd => ("zstd", ".zst", 3, 22),
        };
        let Some(&(_, encode)) = ENCODERS.iter().find(|(built, _)| *built == codec) else {
            return Err(Failure::usage(format!("rdfbulk was built without the `{name}` feature")));
        };
        let level = level.unwrap_or(usual);
        if !(1..=highest).contains(&level) {
            return Err(Failure::usage(format!("--level for {name} is from 1 to {highest}")));
        }
        Ok(Self { encode, level, suffix, threads, pool: OnceLock::new() })
    }

    pub fn suffix(&self) -> &'static str {
        self.suffix
    }

    fn pool(&self) -> Option<&ThreadPool> {
        let start = || ThreadPoolBuilder::new().num_threads(self.threads).build().ok();
        self.pool.get_or_init(start).as_ref()
    }
}

#[derive(Default)]
struct Block {
    text: Vec<u8>,
    compressed: Vec<u8>,
}

impl Block {
    fn compress(mut self, encode: Encode, level: u8) -> io::Result<Self> {
        self.compressed.clear();
        encode(&self.text, level, &mut self.compressed)?;
        self.text.clear();
        Ok(self)
    }
}

/// Compresses one file after another.
pub struct Compressor<'a> {
    compression: &'a Compression,
    threads: usize,
    /// It is passed on only when more text comes, so each file ends with one.
    filling: Block,
    /// Blocks in the pool, oldest first.
    pending: VecDeque<Receiver<io::Result<Block>>>,
}

impl<'a> Compressor<'a> {
    /// `threads` is its share of the pool.
    pub fn new(compression: &'a Compression, threads: usize) -> Self {
        Self { compression, threads, filling: Block::default(), pending: VecDeque::new() }
    }

    pub fn write(&mut self, mut text: &[u8], out: &mut Destination) -> io::Result<()> {
        while !text.is_empty() {
            if self.filling.text.len() == BLOCK_SIZE {
                self.pass_on(out)?;
            }
            let (now, later) = text.split_at(text.len().min(BLOCK_SIZE - self.filling.text.len()));
            self.filling.text.extend_from_slice(now);
            text = later;
        }
        Ok(())
    }

    /// Even an empty text gets a member, because zero bytes are not a valid compressed stream.
    pub fn end_file(&mut self, out: &mut Destination) -> io::Result<()> {
        let Compression { encode, level, .. } = *self.compression;
        self.filling = std::mem::take(&mut self.filling).compress(encode, level)?;
        while !self.pending.is_empty() {
            self.write_oldest(out)?;
        }
        out.write(&self.filling.compressed)
    }

    fn pass_on(&mut self, out: &mut Destination) -> io::Result<()> {
        let Compression { encode, level, .. } = *self.compression;
        let block = std::mem::take(&mut self.filling);
        let Some(pool) = (self.threads > 1).then(|| self.compression.pool()).flatten() else {
            self.filling = block.compress(encode, level)?;
            return out.write(&self.filling.compressed);
        };
        let (sender, receiver) = crossbeam_channel::bounded(1);
        pool.spawn_fifo(move || drop(sender.send(block.compress(encode, level))));
        self.pending.push_back(receiver);
        if self.pending.len() > self.threads + 1 {
            self.filling = self.write_oldest(out)?;
        }
        Ok(())
    }

    /// Returns the block, to be filled again.
    fn write_oldest(&mut self, out: &mut Destination) -> io::Result<Block> {
        let oldest = self.pending.pop_front().expect("a block is pending");
        let block = oldest.recv().map_err(io::Error::other)??;
        out.write(&block.compressed)?;
        Ok(block)
    }
}

#[cfg(feature = "gzip")]
fn gzip(text: &[u8], level: u8, out: &mut Vec<u8>) -> io::Result<()> {
    use std::io::Write;

    let mut encoder = flate2::write::GzEncoder::new(out, flate2::Compression::new(level.into()));
    encoder.write_all(text)?;
    encoder.try_finish()
}

#[cfg(feature = "zstd")]
fn zstd(text: &[u8], level: u8, out: &mut Vec<u8>) -> io::Result<()> {
    use std::cell::RefCell;
    use zstd::bulk::Compressor;

    thread_local! {
        static COMPRESSOR: RefCell<Compressor<'static>> = RefCell::default();
    }
    out.reserve(zstd::zstd_safe::compress_bound(text.len()));
    COMPRESSOR.with_borrow_mut(|compressor| {
        compressor.set_compression_level(level.into())?;
        compressor.include_checksum(true)?;
        compressor.compress_to_buffer(text, out).map(drop)
    })
}
