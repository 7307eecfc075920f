//! What an output was made from, so that a later run can tell whether it is up to date.
//!
//! Dates cannot tell: wget, rsync and tar give new files old ones. So an output gets a hash of the
//! state that its input had before it was read. The hash is an extended attribute, which goes with
//! the file when that is replaced, or else a hidden file beside it. An output without the right
//! hash is converted again.

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{self, Path, PathBuf};

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use crate::input::may_be_archive;
use crate::options::{NamedGraphs, Options};
use crate::output::WriteOptions;
use crate::output::file::name::OWN;
use crate::output::file::paths::{file_name, real_location};

/// An input as it is now, and the options that bear on its output.
pub struct Source(u128);

impl Source {
    /// Options that only decide whether an input fails, such as the strictness, are left out. So a
    /// job that has failed can go on with others.
    pub fn new(input: &Path, state: &Metadata, options: &Options, output: &WriteOptions) -> Self {
        // No program can set the time of the last change of status.
        let times = [state.mtime(), state.mtime_nsec(), state.ctime(), state.ctime_nsec()];
        let Options { base, format, embedded, concatenated, invalid_iris, blank_salt, .. } =
            options;
        let members = may_be_archive(input).then_some((&options.include, &options.exclude));
        let WriteOptions { syntax, graph, prefixes, skolemize, sort, shard_size, .. } = output;
        // The path as it was given makes the base and the blank-node labels.
        let mut description = format!(
            "{:?}",
            (
                (path::absolute(input).ok(), real_location(input), state.len(), times),
                (base, format.name(), embedded, concatenated, invalid_iris.name(), blank_salt),
                members,
                (syntax.name(), graph, prefixes, skolemize, sort, shard_size),
            )
        );
        // Later options add to it only when they are used, so that earlier records stay valid.
        if options.all_formats && members.is_some() {
            description += " all-formats";
        }
        if syntax.has_graphs() && options.named_graphs == NamedGraphs::Merge {
            description += " merge-graphs";
        }
        if let Some(dataset) = &output.dataset {
            description += &format!(" dataset {dataset}");
        }
        Self(xxh3_128(description.as_bytes()))
    }

    /// Whether `files`, which are `output` and any index, or its shards, were made from this.
    pub fn has_made(&self, output: &Path, files: &[PathBuf]) -> bool {
        let Some(record) = self.record(output, files) else { return false };
        match attribute::read(record.first) {
            Some(hash) => hash == record.attribute.as_bytes(),
            None => fs::read(sidecar_of(output)).is_ok_and(|it| it == record.sidecar.as_bytes()),
        }
    }

    /// Notes that `files` were made from this. A failure costs only another conversion.
    pub fn note(&self, output: &Path, files: &[PathBuf]) {
        if let Some(record) = self.record(output, files)
            && !attribute::write(record.first, record.attribute.as_bytes())
        {
            let _ = fs::write(sidecar_of(output), &record.sidecar);
        }
    }

    fn record<'a>(&self, output: &Path, files: &'a [PathBuf]) -> Option<Record<'a>> {
        let state = |path: &PathBuf| path.metadata().ok().filter(Metadata::is_file);
        let states: Vec<_> = files.iter().map(state).collect::<Option<_>>()?;
        let sizes: Vec<_> = states.iter().map(Metadata::len).collect();
        let hash = xxh3_128(format!("{:?}", (self.0, sizes)).as_bytes());
        let attribute = format!("{} {hash:032x}", key_of(output));
        let first = states.first()?;
        let sidecar = format!("{attribute} {}.{:09}\n", first.mtime(), first.mtime_nsec());
        Some(Record { first: &files[0], attribute, sidecar })
    }
}

struct Record<'a> {
    /// The file that carries it.
    first: &'a Path,
    attribute: String,
    /// It also has the date of the output, since it stays when another program replaces that.
    sidecar: String,
}

/// Whether a file, even one that is named like a shard, was written as the whole output of some input.
pub fn is_output_of_its_own(path: &Path) -> bool {
    match attribute::read(path) {
        Some(record) => record.starts_with(key_of(path).as_bytes()),
        None => sidecar_of(path).exists(),
    }
}

fn key_of(output: &Path) -> String {
    format!("{:016x}", xxh3_64(file_name(output).as_encoded_bytes()))
}

fn sidecar_of(output: &Path) -> PathBuf {
    output.with_file_name(format!("{OWN}{}.source", key_of(output)))
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
mod attribute {
    use std::path::Path;

    use rustix::fs::{XattrFlags, getxattr, setxattr};

    const NAME: &str = "user.rdfbulk.source";

    pub fn read(path: &Path) -> Option<Vec<u8>> {
        let mut value = [0; 64];
        getxattr(path, NAME, &mut value).ok().map(|length| value[..length].to_vec())
    }

    pub fn write(path: &Path, value: &[u8]) -> bool {
        setxattr(path, NAME, value, XattrFlags::empty()).is_ok()
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
mod attribute {
    use std::path::Path;

    pub fn read(_path: &Path) -> Option<Vec<u8>> {
        None
    }

    pub fn write(_path: &Path, _value: &[u8]) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    /// As on a file system without extended attributes.
    #[test]
    fn a_record_in_a_file_of_its_own_holds_until_the_output_is_replaced() {
        let directory = tempfile::tempdir().unwrap();
        let files = [directory.path().join("a.nt")];
        fs::write(&files[0], "one").unwrap();
        let record = Source(1).record(&files[0], &files).unwrap();
        fs::write(sidecar_of(&files[0]), &record.sidecar).unwrap();
        let has_made = |source| Source(source).has_made(&files[0], &files);
        assert!(has_made(1) && !has_made(2));
        fs::File::open(&files[0]).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        assert!(!has_made(1));
    }
}
