//! The `rdfbulk` command. It uses the library's public API only.

mod args;
mod bench;
mod bus_error;
mod check;
mod convert;
mod failure;
mod manual;
mod messages;
mod run;
mod signals;
mod stdio;

use std::fs::File;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::Parser;
use rdfbulk::file::Protected;

use args::{Cli, Command, Load, MessageArgs};
use failure::{Failure, WRONG_USAGE};
use messages::{Messages, Report};

#[cfg(all(feature = "mimalloc", not(feature = "capi-mimalloc")))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    bus_error::catch();
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(error) => return explain_arguments(&error),
    };
    let mut messages = match &command {
        Command::Check(load) => Messages::for_check(&load.messages),
        _ => Messages::new(command.load().map_or(&MessageArgs::default(), |load| &load.messages)),
    };
    let outcome = open_report(&command, &mut messages).and_then(|()| match &command {
        Command::Convert(args) => convert::convert(args, &messages),
        Command::Check(load) => check::check(load, &messages),
        Command::Count(load) => count(load, &messages),
        Command::Bench(args) => bench::bench(args, &messages),
        Command::Man { directory } => manual::write_pages(directory),
        Command::Completions { shell } => manual::print_completions(*shell),
    });
    messages.conclude(outcome)
}

fn count(load: &Load, messages: &Messages) -> Result<(), Failure> {
    let totals = run::count(load.inputs()?, &load.options(), messages)?;
    stdio::print(format!("{}\n", totals.summary.triples))?;
    messages.summarize(&totals);
    Ok(())
}

/// Opens the file of `--report`, unless that would damage an input or the output.
fn open_report(command: &Command, messages: &mut Messages) -> Result<(), Failure> {
    let Some((load, Some(path))) = command.load().map(|load| (load, &load.messages.report)) else {
        return Ok(());
    };
    let path = args::unless_dash(path);
    let (output, prints_its_result, appends) = match command {
        Command::Convert(args) => {
            (args.output_file(), args.uses_standard_output(), args.files.resume)
        }
        Command::Check(_) => (None, false, false),
        _ => (None, true, false),
    };
    if path.is_none() && prints_its_result {
        return Err(Failure::usage("standard output cannot take both the result and --report"));
    }
    let approve = |name: &str, file: &File| {
        let mut report = Protected::default();
        report.add_open("report", name, file);
        output.into_iter().try_for_each(|output| report.check(output))?;
        Ok(load.protected(path)?.check_open(name, file)?)
    };
    messages.report_to(Report::open(path, appends, approve)?);
    Ok(())
}

/// Shows what clap has to say in place of a command, which may be the help or the version.
fn explain_arguments(error: &clap::Error) -> ExitCode {
    let text = error.render().to_string();
    if error.use_stderr() {
        // The text quotes arguments, and through a shell pattern those may be anyone's file names.
        text.lines().for_each(stdio::say);
        return ExitCode::from(WRONG_USAGE);
    }
    if io::stdout().is_terminal() {
        // Only clap knows whether to use colour there.
        error.exit();
    }
    Messages::new(&MessageArgs::default()).conclude(stdio::print(text))
}
