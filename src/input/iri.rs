//! The IRIs of files and archive members.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::names::is_separator;

/// Splits an IRI before its query or fragment.
pub(super) fn split_suffix(iri: &str) -> (&str, &str) {
    iri.split_at(memchr::memchr2(b'?', b'#', iri.as_bytes()).unwrap_or(iri.len()))
}

/// The IRI of the file at a relative `path` in a directory or archive.
pub(super) fn join(container: &str, path: &[u8]) -> String {
    let (start, suffix) = split_suffix(container);
    let mut iri = String::with_capacity(container.len() + 1 + path.len());
    iri.push_str(start);
    push_path(&mut iri, path);
    iri + suffix
}

/// Appends a relative path to an IRI, percent-encoded. `..` never leads out of that IRI.
fn push_path(iri: &mut String, path: &[u8]) {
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

/// The `file:` IRI of a path. Links stay unresolved, except where a `..` depends on them.
pub(super) fn of_file(path: &Path) -> io::Result<String> {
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
    Ok(join("file:///", resolved.as_os_str().as_encoded_bytes()))
}
