//! Output compression, on every core.
//!
//! Each block of text becomes a whole gzip member or zstd frame, and decoders read those in a row
//! as one text. Blocks have a fixed size, so the same text always gives the same bytes.

use std::collections::VecDeque;
use std::str::FromStr;
use std::thread::JoinHandle;
use std::{fmt, io, mem};

use crossbeam_channel::{Receiver, Sender};

use super::destination::Output;
use crate::fault::{Code, Fault, Quoted};
use crate::load::spawn_thread;
use crate::options::choice;

const BLOCK_SIZE: usize = 1 << 20;

choice! {
    /// A compression that can be written. Each needs the Cargo feature of its name.
    Codec, "compression" {
        /// gzip, at levels 1 to 9; 2 by default.
        #[default]
        Gzip = "gzip",
        /// Zstandard, at levels 1 to 22; 3 by default.
        Zstd = "zstd",
    }
}

impl Codec {
    /// The usual extension of a file, without the dot.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Gzip => "gz",
            Self::Zstd => "zst",
        }
    }

    /// Checks the level, and that this build has the codec.
    pub(super) fn encoding(self, level: Option<u8>) -> Result<Encoding, Fault> {
        let refuse = |message| Err(Fault::new(Code::InvalidArgument, message));
        let (usual, highest) = match self {
            Self::Gzip => (2, 9),
            Self::Zstd => (3, 22),
        };
        let Some(&(_, new_encoder)) = ENCODERS.iter().find(|(built, _)| *built == self) else {
            return refuse(format!("rdfbulk was built without the `{self}` feature"));
        };
        match level.unwrap_or(usual) {
            level if (1..=highest).contains(&level) => Ok(Encoding { new_encoder, level }),
            _ => refuse(format!("--level for {self} is from 1 to {highest}")),
        }
    }
}

/// Compresses a text into an empty buffer.
type Encoder = Box<dyn FnMut(&[u8], &mut Vec<u8>) -> io::Result<()> + Send>;
/// Makes an encoder for a level.
type NewEncoder = fn(u8) -> Encoder;

/// The encoders of this build.
const ENCODERS: &[(Codec, NewEncoder)] = &[
    #[cfg(feature = "gzip")]
    (Codec::Gzip, gzip),
    #[cfg(feature = "zstd")]
    (Codec::Zstd, zstd),
];

/// A codec of this build, at a valid level.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    new_encoder: NewEncoder,
    level: u8,
}

impl Encoding {
    fn encoder(self) -> Encoder {
        (self.new_encoder)(self.level)
    }
}

#[derive(Default)]
struct Block {
    text: Vec<u8>,
    compressed: Vec<u8>,
}

impl Block {
    fn compress(mut self, encoder: &mut Encoder) -> io::Result<Self> {
        self.compressed.clear();
        encoder(&self.text, &mut self.compressed)?;
        self.text.clear();
        Ok(self)
    }
}

/// Compresses what is written to another output.
pub(super) struct Compressor<'a> {
    output: &'a mut dyn Output,
    encoding: Encoding,
    encoder: Encoder,
    threads: usize,
    /// Started for the first full block.
    pool: Option<Pool>,
    /// It is passed on only when more text comes, so each file ends with one.
    filling: Block,
    /// Blocks in the pool, oldest first.
    pending: VecDeque<Receiver<io::Result<Block>>>,
    bytes: u64,
}

impl<'a> Compressor<'a> {
    pub fn new(output: &'a mut dyn Output, encoding: Encoding, threads: usize) -> Self {
        let (encoder, filling, pending) = (encoding.encoder(), Block::default(), VecDeque::new());
        Self { output, encoding, encoder, threads, pool: None, filling, pending, bytes: 0 }
    }

    /// Ends the last file, and returns the compressed size of all.
    pub fn finish(mut self) -> io::Result<u64> {
        self.write_all_blocks().map(|()| self.bytes)
    }

