//! Warns of the files that a search passes over although their syntax can be read.

use std::path::{Path, PathBuf};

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

/// The files that a conversion writes. It would not read them with any option, so its search passes
/// them over without a warning.
#[derive(Clone)]
pub(crate) struct OwnOutputs {
    /// The output file or directory, with every link resolved.
    pub place: PathBuf,
    /// Whether a file, given by its real path, belongs to the output at `place`.
    pub holds: fn(place: &Path, file: &Path) -> bool,
}
