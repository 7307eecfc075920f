//! The `rdfbulk` command. It uses the library's public API only.

mod args;
mod bench;
mod convert;
mod failure;
mod manual;
mod progress;
mod report;
mod run;
mod size;
mod stdio;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command, Load};
use failure::Failure;
use report::Report;

#[cfg(all(feature = "mimalloc", not(feature = "capi-mimalloc")))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(error) => return failure::refuse_arguments(&error),
    };
    let mut report = Report::new(command.load().is_some_and(|load| load.quiet));
    let outcome = match &command {
        Command::Convert(args) => convert::convert(args, &mut report),
        Command::Count(load) => count(load, &mut report),
        Command::Bench(args) => bench::bench(args, &mut report),
        Command::Man { directory } => manual::write_pages(directory),
        Command::Completions { shell } => manual::print_completions(*shell),
    };
    report.conclude(outcome)
}

fn count(load: &Load, report: &mut Report) -> Result<(), Failure> {
    let totals = run::count(load.inputs()?, &load.options(), report)?;
    stdio::print(format!("{}\n", totals.summary.triples))?;
    report.summarize(&totals);
    Ok(())
}
