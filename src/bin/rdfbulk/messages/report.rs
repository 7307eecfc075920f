//! The file of `--report`: a line of JSON for each warning and error.
//!
//! It is written in place as the load goes on, so a job that is killed leaves what it had found.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use rdfbulk::file::{Blocking, Protected, is_written_in_place};
use rdfbulk::{Code, Fault, Position};

use super::Severity;
use crate::failure::Failure;
use crate::stdio;

/// One line of the report.
pub struct Entry<'a> {
    pub severity: Severity,
    pub code: Code,
    document: Option<&'a str>,
    position: Option<Position>,
    message: &'a str,
}

impl<'a> Entry<'a> {
    pub fn new(
        severity: Severity,
        code: Code,
        document: Option<&'a str>,
        message: &'a str,
    ) -> Self {
        Self { severity, code, document, position: None, message }
    }

    pub fn of(severity: Severity, fault: &'a Fault) -> Self {
        let unplaced = Self::new(severity, fault.code(), fault.document(), fault.message());
        Self { position: fault.position(), ..unplaced }
    }

    /// `None` for what is no error.
    pub fn of_failure(failure: &'a Failure) -> Option<Self> {
        match failure {
            Failure::Library(fault) => Some(Self::of(Severity::Error, fault)),
            Failure::Command { code, file, message } => {
                Some(Self::new(Severity::Error, *code, file.as_deref(), message))
            }
            Failure::ClosedPipe => None,
        }
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let (severity, code) = (self.severity, self.code.name());
        write!(out, r#"{{"severity":"{severity}","code":"{code}","document":"#)?;
        serde_json::to_writer(&mut *out, &self.document)?;
        match self.position {
            Some(Position { line, column, offset, .. }) => {
                write!(out, r#","line":{line},"column":{column},"offset":{offset},"message":"#)?;
            }
            None => out.write_all(br#","line":null,"column":null,"offset":null,"message":"#)?,
        }
        serde_json::to_writer(&mut *out, self.message)?;
        out.write_all(b"}\n")
    }
}

pub struct Report {
    name: String,
    /// `None` once a write has failed, so that the failure is told only once.
    out: Option<BufWriter<Blocking>>,
}

impl Report {
    /// `None` is standard output. `approve` is asked when the file exists, so that it can be
    /// compared with others, and before anything in it is changed. With `appends`, the lines of an
    /// earlier report stay.
    pub fn open(
        path: Option<&Path>,
        appends: bool,
        approve: impl FnOnce(&str, &File) -> Result<(), Failure>,
    ) -> Result<Self, Failure> {
        let Some(path) = path else {
            let stream = stdio::output()?;
            approve(stdio::OUTPUT_NAME, &stream.0)?;
            return Ok(Self::new(stdio::OUTPUT_NAME.to_owned(), stream));
        };
        let name = path.display().to_string();
        let failure = |error| Failure::writing(&name, &error);
        let is_new = !path.exists();
        let file = OpenOptions::new().append(true).create(true).open(path).map_err(failure)?;
        if let Err(refusal) = approve(&name, &file) {
            let _ = path.canonicalize().ok().filter(|_| is_new).map(fs::remove_file);
            return Err(refusal);
        }
        if !is_written_in_place(path) {
            let Some(length) = whole_lines(path).map_err(|e| Failure::reading(&name, &e))? else {
                let message = "refusing to overwrite it, as it is neither empty nor a report";
                return Err(Failure::usage(format!("{name}: {message}; --report takes one FILE")));
            };
            file.set_len(if appends { length } else { 0 }).map_err(failure)?;
        }
        Ok(Self::new(name, Blocking(file)))
    }

    fn new(name: String, stream: Blocking) -> Self {
        Self { name, out: Some(BufWriter::with_capacity(64 << 10, stream)) }
    }

    pub(super) fn protect(&self, protected: &mut Protected) {
        self.out.iter().for_each(|out| protected.add_open("report", &self.name, &out.get_ref().0));
    }

    pub(super) fn add(&mut self, entry: &Entry) -> Result<(), Failure> {
        // Whole lines keep the report readable if two runs write it.
        let mut line = Vec::with_capacity(256);
        self.attempt(|out| entry.write(&mut line).and_then(|()| out.write_all(&line)))
    }

    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        self.attempt(Write::flush)
    }

    /// `last` is the error that ended the command.
    pub(super) fn finish(mut self, last: Option<&Entry>) -> Result<(), Failure> {
        last.into_iter().try_for_each(|entry| self.add(entry))?;
        self.flush()
    }

    fn attempt(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Blocking>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Some(Err(error)) = self.out.as_mut().map(write) else {
            return Ok(());
        };
        self.out = None;
        match Failure::writing(&self.name, &error) {
            // The report's reader has seen enough, but the load is not finished.
            Failure::ClosedPipe => Ok(()),
            failure => Err(failure),
        }
    }
}

/// The length of an earlier report, without a last line that a kill has cut off. `None` if the file
/// holds anything else.
fn whole_lines(path: &Path) -> io::Result<Option<u64>> {
    const STARTS: [&[u8]; 2] =
        [br#"{"severity":"error","code":""#, br#"{"severity":"warning","code":""#];
    /// A file without line breaks is not read to its end.
    const LONGEST_LINE: u64 = 16 << 20;

    let (mut lines, mut line, mut length) = (BufReader::new(File::open(path)?), Vec::new(), 0);
    while lines.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
        let is_entry =
            |start: &[u8]| line.starts_with(start) || length > 0 && start.starts_with(&line);
        if !STARTS.into_iter().any(is_entry) {
            return Ok(None);
        }
        length += if line.ends_with(b"\n") { line.len() as u64 } else { 0 };
        line.clear();
    }
    Ok(Some(length))
}
