//! Warns of the files that a search passes over although their syntax can be read.

use std::path::{Path, PathBuf};

use super::names;
use super::selection::Remedy;
use crate::fault::{Code, Fault, Quoted};

const MOST_NAMES: usize = 3;

/// Such files of one directory or archive.
#[derive(Default)]
pub(super) struct PassedOver {
    count: usize,
    /// The first of them, quoted.
    names: Vec<String>,
}

impl PassedOver {
    /// Notes a file that is passed over. It counts only if `--all-formats` would read it.
    pub fn add(&mut self, path: &[u8], remedy: Option<Remedy>) {
        if let Some(Remedy::AllFormats(_)) = remedy {
            self.count += 1;
            if self.names.len() < MOST_NAMES {
                self.names.push(Quoted(&String::from_utf8_lossy(path)).to_string());
            }
        }
    }

    /// The warning about the files so far, if there are any. It has no document yet.
    pub fn take_warning(&mut self) -> Option<Fault> {
        let Self { count, names } = std::mem::take(self);
        let (files, them) = match count {
            0 => return None,
            1 => ("file in another RDF syntax was", "it"),
            _ => ("files in other RDF syntaxes were", "them"),
        };
        let more = if count > names.len() { ", ..." } else { "" };
        let message = format!("{count} {files} passed over ({}{more})", names.join(", "));
        Some(Fault::new(Code::PassedOver, message).and(&format!("--all-formats reads {them}")))
    }
}

/// Whether a file that a search has chosen is passed over if the conversion replaces it. Any other
/// input makes the conversion refuse. Scripts rely on repeating `--all-formats d -o d/all.hdt`.
/// `is_included` says that an `include` glob has asked for the file.
pub(crate) fn yields_to_output(name: &[u8], is_included: bool) -> bool {
    !is_included && names::is_hdt(name)
}

/// The warning about such a file. It has no document yet.
pub(crate) fn not_read_as_output() -> Fault {
    Fault::new(
        Code::PassedOver,
        "it was not read, as it is an output that this conversion replaces",
    )
}

/// The files that a conversion writes. If its search does not choose one, no warning offers an option
/// that would.
#[derive(Clone)]
pub(crate) struct OwnOutputs {
    /// The output file or directory, with every link resolved.
    pub place: PathBuf,
    /// Whether a file, given by its real path, belongs to the output at `place`.
    pub holds: fn(place: &Path, file: &Path) -> bool,
    /// The conversion replaces every file that `holds` accepts, which is not so in an output directory.
    pub replaces_all: bool,
}
