//! A set of numbered files that replaces an earlier set as a whole.
//!
//! The shards of `out.ttl.gz` are `out-shard-00001.ttl.gz` and so on. None gets its name before all
//! are written. Then the old set is removed, its first shard first, and the new set is named, its
//! first shard last. So whenever a first shard exists, the shards beside it are one whole set.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::{fs, mem};

use super::draft::Draft;
use super::unfinished::Unfinished;
use super::{
    Completeness, PARTIAL, UNFINISHED, directory_of, remove_if_present, sync_directory, with_suffix,
};
use crate::failure::Failure;

/// It is long so that a file which merely has a number in its name is never taken for a shard.
const MARK: &str = "-shard-";
const DIGITS: usize = 5;

pub(super) struct Shards {
    output: PathBuf,
    old: Vec<PathBuf>,
    written: Vec<Unfinished>,
    current: Draft,
}

impl Shards {
    pub fn new(output: &Path, mut old: Vec<PathBuf>) -> io::Result<Self> {
        // A killed job leaves these, and their names are needed.
        old.extract_if(.., |path| ends_with(path, UNFINISHED))
            .try_for_each(|path| remove_if_present(&path))?;
        let current = Draft::new(shard(output, 1), None)?;
        Ok(Self { output: output.to_owned(), old, written: Vec::new(), current })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.current.write(bytes)
    }

    pub fn next(&mut self) -> io::Result<()> {
        let next = Draft::new(shard(&self.output, self.written.len() + 2), None)?;
        self.written.push(mem::replace(&mut self.current, next).set_aside()?);
        Ok(())
    }

    pub fn publish(self, completeness: Completeness) -> io::Result<()> {
        let Self { output, mut old, mut written, current } = self;
        written.push(current.set_aside()?);
        let suffix = match completeness {
            Completeness::Whole => "",
            Completeness::Partial => PARTIAL,
        };
        let name = |number| with_suffix(&shard(&output, number), suffix);
        old.retain(|path| ends_with(path, suffix));

        remove_if_present(&name(1))?;
        old.iter().try_for_each(|path| remove_if_present(path))?;
        let first = written.remove(0);
        written.into_iter().zip(2..).try_for_each(|(file, number)| file.rename(&name(number)))?;
        sync_directory(directory_of(&output))?;
        first.rename(&name(1))?;
        sync_directory(directory_of(&output))
    }
}

fn ends_with(path: &Path, suffix: &str) -> bool {
    path.as_os_str().as_bytes().ends_with(suffix.as_bytes())
}

pub fn first_shard(output: &Path) -> PathBuf {
    shard(output, 1)
}

/// The number goes before the extensions of syntax and compression, which stores go by.
fn shard(output: &Path, number: usize) -> PathBuf {
    let name = output.file_name().unwrap_or_default().as_bytes();
    let last_dot = |name: &[u8]| name.iter().rposition(|&byte| byte == b'.').filter(|&at| at > 0);
    let mut end = last_dot(name).unwrap_or(name.len());
    let is_last = |extension: &&str| name[end..].eq_ignore_ascii_case(extension.as_bytes());
    if [".gz", ".gzip", ".zst", ".zstd"].iter().any(is_last) {
        end = last_dot(&name[..end]).unwrap_or(end);
    }
    let number = format!("{MARK}{number:0DIGITS$}");
    output.with_file_name(OsStr::from_bytes(
        &[&name[..end], number.as_bytes(), &name[end..]].concat(),
    ))
}

/// The name of the output that a file of this name is a shard of.
fn output_of(name: &OsStr) -> Option<OsString> {
    let name = name.as_bytes();
    let bare = [UNFINISHED, PARTIAL].iter().find_map(|end| name.strip_suffix(end.as_bytes()));
    let name = bare.unwrap_or(name);
    let start = memchr::memmem::rfind(name, MARK.as_bytes())?;
    let numbered = &name[start + MARK.len()..];
    let (digits, rest) =
        numbered.split_at(numbered.iter().take_while(|b| b.is_ascii_digit()).count());
    let output = OsString::from_vec([&name[..start], rest].concat());
    let number = str::from_utf8(digits).ok()?.parse().ok()?;
    (shard(Path::new(&output), number).as_os_str().as_bytes() == name).then_some(output)
}

/// Finds the shards of earlier runs, and reads each directory only once.
#[derive(Default)]
pub struct OldShards(HashMap<PathBuf, HashMap<OsString, Vec<PathBuf>>>);

impl OldShards {
    /// The shards of `output`, whether whole, partial or unfinished.
    pub fn take(&mut self, output: &Path) -> Result<Vec<PathBuf>, Failure> {
        let directory = directory_of(output);
        let by_output = match self.0.entry(directory.to_owned()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(
                shards_in(directory)
                    .map_err(|error| Failure::reading(directory.display(), &error))?,
            ),
        };
        Ok(by_output.remove(output.file_name().unwrap_or_default()).unwrap_or_default())
    }
}

fn shards_in(directory: &Path) -> io::Result<HashMap<OsString, Vec<PathBuf>>> {
    let mut by_output = HashMap::<_, Vec<_>>::new();
    let entries = match fs::read_dir(directory) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(by_output),
        entries => entries?,
    };
    for entry in entries {
        let entry = entry?;
        if let Some(output) = output_of(&entry.file_name()) {
            by_output.entry(output).or_default().push(entry.path());
        }
    }
    Ok(by_output)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shard_is_named_after_its_output_and_leads_back_to_it() {
        for (output, number, name) in [
            ("out.ttl", 1, "out-shard-00001.ttl"),
            ("v1.2.nt.GZ", 123_456, "v1.2-shard-123456.nt.GZ"),
            ("out", 2, "out-shard-00002"),
            ("out.zst", 2, "out-shard-00002.zst"),
            (".nt", 3, ".nt-shard-00003"),
            ("a-shard-00001.nt", 4, "a-shard-00001-shard-00004.nt"),
        ] {
            assert_eq!(shard(Path::new(output), number), Path::new(name));
            for suffix in ["", UNFINISHED, PARTIAL] {
                assert_eq!(output_of(format!("{name}{suffix}").as_ref()), Some(output.into()));
            }
        }
        for other in ["out-20240101.nt", "out-shard-1.nt", "out-shard-00001b.nt", "out-shard-.nt"] {
            assert_eq!(output_of(other.as_ref()), None, "{other}");
        }
    }
}
