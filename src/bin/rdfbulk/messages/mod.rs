//! What the command tells its user: faults, progress and the summary, and the file of `--report`.

mod excerpt;
pub mod progress;
mod report;
mod summary;

use std::collections::BTreeMap;
use std::fmt::{self, Display, Write};
use std::io;
use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::HumanCount;
use rdfbulk::file::{Observer, Protected};
use rdfbulk::{Code, Fault, Repair};

use crate::args::MessageArgs;
use crate::failure::{FAILED, Failure, WRONG_USAGE};
use crate::stdio;
use excerpt::WithCaret;
use progress::{Bar, Progress};
use report::Entry;
pub use report::Report;
pub use summary::{Totals, counted};

/// Warnings of one kind that are shown before the rest are only counted.
const DEFAULT_MAX_WARNINGS: u64 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

impl Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// Whether `--lenient` makes a mere warning of this fault. Reading may resume after ill-formed
/// XML, but the document still fails.
pub fn is_repaired(fault: &Fault) -> bool {
    match fault.repair() {
        Some(Repair::SkippedElement) => fault.code() != Code::Xml,
        repair => repair.is_some(),
    }
}

/// How faults are shown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Style {
    /// A line each, on standard error.
    Lines,
    /// With their source lines, on standard output, because they are the command's result.
    Listing,
    #[default]
    Hidden,
}

/// Several threads may use it at once.
#[derive(Default)]
pub struct Messages {
    /// Whether there is more to show than errors.
    is_verbose: bool,
    max_warnings: u64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    style: Style,
    bar: Option<Bar>,
    report: Option<Report>,
    warnings: BTreeMap<Code, u64>,
    errors: u64,
    /// The errors that `--lenient` would get past.
    repairable: u64,
    /// Why a conversion was told to stop. It says more than the fault that comes of it.
    stopped_by: Option<Failure>,
}

impl Messages {
    pub fn new(args: &MessageArgs) -> Self {
        Self::with_style(args, Style::Lines, DEFAULT_MAX_WARNINGS)
    }

    pub fn for_check(args: &MessageArgs) -> Self {
        let prints_report = args.report.as_ref().is_some_and(|path| path.as_os_str() == "-");
        Self::with_style(args, if prints_report { Style::Hidden } else { Style::Listing }, u64::MAX)
    }

    /// For a load whose faults have been shown before.
    pub fn mute() -> Self {
        Self::default()
    }

    fn with_style(args: &MessageArgs, style: Style, max_warnings: u64) -> Self {
        Self {
            is_verbose: !args.quiet,
            max_warnings: args.max_warnings.unwrap_or(max_warnings),
            state: Mutex::new(State { style, ..State::default() }),
        }
    }

    pub fn report_to(&mut self, report: Report) {
        self.state().report = Some(report);
    }

    pub fn protect_report(&self, protected: &mut Protected) {
        self.state().report.iter().for_each(|report| report.protect(protected));
    }

