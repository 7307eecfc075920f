//! A scratch directory to run the command in, and small documents to give it.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::time::{Duration, Instant, SystemTime};

pub const BINARY: &str = env!("CARGO_BIN_EXE_rdfbulk");
pub const SAMPLE: &str = include_str!("../../examples/library.rdf");
pub const OPENING: &str =
    r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/">"#;

pub fn rdf(body: &str) -> String {
    format!("{OPENING}{body}</rdf:RDF>")
}

pub fn record(n: usize) -> String {
    format!(r#"<rdf:Description rdf:about="http://e/{n}" e:p="{n}"/>"#)
}

/// A document of one triple, the [`line`] of `n`.
pub fn document(n: usize) -> String {
    rdf(&record(n))
}

pub fn line(n: usize) -> String {
    format!("<http://e/{n}> <http://e/p> \"{n}\" .\n")
}

/// The records from 0 up to `count`, whose triples are the same number of [`lines`].
pub fn records(count: usize) -> String {
    (0..count).map(record).collect()
}

pub fn lines(count: usize) -> String {
    (0..count).map(line).collect()
}

/// Enough records for many batches, and for more output than a pipe holds.
pub const MANY: usize = 60_000;

/// States the triple of `n`, then breaks off.
pub fn broken(n: usize) -> String {
    format!("{OPENING}{}\n<oops", record(n))
}

/// A line each, with an IRI that draws a warning.
pub fn invalid_iris(count: usize) -> String {
    (0..count).map(|n| format!("<e:T rdf:about='http://e/ {n}'/>\n")).collect()
}

pub fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

/// Numbers the blank nodes in order of appearance.
pub fn relabelled(output: &str) -> String {
    let mut labels = Vec::new();
    let words = output.split(' ').map(|word| {
        let Some((before, label)) = word.split_once("_:") else {
            return word.to_owned();
        };
        if !labels.contains(&label) {
            labels.push(label);
        }
        format!("{before}_:{}", labels.iter().position(|known| *known == label).unwrap())
    });
    words.collect::<Vec<_>>().join(" ")
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    pub fn iri(&self, name: &str) -> String {
        format!("file://{}{name}", self.path("").display())
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn symlink(&self, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    pub fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap().map(Result::unwrap);
        let mut names: Vec<_> = entries.map(|e| e.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The content of every file below a directory, by its path from there.
    pub fn tree(&self, directory: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(directory)).into_iter().flatten().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                let below = self.tree(&format!("{directory}/{name}"));
                files.extend(
                    below.into_iter().map(|(path, bytes)| (format!("{name}/{path}"), bytes)),
                );
            } else {
                files.insert(name, fs::read(entry.path()).unwrap());
            }
        }
        files
    }

    pub fn files_in(&self, directory: &str) -> Vec<String> {
        self.tree(directory).into_keys().collect()
    }

    /// Makes a file look as if it had been written some hours ago.
    pub fn backdate(&self, name: &str, hours: u64) {
        let time = SystemTime::now() - Duration::from_secs(3600 * hours);
        fs::File::open(self.path(name)).unwrap().set_modified(time).unwrap();
    }

    /// The command with `words`, split at spaces, and with its output captured.
    pub fn command(&self, words: &str) -> Command {
        self.program(BINARY, words.split_whitespace())
    }

    pub fn run(&self, words: &str) -> Run {
        Run::of(&mut self.command(words))
    }

    pub fn run_with_input(&self, words: &str, input: impl AsRef<[u8]>) -> Run {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_ref()).unwrap();
        file.rewind().unwrap();
        Run::of(self.command(words).stdin(file))
    }

    /// Starts the command with a pipe as its standard input.
    pub fn spawn(&self, words: &str) -> Child {
        self.command(words).stdin(Stdio::piped()).spawn().unwrap()
    }

    /// Runs a shell script in which `rdfbulk` is the binary.
    pub fn shell(&self, script: &str) -> Run {
        let script = format!("rdfbulk() {{ \"$0\" \"$@\"; }}; {script}");
        Run::of(&mut self.program("sh", ["-c", &script, BINARY]))
    }

    fn program<'a>(&self, program: &str, args: impl IntoIterator<Item = &'a str>) -> Command {
        let mut command = Command::new(program);
        command.args(args).current_dir(self.path(""));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }
}

/// Waits for a child whose standard input stays open; one that hangs fails the test.
#[track_caller]
pub fn exit_of(child: &mut Child) -> ExitStatus {
    let deadline = Instant::now() + Duration::from_secs(60);
    while Instant::now() < deadline {
        if let Some(status) = child.try_wait().unwrap() {
            return status;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    panic!("the command did not exit");
}

/// Polls until `condition` holds; one that never does fails the test.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "the wait has no end");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Self { status: output.status.code(), out, err }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, expected: impl AsRef<str>) -> Self {
        assert_eq!(self.out, expected.as_ref(), "{}", self.err);
        self
    }

    /// Standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn says_nothing(self) -> Self {
        assert_eq!(self.err, "");
        self
    }
}
