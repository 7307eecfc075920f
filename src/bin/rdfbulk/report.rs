//! Everything that the command says on standard error.

use std::collections::BTreeMap;
use std::process::ExitCode;

use indicatif::{DecimalBytes, HumanCount};
use rdfbulk::{Batch, Code, Fault, Handle};

use crate::failure::{FAILED, Failure};
use crate::progress::Progress;
use crate::run::Totals;
use crate::stdio;

/// Warnings of one kind that are shown before the rest are only counted.
const SHOWN_OF_A_KIND: u64 = 5;

/// Warnings by kind.
#[derive(Default)]
struct Tally(BTreeMap<Code, u64>);

impl Tally {
    /// Counts warnings and tells whether the last of them is early enough to be shown.
    fn add(&mut self, code: Code, count: u64) -> bool {
        let total = self.0.entry(code).or_default();
        *total += count;
        *total <= SHOWN_OF_A_KIND
    }
}

/// What a batch has to report, so that the batch itself need not leave its worker.
#[derive(Default)]
pub struct Notes {
    first_warnings: Vec<Fault>,
    further_warnings: Tally,
    pub failures: Vec<Fault>,
}

impl Notes {
    pub fn of(batch: &Batch) -> Self {
        let mut notes = Self::default();
        let mut seen = Tally::default();
        for warning in batch.warnings() {
            if seen.add(warning.code(), 1) {
                notes.first_warnings.push(warning.clone());
            } else {
                notes.further_warnings.add(warning.code(), 1);
            }
        }
        let failures = batch.spans().iter().filter_map(|span| span.outcome()?.err());
        notes.failures =
            failures.filter(|fault| fault.code() != Code::Abandoned).cloned().collect();
        notes
    }
}

#[derive(Default)]
pub struct Report {
    shows_errors: bool,
    shows_remarks: bool,
    wants_progress: bool,
    progress: Option<Progress>,
    warnings: Tally,
    any_document_failed: bool,
}

impl Report {
    pub fn new(quiet: bool) -> Self {
        Self { shows_errors: true, shows_remarks: !quiet, wants_progress: !quiet, ..Self::mute() }
    }

    /// For a load whose faults have been shown before.
    pub fn mute() -> Self {
        Self::default()
    }

    pub fn forgo_progress(&mut self) {
        self.wants_progress = false;
    }

    pub fn begin_load(&mut self, handle: &Handle) {
        if self.wants_progress {
            self.progress = Progress::on_terminal(handle);
        }
    }

    pub fn end_load(&mut self) {
        self.progress = None;
    }

    pub fn warn(&mut self, notes: &Notes) {
        for warning in &notes.first_warnings {
            if self.warnings.add(warning.code(), 1) {
                self.remark(&format!("warning: {warning}"));
            }
        }
        for (&code, &count) in &notes.further_warnings.0 {
            self.warnings.add(code, count);
        }
    }

    pub fn fail_document(&mut self, failure: &Fault) {
        self.any_document_failed = true;
        self.say(&format!("error: {failure}"));
    }

    /// Gives the total of each kind of warning that was not shown in full, then the summary line.
    pub fn summarize(&mut self, totals: &Totals) {
        self.total_warnings();
        self.remark(&summary_line(totals));
    }

    pub fn conclude(mut self, outcome: Result<(), Failure>) -> ExitCode {
        match outcome {
            Err(Failure::Error { message, status }) => {
                self.total_warnings();
                self.say(&format!("error: {message}"));
                ExitCode::from(status)
            }
            _ if self.any_document_failed => ExitCode::from(FAILED),
            Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        }
    }

    /// Says what `--quiet` silences.
    pub fn remark(&self, line: &str) {
        if self.shows_remarks {
            self.say(line);
        }
    }

    fn total_warnings(&mut self) {
        for (code, total) in std::mem::take(&mut self.warnings).0 {
            if total > SHOWN_OF_A_KIND {
                let (more, total) = (HumanCount(total - SHOWN_OF_A_KIND), HumanCount(total));
                self.remark(&format!("warning: {more} more, {total} in all [{}]", code.name()));
            }
        }
    }

    fn say(&self, line: &str) {
        match &self.progress {
            _ if !self.shows_errors => {}
            Some(progress) => progress.suspend(|| stdio::say(line)),
            None => stdio::say(line),
        }
    }
}

fn summary_line(totals: &Totals) -> String {
    let summary = &totals.summary;
    let mut line = format!(
        "{} from {} in {:.2} s ({}, {}/s)",
        counted(summary.triples, "triple"),
        counted(summary.documents + summary.failed_documents, "document"),
        totals.elapsed.as_secs_f64(),
        DecimalBytes(totals.bytes),
        DecimalBytes(totals.per_second(totals.bytes) as u64),
    );
    for (count, noun, fate) in [
        (summary.failed_documents, "document", " failed"),
        (summary.warnings, "warning", ""),
        (summary.passed_over, "file", " passed over"),
    ] {
        if count > 0 {
            line += &format!("; {}{fate}", counted(count, noun));
        }
    }
    line
}

fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}
