//! The command line. Help, manual pages and completions all come from this definition.

mod convert;
mod load;
mod size;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use rdfbulk::{Syntax, WriteOptions};

pub use convert::Convert;
use convert::Sorting;
pub use load::{Load, MessageArgs};

pub const EPILOGUE: &str = "\
Examples:
  rdfbulk convert dump.rdf.gz -o dump.nt.zst
  rdfbulk convert --to nquads --keep-going datasets/ > all.nq
  rdfbulk convert dump.nq.gz -o dump.trig
  rdfbulk convert --all-formats --merge-graphs datasets/ -o all.hdt
  rdfbulk convert --to turtle --output-dir ttl --resume rdf/
  rdfbulk check ontologies/
  rdfbulk count --concatenated all-geonames-rdf.zip

Exit status:
  0  everything loaded
  1  an input or the output failed, or check found an error
  2  wrong usage";

/// Load RDF dumps on every core
///
/// Reads RDF/XML, N-Triples, N-Quads, Turtle, TriG, HDT and other syntaxes from files, directories
/// and streams, plain, compressed (gzip, bzip2, xz, zstd) or archived (tar, zip). Only compressed
/// or streamed HDT is ever copied to disk.
#[derive(Parser)]
#[command(name = "rdfbulk", version, propagate_version = true, after_help = EPILOGUE)]
#[command(args_override_self = true, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the triples as N-Triples, N-Quads, Turtle, TriG, RDF/XML, HDT or another syntax
    Convert(Box<Convert>),
    /// List every fault of every document, with its source line
    ///
    /// An error is a fault that a load with the same options would refuse, and makes the exit
    /// status 1. Warnings also cover what is allowed but probably a mistake, such as an ill-typed
    /// literal. The list goes to standard output. --keep-going and --ordered are implied.
    Check(Load),
    /// Load everything and print the number of triples
    Count(Load),
    /// Measure the throughput at each number of threads, from 1 to --threads
    Bench(Bench),
    /// Write the manual pages into a directory
    #[command(hide = true)]
    Man {
        #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
        directory: PathBuf,
    },
    /// Print a completion script for a shell
    #[command(hide = true)]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub fn load(&self) -> Option<&Load> {
        match self {
            Self::Convert(args) => Some(&args.load),
            Self::Check(load) | Self::Count(load) | Self::Bench(Bench { load, .. }) => Some(load),
            Self::Man { .. } | Self::Completions { .. } => None,
        }
    }
}

#[derive(Args)]
pub struct Bench {
    /// Print JSON in place of a table
    #[arg(long)]
    pub json: bool,
    /// Timed loads at each number of threads; the median is shown
    #[arg(long, value_name = "N", default_value = "3")]
    pub runs: NonZeroUsize,
    /// Time a conversion to this syntax, whose output is discarded [default: with --sort, nquads]
    #[arg(long, value_name = "SYNTAX", value_parser = one_of(Syntax::ALL, Syntax::name))]
    to: Option<Syntax>,
    #[command(flatten)]
    sorting: Sorting,
    #[command(flatten)]
    pub load: Load,
}

impl Bench {
    /// The conversion to time, unless it is a plain load.
    pub fn write_options(&self) -> Option<WriteOptions> {
        let mut options = self.sorting.write_options(&self.load);
        options.syntax = self.to.or(self.sorting.sort.then_some(Syntax::NQuads))?;
        Some(options)
    }
}

/// `-` stands for a standard stream.
pub fn unless_dash(path: &Path) -> Option<&Path> {
    (path.as_os_str() != "-").then_some(path)
}

fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> + use<T>
where
    T: std::str::FromStr<Err = rdfbulk::Fault> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}
