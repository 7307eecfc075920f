//! A file that takes its target's place in one step, once it is complete.
//!
//! On Linux the draft has no name until then, so nothing is left of it however the process ends.
//! Where the file system cannot do that, it has a name that errors and signals remove.

use std::fs::{File, Metadata, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use super::unfinished::Unfinished;
use super::write_back::WriteBack;
use super::{UNFINISHED, directory_of, with_suffix};

pub struct Draft {
    file: File,
    name: Option<Unfinished>,
    target: PathBuf,
    write_back: WriteBack,
}

impl Draft {
    /// `replaced` describes the target, if there is one.
    pub fn new(target: PathBuf, replaced: Option<&Metadata>) -> io::Result<Self> {
        let mode = if replaced.is_some() { 0o600 } else { 0o666 };
        let draft = match unnamed::create(directory_of(&target), mode) {
            Ok(file) => Self { file, name: None, target, write_back: WriteBack::default() },
            Err(_) => Self::named(target, mode).map_err(|error| {
                let cause = format!("its directory takes no new file: {error}");
                io::Error::new(error.kind(), cause)
            })?,
        };
        if let Some(replaced) = replaced {
            draft.inherit(replaced);
        }
        Ok(draft)
    }

    fn named(target: PathBuf, mode: u32) -> io::Result<Self> {
        let create =
            |path: &Path| OpenOptions::new().write(true).create_new(true).mode(mode).open(path);
        let (file, name) = beside(&target, create)?;
        Ok(Self { file, name: Some(name), target, write_back: WriteBack::default() })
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

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)?;
        self.write_back.advance(&self.file, bytes.len());
        Ok(())
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Gives the draft the name `path`, which is in its target's directory. It is synced first, so
    /// that after a power cut the name leads to the old content or to all of the new.
    pub fn publish(self, path: &Path) -> io::Result<()> {
        self.write_back.finish(&self.file)?;
        let name = match self.name {
            Some(name) => name,
            // A link cannot replace a file, but where there is none it needs no other name first.
            None if unnamed::link(&self.file, path).is_ok() => return Ok(()),
            None => beside(path, |path| unnamed::link(&self.file, path))?.1,
        };
        name.rename(path)
    }

    /// Syncs and closes the draft, which waits under a name that ends in `.part`.
    pub fn set_aside(self) -> io::Result<Unfinished> {
        self.write_back.finish(&self.file)?;
        if let Some(name) = self.name {
            return Ok(name);
        }
        let path = with_suffix(&self.target, UNFINISHED);
        let link = || unnamed::link(&self.file, &path).map(|()| ((), path.clone()));
        Unfinished::create(link).map(|((), name)| name)
    }
}

/// Calls `create` with a free name in the target's directory, one that no load would pick up.
fn beside<T>(
    target: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, Unfinished)> {
    let mut names = tempfile::Builder::new();
    names.prefix("rdfbulk-").suffix(UNFINISHED);
    Unfinished::create(|| Ok(names.make_in(directory_of(target), create)?.keep()?))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, OFlags};

    use super::*;

    pub fn create(directory: &Path, mode: u32) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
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
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;
    use std::time::Duration;
    use std::{env, fs, thread};

    use signal_hook::consts::SIGTERM;

    use super::*;

    fn draft_in(directory: &Path) -> Draft {
        fs::write(directory.join("out.nt"), "old").unwrap();
        let mut draft = Draft::named(directory.join("out.nt"), 0o666).unwrap();
        draft.write(b"new").unwrap();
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
        draft_in(directory.path()).publish(&directory.path().join("out.nt")).unwrap();
        assert_eq!(contents(directory.path()), ["new"]);
    }

    #[test]
    fn a_signal_removes_a_named_draft() {
        const IN_CHILD: &str = "RDFBULK_TEST_DRAFT_DIRECTORY";
        if let Some(directory) = env::var_os(IN_CHILD) {
            let _draft = draft_in(Path::new(&directory));
            signal_hook::low_level::raise(SIGTERM).unwrap();
            return thread::sleep(Duration::from_secs(60));
        }
        let directory = tempfile::tempdir().unwrap();
        let mut this_test = Command::new(env::current_exe().unwrap());
        this_test.arg("a_signal_removes_a_named_draft").env(IN_CHILD, directory.path());
        assert_eq!(this_test.output().unwrap().status.signal(), Some(SIGTERM));
        assert_eq!(contents(directory.path()), ["old"]);
    }
}
