//! Standard streams that block, fill up or close.

use std::io::{BufRead, BufReader, Write};

use crate::harness::*;

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    for words in ["convert > /dev/full", "convert -o /dev/full", "count > /dev/full"] {
        sandbox.shell(&format!("rdfbulk {words} a.rdf")).exits(1).says("No space left");
    }
    sandbox.shell("rdfbulk count a.rdf 2> /dev/full").exits(0).prints("1\n");
}

#[test]
fn a_closed_pipe_is_a_quiet_stop() {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(MANY)));
    let mut child = sandbox.spawn("convert --ordered a.rdf -");
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap();
    assert_eq!(first.unwrap() + "\n", line(0));
    exit_of(&mut child);
    Run::from(child.wait_with_output().unwrap()).exits(0).says_nothing();
}

#[test]
fn a_failure_does_not_wait_for_standard_input() {
    let sandbox = Sandbox::with("a.rdf", broken(0));
    for words in ["count -j 2 - a.rdf", "convert -j 2 a.rdf -", "convert --ordered a.rdf -"] {
        let mut child = sandbox.spawn(words);
        assert_eq!(exit_of(&mut child).code(), Some(1), "{words}");
    }
}

#[test]
fn a_reader_that_takes_nothing_holds_the_load_back() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    const TOO_MUCH: usize = 128 << 20;
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("convert -j 2 -");
    let (mut stdin, taken) = (child.stdin.take().unwrap(), AtomicUsize::new(0));
    let record = format!("<e:T><e:p>{}</e:p></e:T>", "a".repeat(10_000));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            stdin.write_all(OPENING.as_bytes()).unwrap();
            while taken.load(Relaxed) < TOO_MUCH && stdin.write_all(record.as_bytes()).is_ok() {
                taken.fetch_add(record.len(), Relaxed);
            }
        });
        let mut before = 0;
        while before == 0 || before != taken.load(Relaxed) {
            before = taken.load(Relaxed);
            std::thread::sleep(std::time::Duration::from_millis(500));
        }
        child.kill().unwrap();
    });
    child.wait().unwrap();
    assert!(taken.into_inner() < TOO_MUCH);
}
