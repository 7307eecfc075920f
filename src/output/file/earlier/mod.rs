//! What earlier runs have left under the name of an output, and what becomes of it.

mod indexes;
mod listing;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

pub(super) use indexes::{HDT_MAGIC, index_of};
pub(super) use listing::Listings;

use super::exchange::{self, Turn};
use super::lock::Lock;
use super::name::{PARTIAL, Role, consecutive_shards, output_of_shard, shard_path};
use super::paths::{
    check_replaceable, check_writable, directory_of, file_name, has_suffix, is_taken,
    is_written_in_place, real_location, remove_if_present, sync_directory, with_suffix,
};
use super::protected::Protected;
use super::unfinished::uninterrupted;
use super::{about, cannot_write, suspicious};
use crate::fault::{Fault, Result};
use crate::output::destination::no_place_for_index;
use indexes::{PACKED_HDT, usual_indexes};
use listing::Related;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Single,
    Shards,
}

pub(super) struct Earlier {
    /// The output as the caller has named it.
    pub shown: PathBuf,
    /// The same without links in its directory, so that a change of directory does not matter.
    pub output: PathBuf,
    pub form: Form,
    /// Whole, partial or unfinished.
    shards: Vec<PathBuf>,
    indexes: Vec<PathBuf>,
    /// Whether the output replaces the files of the other form too.
    pub replaces_other_form: bool,
    pub warnings: Vec<Fault>,
}

impl Earlier {
    /// Also clears up after killed runs.
    ///
    /// # Errors
    /// If the output would replace something protected.
    pub fn survey(
        shown: &Path,
        form: Form,
        listings: &mut Listings,
        protected: &Protected,
    ) -> Result<Self> {
        let output = real_location(directory_of(shown)).join(file_name(shown));
        if Turn::is_taken(&output) {
            Turn::take(&output).map_err(|error| cannot_write(shown, error))?;
        }
        let Related { shards, mut indexes, leftovers } = listings
            .related_to(&output, form)
            .map_err(|error| about(directory_of(shown), Fault::io("cannot read", error)))?;
        leftovers.iter().for_each(|path| remove_leftover(path));
        if form == Form::Single {
            indexes.extend(usual_indexes(&output));
        }
        // A file with a shard's name belongs to another output.
        let replaces_other_form =
            form == Form::Single || output_of_shard(file_name(shown)).is_none();
        let (shown, warnings) = (shown.to_owned(), Vec::new());
        let mut earlier =
            Self { shown, output, form, shards, indexes, replaces_other_form, warnings };
        earlier.respect(protected)?;
        Ok(earlier)
    }

    /// Refuses to replace a protected file. If one is of the other form, that form just stays, so
    /// that shards can be joined into the file of their name, and that file can be cut into shards.
    fn respect(&mut self, protected: &Protected) -> Result<()> {
        let (own, other) = (self.own_files(), self.other_form());
        let found = protected.find(&self.shown, own.iter().chain(&other).map(PathBuf::as_path))?;
        own.iter().try_for_each(|path| found.refuse(&self.as_shown(path), path))?;
        let target = (self.form == Form::Single && !other.is_empty()).then(|| self.target());
        let reason_to_stay = |path: &Path| match found.role(path) {
            Some(role) => Some(format!("it is the {role}")),
            None if Some(real_location(path)) == target => Some("the output leads to it".into()),
            None => {
                let removable = check_replaceable(path).and_then(|()| check_writable(path));
                removable.err().map(|_| "it is protected".into())
            }
        };
        if let Some((path, why)) = other.iter().find_map(|it| Some((it, reason_to_stay(it)?))) {
            self.replaces_other_form = false;
            let new = self.first_file();
            let message =
                format!("it is not removed, as {why}, and stays beside {}", new.display());
            self.warnings.push(suspicious(&self.as_shown(path), message));
        }
        Ok(())
    }

    /// Fails if a file that is to go cannot, and warns of what else goes or is outdated.
    pub fn prepare(&mut self) -> Result<()> {
        for path in &self.own_files() {
            let outcome = match self.form == Form::Single && *path == self.output {
                true if is_written_in_place(path) => Ok(()),
                true => check_replaceable(&self.target()).and_then(|()| check_writable(path)),
                false if is_taken(path) => check_replaceable(path),
                false => Ok(()),
            };
            outcome.map_err(|error| cannot_write(&self.as_shown(path), error))?;
        }
        let new = self.first_file();
        let new = new.display();
        if let Some(first) = self.other_form().first() {
            let message = match self.form {
                Form::Single => format!("it and the other shards give way to {new}"),
                Form::Shards => format!("it gives way to {new} and any other shards"),
            };
            self.warnings.push(suspicious(&self.as_shown(first), message));
        }
        let unpacked = self.shown.with_extension("");
        if has_suffix(&self.output, PACKED_HDT) && unpacked.exists() {
            let message = format!(
                "hdt-java reads it in place of {new}, as does hdt-cpp; \
                 remove it and its indexes if it is outdated"
            );
            self.warnings.push(suspicious(&unpacked, message));
        }
        Ok(())
    }

