//! Measures rdfbulk beside its peers, and prints Markdown tables.
//!
//! `cargo bench -- --help` lists the options.

mod chart;
mod parsers;
mod process;
mod sections;
mod sizing;
mod table;
mod workloads;

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use table::Workload;

/// The peers get the allocator that the command has.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
#[command(about = "Measures rdfbulk beside its peers")]
struct Args {
    /// Plain files of RDF/XML or a text syntax, or directories of RDF/XML, to use in place of the seeded workloads
    inputs: Vec<PathBuf>,
    /// The comparisons to run, separated by commas [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Section>,
    /// The size of each seeded workload
    #[arg(long, default_value_t = 100)]
    megabytes: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Keep the workloads in DIR, and use those that are there
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Timed runs of each contender; the median counts
    #[arg(long, default_value = "5")]
    runs: NonZeroUsize,
    /// Leave Raptor out even if it is installed
    #[arg(long)]
    no_raptor: bool,
    /// Also measure Apache Jena from these jars, such as 'apache-jena/lib/*'; it needs javac
    #[arg(long, value_name = "CLASS_PATH")]
    jena: Option<String>,
    /// The Java that runs Jena
    #[arg(long, value_name = "PROGRAM", default_value = "java")]
    java: String,
    /// Also draw the comparison of parsers, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// Beside other parsers
    Parsers,
    /// The text syntaxes beside serd and oxttl, with memory
    Text,
    /// One core beside all, with memory and the serial share
    Cores,
    /// Writing beside counting, and beside oxrdfxml's serialiser
    Writers,
    /// Compressed input beside the codecs' own commands
    Codecs,
    /// Sorting and HDT beside counting
    Sorting,
    /// HDT in little memory from up to 120 times the size, piped, beside a model
    Sizing,
    /// Small documents through the push parser
    Requests,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let scratch = tempfile::tempdir()?;
    let directory = args.keep.as_deref().unwrap_or(scratch.path());
    std::fs::create_dir_all(directory)?;
    let paths = if args.inputs.is_empty() {
        workloads::write_all(directory, args.megabytes * 1_000_000, args.seed)?
    } else {
        args.inputs.clone()
    };
    let workloads = paths.into_iter().map(Workload::new).collect::<std::io::Result<Vec<_>>>()?;
    let (texts, workloads): (Vec<_>, Vec<_>) =
        workloads.into_iter().partition(|workload| workload.text_format().is_some());
    let chosen = if args.only.is_empty() { Section::value_variants() } else { &args.only };
    chosen.iter().try_for_each(|section| match section {
        Section::Text if texts.is_empty() => Ok(()),
        Section::Text => sections::text(&args, &texts, directory),
        Section::Sizing => sizing::run(&args),
        Section::Requests => sections::requests(&args),
        _ if workloads.is_empty() => Ok(()),
        Section::Parsers => sections::parsers(&args, &workloads, directory),
        Section::Cores => sections::cores(&args, &workloads),
        Section::Writers => sections::writers(&args, &workloads),
        Section::Sorting => sections::sorting(&args, &workloads),
        Section::Codecs => sections::codecs(&args, &workloads, directory),
    })
}
