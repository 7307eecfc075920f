//! Questions and small steps that concern one path.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: u32 = 40;

pub(super) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.to_owned();
    path.as_mut_os_string().push(suffix);
    path
}

pub(super) fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(suffix.as_bytes())
}

pub(super) fn file_name(path: &Path) -> &OsStr {
    path.file_name().unwrap_or_default()
}

pub(super) fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether there is an entry of this name, be it a link to nothing.
pub(super) fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Makes the names in a directory survive a power cut.
pub(super) fn sync_directory(directory: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    match File::open(directory).and_then(|directory| directory.sync_all()) {
        // A directory may be writable but not readable, and some file systems cannot sync one.
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

pub(super) fn remove_if_present(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        // The error need not be about the file: its file system may be read-only, for one.
        Err(_) if path.symlink_metadata().is_err_and(|error| is_absence(&error)) => Ok(()),
        outcome => outcome,
    }
}

fn is_absence(error: &io::Error) -> bool {
    // No file can have a name that is too long.
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename)
}

/// Adds to the text of an error, and keeps its kind.
pub(super) fn explained(error: &io::Error, explanation: impl std::fmt::Display) -> io::Error {
    io::Error::new(error.kind(), format!("{error}; {explanation}"))
}

/// Where a path leads.
pub(super) enum Target {
    /// The absolute name to replace so that links to it, even dangling ones, lead to the new file.
    Name(PathBuf),
    /// A name such as `/dev/stdout`, which stands for an open descriptor whatever that refers to.
    /// It has the number if the descriptor is one of this process.
    Descriptor(Option<u32>),
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let Some(name) = path.file_name().filter(|_| !has_suffix(&path, "/")) else {
                return Err(ErrorKind::IsADirectory.into());
            };
            let directory = fs::canonicalize(directory_of(&path))?;
            if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
                let is_own = fs::canonicalize("/dev/fd").is_ok_and(|own| own == directory);
                let number = name.to_str().and_then(|name| name.parse().ok());
                return Ok(Self::Descriptor(number.filter(|_| is_own)));
            }
            match fs::read_link(&path) {
                Ok(link) => path = directory.join(link),
                Err(_) => return Ok(Self::Name(directory.join(name))),
            }
        }
        Err(rustix::io::Errno::LOOP.into())
    }
}

/// Whether a path leads to anything but the name of a regular file: a device, a pipe, or an open
/// descriptor such as `/dev/stdout`. Such an output is never replaced or emptied.
#[doc(hidden)]
pub fn is_written_in_place(path: impl AsRef<Path>) -> bool {
    let path = path.as_ref();
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
        || matches!(Target::of(path), Ok(Target::Descriptor(_)))
}

/// The absolute path without links, also where its end does not exist yet.
pub(super) fn real_location(path: &Path) -> PathBuf {
    fn resolve(path: &Path, links_left: &mut u32) -> PathBuf {
        if let Ok(real) = fs::canonicalize(path) {
            return real;
        }
        let Some(name) = path.file_name() else {
            return path::absolute(path).unwrap_or_else(|_| path.to_owned());
        };
        let directory = resolve(directory_of(path), links_left);
        match fs::read_link(directory.join(name)) {
            Ok(link) if *links_left > 0 => {
                *links_left -= 1;
                resolve(&directory.join(link), links_left)
            }
            _ => directory.join(name),
        }
    }
    resolve(path, &mut { MOST_LINKS })
}

/// Fails if a file of this name could be neither replaced nor removed.
pub(super) fn check_replaceable(path: &Path) -> io::Result<()> {
    let refuse = |kind, cause: &str| Err(io::Error::new(kind, cause));
    match path.symlink_metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
        Ok(metadata) if metadata.is_dir() => Err(rustix::io::Errno::ISDIR.into()),
        Ok(_) if is_mount_point(path) => refuse(
            ErrorKind::ResourceBusy,
            "it is a mount point, which cannot be replaced; mount its directory instead, or \
             redirect standard output into it",
        ),
        // This cannot remove a file, but Linux first checks whether it would be allowed to.
        Ok(_) if rustix::fs::rmdir(path) == Err(rustix::io::Errno::PERM) => refuse(
            ErrorKind::PermissionDenied,
            "it cannot be replaced, as it is another user's in a sticky directory, or is marked \
             immutable or append-only",
        ),
        Ok(_) => Ok(()),
    }
}

/// Fails if there is a file that is write-protected. It neither creates nor truncates one.
pub(super) fn check_writable(path: &Path) -> io::Result<()> {
    match File::options().append(true).open(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

#[cfg(target_os = "linux")]
fn is_mount_point(path: &Path) -> bool {
    use rustix::fs::{AtFlags, CWD, StatxAttributes, StatxFlags, statx};

    statx(CWD, path, AtFlags::SYMLINK_NOFOLLOW, StatxFlags::empty())
        .is_ok_and(|status| status.stx_attributes.contains(StatxAttributes::MOUNT_ROOT))
}

/// Other systems do not mount single files.
#[cfg(not(target_os = "linux"))]
fn is_mount_point(_path: &Path) -> bool {
    false
}
