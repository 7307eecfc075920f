//! Puts a new set of shards in the place of the old one.
//!
//! No file system renames many files in one step. So the old first shard is moved away before the
//! others, and the new first shard is moved in after the others: while a first shard exists, the
//! set is whole. The new shards wait in a directory with a journal, from which the next run
//! finishes an exchange that a kill or a power cut has interrupted.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::lock::Lock;
use super::name::{PARTIAL, Role, UNFINISHED, output_of_shard, shard_path, shared_stem};
use super::paths::{
    check_replaceable, directory_of, explained, file_name, is_taken, sync_directory, with_suffix,
};
use super::unfinished::uninterrupted;

/// It holds the fields of an [`Exchange`], each ended by a zero byte.
pub(super) const JOURNAL: &str = "journal.part";

/// The right to change the shards of an output, or an HDT file and its index, which one run
/// has at a time.
pub(super) struct Turn {
    /// Where the new shards are during an exchange.
    stage: PathBuf,
    _lock: Lock,
}

impl Turn {
    /// Waits for the turn, and finishes what an earlier holder has left.
    pub fn take(output: &Path) -> io::Result<Self> {
        let stem = shared_stem(output);
        let turn = Self {
            _lock: Lock::acquire(&Role::Lock.path(&stem), 0o666)?,
            stage: Role::Shards.path(&stem),
        };
        if is_taken(&turn.stage) {
            uninterrupted(|| turn.recover()).map_err(|error| {
                explained(&error, format_args!("a killed run has left {}", turn.stage.display()))
            })?;
        }
        Ok(turn)
    }

    /// Whether another run has the turn, or was killed while it had.
    pub fn is_taken(output: &Path) -> bool {
        [Role::Lock, Role::Shards].iter().any(|role| is_taken(&role.path(&shared_stem(output))))
    }

    fn recover(&self) -> io::Result<()> {
        if let Some(exchange) = Exchange::read(&self.stage)? {
            let (moves_out, moves_in) = exchange.moves(&self.stage);
            let (waiting, done): (Vec<_>, Vec<_>) =
                moves_in.into_iter().partition(|(from, _)| is_taken(from));
            // With a first shard there is a whole set already. And if someone has removed shards
            // that were moved in, the rest must not pass for one.
            if !is_taken(&exchange.shard(1)) && done.iter().all(|(_, to)| is_taken(to)) {
                let left = moves_out.iter().filter(|(from, _)| done.is_empty() && is_taken(from));
                left.chain(&waiting).try_for_each(|(from, to)| fs::rename(from, to))?;
                sync_directory(directory_of(&self.stage))?;
            }
        }
        clear(&self.stage)
    }

    /// Moves the `old` shards away and those in `staged` into place. After an error, both sets are
    /// where they were if that is possible; otherwise `staged` is gone, and the next run goes on.
    pub fn exchange(&self, exchange: &Exchange, staged: &Path) -> io::Result<()> {
        let directory = directory_of(&exchange.output);
        exchange.old.iter().try_for_each(|path| check_replaceable(path))?;
        exchange.write(staged)?;
        let (mut moves, moves_in) = exchange.moves(&self.stage);
        moves.extend(moves_in);
        moves.insert(0, (staged.to_owned(), self.stage.clone()));
        for (index, (from, to)) in moves.iter().enumerate() {
            // A power cut must not keep the move of a first shard and lose the moves before it.
            let is_barrier = index == 1 || index + 1 == moves.len();
            let synced = if is_barrier { sync_directory(directory) } else { Ok(()) };
            if let Err(error) = synced.and_then(|()| fs::rename(from, to)) {
                let _ = moves[..index].iter().rev().try_for_each(|(from, to)| fs::rename(to, from));
                return Err(error);
            }
        }
        Ok(())
    }

    /// Removes the old shards after an exchange.
    pub fn clear(&self) -> io::Result<()> {
        sync_directory(directory_of(&self.stage))?;
        clear(&self.stage)
    }
}

/// Removes a directory of shards, if there is one.
pub(super) fn clear(stage: &Path) -> io::Result<()> {
    match stage.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => {
            // Without its journal, what is left of the directory is never taken for a set.
            let _ = fs::remove_file(stage.join(JOURNAL));
            fs::remove_dir_all(stage)
        }
        Ok(_) => Err(ErrorKind::NotADirectory.into()),
        Err(_) => Ok(()),
    }
}

/// The name that a shard has while it waits in the directory `stage`.
pub(super) fn staged_path(stage: &Path, output: &Path, number: usize) -> PathBuf {
    with_suffix(&shard_path(stage.join(file_name(output)), number), UNFINISHED)
}

/// From one path to another.
type Move = (PathBuf, PathBuf);

