//! What the name of an output asks for, and the names of the files that belong to it.

use std::ffi::{OsStr, OsString};
use std::hash::{BuildHasher, RandomState};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use super::paths::{directory_of, file_name, is_taken, with_suffix};
use super::refusal;
use crate::fault::Fault;
use crate::output::{Codec, Syntax, WriteOptions};

/// Ends the name of a file that is still being written. No search takes such a file.
pub(super) const UNFINISHED: &str = ".part";
/// Ends the name of a file that lacks some of its input.
pub(super) const PARTIAL: &str = ".partial";
/// Begins the names of the files that rdfbulk makes for its own use.
pub(super) const OWN: &str = ".rdfbulk-";

/// It is long so that a file which merely has a number in its name is never taken for a shard.
const SHARD_MARK: &str = "-shard-";
const SHARD_DIGITS: usize = 5;

/// Plain text under one of these extensions would mislead its next reader.
const OTHER_COMPRESSION: &[&str] = &[
    "7z", "br", "bz", "bz2", "bzip2", "lz", "lz4", "lzma", "lzo", "rar", "sz", "tar", "tbz",
    "tbz2", "tgz", "txz", "tzst", "xz", "z", "zip",
];

/// Formats that people keep RDF in, and that a converter does not write.
const OTHER_FORMATS: &[&str] = &[
    "arrow", "avro", "brf", "csv", "feather", "hext", "htm", "html", "jelly", "json", "jsonl",
    "jsonld", "ndjson", "ndjsonld", "obo", "ofn", "omn", "orc", "owx", "parquet", "rj", "trdf",
    "trix", "tsv", "xlsx", "yaml", "yamlld",
];

/// What the extensions of an output file ask for.
///
/// ```
/// use rdfbulk::{Codec, Syntax, file::Name};
///
/// let name = Name::of("dumps/v1.2.OWL.gz")?;
/// assert_eq!((name.syntax, name.codec), (Some(Syntax::RdfXml), Some(Codec::Gzip)));
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name {
    /// The syntax that [`extension`](Self::extension) stands for.
    pub syntax: Option<Syntax>,
    /// The compression that the last extension stands for.
    pub codec: Option<Codec>,
    /// The extension before that of the compression, in lower case. It may be empty.
    pub extension: String,
}

impl Name {
    /// Reads the last part of a path.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if it ends in a compression or an
    /// archive that cannot be written, such as `.xz`.
    pub fn of(path: impl AsRef<Path>) -> Result<Self, Fault> {
        let path = path.as_ref();
        let name = file_name(path).to_string_lossy().to_lowercase();
        let mut extensions: Vec<_> = name.split('.').skip(1).collect();
        let last = extensions.last().copied().unwrap_or_default();
        if OTHER_COMPRESSION.contains(&last) {
            return Err(refusal(format!(
                "{}: .{last} files cannot be written; use .gz, use .zst, leave the output plain, \
                 or pipe it into a compressor",
                path.display()
            )));
        }
        let codec = codec_of(last.as_bytes());
        extensions.pop_if(|_| codec.is_some());
        let extension = extensions.pop().unwrap_or_default().to_owned();
        Ok(Self { syntax: Syntax::of_extension(&extension), codec, extension })
    }

    /// The compression of this file, if the caller has `chosen` one or not.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if the name asks for another.
    pub fn compression(&self, chosen: Option<Codec>) -> Result<Option<Codec>, Fault> {
        match (chosen, self.codec) {
            (Some(chosen), Some(named)) if chosen != named => {
                Err(refusal("--compress contradicts the extension of the output file"))
            }
            _ => Ok(chosen.or(self.codec)),
        }
    }

    /// Whether the name promises content that no converter writes.
    pub(super) fn misleads(&self) -> bool {
        [OTHER_FORMATS, OTHER_COMPRESSION].iter().any(|others| others.contains(&&*self.extension))
    }
}

impl WriteOptions {
    /// The default options, with the syntax and the compression that a file's [`Name`] asks for.
    ///
    /// # Errors
    /// As for [`Name::of`].
    pub fn for_path(path: impl AsRef<Path>) -> Result<Self, Fault> {
        let Name { syntax, codec, .. } = Name::of(path)?;
        Ok(Self { syntax: syntax.unwrap_or_default(), compression: codec, ..Self::default() })
    }
}

fn codec_of(extension: &[u8]) -> Option<Codec> {
    let is_extension = |known: &str| extension.eq_ignore_ascii_case(known.as_bytes());
    let mut codecs = Codec::ALL.iter().copied();
    codecs.find(|codec| is_extension(codec.extension()) || is_extension(codec.name()))
}

