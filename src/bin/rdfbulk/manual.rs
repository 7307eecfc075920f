//! Manual pages and shell completions, for whoever installs the command.

use std::path::Path;
use std::{fs, io};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::args::{Cli, EPILOGUE};
use crate::failure::Failure;
use crate::stdio;

pub fn write_pages(directory: &Path) -> Result<(), Failure> {
    let mut main = for_users().disable_help_subcommand(true);
    main.build();
    let mut commands = main.get_subcommands().chain([&main]);
    fs::create_dir_all(directory)
        .and_then(|()| commands.try_for_each(|command| write_page(command, directory)))
        .map_err(|error| Failure::writing(directory.display(), &error))
}

fn write_page(command: &clap::Command, directory: &Path) -> io::Result<()> {
    let source = concat!("rdfbulk ", env!("CARGO_PKG_VERSION"));
    let page = Man::new(command.clone().after_help(EPILOGUE)).source(source);
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    // The epilogue arrives as one section of running text.
    let roff = String::from_utf8_lossy(&roff)
        .replace(".SH EXTRA\nExamples:", ".SH EXAMPLES")
        .replace("\nExit status:", "\n.SH \"EXIT STATUS\"");
    fs::write(directory.join(page.get_filename()), roff)
}

pub fn print_completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut for_users(), "rdfbulk", &mut script);
    stdio::print(script)
}

/// The definition without its hidden subcommands, which completion scripts would offer.
fn for_users() -> clap::Command {
    let whole = Cli::command();
    let shown = whole.get_subcommands().filter(|command| !command.is_hide_set());
    clap::Command::new("rdfbulk")
        .version(env!("CARGO_PKG_VERSION"))
        .propagate_version(true)
        .about(whole.get_about().cloned().unwrap_or_default())
        .long_about(whole.get_long_about().cloned().unwrap_or_default())
        .subcommand_required(true)
        .subcommands(shown.cloned())
}