    /// On a terminal, shows what `measure` says until the result is dropped.
    pub fn show_progress(
        &self,
        measure: impl FnMut() -> Progress + Send + 'static,
    ) -> ProgressGuard<'_> {
        if self.is_verbose {
            self.state().bar = Bar::on_terminal(measure);
        }
        ProgressGuard(self)
    }

    /// Counts, reports and shows faults that the command goes on after.
    pub fn note<'a>(
        &self,
        faults: impl IntoIterator<Item = (Severity, &'a Fault)>,
    ) -> Result<(), Failure> {
        let mut state = self.state();
        let mut listing = String::new();
        for (severity, fault) in faults {
            state.repairable += u64::from(severity == Severity::Error && is_repaired(fault));
            if !self.record(&mut state, &Entry::of(severity, fault))? {
                continue;
            }
            match state.style {
                Style::Lines => state.say(&format!("{severity}: {fault}")),
                Style::Listing => {
                    let _ = writeln!(listing, "{severity}: {}", WithCaret(fault));
                }
                Style::Hidden => {}
            }
        }
        state.print(&listing)
    }

    /// Writes out the report so far. Callers do this for each batch, not for each fault.
    pub fn flush_report(&self) -> Result<(), Failure> {
        self.state().report.as_mut().map_or(Ok(()), Report::flush)
    }

    /// Counts and reports a fault, and tells whether it is to be shown.
    fn record(&self, state: &mut State, entry: &Entry) -> Result<bool, Failure> {
        state.report.iter_mut().try_for_each(|report| report.add(entry))?;
        if entry.severity == Severity::Error {
            state.errors += 1;
            return Ok(true);
        }
        let of_its_kind = state.warnings.entry(entry.code).or_default();
        *of_its_kind += 1;
        Ok(self.is_verbose && *of_its_kind <= self.max_warnings)
    }

    /// Says what `--quiet` silences.
    pub fn remark(&self, line: &str) {
        if self.is_verbose {
            self.state().say(line);
        }
    }

    /// Gives the total of each kind of warning that was not shown in full, then the summary line.
    pub fn summarize(&self, totals: &Totals) {
        let warnings = self.total_warnings();
        let repairable = self.state().repairable;
        let errors = self.state().errors;
        self.remark(&summary::line(totals, summary::Faults { warnings, errors, repairable }));
    }

    /// Shows and reports the error that ended the command, if any, and gives the exit status.
    pub fn conclude(self, outcome: Result<(), Failure>) -> ExitCode {
        let mut status = if self.state().errors > 0 { FAILED } else { 0 };
        let fatal = self.state().stopped_by.take().or(outcome.err());
        let entry = fatal.as_ref().and_then(Entry::of_failure);
        let report = self.state().report.take();
        let unreported = report.and_then(|report| report.finish(entry.as_ref()).err());
        for failure in unreported.iter().chain(&fatal) {
            let Some(Entry { code, .. }) = Entry::of_failure(failure) else { continue };
            self.total_warnings();
            stdio::say(&format!("error: {failure}"));
            status = if code == Code::InvalidArgument { WRONG_USAGE } else { FAILED };
        }
        ExitCode::from(status)
    }

    /// Says how many warnings of each kind were not shown, and returns the number of all.
    fn total_warnings(&self) -> u64 {
        let warnings = std::mem::take(&mut self.state().warnings);
        for (code, &total) in warnings.iter().filter(|(_, total)| **total > self.max_warnings) {
            let (more, total) = (HumanCount(total - self.max_warnings), HumanCount(total));
            self.remark(&format!("warning: {more} more, {total} in all [{}]", code.name()));
        }
        warnings.values().sum()
    }

    fn stop_on(&self, outcome: Result<(), Failure>) {
        if let Err(failure) = outcome {
            self.state().stopped_by.get_or_insert(failure);
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Messages {
    fn warning(&self, warning: &Fault) {
        self.stop_on(self.note([(Severity::Warning, warning)]));
    }

    fn failure(&self, fault: &Fault) {
        self.stop_on(self.note([(Severity::Error, fault)]));
    }

    fn remark(&self, text: &str) {
        Messages::remark(self, text);
    }

    fn flush(&self) -> io::Result<()> {
        self.stop_on(self.flush_report());
        self.state().stopped_by.as_ref().map_or(Ok(()), |_| Err(io::ErrorKind::Other.into()))
    }
}

impl State {
    fn say(&self, line: &str) {
        self.without_bar(|| stdio::say(line));
    }

    fn print(&mut self, listing: &str) -> Result<(), Failure> {
        if listing.is_empty() {
            return Ok(());
        }
        match self.without_bar(|| stdio::print(listing)) {
            // Nobody reads the list now, but the exit status or the report is still wanted.
            Err(Failure::ClosedPipe) if self.errors == 0 || self.report.is_some() => {
                self.style = Style::Hidden;
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn without_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

/// Erases the progress bar when dropped.
pub struct ProgressGuard<'a>(&'a Messages);

impl Drop for ProgressGuard<'_> {
    fn drop(&mut self) {
        self.0.state().bar = None;
    }
}