/// The path of a shard of `output`; the first has the number 1. The number goes before the
/// extensions of syntax and compression, which stores go by.
///
/// ```
/// assert_eq!(rdfbulk::file::shard_path("out/all.nt.gz", 2), *"out/all-shard-00002.nt.gz");
/// ```
pub fn shard_path(output: impl AsRef<Path>, number: usize) -> PathBuf {
    let name = file_name(output.as_ref()).as_bytes();
    let last_dot = |name: &[u8]| name.iter().rposition(|&byte| byte == b'.').filter(|&at| at > 0);
    let mut end = last_dot(name).unwrap_or(name.len());
    if name.get(end + 1..).and_then(codec_of).is_some() {
        end = last_dot(&name[..end]).unwrap_or(end);
    }
    let number = format!("{SHARD_MARK}{number:0SHARD_DIGITS$}");
    let name = [&name[..end], number.as_bytes(), &name[end..]].concat();
    output.as_ref().with_file_name(OsStr::from_bytes(&name))
}

/// The shards of `output` whose names end in `suffix`, from the first up to one that is missing.
pub(super) fn consecutive_shards(output: &Path, suffix: &str) -> impl Iterator<Item = PathBuf> {
    let paths = (1..).map(move |number| with_suffix(&shard_path(output, number), suffix));
    paths.take_while(|path| is_taken(path))
}

/// The name of the output that a file of this name is a shard of: whole, partial or unfinished.
pub(super) fn output_of_shard(name: &OsStr) -> Option<OsString> {
    let name = name.as_bytes();
    let bare = [UNFINISHED, PARTIAL].iter().find_map(|end| name.strip_suffix(end.as_bytes()));
    let name = bare.unwrap_or(name);
    let start = memchr::memmem::rfind(name, SHARD_MARK.as_bytes())?;
    let numbered = &name[start + SHARD_MARK.len()..];
    let (digits, rest) =
        numbered.split_at(numbered.iter().take_while(|b| b.is_ascii_digit()).count());
    let output = OsString::from_vec([&name[..start], rest].concat());
    let number = str::from_utf8(digits).ok()?.parse().ok()?;
    (shard_path(&output, number).as_os_str().as_bytes() == name).then_some(output)
}

/// The same for all the names that some file system takes for one, by case or by normal form.
pub(super) fn folded(name: &OsStr) -> String {
    let mut folded = String::new();
    for chunk in name.as_bytes().utf8_chunks() {
        folded
            .extend(chunk.valid().nfd().flat_map(char::to_lowercase).flat_map(char::to_uppercase));
        folded.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    folded
}

/// The start of the names of rdfbulk's own files for an output. A hash stands for the output's
/// name, which may leave no room for more.
pub(super) fn own_prefix(output: &OsStr) -> String {
    format!("{OWN}{:016x}", xxh3_64(folded(output).as_bytes()))
}

/// What a file of rdfbulk's own is for.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// A file that is being written. Its writer holds a lock on it.
    Draft,
    /// A directory of shards. Their writer holds the `Lock` of the same stem.
    Shards,
    Lock,
}

impl Role {
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Draft => ".draft.part",
            Self::Shards => ".shards.part",
            Self::Lock => ".lock.part",
        }
    }

    pub fn path(self, stem: &Path) -> PathBuf {
        with_suffix(stem, self.suffix())
    }
}

/// The stem of the files by which all runs on `output` take turns.
pub(super) fn shared_stem(output: &Path) -> PathBuf {
    directory_of(output).join(own_prefix(file_name(output)))
}

/// A stem beside `output` that no other run has.
pub(super) fn private_stem(output: &Path) -> PathBuf {
    with_suffix(&shared_stem(output), &format!("-{}", random_word()))
}

pub(super) fn random_word() -> String {
    // A forked process has the same keys as its parent.
    format!("{:016x}", RandomState::new().hash_one((std::process::id(), SystemTime::now())))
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
            assert_eq!(shard_path(output, number), Path::new(name));
            for suffix in ["", UNFINISHED, PARTIAL] {
                let name = format!("{name}{suffix}");
                assert_eq!(output_of_shard(name.as_ref()), Some(output.into()));
            }
        }
        for other in ["out-20240101.nt", "out-shard-1.nt", "out-shard-00001b.nt", "out-shard-.nt"] {
            assert_eq!(output_of_shard(other.as_ref()), None, "{other}");
        }
    }

    #[test]
    fn names_fold_by_case_and_by_normal_form() {
        for (one, other) in [("Äb.nt", "a\u{308}B.NT"), ("ΟΔΟΣ", "οδος"), ("\u{212A}", "k")]
        {
            assert_eq!(folded(one.as_ref()), folded(other.as_ref()));
        }
        assert_ne!(folded("ä".as_ref()), folded("a".as_ref()));
        assert_ne!(folded(OsStr::from_bytes(b"\xE0")), folded(OsStr::from_bytes(b"\xE1")));
    }
}
