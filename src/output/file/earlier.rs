//! What earlier runs have left under the name of an output, and what becomes of it.

use std::collections::{BTreeSet, HashMap};
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::exchange::{self, Turn};
use super::lock::Lock;
use super::name::{
    OWN, PARTIAL, Role, consecutive_shards, output_of_shard, own_prefix, shard_path, shared_stem,
};
use super::paths::{
    check_replaceable, directory_of, file_name, has_suffix, is_taken, is_written_in_place,
    real_location, remove_if_present, with_suffix,
};
use super::protected::Protected;
use super::unfinished::uninterrupted;
use super::{about, cannot_write, suspicious};
use crate::fault::{Fault, Result};

/// hdt-cpp and hdt-java keep an index of `a.hdt` in `a.hdt.index.v1-1`, and trust it blindly.
const INDEX: &str = ".index.v1-1";
/// Where their first releases kept it. They still fall back on that.
const OLDEST_INDEX: &str = ".index";

/// The entries that are read for each output, unless something shows that more are needed. A
/// script that adds file after file to a huge directory would otherwise take quadratic time.
const ENTRIES_PER_OUTPUT: usize = 2000;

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
            indexes
                .extend([with_suffix(&output, INDEX), with_suffix(&real_location(shown), INDEX)]);
            indexes.extend(Some(with_suffix(&output, OLDEST_INDEX)).filter(|path| is_hdt(path)));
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

    /// Refuses to replace a protected file. One of the other form just stays, so that shards can be
    /// joined into the file of their name, and that file can be cut into shards.
    fn respect(&mut self, protected: &Protected) -> Result<()> {
        let (own, other) = (self.own_files(), self.other_form());
        let found = protected.find(own.iter().chain(&other).map(PathBuf::as_path))?;
        own.iter().try_for_each(|path| found.refuse(&self.as_shown(path), path))?;
        if let Some((path, role)) = other.iter().find_map(|path| Some((path, found.role(path)?))) {
            self.replaces_other_form = false;
            let message = format!("it is not removed, as it is the {role}, and stays beside");
            let message = format!("{message} {}", self.first_file().display());
            self.warnings.push(suspicious(&self.as_shown(path), message));
        }
        Ok(())
    }

    /// Fails if a file that is to go cannot, and warns of those of the other form.
    pub fn prepare(&mut self) -> Result<()> {
        let other = self.other_form();
        for path in self.own_files().iter().chain(&other) {
            // A single file is replaced behind its link.
            let is_followed = self.form == Form::Single && *path == self.output;
            if is_followed && is_written_in_place(path) {
                continue;
            }
            let replaced = if is_followed { real_location(path) } else { path.clone() };
            match check_replaceable(&replaced) {
                // An index whose name would be too long does not exist.
                Err(error) if error.kind() == ErrorKind::InvalidFilename && !is_followed => {}
                outcome => outcome.map_err(|error| cannot_write(&self.as_shown(path), error))?,
            }
        }
        if let Some(first) = other.first() {
            let new = self.first_file();
            let message = match self.form {
                Form::Single => format!("it and the other shards give way to {}", new.display()),
                Form::Shards => format!("it gives way to {} and any other shards", new.display()),
            };
            self.warnings.push(suspicious(&self.as_shown(first), message));
        }
        Ok(())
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

    pub fn remove_indexes(&self) -> io::Result<()> {
        self.indexes.iter().try_for_each(|path| remove_if_present(path))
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

fn is_hdt(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = |mut file: File| file.read_exact(&mut start);
    path.is_file() && File::open(path).and_then(read).is_ok() && start == *b"$HDT"
}

/// Removes a draft, or a lock and its shards, unless their run may be alive.
fn remove_leftover(path: &Path) {
    let Some(_lock) = Lock::of_ended_run(path) else { return };
    if let Some(stem) = path.as_os_str().as_bytes().strip_suffix(Role::Lock.suffix().as_bytes()) {
        let _ = exchange::clear(&Role::Shards.path(OsStr::from_bytes(stem).as_ref()));
    }
}

/// The entries of a directory that belong to one output.
#[derive(Default)]
struct Related {
    shards: Vec<PathBuf>,
    indexes: Vec<PathBuf>,
    /// The drafts and locks of single runs.
    leftovers: Vec<PathBuf>,
}

/// Reads each directory once for all the outputs in it.
pub(super) struct Listings {
    most_entries: usize,
    directories: HashMap<PathBuf, Listing>,
}

#[derive(Default)]
struct Listing {
    is_complete: bool,
    /// By the name of their output. Leftovers are under their common prefix, as they lack that.
    related: HashMap<OsString, Related>,
}

impl Listings {
    pub fn for_outputs(count: usize) -> Self {
        Self { most_entries: count.saturating_mul(ENTRIES_PER_OUTPUT), directories: HashMap::new() }
    }

    fn related_to(&mut self, output: &Path, form: Form) -> io::Result<Related> {
        let (directory, name) = (directory_of(output), file_name(output));
        let needs_all =
            form == Form::Shards || has_suffix(output, ".hdt") || is_taken(&shard_path(output, 1));
        if self.directories.get(directory).is_none_or(|known| needs_all && !known.is_complete) {
            let most = if needs_all { usize::MAX } else { self.most_entries };
            self.directories.insert(directory.to_owned(), Listing::read(directory, most)?);
        }
        let listing = self.directories.entry(directory.to_owned()).or_default();
        let mut take = |key: &OsStr| listing.related.remove(key).unwrap_or_default();
        Ok(Related { leftovers: take(own_prefix(name).as_ref()).leftovers, ..take(name) })
    }
}

impl Listing {
    fn read(directory: &Path, most: usize) -> io::Result<Self> {
        use ErrorKind::{NotADirectory, NotFound, PermissionDenied};

        let mut listing = Self { is_complete: true, ..Self::default() };
        let mut entries = match fs::read_dir(directory) {
            // Writing says what is wrong, and may be allowed where reading is not.
            Err(e) if matches!(e.kind(), NotFound | NotADirectory | PermissionDenied) => {
                return Ok(listing);
            }
            entries => entries?,
        };
        let prefix_length = file_name(&shared_stem(directory)).len();
        for entry in entries.by_ref().take(most) {
            let (name, related) = (entry?.file_name(), &mut listing.related);
            let bytes = name.as_bytes();
            let files = if bytes.starts_with(OWN.as_bytes()) {
                let Some((prefix, [b'-', ..])) = bytes.split_at_checked(prefix_length) else {
                    continue;
                };
                &mut related.entry(OsStr::from_bytes(prefix).to_owned()).or_default().leftovers
            } else if let Some(output) = output_of_index(bytes) {
                &mut related.entry(output.to_owned()).or_default().indexes
            } else if let Some(output) = output_of_shard(&name) {
                &mut related.entry(output).or_default().shards
            } else {
                continue;
            };
            files.push(directory.join(&name));
        }
        listing.is_complete = entries.next().is_none();
        Ok(listing)
    }
}

/// The HDT file that some reader keeps an index of under this name, which ends in a version.
fn output_of_index(name: &[u8]) -> Option<&OsStr> {
    const MARK: &[u8] = b".hdt.index.v";
    let start = memchr::memmem::rfind(name, MARK)?;
    let version = &name[start + MARK.len()..];
    let is_version = version.first().is_some_and(u8::is_ascii_digit) && !version.contains(&b'.');
    is_version.then(|| OsStr::from_bytes(&name[..start + ".hdt".len()]))
}
