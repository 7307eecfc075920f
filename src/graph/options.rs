//! What a caller can choose about a graph.

use std::path::PathBuf;

use crate::allowance::Allowance;
use crate::fault::{Code, Fault};
use crate::input::DECODING_PER_THREAD;
use crate::load::MEMORY_PER_THREAD;
use crate::options::{MemoryShares, Options, check_absolute};
use crate::temp_file::TempFile;

/// The settings of a graph. Start from `GraphOptions::default()` and assign to its fields.
///
/// Only [`names`](Self::names) changes the result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GraphOptions {
    /// Bytes that the graph may use. What does not fit goes to a temporary file. 0, the default, means
    /// [`default_memory`](super::default_memory).
    ///
    /// In [`Graph::load`](super::Graph::load) and in a conversion it also covers the threads of the
    /// load, which has fewer than were asked for if they would take more than half. A loader that you
    /// start for a [`Builder`](super::Builder) comes on top.
    pub memory: u64,
    /// Where temporary files go. The default is [`std::env::temp_dir`].
    pub temp_dir: Option<PathBuf>,
    /// The graph name of each triple that has none of its own. The names of N-Quads and TriG are
    /// kept if the load [keeps](crate::NamedGraphs::Keep) them.
    pub names: GraphNames,
    /// Threads that sort; 0, the default, means one for each core.
    pub threads: usize,
}

/// The graph that a triple goes to if it has no [graph name](crate::Batch::graph) of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphNames {
    /// The default graph.
    #[default]
    None,
    /// The graph with this IRI.
    Fixed(String),
    /// The graph of its [`Document::graph_name`](crate::Document::graph_name), or the default graph
    /// if the document has none.
    OfDocument,
}

impl GraphOptions {
    /// The least [`memory`](Self::memory) that is accepted. Less than some megabytes is slow.
    pub const LEAST_MEMORY: u64 = 4 << 10;

    /// Checks the options as [`Builder::new`](super::Builder::new) does.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`], or [`Code::Io`] if no file can be made in a
    /// [`temp_dir`](Self::temp_dir) that is given.
    pub fn validate(&self) -> Result<(), Fault> {
        self.load_options().validate()?;
        if (1..Self::LEAST_MEMORY).contains(&self.memory) {
            return Err(Fault::new(
                Code::InvalidArgument,
                "a graph needs at least 4 KiB of memory",
            ));
        }
        if let GraphNames::Fixed(name) = &self.names {
            check_absolute("graph", name)?;
        }
        // The default directory is not tried, since a graph that fits in memory never needs it.
        self.temp_dir.iter().try_for_each(|directory| TempFile::create(directory).map(drop))
    }

    /// Makes [`memory`](Self::memory) cover the load too: limits the load, and takes its shares away.
    /// The manual allows a constant beside the memory, which covers the least that a load needs.
    pub(crate) fn share_with(&mut self, load: &mut Options) {
        const FREE_THREADS: u64 = 3;
        const FREE_FOR_IDS: u64 = 16 << 20;

        // The conversions of a directory have their shares in common.
        if load.memory_shares.is_some() {
            return;
        }
        let memory = self.memory_or_default();
        let affordable = FREE_THREADS + memory / 2 / MEMORY_PER_THREAD as u64;
        let threads = affordable.min(load.thread_count() as u64);
        let for_threads = threads.saturating_sub(FREE_THREADS) * MEMORY_PER_THREAD as u64;
        // The manual also allows the memory of one decoder.
        let (free, wanted) =
            (load.limits.decoder_memory, (threads + 1) * DECODING_PER_THREAD as u64);
        let for_decoding = wanted.saturating_sub(free).min(memory / 8);
        let for_ids = if memory / 16 > FREE_FOR_IDS { memory / 16 } else { 0 };

        let size = |bytes: u64| usize::try_from(bytes).unwrap_or(usize::MAX);
        let half_for_ids = || Allowance::new(size(for_ids.max(FREE_FOR_IDS) / 2));
        load.threads = size(threads);
        load.memory_shares = Some(MemoryShares {
            decoding: size(free.saturating_add(for_decoding).min(wanted)),
            id_tables: half_for_ids(),
            id_filters: half_for_ids(),
        });
        load.temp_dir = load.temp_dir.take().or_else(|| self.temp_dir.clone());
        self.memory = (memory - for_threads - for_decoding - for_ids).max(Self::LEAST_MEMORY);
    }

    pub(crate) fn memory_or_default(&self) -> u64 {
        if self.memory == 0 { super::default_memory() } else { self.memory }
    }

    pub(super) fn thread_count(&self) -> usize {
        self.load_options().thread_count()
    }

    /// The number of threads follows the rules of a load.
    fn load_options(&self) -> Options {
        Options { threads: self.threads, ..Options::default() }
    }
}
