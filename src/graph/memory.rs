//! How much memory a graph takes if the caller does not say.

use std::fs;
use std::path::Path;

/// Assumed where the system does not tell.
const USUAL_MEMORY: u64 = 4 << 30;
/// Left for the load and the rest of the process.
const RESERVE: u64 = 96 << 20;
const LEAST_DEFAULT: u64 = 8 << 20;

/// The default of [`GraphOptions::memory`](super::GraphOptions::memory): about half of the
/// machine's memory, or of the limit of the process's control group (its container) if that is
/// less.
///
/// ```
/// assert!(rdfbulk::graph::default_memory() >= 8 << 20);
/// ```
pub fn default_memory() -> u64 {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [physical_memory(), cgroup_limit(Path::new("/sys/fs/cgroup"), &groups)];
    let available = limits.into_iter().flatten().chain(process_limit()).min();
    (available.unwrap_or(USUAL_MEMORY).saturating_sub(RESERVE) / 2).max(LEAST_DEFAULT)
}

#[cfg(unix)]
fn physical_memory() -> Option<u64> {
    // SAFETY: `sysconf` takes any name and touches no memory of ours.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

/// `ulimit -v` also counts stacks, mapped inputs and the allocator's reserves, so only half of it
/// is taken to be free.
#[cfg(unix)]
fn process_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current.map(|limit| limit / 2)
}

#[cfg(not(unix))]
fn physical_memory() -> Option<u64> {
    None
}

#[cfg(not(unix))]
fn process_limit() -> Option<u64> {
    None
}

/// The lowest limit on the groups that `/proc/self/cgroup` lists and on those above them. A
/// container often sees its own group as `root`, under whatever path is listed.
fn cgroup_limit(root: &Path, groups: &str) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, files): (_, &[_]) = if controllers.is_empty() {
            (root.to_owned(), &["memory.max", "memory.high"])
        } else if controllers.split(',').any(|controller| controller == "memory") {
            (root.join("memory"), &["memory.limit_in_bytes"])
        } else {
            return None;
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups
            .flat_map(|group| files.iter().map(move |file| group.join(file)))
            .filter_map(|file| fs::read_to_string(mount.join(file)).ok()?.trim().parse().ok())
            .min()
    };
    groups.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(files: &[(&str, &str)], groups: &str) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        cgroup_limit(root.path(), groups)
    }

    #[test]
    fn the_lowest_limit_above_the_process_counts() {
        let files = [("a/b/memory.max", "max\n"), ("a/memory.max", "500\n"), ("c/memory.max", "1")];
        assert_eq!(limit(&files, "0::/a/b\n"), Some(500));
        assert_eq!(limit(&[("memory.max", "9\n"), ("memory.high", "7\n")], "0::/\n"), Some(7));
        assert_eq!(limit(&[("memory.max", "max\n")], "0::/\n"), None);
    }

    #[test]
    fn a_container_with_version_1_sees_its_limit_at_the_root() {
        let groups = "5:cpu,cpuacct:/docker/x\n4:memory:/docker/x\n";
        assert_eq!(limit(&[("memory/memory.limit_in_bytes", "300\n")], groups), Some(300));
    }
}
