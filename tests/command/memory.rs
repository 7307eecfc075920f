//! The memory of a streaming conversion keeps the bound of `docs/performance.md`.

use std::io::{self, Read};
use std::process::Child;
use std::time::Duration;
use std::{fs, thread};

use crate::harness::Sandbox;

const THREADS: usize = 16;
const BOUND_IN_MIB: usize = 64 + 14 * THREADS;

/// The first number of a line of `/proc/PID/status`. Those on memory are gone once the process ends.
pub fn status(child: &Child, name: &str) -> Option<usize> {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    status.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

fn is_asleep(child: &Child) -> bool {
    let threads = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap();
    let mut states = threads.filter_map(|it| fs::read_to_string(it.ok()?.path().join("stat")).ok());
    states.all(|state| !state.contains(") R ") && !state.contains(") D "))
}

/// Reads the output to its end, and calls `watch` after each piece. Returns its length.
pub fn read_output(child: &mut Child, piece: u64, mut watch: impl FnMut(&Child)) -> usize {
    let (mut output, mut length) = (child.stdout.take().unwrap(), 0);
    while let count @ 1.. = io::copy(&mut (&mut output).take(piece), &mut io::sink()).unwrap() {
        watch(child);
        length += count as usize;
    }
    length
}

/// Runs the command for a consumer that reads nothing until every queue is full. Returns the peak of
/// resident memory in MiB, and the length of the output.
fn run_with_slow_consumer(sandbox: &Sandbox, words: &str) -> (usize, usize) {
    let mut child = sandbox.command(&format!("{words} -q -j {THREADS}")).spawn().unwrap();
    while !(0..5).all(|_| {
        thread::sleep(Duration::from_millis(10));
        is_asleep(&child)
    }) {}
    let mut peak = status(&child, "VmHWM:").unwrap();
    let length = read_output(&mut child, 4 << 20, |it| peak = status(it, "VmHWM:").unwrap_or(peak));
    assert!(child.wait().unwrap().success());
    (peak >> 10, length)
}

/// A file for each thread. Their long namespace makes much output of little work.
fn assert_bound(words: &str) {
    const TRIPLES: usize = 50_000;
    let namespace = format!("http://e/{}", "n".repeat(150));
    let text = format!("@prefix : <{namespace}> .\n{}", ":s :p :o .\n".repeat(TRIPLES));
    let sandbox = Sandbox::new();
    (0..THREADS).for_each(|number| sandbox.write(format!("in/{number}.ttl"), &text));
    let (peak, length) = run_with_slow_consumer(&sandbox, words);
    let line = format!("<{namespace}s> <{namespace}p> <{namespace}o> .\n");
    assert_eq!(length, THREADS * TRIPLES * line.len());
    assert!(peak <= BOUND_IN_MIB, "{peak} MiB");
}

#[test]
fn many_files_and_a_slow_consumer_keep_the_bound() {
    assert_bound("convert in --all-formats");
}

#[test]
fn so_they_do_in_order() {
    assert_bound("convert in --all-formats --ordered");
}