    /// Fails if a single file could not get an index beside it.
    pub fn check_index(&self) -> Result<()> {
        if is_written_in_place(&self.output) {
            return Err(about(&self.shown, no_place_for_index()));
        }
        check_replaceable(&index_of(&self.target()))
            .map_err(|error| cannot_write(&self.shown_index(), error))
    }

    /// The index of a single file, as the caller would name it. It lies beside the target: one
    /// beside a link would stay when the target is next replaced under its own name.
    pub fn shown_index(&self) -> PathBuf {
        self.as_shown(&index_of(&self.target()))
    }

    /// A warning if readers that open the output by the caller's name would not find its index.
    pub fn warn_of_distant_index(&self) -> Option<Fault> {
        self.output.is_symlink().then(|| {
            let message = format!(
                "it is a link, so its index is {}; readers that open the link do not find that",
                self.shown_index().display()
            );
            suspicious(&self.shown, message)
        })
    }

    /// The name that a single file replaces: the output's own, or what its link leads to.
    pub fn target(&self) -> PathBuf {
        if self.output.is_symlink() { real_location(&self.output) } else { self.output.clone() }
    }

    /// Where a single file goes that lacks some of its input.
    pub fn partial_file(&self) -> PathBuf {
        with_suffix(&self.target(), PARTIAL)
    }

    /// The output's only file or its first shard, as the caller would name it.
    pub fn first_file(&self) -> PathBuf {
        match self.form {
            Form::Single => self.shown.clone(),
            Form::Shards => shard_path(&self.shown, 1),
        }
    }

    fn as_shown(&self, path: &Path) -> PathBuf {
        match path.parent() == self.output.parent() {
            true => self.shown.with_file_name(file_name(path)),
            false => path.to_owned(),
        }
    }

    /// The files of the output's own form that it replaces.
    fn own_files(&self) -> Vec<PathBuf> {
        match self.form {
            Form::Single => [&self.output].into_iter().chain(&self.indexes).cloned().collect(),
            Form::Shards => self.shards_now(""),
        }
    }

    /// The files of the other form that the output replaces.
    pub fn other_form(&self) -> Vec<PathBuf> {
        let mut files = match self.form {
            Form::Single => self.shards_now(""),
            Form::Shards => vec![self.output.clone()],
        };
        files.retain(|path| self.replaces_other_form && path.is_file());
        files
    }

    /// The shards whose names end in `suffix`, in order. Another run may have replaced those that
    /// were listed, but then its own are numbered without a gap.
    pub fn shards_now(&self, suffix: &str) -> Vec<PathBuf> {
        let listed = self.shards.iter().filter(|path| is_taken(path)).cloned();
        let consecutive = ["", PARTIAL].map(|suffix| consecutive_shards(&self.output, suffix));
        let all = listed.chain(consecutive.into_iter().flatten());
        all.filter(|path| has_suffix(path, suffix)).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Returns when that is on the disk, so that no power cut brings one back beside the new file.
    pub fn remove_indexes(&self) -> io::Result<()> {
        self.indexes.iter().try_for_each(|path| {
            let was_there = is_taken(path);
            remove_if_present(path)?;
            if was_there { sync_directory(directory_of(path)) } else { Ok(()) }
        })
    }

    /// Follows the publishing of shards, whose writer still has its turn.
    pub fn remove_single_file(&self) -> io::Result<()> {
        self.other_form().iter().try_for_each(|path| remove_if_present(path))
    }

    /// Whether a single file has to wait for its turn, since it replaces shards.
    pub fn has_shards_to_remove(&self) -> bool {
        self.replaces_other_form && (!self.other_form().is_empty() || Turn::is_taken(&self.output))
    }

    /// Follows the publishing of a single file.
    pub fn remove_shards(&self, _: &Turn) -> io::Result<()> {
        // If the file is gone, a run that ended later has replaced it by these shards.
        if !is_taken(&self.output) {
            return Ok(());
        }
        uninterrupted(|| self.other_form().iter().try_for_each(|path| remove_if_present(path)))
    }
}

/// Removes a draft, or a lock and its shards, unless their run may be alive.
fn remove_leftover(path: &Path) {
    let Some(_lock) = Lock::of_ended_run(path) else { return };
    if let Some(stem) = path.as_os_str().as_bytes().strip_suffix(Role::Lock.suffix().as_bytes()) {
        let _ = exchange::clear(&Role::Shards.path(OsStr::from_bytes(stem).as_ref()));
    }
}