    /// Even an empty text gets a member, because zero bytes are not a valid compressed stream.
    fn write_all_blocks(&mut self) -> io::Result<()> {
        let last = mem::take(&mut self.filling).compress(&mut self.encoder)?;
        while let Some(oldest) = self.pending.pop_front() {
            self.write_block(oldest.recv().map_err(io::Error::other)??)?;
        }
        self.write_block(last)
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let helpers = if self.threads > 1 { self.threads } else { 0 };
        let pool = self.pool.get_or_insert_with(|| Pool::start(self.encoding, helpers));
        if pool.threads.is_empty() {
            return self.write_all_blocks();
        }
        self.pending.push_back(pool.compress(mem::take(&mut self.filling)));
        let is_full = self.pending.len() > self.threads + 1;
        match self.pending.pop_front_if(|_| is_full) {
            Some(oldest) => self.write_block(oldest.recv().map_err(io::Error::other)??),
            None => {
                // Each step of growth would leave a buffer with the allocator.
                self.filling.text.reserve_exact(BLOCK_SIZE);
                Ok(())
            }
        }
    }

    /// The block's buffers are then filled again.
    fn write_block(&mut self, block: Block) -> io::Result<()> {
        self.bytes += block.compressed.len() as u64;
        self.filling = block;
        self.output.write(&self.filling.compressed)
    }
}

impl Output for Compressor<'_> {
    fn write(&mut self, mut text: &[u8]) -> io::Result<()> {
        while !text.is_empty() {
            if self.filling.text.len() == BLOCK_SIZE {
                self.pass_on()?;
            }
            let (now, later) = text.split_at(text.len().min(BLOCK_SIZE - self.filling.text.len()));
            self.filling.text.extend_from_slice(now);
            text = later;
        }
        Ok(())
    }

    fn next_shard(&mut self) -> io::Result<()> {
        self.write_all_blocks()?;
        self.output.next_shard()
    }

    fn warning(&mut self, warning: &Fault) {
        self.output.warning(warning);
    }

    fn failure(&mut self, fault: &Fault) {
        self.output.failure(fault);
    }
}

/// A block, and where it goes once it is compressed.
type Task = (Block, Sender<io::Result<Block>>);

/// Threads that compress. Dropping it waits for them.
struct Pool {
    tasks: Option<Sender<Task>>,
    threads: Vec<JoinHandle<()>>,
}

impl Pool {
    /// It has fewer threads if no more can be started.
    fn start(encoding: Encoding, threads: usize) -> Self {
        let (tasks, queue) = crossbeam_channel::unbounded::<Task>();
        let start = |index| {
            let (queue, mut encoder) = (queue.clone(), encoding.encoder());
            let work = move || {
                queue.iter().for_each(|(block, done)| drop(done.send(block.compress(&mut encoder))))
            };
            spawn_thread(format!("rdfbulk-pack-{index}"), work).ok()
        };
        Self { tasks: Some(tasks), threads: (0..threads).map_while(start).collect() }
    }

    fn compress(&self, block: Block) -> Receiver<io::Result<Block>> {
        let (done, result) = crossbeam_channel::bounded(1);
        // If the threads are gone, `done` is dropped, which fails the wait for the result.
        let _ = self.tasks.as_ref().map(|tasks| tasks.send((block, done)));
        result
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.tasks = None;
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

#[cfg(feature = "gzip")]
fn gzip(level: u8) -> Encoder {
    Box::new(move |text, out| {
        let level = flate2::Compression::new(level.into());
        let mut encoder = flate2::write::GzEncoder::new(out, level);
        io::Write::write_all(&mut encoder, text)?;
        encoder.try_finish()
    })
}

#[cfg(feature = "zstd")]
fn zstd(level: u8) -> Encoder {
    let mut compressor = zstd::bulk::Compressor::default();
    Box::new(move |text, out| {
        out.reserve(zstd::zstd_safe::compress_bound(text.len()));
        compressor.set_compression_level(level.into())?;
        compressor.include_checksum(true)?;
        compressor.compress_to_buffer(text, out).map(drop)
    })
}
