//! Standard streams that block, fill up or close.

use std::io::{BufRead, BufReader};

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
        exit_of(&mut child);
        Run::from(child.wait_with_output().unwrap()).exits(1).says("error: a.rdf:2:");
    }
}

/// These tests go on only when the command has nothing left to do, which Linux can tell.
#[cfg(target_os = "linux")]
mod waiting {
    use std::io::{ErrorKind, Read, Write, pipe};
    use std::os::fd::AsFd;
    use std::process::Child;
    use std::{fs, thread};

    use rustix::fs::{OFlags, fcntl_getfl};
    use rustix::io::{ioctl_fionbio, ioctl_fionread};

    use super::*;

    /// Waits until every thread sleeps, or the command has ended. A thread that only lacks a core
    /// does not sleep, so a busy machine cannot end the wait early.
    fn wait_until_idle(child: &Child) {
        let is_idle = || {
            let mut threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap();
            threads.all(|thread| {
                let stat = fs::read_to_string(thread.unwrap().path().join("stat"));
                stat.is_ok_and(|stat| stat.rsplit(") ").next().unwrap().starts_with(['S', 'Z']))
            })
        };
        let mut in_a_row = 0;
        wait_until(|| {
            in_a_row = if is_idle() { in_a_row + 1 } else { 0 };
            in_a_row == 10
        });
    }

    fn is_non_blocking(stream: impl AsFd) -> bool {
        fcntl_getfl(stream).unwrap().contains(OFlags::NONBLOCK)
    }

    #[test]
    fn a_reader_that_takes_nothing_holds_the_load_back_until_it_reads() {
        let text = "a".repeat(4000);
        // A pipe takes a write of this size whole or not at all.
        let record = format!("<rdf:Description rdf:about='urn:s' e:p='{text}'/>");
        let sandbox = Sandbox::new();
        let mut child = sandbox.spawn("convert -j 2 -");
        let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        stdin.write_all(OPENING.as_bytes()).unwrap();
        ioctl_fionbio(&stdin, true).unwrap();

        let (mut taken, mut was_idle) = (0, false);
        loop {
            match stdin.write(record.as_bytes()) {
                Ok(_) => (taken, was_idle) = (taken + 1, false),
                Err(error) if error.kind() != ErrorKind::WouldBlock => panic!("{error}"),
                Err(_) if was_idle => break,
                Err(_) => {
                    wait_until_idle(&child);
                    was_idle = true;
                }
            }
            assert!(taken * record.len() < 64 << 20, "the load runs ahead of its output");
        }
        assert!(ioctl_fionread(&stdout).unwrap() > 0, "the load stalled before any output");

        let reader = thread::spawn(move || {
            let mut output = String::new();
            stdout.read_to_string(&mut output).map(|_| output).unwrap()
        });
        ioctl_fionbio(&stdin, false).unwrap();
        thread::spawn(move || stdin.write_all(b"</rdf:RDF>"));
        assert!(exit_of(&mut child).success());
        let expected = format!("<urn:s> <http://e/p> \"{text}\" .\n").repeat(taken);
        assert!(reader.join().unwrap() == expected);
    }

    #[test]
    fn non_blocking_input_is_waited_for() {
        for words in ["count -", "convert -", "bench -j 1 --runs 1 -"] {
            let sandbox = Sandbox::new();
            let (reader, mut writer) = pipe().unwrap();
            ioctl_fionbio(&reader, true).unwrap();
            let child = sandbox.command(words).stdin(reader.try_clone().unwrap()).spawn().unwrap();
            for piece in [OPENING, &record(0), "</rdf:RDF>"] {
                wait_until_idle(&child);
                writer.write_all(piece.as_bytes()).unwrap();
            }
            assert!(is_non_blocking(&reader));
            drop(writer);
            Run::from(child.wait_with_output().unwrap()).exits(0).says("1 triple from 1 document");
        }
    }

    #[test]
    fn non_blocking_output_and_error_are_waited_for() {
        const WARNINGS: usize = 20_000;
        let sandbox = Sandbox::with("a.rdf", rdf(&records(MANY)));
        sandbox.write("dirty.rdf", rdf(&invalid_iris(WARNINGS)));
        for (words, is_stderr, expected_lines) in [
            ("convert a.rdf", false, MANY),
            ("check --report - dirty.rdf", false, WARNINGS),
            ("count --max-warnings 99999 dirty.rdf", true, WARNINGS + 1),
        ] {
            let (mut reader, writer) = pipe().unwrap();
            ioctl_fionbio(&writer, true).unwrap();
            let (mut command, shared) = (sandbox.command(words), writer.try_clone().unwrap());
            if is_stderr {
                command.stderr(shared)
            } else {
                command.stdout(shared)
            };
            let mut child = command.spawn().unwrap();
            drop(command);
            wait_until_idle(&child);
            assert_eq!(child.try_wait().unwrap(), None, "{words}: the pipe never filled");
            assert!(is_non_blocking(writer));
            let mut text = String::new();
            reader.read_to_string(&mut text).unwrap();
            assert!(exit_of(&mut child).success(), "{words}");
            assert_eq!(text.lines().count(), expected_lines, "{words}");
        }
    }
}