pub(super) struct Exchange {
    pub output: PathBuf,
    /// It ends the names of the new shards.
    pub suffix: &'static str,
    /// The number of new shards.
    pub count: usize,
    pub old: Vec<PathBuf>,
}

impl Exchange {
    pub fn shard(&self, number: usize) -> PathBuf {
        with_suffix(&shard_path(&self.output, number), self.suffix)
    }

    /// Those of the old shards and those of the new, each in the order in which they are made.
    fn moves(&self, stage: &Path) -> (Vec<Move>, Vec<Move>) {
        let (first, mut old) = (self.shard(1), self.old.clone());
        old.sort_by_key(|path| *path != first);
        let moves_out = old.into_iter().enumerate();
        let move_in = |number| (staged_path(stage, &self.output, number), self.shard(number));
        (
            moves_out
                .map(|(index, path)| (path, stage.join(format!("{index}.old.part"))))
                .collect(),
            (1..=self.count).rev().map(move_in).collect(),
        )
    }

    fn write(&self, stage: &Path) -> io::Result<()> {
        let count = self.count.to_string();
        let head = [file_name(&self.output), self.suffix.as_ref(), count.as_ref()];
        let fields = head.into_iter().chain(self.old.iter().map(|path| file_name(path)));
        let text: Vec<u8> =
            fields.flat_map(|it| it.as_bytes().iter().copied().chain([0])).collect();
        let mut journal = File::create_new(stage.join(JOURNAL))?;
        journal.write_all(&text)?;
        journal.sync_all()?;
        sync_directory(stage)
    }

    /// `None` if there is no journal, or it names anything but shards of the stage's own output.
    fn read(stage: &Path) -> io::Result<Option<Self>> {
        let text = match fs::read(stage.join(JOURNAL)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            text => text?,
        };
        let parse = || {
            let mut fields = text.strip_suffix(&[0])?.split(|&b| b == 0).map(OsStr::from_bytes);
            let name = fields.next().filter(|name| Path::new(name).file_name() == Some(name))?;
            let suffix = fields.next()?;
            let suffix = ["", PARTIAL].into_iter().find(|known| *known == suffix)?;
            let count = fields.next()?.to_str()?.parse().ok()?;
            let shard = |old| (output_of_shard(old)? == name).then(|| stage.with_file_name(old));
            let old = fields.map(shard).collect::<Option<_>>()?;
            Some(Self { output: stage.with_file_name(name), suffix, count, old })
        };
        Ok(parse().filter(|exchange| Role::Shards.path(&shared_stem(&exchange.output)) == stage))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::file::{OutputFile, Protected};

    /// The state after a kill that came when `steps` shards had been moved. Gives the next run's.
    fn recovered(old: usize, new: usize, steps: usize, meddle: impl Fn(&Path)) -> Vec<String> {
        let directory = tempfile::tempdir().unwrap();
        let output = directory.path().canonicalize().unwrap().join("a.nt");
        let stage = Role::Shards.path(&shared_stem(&output));
        fs::create_dir(&stage).unwrap();
        let old: Vec<_> = (1..=old).rev().map(|number| shard_path(&output, number)).collect();
        old.iter().for_each(|path| fs::write(path, "old").unwrap());
        for number in 1..=new {
            fs::write(staged_path(&stage, &output, number), format!("new {number}")).unwrap();
        }
        let exchange = Exchange { output: output.clone(), suffix: "", count: new, old };
        exchange.write(&stage).unwrap();
        let (moves_out, moves_in) = exchange.moves(&stage);
        for (from, to) in moves_out.iter().chain(&moves_in).take(steps) {
            fs::rename(from, to).unwrap();
        }
        meddle(&output);

        drop(OutputFile::create_shards(&output, &Protected::default()).unwrap());
        let entries = fs::read_dir(directory.path()).unwrap();
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
    }

    #[test]
    fn a_kill_after_any_move_leaves_one_whole_set_for_the_next_run() {
        for (old, new) in [(0, 3), (1, 2), (2, 4), (3, 3), (4, 1)] {
            for steps in 0..=old + new {
                let expected = match (steps, old) {
                    (0, 1..) => vec!["old".to_owned(); old],
                    _ => (1..=new).map(|number| format!("new {number}")).collect(),
                };
                assert_eq!(recovered(old, new, steps, |_| {}), expected, "{old} {new} {steps}");
            }
        }
    }

    #[test]
    fn a_set_that_has_lost_a_shard_since_the_kill_gets_no_first_shard() {
        let remove_third = |output: &Path| fs::remove_file(shard_path(output, 3)).unwrap();
        assert_eq!(recovered(2, 3, 4, remove_third), ["new 2"]);
    }
}
