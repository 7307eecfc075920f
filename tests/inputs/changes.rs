//! Files that change while they are read.
//!
//! The command's output goes to a pipe that the test does not drain before it has made its change.
//! So the command has begun to read, and is far from the end.

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::sync::Once;

use rdfbulk::{Code, Input, Loader};

use crate::harness::{OPENING, Run, Sandbox, document, exit_of, rdf};
use crate::{options, pack};

const CHANGED: &str = "the file changed while it was read";
/// Together they are several times what the queues of a load hold.
const RECORDS: usize = 6000;

/// A long literal that hardly shrinks when it is compressed.
fn literal(n: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(n as u64);
    (0..250).map(|_| format!("{:016x}", rng.u64(..))).collect()
}

fn record(n: usize) -> String {
    format!("<rdf:Description rdf:about='http://e/{n}'><e:p>{}</e:p></rdf:Description>", literal(n))
}

fn line(n: usize) -> String {
    format!("<http://e/{n}> <http://e/p> \"{}\" .\n", literal(n))
}

/// What `piece` makes of each record's number, in order.
fn all(piece: impl Fn(usize) -> String) -> String {
    (0..RECORDS).map(piece).collect()
}

fn open(path: &Path) -> File {
    File::options().write(true).open(path).unwrap()
}

/// It ends inside a page, whose rest then reads as zeros without a signal.
fn shrink(path: &Path) {
    open(path).set_len(path.metadata().unwrap().len() * 3 / 4 / 4096 * 4096 + 1000).unwrap();
}

fn empty(path: &Path) {
    open(path).set_len(0).unwrap();
}

fn grow(path: &Path) {
    File::options().append(true).open(path).unwrap().write_all(b"\n").unwrap();
}

/// Changes one byte near the end. In a literal, that leaves the document well-formed.
fn overwrite(path: &Path) {
    open(path).write_all_at(b"X", path.metadata().unwrap().len() - 2000).unwrap();
}

/// Leaves a hole of zeros, and the size as it was.
fn hollow(path: &Path) {
    let size = path.metadata().unwrap().len();
    open(path).write_all_at(&[0; 100], size - 2000).unwrap();
}

/// Converts `content`, as the file `name` and followed by `flags`, and changes the file meanwhile.
fn convert(name: &str, content: &[u8], flags: &str, change: impl FnOnce(&Path)) -> Run {
    let sandbox = Sandbox::with(name, content);
    sandbox.write("next.rdf", document(7));
    sandbox.backdate(name, 1);
    let mut child = sandbox.spawn(&format!("convert {name} {flags}"));
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    change(&sandbox.path(name));
    let mut output = child.wait_with_output().unwrap();
    output.stdout.insert(0, first[0]);
    output.into()
}

/// Checks that the change is the error, and that the output is a start of `whole`.
#[track_caller]
fn assert_fails(run: Run, name: &str, whole: &str) {
    let run = run.exits(1);
    let mut faults = run.err.lines().filter(|line| line.ends_with(']')).peekable();
    assert!(faults.peek().is_some(), "{}", run.err);
    for fault in faults {
        assert!(fault.starts_with(&format!("error: {name}")), "{fault}");
        assert!(fault.ends_with(&format!("{CHANGED} [io]")), "{fault}");
    }
    assert!(run.out.len() < whole.len() && whole.starts_with(&run.out));
}

#[test]
fn a_plain_file_that_changes_fails_and_gives_no_false_triple() {
    let (content, whole) = (rdf(&all(record)), all(line));
    for change in [shrink, empty, grow, overwrite, hollow] {
        for flags in ["-j 1", "-j 2 --lenient --keep-going", "-j 2 --no-mmap"] {
            assert_fails(convert("a.rdf", content.as_bytes(), flags, change), "a.rdf", &whole);
        }
    }
}

#[test]
fn so_do_concatenated_documents_and_lines() {
    let (documents, whole) = (all(|n| rdf(&record(n))), all(line));
    for change in [shrink, overwrite] {
        let flags = "-j 2 --concatenated --lenient --keep-going";
        assert_fails(convert("a.txt", documents.as_bytes(), flags, change), "a.txt", &whole);
        assert_fails(convert("a.nt", whole.as_bytes(), "-j 2", change), "a.nt", &whole);
    }
}

