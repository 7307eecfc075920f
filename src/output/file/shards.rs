//! A set of numbered files, none of which gets its name before all are written.

use std::path::{Path, PathBuf};
use std::{fs, io, mem};

use super::draft::{Draft, Synced, rescue_path};
use super::earlier::Earlier;
use super::exchange::{Exchange, JOURNAL, Turn, staged_path};
use super::lock::Lock;
use super::name::{Role, private_stem};
use super::output_file::Completeness;
use super::paths::{explained, is_taken};
use super::unfinished::{Unfinished, uninterrupted};

pub(super) struct Shards {
    output: PathBuf,
    /// Made when the first shard is complete.
    stage: Option<Stage>,
    current: Draft,
}

impl Shards {
    pub fn new(output: PathBuf) -> io::Result<Self> {
        Ok(Self { current: Draft::new(&output, None)?, output, stage: None })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.current.write(bytes)
    }

    pub fn next(&mut self) -> io::Result<()> {
        let complete = mem::replace(&mut self.current, Draft::new(&self.output, None)?).sync()?;
        let stage = match &mut self.stage {
            Some(stage) => stage,
            none => none.insert(Stage::new(&self.output)?),
        };
        stage.add(complete, &self.output)
    }

    /// Replaces what is `earlier`, and returns the number of shards.
    pub fn publish(self, earlier: &Earlier, completeness: Completeness) -> io::Result<usize> {
        let Self { output, stage, current } = self;
        let mut stage = stage.map_or_else(|| Stage::new(&output), Ok)?;
        stage.add(current.sync()?, &output)?;
        let turn = match Turn::take(&output) {
            Ok(turn) => turn,
            Err(error) => return Err(stage.rescue(&output, error)),
        };
        let (suffix, count) = (completeness.suffix(), stage.shards.len());
        let exchange = Exchange { output, suffix, count, old: earlier.shards_now(suffix) };
        uninterrupted(move || {
            // One rename needs no journal, and spares its syncs.
            let first = exchange.shard(1);
            let is_one_step = count == 1 && exchange.old.iter().all(|old| *old == first);
            let outcome = match is_one_step {
                true => fs::rename(stage.shards[0].path(), first),
                false => turn.exchange(&exchange, stage.directory.path()),
            };
            outcome.map_err(|error| stage.rescue(&exchange.output, error))?;
            if !is_one_step {
                turn.clear()?;
            }
            match completeness {
                Completeness::Whole => earlier.remove_single_file().map(|()| count),
                Completeness::Partial => Ok(count),
            }
        })
    }
}

/// A hidden directory of one run, in which complete shards wait. The fields are dropped in order.
struct Stage {
    shards: Vec<Unfinished>,
    directory: Unfinished,
    _lock: Lock,
}

impl Stage {
    fn new(output: &Path) -> io::Result<Self> {
        let stem = private_stem(output);
        let lock = Lock::acquire(&Role::Lock.path(&stem), 0o666)?;
        let directory = Unfinished::create(Role::Shards.path(&stem), |path| fs::create_dir(path))?;
        Ok(Self { shards: Vec::new(), directory, _lock: lock })
    }

    fn add(&mut self, mut shard: Synced, output: &Path) -> io::Result<()> {
        let path = staged_path(self.directory.path(), output, self.shards.len() + 1);
        self.shards.push(Unfinished::create(path, |path| shard.rename(path))?);
        Ok(())
    }

    /// Saves the work under another name, since `error` has kept it from replacing `output`.
    fn rescue(self, output: &Path, error: io::Error) -> io::Error {
        let (stage, kept) = (self.directory.path(), rescue_path(output));
        if !is_taken(stage) {
            return explained(&error, "the next run on this output puts the shards in place");
        }
        let _ = fs::remove_file(stage.join(JOURNAL));
        match fs::rename(stage, &kept) {
            Ok(()) => explained(&error, format_args!("the shards are kept in {}", kept.display())),
            Err(_) => error,
        }
    }
}
