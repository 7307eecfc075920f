//! Temporary files: a full disk, and that nothing is left behind however the work ends.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use rdfbulk::graph::{Builder, Graph, GraphOptions, Order};
use rdfbulk::{Code, Fault, Loader, Options};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::{graph_of, records, with_memory};

/// Tells a test that it runs in a process of its own, and where its temporary files go.
const CHILD_DIRECTORY: &str = "RDFBULK_TEST_DIRECTORY";

fn spilling_to(directory: &Path) -> GraphOptions {
    let mut options = with_memory(100_000);
    options.temp_dir = Some(directory.to_owned());
    options
}

/// The files of `directory` that a process has open.
fn open_files(process: u32, directory: &Path) -> usize {
    let descriptors = fs::read_dir(format!("/proc/{process}/fd")).unwrap();
    let targets = descriptors.filter_map(|entry| fs::read_link(entry.ok()?.path()).ok());
    targets.filter(|target| target.starts_with(directory.canonicalize().unwrap())).count()
}

fn assert_nothing_left(directory: &Path) {
    assert_eq!(fs::read_dir(directory).unwrap().count(), 0);
    assert_eq!(open_files(std::process::id(), directory), 0);
}

/// A command that runs one test of this file in a new process.
fn child(test: &str, directory: &Path) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", &format!("disk::{test}"), "--nocapture"]);
    command.env(CHILD_DIRECTORY, directory);
    command
}

#[test]
fn a_directory_that_cannot_be_used_is_refused_at_once() {
    let fault = Builder::new(&spilling_to(Path::new("/no/such/directory"))).unwrap_err();
    assert_eq!(fault.io_kind(), Some(ErrorKind::NotFound));
    assert!(fault.message().starts_with("cannot make a temporary file in /no/such/directory: No"));
}

#[test]
fn files_go_with_the_last_reader() {
    let directory = tempfile::tempdir().unwrap();
    let graph = graph_of([records(3000)], &spilling_to(directory.path()));
    let (mut triples, mut batches) = (graph.triples(Order::Pos), graph.batches(drop));
    drop(graph);
    assert!(triples.next().unwrap().is_ok() && batches.next().unwrap().is_ok());
    assert!(open_files(std::process::id(), directory.path()) > 0);
    drop((triples, batches));
    assert_nothing_left(directory.path());
}

#[test]
fn a_cancelled_or_abandoned_builder_leaves_nothing() {
    for cancels in [true, false] {
        let directory = tempfile::tempdir().unwrap();
        let builder = Builder::new(&spilling_to(directory.path())).unwrap();
        for batch in Loader::start([records(3000)], &Options::default()).unwrap() {
            builder.add(&batch.unwrap()).unwrap();
        }
        assert!(open_files(std::process::id(), directory.path()) > 0);
        if cancels {
            builder.handle().cancel();
            assert_eq!(builder.finish().unwrap_err().code(), Code::Cancelled);
        } else {
            drop(builder);
        }
        assert_nothing_left(directory.path());
    }
}

#[test]
fn a_killed_process_leaves_nothing() {
    if let Some(directory) = env::var_os(CHILD_DIRECTORY) {
        let _graph = graph_of([records(3000)], &spilling_to(Path::new(&directory)));
        eprintln!("spilled");
        return drop(std::io::stdin().read_to_end(&mut Vec::new()));
    }
    let directory = tempfile::tempdir().unwrap();
    let mut command = child("a_killed_process_leaves_nothing", directory.path());
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let said = BufReader::new(child.stderr.take().unwrap()).lines().next();
    assert_eq!(said.unwrap().unwrap(), "spilled");
    assert!(open_files(child.id(), directory.path()) > 0);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_nothing_left(directory.path());
}

/// A limit on the size of files stands in for the disk's, which only root could set.
#[test]
fn a_full_disk_is_a_clear_error() {
    let Some(directory) = env::var_os(CHILD_DIRECTORY).map(PathBuf::from) else {
        let directory = tempfile::tempdir().unwrap();
        let output = child("a_full_disk_is_a_clear_error", directory.path()).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
        return;
    };
    let unlimited = getrlimit(Resource::Fsize);
    let set_room =
        |bytes| setrlimit(Resource::Fsize, Rlimit { current: bytes, ..unlimited }).unwrap();
    let check = |fault: Fault| {
        assert_eq!((fault.code(), fault.io_kind()), (Code::Io, Some(ErrorKind::FileTooLarge)));
        let start = format!("cannot write a temporary file in {}: ", directory.display());
        assert!(fault.message().starts_with(&start) && fault.message().contains("--temp-dir"));
    };
    let load = || Graph::load([records(3000)], &Options::default(), &spilling_to(&directory));

    for room in [0, 1000, 50_000] {
        set_room(Some(room));
        check(load().unwrap_err());
        assert_nothing_left(&directory);
    }

    set_room(unlimited.current);
    let (graph, _) = load().unwrap();
    set_room(Some(1000));
    check(graph.triples(Order::Pos).next().unwrap().unwrap_err());
    check(graph.batches(drop).next().unwrap().unwrap_err());
    set_room(unlimited.current);
    assert_eq!(graph.batches(|batch| batch.triples().len()).sum::<Result<usize, _>>(), Ok(6000));
    drop(graph);
    assert_nothing_left(&directory);
}