#[test]
fn so_do_compressed_files_and_archives() {
    let members = Vec::from_iter((0..RECORDS).map(|n| (format!("{n}.rdf"), rdf(&record(n)))));
    let whole = all(line);
    for (name, content) in [
        ("a.rdf.gz", pack::gzip(rdf(&all(record)).as_bytes())),
        ("a.tar", pack::tar(&members)),
        ("a.zip", pack::zip(0, &members)),
    ] {
        for change in [shrink, grow, overwrite] {
            assert_fails(convert(name, &content, "-j 1", change), name, &whole);
        }
        assert_fails(convert(name, &content, "-j 1 --keep-going", empty), name, &whole);
    }
}

/// A parser panics only if the change meets a window that it has validated, hence the several runs.
#[test]
fn text_that_stops_being_utf_8_shows_no_panic() {
    let content = rdf(&crate::harness::records(200_000));
    let garble = |path: &Path| open(path).write_all_at(&vec![0xA9; content.len()], 0).unwrap();
    for _ in 0..6 {
        let run = convert("a.rdf", content.as_bytes(), "-j 1 --lane off", garble);
        assert!(!run.err.contains("panicked"), "{}", run.err);
        // Such a change is undefined behaviour, at which a debug build sometimes aborts.
        if !run.err.contains("non-unwinding panic") {
            run.exits(1).says(CHANGED);
        }
    }
}

#[test]
fn the_command_goes_on_after_a_file_that_was_cut_short() {
    let run = convert("a.rdf", rdf(&all(record)).as_bytes(), "next.rdf -j 1 --keep-going", empty);
    let run = run.exits(1).says(CHANGED).says("from 2 documents").says("1 document failed");
    assert!(run.out.ends_with(&crate::harness::line(7)));
}

#[test]
fn a_file_that_is_replaced_or_given_other_permissions_has_not_changed() {
    let replace = |path: &Path| {
        fs::set_permissions(path, Permissions::from_mode(0o400)).unwrap();
        fs::hard_link(path, path.with_file_name("link")).unwrap();
        fs::rename(path.with_file_name("next.rdf"), path).unwrap();
        fs::remove_file(path.with_file_name("link")).unwrap();
    };
    for flags in ["-j 1", "-j 1 --no-mmap"] {
        let run = convert("a.rdf", rdf(&all(record)).as_bytes(), flags, replace).exits(0);
        assert!(run.out == all(line));
    }
}

#[test]
fn each_document_that_began_ends_once_and_earlier_files_keep_their_triples() {
    for memory_map in [true, false] {
        // After a small file, the search takes the next for small too, and gives both to one worker.
        let sandbox = Sandbox::with("d/a.rdf", document(1));
        sandbox.write("d/b.rdf", rdf(&all(record)));
        let (path, once) = (sandbox.path("d/b.rdf"), Once::new());
        let change = move |batch| {
            once.call_once(|| grow(&path));
            batch
        };
        let options = options(|it| (it.memory_map, it.keep_going) = (memory_map, true));
        let input = Input::path(sandbox.path("d")).with_name("d");
        let mut events = Vec::new();
        for batch in Loader::start_with([input], &options, change).unwrap() {
            for span in batch.unwrap().spans() {
                let name = span.document().name();
                events.extend(span.begins().then(|| format!("{name} begins")));
                events.extend(span.outcome().map(|outcome| match outcome {
                    Ok(()) => format!("{name} ends with {}", span.triples().len()),
                    Err(fault) if fault.code() == Code::Io => {
                        format!("{name}: {}", fault.message())
                    }
                    Err(fault) => fault.to_string(),
                }));
            }
        }
        let failure = format!("d/b.rdf: {CHANGED}");
        assert_eq!(events, ["d/a.rdf begins", "d/a.rdf ends with 1", "d/b.rdf begins", &failure]);
    }
}

#[test]
fn any_other_bus_error_ends_the_command() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("count -");
    // A write of more than a pipe holds returns only when the command is reading.
    let text = format!("{OPENING}{}", " ".repeat(4 << 20));
    child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    let (pid, signal) = (rustix::process::Pid::from_child(&child), rustix::process::Signal::BUS);
    rustix::process::kill_process(pid, signal).unwrap();
    drop(child.stdin.take());
    assert_eq!(exit_of(&mut child).signal(), Some(signal.as_raw()));
}
