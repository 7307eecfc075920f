//! A file that takes its target's place in one step, once it is complete.
//!
//! On Linux the draft has no name until then, so nothing is left of it however the process ends.
//! Where the file system cannot do that, it has a hidden name.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use super::lock::Lock;
use super::name::{Role, private_stem, random_word};
use super::paths::directory_of;
use super::unfinished::{Unfinished, uninterrupted};
use super::write_back::WriteBack;

pub(super) struct Draft {
    name: Option<Unfinished>,
    file: File,
    write_back: WriteBack,
}

impl Draft {
    /// A draft in the directory of `output`. `replaced` describes the file whose place it takes.
    pub fn new(output: &Path, replaced: Option<&Metadata>) -> io::Result<Self> {
        let mode = if replaced.is_some() { 0o600 } else { 0o666 };
        let draft = match unnamed::create(directory_of(output), mode) {
            Ok(file) => Self { name: None, file, write_back: WriteBack::default() },
            Err(_) => Self::named(output, mode).map_err(|error| {
                let cause = format!("its directory takes no new file: {error}");
                io::Error::new(error.kind(), cause)
            })?,
        };
        if let Some(replaced) = replaced {
            draft.inherit(replaced);
        }
        Ok(draft)
    }

    fn named(output: &Path, mode: u32) -> io::Result<Self> {
        let Lock { name, file } = Lock::acquire(&Role::Draft.path(&private_stem(output)), mode)?;
        Ok(Self { name: Some(name), file, write_back: WriteBack::default() })
    }

    /// Takes over owner and permissions as far as this user and this file system allow.
    fn inherit(&self, replaced: &Metadata) {
        let _ = fchown(&self.file, Some(replaced.uid()), None);
        let same_group = fchown(&self.file, None, Some(replaced.gid())).is_ok();
        let mode = replaced.mode() & 0o777;
        // Another group gets no more than everybody had.
        let mode = if same_group { mode } else { mode & (0o707 | mode << 3) };
        let _ = self.file.set_permissions(Permissions::from_mode(mode));
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        self.write_back.advance(&self.file, count);
        Ok(count)
    }

    /// Returns when the content is on the disk. Only then can it have a name, so that after a power
    /// cut the name leads to the old content or to all of the new.
    pub fn sync(self) -> io::Result<Synced> {
        self.write_back.finish(&self.file)?;
        Ok(Synced { name: self.name, file: self.file })
    }
}

/// A complete draft.
pub(super) struct Synced {
    name: Option<Unfinished>,
    file: File,
}

impl Synced {
    pub fn starts_with<const N: usize>(&self, expected: [u8; N]) -> bool {
        let mut start = [0; N];
        self.file.read_exact_at(&mut start, 0).is_ok() && start == expected
    }

    /// Gives it the name `path` on the same file system, in place of any file of that name.
    pub fn rename(&mut self, path: &Path) -> io::Result<()> {
        uninterrupted(|| {
            let name = match &mut self.name {
                Some(name) => name,
                // A link cannot replace a file, but where there is none it needs no other name.
                None if unnamed::link(&self.file, path).is_ok() => return Ok(()),
                unnamed => {
                    // Without the lock, another run would take it for a leftover.
                    let _ = self.file.try_lock();
                    let hidden = Role::Draft.path(&private_stem(path));
                    let link = |hidden: &Path| unnamed::link(&self.file, hidden);
                    unnamed.insert(Unfinished::create(hidden, link)?)
                }
            };
            fs::rename(name.path(), path).map(|()| name.keep())
        })
    }
}

/// A new name beside `output`, which no search takes and no run removes.
pub(super) fn rescue_path(output: &Path) -> PathBuf {
    directory_of(output).join(format!("rdfbulk-{}.kept", random_word()))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, OFlags};

    use super::*;

    pub fn create(directory: &Path, mode: u32) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(directory, flags, mode.into())?.into();
        // Without /proc it could never be given a name.
        descriptor_path(&file).symlink_metadata().map(|_| file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::*;

    pub fn create(_directory: &Path, _mode: u32) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Named drafts, which the tests of the whole command do not reach on most Linux file systems.
#[cfg(test)]
mod tests {
    use std::process::{self, Command};
    use std::{env, mem};

    use super::*;
    use crate::file::{OutputFile, Protected, discard_unfinished};

    fn draft_in(directory: &Path) -> Draft {
        fs::write(directory.join("out.nt"), "old").unwrap();
        let mut draft = Draft::named(&directory.join("out.nt"), 0o666).unwrap();
        assert_eq!(draft.write(b"new").unwrap(), 3);
        assert_eq!(contents(directory), ["new", "old"]);
        draft
    }

    fn contents(directory: &Path) -> Vec<String> {
        let paths = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
        let mut contents: Vec<_> = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
        contents.sort();
        contents
    }

    #[test]
    fn a_named_draft_is_published_or_removed() {
        let directory = tempfile::tempdir().unwrap();
        drop(draft_in(directory.path()));
        assert_eq!(contents(directory.path()), ["old"]);
        let output = directory.path().join("out.nt");
        draft_in(directory.path()).sync().unwrap().rename(&output).unwrap();
        assert_eq!(contents(directory.path()), ["new"]);
    }

    #[test]
    fn the_next_run_removes_a_named_draft_only_if_its_writer_has_ended() {
        let directory = tempfile::tempdir().unwrap();
        let output = directory.path().join("out.nt");
        let next_run = || drop(OutputFile::create(&output, &Protected::default()).unwrap());
        let draft = draft_in(directory.path());
        next_run();
        assert_eq!(contents(directory.path()), ["new", "old"]);
        draft.file.unlock().unwrap();
        mem::forget(draft);
        next_run();
        assert_eq!(contents(directory.path()), ["old"]);
    }

    #[test]
    fn a_program_that_ends_can_discard_a_named_draft() {
        const IN_CHILD: &str = "RDFBULK_TEST_DRAFT_DIRECTORY";
        if let Some(directory) = env::var_os(IN_CHILD) {
            let (_draft, _guard) = (draft_in(Path::new(&directory)), discard_unfinished());
            process::exit(7);
        }
        let directory = tempfile::tempdir().unwrap();
        let mut this_test = Command::new(env::current_exe().unwrap());
        this_test.arg("can_discard_a_named_draft").env(IN_CHILD, directory.path());
        assert_eq!(this_test.output().unwrap().status.code(), Some(7));
        assert_eq!(contents(directory.path()), ["old"]);
    }
}
