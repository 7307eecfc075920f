//! Finds the entries of a directory that belong to each output.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::Form;
use super::indexes::output_of_index;
use crate::output::file::name::{OWN, output_of_shard, own_prefix, shard_path, shared_stem};
use crate::output::file::paths::{directory_of, file_name, has_suffix, is_taken};

/// The entries that are read for each output, unless something shows that more are needed. A
/// script that adds file after file to a huge directory would otherwise take quadratic time.
const ENTRIES_PER_OUTPUT: usize = 2000;

/// The entries of a directory that belong to one output.
#[derive(Default)]
pub struct Related {
    pub shards: Vec<PathBuf>,
    pub indexes: Vec<PathBuf>,
    /// The drafts and locks of single runs.
    pub leftovers: Vec<PathBuf>,
}

/// Reads each directory once for all the outputs in it.
pub struct Listings {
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

    pub(super) fn related_to(&mut self, output: &Path, form: Form) -> io::Result<Related> {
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
