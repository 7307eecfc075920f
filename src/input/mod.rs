//! Paths, buffers, streams and archives become documents: blocks of UTF-8.
//!
//! | Stage | Job |
//! | --- | --- |
//! | [`discover`] | Walks the inputs and lists an [`Entry`] for each file. It opens none of them |
//! | [`bytes`] | Reads files, maps, buffers and pipes |
//! | [`unpack`] | Decodes compressed streams and archives |
//! | [`text`] | Converts to UTF-8, and chooses the syntax |
//!
//! A worker [`open`]s an entry. That runs the last three stages, with one [`bytes::Stream`] for each
//! layer of packing, and shows each document to a [`Visitor`]. An HDT file is not text, and is
//! shown as a [`Binary`].

mod binary;
mod bytes;
mod discover;
mod entry;
mod iri;
mod names;
mod open;
mod origin;
mod part;
mod passed_over;
mod selection;
mod single;
#[cfg(test)]
mod tests;
mod text;
mod unpack;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::allowance::Allowance;
use crate::fault::{Fault, Result};
use crate::options::Options;

pub(crate) use binary::Binary;
pub(crate) use bytes::{Block, WatchedFile};
pub use discover::{Files, Input, InputFile};
pub(crate) use discover::{Total, entries};
pub(crate) use entry::{Entries, Entry};
pub(crate) use open::Scratch;
pub(crate) use origin::Origin;
pub use part::Part;
use selection::{Remedy, Selection};
pub(crate) use text::{Text, encoding_named};
#[cfg(unix)]
pub(crate) use {
    names::{is_compression, may_be_archive},
    passed_over::{OwnOutputs, not_read_as_output, yields_to_output},
};
pub(crate) use {
    single::{Description, HEAD, Recognised, recognise},
    text::OtherFormat,
};

/// Lets a decoder hand work to the other workers of its load.
pub(crate) trait Spawner: Send + Sync {
    /// Queues a task that never waits. It may run late, or not at all while every worker is busy,
    /// so whoever needs its result must be able to do the work in its place.
    fn spawn(&self, task: Box<dyn FnOnce() + Send>);

    /// The workers of the load.
    fn threads(&self) -> usize;

    /// The workers that are free to run the tasks of one caller.
    fn helpers(&self) -> usize;
}

/// What all the workers of a load share.
pub(crate) struct Context {
    pub options: Options,
    /// Bytes of the inputs that have been read, before unpacking. It ends at [`Total::measure`].
    pub bytes_done: AtomicU64,
    /// Files in directories and archives that were not taken for documents.
    pub passed_over: AtomicU64,
    /// An option that would have read one of those files.
    pub missing_option: OnceLock<Remedy>,
    /// `None` where there are no other workers.
    pub spawner: Option<Arc<dyn Spawner>>,
    selection: Arc<Selection>,
    /// Buffers for the blocks that go to the parser.
    pool: Arc<bytes::Pool>,
    /// Buffers for text that is decoded ahead. They never grow to a large chunk size.
    decoder_pool: Arc<bytes::Pool>,
    /// What all streams together may hold for decoding ahead.
    decoding_ahead: Arc<Allowance>,
}

/// What compressed streams may hold for each thread that works on them, before decoding ahead
/// pauses. It fits the text and the dictionary of a block of `xz -6`.
pub(crate) const DECODING_PER_THREAD: usize = 40 << 20;

impl Context {
    /// Fails if the globs cannot be compiled.
    pub fn try_new(options: Options) -> Result<Self> {
        Ok(Self {
            selection: Arc::new(Selection::new(&options)?),
            decoding_ahead: Allowance::new(match &options.memory_shares {
                Some(shares) => shares.decoding,
                None => DECODING_PER_THREAD.saturating_mul(options.thread_count() + 1),
            }),
            options,
            bytes_done: AtomicU64::new(0),
            passed_over: AtomicU64::new(0),
            missing_option: OnceLock::new(),
            spawner: None,
            pool: Arc::default(),
            decoder_pool: Arc::default(),
        })
    }

    fn advance(&self, bytes: u64) {
        self.bytes_done.fetch_add(bytes, Ordering::Relaxed);
    }

    /// Counts a file that is not read.
    pub fn pass_over(&self, remedy: Option<Remedy>) {
        if let Some(remedy) = remedy {
            self.missing_option.get_or_init(|| remedy);
        }
        self.passed_over.fetch_add(1, Ordering::Relaxed);
    }
}

/// Receives what an [`Entry`] holds, in order. `Break` stops the entry at once.
pub(crate) trait Visitor {
    /// One document, or a failure that stands in for one.
    fn document(&mut self, origin: Origin, text: Result<Text<'_>>) -> ControlFlow<()>;

    /// One document in HDT.
    fn binary(&mut self, origin: Origin, bytes: Binary) -> ControlFlow<()>;

    /// A warning about a file or archive, which has its name already.
    fn warning(&mut self, warning: Fault) -> ControlFlow<()>;

    /// Asked during long work that shows the visitor nothing.
    fn is_stopped(&mut self) -> bool {
        false
    }

    /// Entries that several threads can open at once: the members of a seekable archive.
    fn entries(&mut self, entries: Entries) -> ControlFlow<()>;

    /// A small member read out of a sequential archive, which another thread may open.
    fn later(&mut self, entry: Entry) -> ControlFlow<()>;
}
