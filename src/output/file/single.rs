//! Puts a single file, and for HDT its index, in the place of the old one.
//!
//! Readers of HDT trust whatever index lies beside a file, and no file system renames two files in
//! one step. So the old index goes first, then the file is replaced, and the new index comes last:
//! a run that ends in between leaves a file without an index, which readers then make themselves.
//! Runs that write HDT take turns for these steps, whether they have an index or not.

use std::io;
use std::path::{Path, PathBuf};

use super::draft::{Draft, Synced, rescue_path};
use super::earlier::{Earlier, HDT_MAGIC, index_of};
use super::exchange::Turn;
use super::paths::{directory_of, explained, sync_directory};
use super::unfinished::uninterrupted;

pub(super) struct Single {
    draft: Draft,
    /// Once it is begun, it takes the bytes.
    index: Option<Draft>,
    /// The name to replace, which is no link.
    pub target: PathBuf,
    pub earlier: Earlier,
}

impl Single {
    pub fn new(target: PathBuf, earlier: Earlier) -> io::Result<Self> {
        Ok(Self { draft: draft_for(&target)?, index: None, target, earlier })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.index.as_mut().unwrap_or(&mut self.draft).write(bytes)
    }

    pub fn begin_index(&mut self) -> io::Result<()> {
        if self.index.is_some() {
            return Err(io::Error::new(io::ErrorKind::Unsupported, "it has an index already"));
        }
        // As a draft of the same target, it gets the file's permissions and is cleared up with it.
        self.index = Some(draft_for(&self.target)?);
        Ok(())
    }

    /// Keeps a file that lacks some of its input. No reader looks for an index of that.
    pub fn publish_partial(self) -> io::Result<Vec<PathBuf>> {
        self.draft.sync()?.rename(&self.earlier.partial_file())?;
        Ok(vec![self.earlier.shown])
    }

    /// Gives the files their names, and removes what goes with the old one.
    pub fn publish(self) -> io::Result<Vec<PathBuf>> {
        let Self { draft, index, target, earlier } = self;
        let files = Files { file: draft.sync()?, index: index.map(Draft::sync).transpose()? };
        let mut paths = vec![earlier.shown.clone()];
        paths.extend(files.index.as_ref().map(|_| earlier.shown_index()));

        // The turn of an HDT file goes by its target, which runs through any link have in common.
        let contested = match files.index.is_some() || files.file.starts_with(HDT_MAGIC) {
            true => Some(&target),
            false => earlier.has_shards_to_remove().then_some(&earlier.output),
        };
        let turn = match contested.map(|path| Turn::take(path)).transpose() {
            Ok(turn) => turn,
            Err(error) => return Err(files.rescue(&target, error)),
        };
        let has_turn_of_shards = contested == Some(&earlier.output);
        uninterrupted(|| {
            files.replace(&target, &earlier)?;
            let turn = turn.filter(|_| has_turn_of_shards);
            turn.iter().try_for_each(|turn| earlier.remove_shards(turn))
        })?;
        // Another run may have published shards just before the rename.
        if !has_turn_of_shards && earlier.has_shards_to_remove() {
            earlier.remove_shards(&Turn::take(&earlier.output)?)?;
        }
        Ok(paths)
    }
}

fn draft_for(target: &Path) -> io::Result<Draft> {
    Draft::new(target, target.metadata().ok().as_ref())
}

/// What is on the disk, and waits for its names.
struct Files {
    file: Synced,
    index: Option<Synced>,
}

impl Files {
    fn replace(mut self, target: &Path, earlier: &Earlier) -> io::Result<()> {
        if let Err(error) = earlier.remove_indexes().and_then(|()| self.file.rename(target)) {
            return Err(self.rescue(target, error));
        }
        let Some(mut index) = self.index else { return Ok(()) };
        // A power cut must not keep the new index and lose the rename before it.
        sync_directory(directory_of(target))
            .and_then(|()| index.rename(&index_of(target)))
            .map_err(|error| explained(&error, "the new file is in place, but without its index"))
    }

    /// Saves the work under other names, since `error` has kept it from replacing `target`.
    fn rescue(mut self, target: &Path, error: io::Error) -> io::Error {
        let kept = rescue_path(target);
        if self.file.rename(&kept).is_err() {
            return error;
        }
        let has_index = self.index.is_some_and(|mut index| index.rename(&index_of(&kept)).is_ok());
        let beside = if has_index { ", with its index beside it" } else { "" };
        explained(&error, format_args!("the output is kept as {}{beside}", kept.display()))
    }
}
