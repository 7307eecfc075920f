//! The IDs of a document that do not fit in its share of `--memory`.
//!
//! They are kept as sorted runs in a temporary file. Runs of like length are merged, so there are
//! few. A Bloom filter in memory answers for most new IDs without reading any. It
//! has a fixed size, so with ever more IDs look-ups get slower and memory stays the same.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use super::registry::SHARDS;
use super::table::Key;
use crate::allowance::{Allowance, Portion};
use crate::fault::Result;
use crate::options::Options;
use crate::sync::lock;
use crate::temp_file::TempFile;

const KEY_SIZE: u64 = size_of::<Key>() as u64;
/// The keys that are read at once for a look-up, and for a merge.
const WINDOW: u64 = 256;
const CHUNK: u64 = 4096;

/// The bytes that the tables of any document may have, whatever the others take.
pub(super) const LEAST_TABLE_SIZE: usize = if cfg!(test) { 16 << 10 } else { 1 << 20 };

#[derive(Clone)]
pub(super) struct IdLimit {
    pub tables: Arc<Allowance>,
    pub filters: Arc<Allowance>,
    pub directory: PathBuf,
}

impl IdLimit {
    pub fn of(options: &Options) -> Option<Self> {
        let shares = options.memory_shares.as_ref()?;
        let directory = options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        Some(Self {
            tables: shares.id_tables.clone(),
            filters: shares.id_filters.clone(),
            directory,
        })
    }
}

/// The file that the shards of a document share. It is made when one of them first needs it.
pub(super) struct OverflowFile {
    limit: IdLimit,
    /// The bytes that the tables may have, and what they have taken for that.
    table_size: AtomicUsize,
    tables: Mutex<Portion>,
    open: OnceLock<Result<OpenFile>>,
}

struct OpenFile {
    file: TempFile,
    /// The words of each shard's filter.
    filter_words: usize,
    _filters: Portion,
    space: Mutex<Space>,
}

/// A run has room for a power of two of keys, so the room of a merged one suits a later one.
#[derive(Default)]
struct Space {
    end: u64,
    free: Vec<Run>,
}

/// Sorted keys in the file. Positions count keys.
#[derive(Clone, Copy)]
struct Run {
    start: u64,
    len: u64,
}

impl OverflowFile {
    pub fn new(limit: IdLimit) -> Self {
        let tables = Mutex::new(limit.tables.take(0));
        Self { limit, table_size: LEAST_TABLE_SIZE.into(), tables, open: OnceLock::new() }
    }

    /// The bytes of one shard's table.
    #[inline]
    pub fn shard_size(&self) -> usize {
        self.table_size.load(Relaxed) / SHARDS
    }

    /// Doubles the size that the tables may have, if the load has that much to spare.
    pub fn try_growing(&self) -> bool {
        let (mut tables, size) = (lock(&self.tables), self.table_size.load(Relaxed));
        let has_room = tables.spare() >= size;
        if has_room {
            tables.resize(2 * size - LEAST_TABLE_SIZE);
            self.table_size.store(2 * size, Relaxed);
        }
        has_room
    }

    fn open(&self) -> Result<&OpenFile> {
        let open = self.open.get_or_init(|| {
            let IdLimit { filters, directory, .. } = &self.limit;
            // Some is left for other documents.
            let filter_words = (filters.spare() / 2 / SHARDS / 8).max(1);
            let _filters = filters.take(filter_words * 8 * SHARDS);
            let file = TempFile::create(directory)?;
            Ok(OpenFile { file, filter_words, _filters, space: Mutex::default() })
        });
        open.as_ref().map_err(Clone::clone)
    }
}

impl OpenFile {
    fn allocate(&self, len: u64) -> Run {
        let (mut space, room) = (lock(&self.space), len.next_power_of_two());
        let start = match space.free.iter().rposition(|it| it.len.next_power_of_two() == room) {
            Some(index) => space.free.swap_remove(index).start,
            None => {
                space.end += room;
                space.end - room
            }
        };
        Run { start, len }
    }

    fn write(&self, position: u64, keys: &[Key]) -> Result<()> {
        let words = Vec::from_iter(keys.iter().map(|key| key.0));
        self.file.write(position * KEY_SIZE, bytemuck::cast_slice(&words))
    }

