//! Paths, buffers, streams and archives become documents: blocks of UTF-8.
//!
//! [`entries`] walks the inputs and opens nothing, so one thread can feed many. A worker opens an
//! [`Entry`], which peels compression, archives and the character encoding off its bytes, one
//! [`stream::Stream`] for each layer, and shows each document to a [`Visitor`].

mod archive;
mod block;
mod codec;
mod directory;
mod encoding;
mod engines;
mod entry;
mod given;
mod layer;
mod map;
mod names;
mod open;
mod place;
mod sniff;
mod stored;
mod stream;
mod tar;
mod text;
mod transcode;
mod walk;

#[cfg(test)]
mod tests;
mod zip;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::fault::Result;
use crate::options::Options;

pub(crate) use block::Block;
pub(crate) use encoding::encoding_named;
pub(crate) use entry::{Entries, Entry, entries};
pub use given::Input;
pub(crate) use given::Total;
pub(crate) use open::Scratch;
pub(crate) use place::Origin;
pub(crate) use text::Text;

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
    /// Stored bytes of the inputs that have been consumed; it ends at [`Total::measure`].
    pub bytes_done: AtomicU64,
    /// Files in directories and archives that were not taken for documents.
    pub passed_over: AtomicU64,
    /// An option that would have read one of those files.
    pub missing_option: OnceLock<&'static str>,
    /// `None` where there are no other workers.
    pub spawner: Option<Arc<dyn Spawner>>,
    pool: Arc<block::Pool>,
}

impl Context {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            bytes_done: AtomicU64::new(0),
            passed_over: AtomicU64::new(0),
            missing_option: OnceLock::new(),
            spawner: None,
            pool: Arc::default(),
        }
    }

    fn advance(&self, bytes: u64) {
        self.bytes_done.fetch_add(bytes, Ordering::Relaxed);
    }

    fn pass_over(&self, path: &[u8]) {
        let remedy = match names::role(path) {
            Some(names::Role::IfConcatenated) => Some("--concatenated reads .txt files"),
            Some(names::Role::IfEmbedded) => Some("--embedded reads .html files"),
            _ => None,
        };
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

    /// Entries that several threads can open at once: the members of a seekable zip.
    fn entries(&mut self, entries: Entries) -> ControlFlow<()>;

    /// A small member read out of a sequential archive, which another thread may open.
    fn later(&mut self, entry: Entry) -> ControlFlow<()>;
}
