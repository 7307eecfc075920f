//! The file of `--report`: a line of JSON for each warning and error.
//!
//! It is written in place as the load goes on, so a job that is killed leaves what it had found.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rdfbulk::{Code, Fault, Position};

use super::Severity;
use crate::failure::Failure;
use crate::file::behind_links;
use crate::stdio::{self, Blocking};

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
    /// compared with others, and before anything in it is changed.
    pub fn open(
        path: Option<&Path>,
        approve: impl FnOnce(Option<&Path>) -> Result<(), Failure>,
    ) -> Result<Self, Failure> {
        let Some(path) = path else {
            approve(None)?;
            return Ok(Self::new(stdio::OUTPUT_NAME.to_owned(), stdio::output()?));
        };
        let failure = |error| Failure::writing(path.display(), &error);
        let is_new = !path.exists();
        let file = OpenOptions::new().append(true).create(true).open(path).map_err(failure)?;
        // `None` for a name such as /dev/stderr, which is appended to.
        let target = behind_links(path).map_err(failure)?;
        if let Err(refusal) = approve(Some(path)) {
            let _ = target.filter(|_| is_new).map(fs::remove_file);
            return Err(refusal);
        }
        if target.is_some_and(|target| target.is_file()) {
            file.set_len(0).map_err(failure)?;
        }
        Ok(Self::new(path.display().to_string(), Blocking(file)))
    }

    fn new(name: String, stream: Blocking) -> Self {
        Self { name, out: Some(BufWriter::with_capacity(64 << 10, stream)) }
    }

    pub(super) fn add(&mut self, entry: &Entry) -> Result<(), Failure> {
        self.attempt(|out| entry.write(out))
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
