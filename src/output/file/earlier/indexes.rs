//! The names under which readers of HDT keep their indexes.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::output::file::paths::{real_location, with_suffix};

/// hdt-cpp and hdt-java keep an index of `a.hdt` in `a.hdt.index.v1-1`, and trust it blindly.
const INDEX: &str = ".index.v1-1";
/// Where their first releases kept it. They still fall back on that.
const OLDEST_INDEX: &str = ".index";
pub const PACKED_HDT: &str = ".hdt.gz";
/// The first bytes of an HDT file, and of its index.
pub const HDT_MAGIC: [u8; 4] = *b"$HDT";

/// The index of the file that a reader opens by this name.
pub fn index_of(hdt: &Path) -> PathBuf {
    with_suffix(hdt, INDEX)
}

/// Where hdt-cpp and hdt-java look for the index of a file.
pub fn usual_indexes(hdt: &Path) -> Vec<PathBuf> {
    let mut indexed = vec![hdt.to_owned()];
    indexed.extend(hdt.is_symlink().then(|| real_location(hdt)));
    if let Some(stem) = hdt.as_os_str().as_bytes().strip_suffix(PACKED_HDT.as_bytes()) {
        // To load `a.hdt.gz`, hdt-java calls it `ahdt`. To map it, both unpack it to `a.hdt`, whose
        // indexes are its own as long as it exists.
        indexed.push(with_suffix(OsStr::from_bytes(stem).as_ref(), "hdt"));
        indexed.extend(Some(hdt.with_extension("")).filter(|unpacked| !unpacked.exists()));
    }
    // The oldest name is too plain to go by.
    let oldest = indexed.iter().map(|it| with_suffix(it, OLDEST_INDEX)).filter(|it| is_hdt(it));
    indexed.iter().map(|path| index_of(path)).chain(oldest).collect()
}

fn is_hdt(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = |mut file: File| file.read_exact(&mut start);
    path.is_file() && File::open(path).and_then(read).is_ok() && start == HDT_MAGIC
}

/// The HDT file that some reader keeps an index of under this name, which ends in a version.
pub fn output_of_index(name: &[u8]) -> Option<&OsStr> {
    const MARK: &[u8] = b".hdt.index.v";
    let start = memchr::memmem::rfind(name, MARK)?;
    let version = &name[start + MARK.len()..];
    let is_version = version.first().is_some_and(u8::is_ascii_digit) && !version.contains(&b'.');
    is_version.then(|| OsStr::from_bytes(&name[..start + ".hdt".len()]))
}
