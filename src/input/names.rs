//! What a file's name says: whether a search should take it, and its IRI.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use crate::options::Options;

/// When a file that was found in a directory or archive is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Always,
    IfConcatenated,
    IfEmbedded,
}

impl Role {
    pub fn is_wanted(self, options: &Options) -> bool {
        match self {
            Self::Always => true,
            Self::IfConcatenated => options.concatenated,
            Self::IfEmbedded => options.embedded,
        }
    }
}

const COMPRESSED: &[&str] = &["gz", "gzip", "bz2", "xz", "zst", "zstd"];
const DOCUMENTS: &[&str] = &[
    "rdf", "owl", "xml", "rdfs", "rdfxml", "xrdf", "xmp", "svg", "svgz", "xhtml", "rss", "rxml",
    "zml", "daml", "skos", "foaf", "doap",
];
const ARCHIVES: &[&str] = &["zip", "tar", "tgz", "tbz", "tbz2", "txz", "tzst"];

fn is_among(extension: &[u8], known: &[&str]) -> bool {
    let mut known = known.iter();
    known.any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
}

/// The last extension that is not one of compression.
fn extension(mut name: &[u8]) -> &[u8] {
    while let Some(dot) = name.iter().rposition(|&byte| byte == b'.') {
        if !is_among(&name[dot + 1..], COMPRESSED) {
            return &name[dot + 1..];
        }
        name = &name[..dot];
    }
    b""
}

/// The role of a file with this name or path, if it has one.
pub(super) fn role(path: &[u8]) -> Option<Role> {
    // macOS keeps the attributes of `a.rdf` in `._a.rdf`, which its zips put under `__MACOSX/`.
    let name = path.rsplit(|&byte| byte == b'/').next()?;
    let extension = extension(name);
    if name.starts_with(b"._") || path.starts_with(b"__MACOSX/") {
        None
    } else if is_among(extension, DOCUMENTS) || is_among(extension, ARCHIVES) {
        Some(Role::Always)
    } else if is_among(extension, &["txt"]) {
        Some(Role::IfConcatenated)
    } else if is_among(extension, &["html", "htm"]) {
        Some(Role::IfEmbedded)
    } else {
        None
    }
}

/// Whether the name ends in the extension of a document that is neither compressed nor archived.
pub(super) fn is_plain_document(name: &[u8]) -> bool {
    name.rsplit(|&byte| byte == b'.').next().is_some_and(|last| is_among(last, DOCUMENTS))
}

impl Options {
    /// Whether the search of a directory or archive takes a file with this name.
    pub fn reads_file_named(&self, name: impl AsRef<Path>) -> bool {
        role(name.as_ref().as_os_str().as_encoded_bytes()).is_some_and(|role| role.is_wanted(self))
    }
}

pub(super) fn is_zml(name: &str) -> bool {
    is_among(extension(name.as_bytes()), &["zml"])
}

/// Appends a relative path to an IRI, percent-encoded. `..` never leads out of that IRI.
pub(super) fn push_path(iri: &mut String, path: &[u8]) {
    const HEX: &[u8; 16] = b"0123456789ABCDEF";
    let floor = iri.len();
    for segment in path.split(|&byte| is_separator(byte)) {
        match segment {
            b"" | b"." => continue,
            b".." => {
                iri.truncate(floor + iri[floor..].rfind('/').unwrap_or(0));
                continue;
            }
            _ if iri.ends_with('/') => {}
            _ => iri.push('/'),
        }
        for &byte in segment {
            if byte.is_ascii_alphanumeric() || b".-_~!$&'()*+,;=:@".contains(&byte) {
                iri.push(char::from(byte));
            } else {
                let digits = [byte >> 4, byte & 15].map(|digit| HEX[usize::from(digit)]);
                iri.extend([b'%', digits[0], digits[1]].map(char::from));
            }
        }
    }
}

fn is_separator(byte: u8) -> bool {
    std::path::is_separator(char::from(byte))
}

/// The `file:` IRI of a path. Links stay unresolved, except where a `..` depends on them.
pub(super) fn file_iri(path: &Path) -> io::Result<String> {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        if component == Component::ParentDir && resolved.is_symlink() {
            resolved = fs::canonicalize(resolved)?;
        }
        if component == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(component);
        }
    }
    let mut iri = "file:///".to_owned();
    push_path(&mut iri, resolved.as_os_str().as_encoded_bytes());
    Ok(iri)
}
