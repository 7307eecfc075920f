//! The progress bar, on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::process::{Child, Stdio};
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::harness::*;

/// The command with a terminal as its standard error.
struct Session {
    child: Child,
    screen: File,
    shown: Vec<u8>,
}

/// What a terminal shows, and the terminal.
fn open_terminal() -> (OwnedFd, OwnedFd) {
    let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
    let name = pty::ptsname(&screen, []).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    (screen, rustix::fs::open(name, flags, Mode::empty()).unwrap())
}

impl Session {
    fn start(sandbox: &Sandbox, words: &str) -> Self {
        let (screen, terminal) = open_terminal();
        let mut command = sandbox.command(words);
        command.env("TERM", "xterm").stdin(Stdio::piped()).stderr(terminal);
        Self { child: command.spawn().unwrap(), screen: screen.into(), shown: Vec::new() }
    }

    fn wait_for(&mut self, text: &str) {
        // A bar that lacks the text goes on being redrawn, and so reaches this bound.
        while !String::from_utf8_lossy(&self.shown).contains(text) {
            assert!(self.shown.len() < 200_000, "{:?}", String::from_utf8_lossy(&self.shown));
            let mut piece = [0; 1024];
            let length = self.screen.read(&mut piece).unwrap();
            self.shown.extend(&piece[..length]);
        }
    }

    fn finish(mut self) -> String {
        let reader = std::thread::spawn(move || {
            // Linux ends a terminal with an error.
            let _ = self.screen.read_to_end(&mut self.shown);
            String::from_utf8(self.shown).unwrap()
        });
        assert!(self.child.wait_with_output().unwrap().status.success());
        reader.join().unwrap()
    }
}

fn feed_slowly(child: &mut Child) {
    std::thread::sleep(Duration::from_millis(800));
    child.stdin.as_mut().unwrap().write_all(document(0).as_bytes()).unwrap();
}

#[test]
fn the_bar_shows_rate_and_time_left_and_is_erased() {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(MANY)));
    // The load lasts until its output is read.
    let mut session = Session::start(&sandbox, "convert a.rdf");
    session.wait_for("B/s");
    session.wait_for(" left");
    let shown = session.finish();
    let after_erasing = shown.rsplit("\u{1B}[2K").next().unwrap();
    assert!(after_erasing.starts_with("60,000 triples from 1 document"), "{shown:?}");
}

#[test]
fn the_bar_names_the_phase_of_a_sort() {
    let sandbox = Sandbox::new();
    let mut session = Session::start(&sandbox, "convert --sort -");
    session.wait_for("loading ");
    let mut stdin = session.child.stdin.take().unwrap();
    stdin.write_all(rdf(&records(MANY)).as_bytes()).unwrap();
    drop(stdin);
    session.wait_for("writing ");
    assert!(session.finish().contains("60,000 distinct triples written"));
}

#[test]
fn binary_output_is_kept_off_a_terminal() {
    let sandbox = Sandbox::with("a.rdf", document(0));
    for flags in ["--to hdt", "--compress gzip"] {
        let (_screen, terminal) = open_terminal();
        let mut command = sandbox.command(&format!("convert {flags} a.rdf"));
        Run::of(command.stdout(terminal)).exits(2).says("not text");
    }
}

#[test]
fn a_stream_shows_its_rate_alone() {
    let sandbox = Sandbox::new();
    let mut session = Session::start(&sandbox, "count -");
    feed_slowly(&mut session.child);
    session.wait_for("B/s");
    assert!(!session.finish().contains(" left"));
}

#[test]
fn there_is_no_bar_when_quiet_or_off_a_terminal() {
    let sandbox = Sandbox::new();
    let mut session = Session::start(&sandbox, "count --quiet -");
    feed_slowly(&mut session.child);
    assert_eq!(session.finish(), "");

    let mut child = sandbox.spawn("count -");
    feed_slowly(&mut child);
    let run = Run::from(child.wait_with_output().unwrap()).exits(0);
    assert!(run.err.starts_with("1 triple from 1 document"), "{:?}", run.err);
}