    fn read(&self, position: u64, count: u64) -> Result<Vec<Key>> {
        let mut words = vec![[0; 3]; count as usize];
        self.file.read(position * KEY_SIZE, bytemuck::cast_slice_mut(&mut words))?;
        Ok(words.into_iter().map(Key).collect())
    }

    fn merge(&self, mut rests: [Run; 2]) -> Result<Run> {
        let merged = self.allocate(rests[0].len + rests[1].len);
        let mut position = merged.start;
        while position < merged.start + merged.len {
            let [a, b] = rests.map(|rest| self.read(rest.start, rest.len.min(CHUNK)));
            let chunks = [a?, b?];
            // Both chunks are whole up to the lesser of their last keys.
            let limit = chunks.iter().filter_map(|chunk| chunk.last()).min();
            let mut keys = Vec::new();
            for (chunk, rest) in chunks.iter().zip(&mut rests) {
                let count = chunk.partition_point(|key| Some(key) <= limit);
                keys.extend_from_slice(&chunk[..count]);
                *rest = Run { start: rest.start + count as u64, len: rest.len - count as u64 };
            }
            keys.sort();
            self.write(position, &keys)?;
            position += keys.len() as u64;
        }
        Ok(merged)
    }

    /// Keys are hashes, so the value of one tells about where it stands.
    fn contains(&self, mut rest: Run, key: Key) -> Result<bool> {
        let (mut least, mut most) = (0, u64::MAX);
        while rest.len > 0 {
            let share = (key.top() - least) as f64 / ((most - least) as f64 + 1.0);
            let count = rest.len.min(WINDOW);
            let skipped = ((share * rest.len as f64) as u64).saturating_sub(WINDOW / 2);
            let skipped = skipped.min(rest.len - count);
            let keys = self.read(rest.start + skipped, count)?;
            let (first, last) = (keys[0], keys[keys.len() - 1]);
            if key < first {
                (rest.len, most) = (skipped, first.top());
            } else if key > last {
                let passed = skipped + count;
                (rest, least) =
                    (Run { start: rest.start + passed, len: rest.len - passed }, last.top());
            } else {
                return Ok(keys.binary_search(&key).is_ok());
            }
        }
        Ok(false)
    }
}

/// The IDs that one shard has in the file.
#[derive(Default)]
pub(super) struct Overflow {
    filter: Vec<u64>,
    /// Each is more than twice as long as the next.
    runs: Vec<Run>,
}

impl Overflow {
    /// The word of the filter that holds a key's bits, and those bits.
    #[inline]
    fn filter_bits(&self, key: Key) -> (usize, u64) {
        let word = (u128::from(key.top()) * self.filter.len() as u128) >> 64;
        // The lower bits of this part of the key choose its shard.
        (word as usize, [8, 14, 20].iter().fold(0, |bits, at| bits | 1 << ((key.0[2] >> at) % 64)))
    }

    #[inline]
    pub fn contains(&self, key: Key, file: &OverflowFile) -> Result<bool> {
        let (word, bits) = self.filter_bits(key);
        if self.filter.get(word).is_some_and(|word| word & bits == bits) {
            for &run in &self.runs {
                if file.open()?.contains(run, key)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// After an error it holds what it held before.
    pub fn add(&mut self, mut keys: Vec<Key>, file: &OverflowFile) -> Result<()> {
        if keys.is_empty() {
            return Ok(());
        }
        let file = file.open()?;
        keys.sort_unstable();
        let mut run = file.allocate(keys.len() as u64);
        file.write(run.start, &keys)?;
        let (mut kept, mut spent) = (self.runs.len(), Vec::new());
        while let Some(&last) = self.runs[..kept].last().filter(|last| last.len <= 2 * run.len) {
            spent.extend([last, run]);
            (run, kept) = (file.merge([last, run])?, kept - 1);
        }
        self.runs.splice(kept.., [run]);
        lock(&file.space).free.extend(spent);

        self.filter.resize(file.filter_words, 0);
        for key in keys {
            let (word, bits) = self.filter_bits(key);
            self.filter[word] |= bits;
        }
        Ok(())
    }
}
