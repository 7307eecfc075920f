//! The options of every subcommand that loads something.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::thread;

use clap::{Args, ValueHint};
use rdfbulk::file::Protected;
use rdfbulk::{Format, Input, InvalidIris, Lane, Limits, NamedGraphs, Options, Strictness};

use super::size::Size;
use super::{one_of, unless_dash};
use crate::failure::Failure;
use crate::stdio;

#[derive(Args)]
#[command(next_help_heading = None)]
pub struct Load {
    /// A file, a directory (searched recursively) or - for standard input
    #[arg(required = true, value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    faults: Faults,
    #[command(flatten)]
    pub messages: MessageArgs,
    #[command(flatten)]
    work: Work,
    #[command(flatten)]
    bounds: Bounds,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
struct Reading {
    /// The base of every document [default: its own file: IRI]
    #[arg(long, value_name = "IRI")]
    base: Option<String>,
    /// The syntax of every document
    #[arg(long, default_value_t, value_parser = one_of(Format::ALL, Format::name))]
    format: Format,
    /// Drop the graph names of N-Quads and TriG, so that their graphs become one
    #[arg(long)]
    merge_graphs: bool,
    /// Read the RDF inside any XML or HTML
    #[arg(long)]
    embedded: bool,
    /// Read many documents from each stream, and pass over the text between them
    #[arg(long)]
    concatenated: bool,
    /// In directories and archives, read the files of every syntax, such as .ttl and .nq
    #[arg(long)]
    all_formats: bool,
    /// In directories and archives, read only the files that match GLOB, whatever their
    /// extensions; a GLOB without / is for the name, one with / for the path below the input
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// In directories and archives, leave out the files and directories that match GLOB
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Mix TEXT into every blank-node label, to keep two loads of one location apart
    #[arg(long, value_name = "TEXT")]
    blank_salt: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Faults")]
struct Faults {
    /// Refuse what is otherwise mended with a warning, such as invalid IRIs and language tags
    #[arg(long, conflicts_with = "lenient")]
    strict: bool,
    /// Repair what the specifications forbid, with a warning; a fault costs only the attribute,
    /// text or element that holds it
    #[arg(long)]
    lenient: bool,
    /// After a failed document, load the others; its triples before the error are kept, and the
    /// exit status is still 1
    #[arg(long)]
    keep_going: bool,
    /// Keep an IRI that is not valid, percent-encode it, or drop its triples
    #[arg(long, value_name = "ACTION", default_value_t)]
    #[arg(value_parser = one_of(InvalidIris::ALL, InvalidIris::name))]
    invalid_iris: InvalidIris,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Messages")]
pub struct MessageArgs {
    /// Show errors only: no progress, warnings or summary
    #[arg(short, long)]
    pub quiet: bool,
    /// Show at most N warnings of each kind, and count the rest [default: 5; check shows all]
    #[arg(long, value_name = "N")]
    pub max_warnings: Option<u64>,
    /// Write every warning and error to FILE as a line of JSON, whatever is shown
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Work")]
struct Work {
    /// Worker threads [default: one for each core]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
    /// Deliver documents in input order, so that the output is the same byte for byte
    #[arg(long)]
    ordered: bool,
    /// Give every IRI a load-wide id, as a store would ask for; the output is the same
    #[arg(long)]
    dictionary: bool,
    /// How much of a large document a worker takes at a time [default: a tuned size]
    #[arg(long, value_name = "BYTES", value_parser = chunk_size)]
    chunk_size: Option<usize>,
    /// Read files in place of mapping them; safe for files that may change during the load
    #[arg(long)]
    no_mmap: bool,
    /// Where compressed or streamed HDT is copied to be read, and where sorting keeps what does not
    /// fit in memory [default: $TMPDIR, or /tmp]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,
    /// The instructions that scan the text, for measurements
    #[arg(long, default_value_t, value_parser = one_of(Lane::ALL, Lane::name))]
    lane: Lane,
}

#[derive(Args)]
#[command(next_help_heading = "Limits (BYTES may end in K, M or G)")]
struct Bounds {
    /// Open elements, or open brackets in Turtle and TriG
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth)]
    max_depth: u64,
    /// Attributes on one element
    #[arg(long, value_name = "N", default_value_t = Limits::default().attributes)]
    max_attributes: u64,
    /// Triple terms inside each other
    #[arg(long, value_name = "N", default_value_t = Limits::default().triple_depth)]
    max_triple_depth: u64,
    /// Archives and compressed streams inside each other
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting)]
    max_nesting: u64,
    /// Memory of one xz or zstd decoder
    #[arg(long, value_name = "BYTES", default_value_t = Size(Limits::default().decoder_memory))]
    max_decoder_memory: Size,
    /// Size of one term
    #[arg(long, value_name = "BYTES", default_value_t = Size(Limits::default().term_size))]
    max_term_size: Size,
    /// Bytes that entities may expand to for each byte of input, beyond a first 4 MiB
    #[arg(long, value_name = "RATIO", default_value_t = Limits::default().expansion)]
    max_expansion: u64,
    /// Markup that --lenient holds back while it cannot tell how to repair it
    #[arg(long, value_name = "BYTES", default_value_t = Size(Limits::default().skip_size))]
    max_skip_size: Size,
}

impl Load {
    /// The paths as given, with `None` for standard input.
    pub fn paths(&self) -> Result<Vec<Option<&Path>>, Failure> {
        let paths: Vec<_> = self.inputs.iter().map(|path| unless_dash(path)).collect();
        if paths.iter().filter(|path| path.is_none()).count() > 1 {
            return Err(Failure::usage("standard input (-) can be read only once"));
        }
        Ok(paths)
    }

    pub fn inputs(&self) -> Result<Vec<Input>, Failure> {
        let input = |path: Option<&Path>| match path {
            Some(path) => Ok(Input::path(path)),
            None => Ok(Input::reader(stdio::input()?).with_name(stdio::INPUT_NAME)),
        };
        self.paths()?.into_iter().map(input).collect()
    }

    /// The inputs, as files that `output` must not replace; `None` is standard output.
    pub fn protected(&self, output: Option<&Path>) -> Result<Protected, Failure> {
        let paths = self.paths()?;
        // After a redirection the shell has done its harm, so no search is spent on it.
        let searched = paths.iter().flatten().filter(|path| output.is_some() || !path.is_dir());
        let inputs: Vec<_> = searched.map(Input::path).collect();
        let mut protected = Protected::new(&inputs, &self.options())?;
        if paths.contains(&None) {
            protected.add_open("input", stdio::INPUT_NAME, &stdio::input()?.0);
        }
        Ok(protected)
    }

    /// The number of workers that a load has.
    pub fn threads(&self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.work.threads.filter(|&threads| threads > 0).unwrap_or_else(cores)
    }

    pub fn options(&self) -> Options {
        let Self { reading, faults, work, bounds, .. } = self;
        let mut options = Options::default();
        options.base = reading.base.clone();
        options.format = reading.format;
        // A converter keeps them only if its syntax can.
        options.named_graphs =
            if reading.merge_graphs { NamedGraphs::Merge } else { NamedGraphs::Keep };
        options.all_formats = reading.all_formats;
        options.embedded = reading.embedded;
        options.concatenated = reading.concatenated;
        options.include = reading.include.clone();
        options.exclude = reading.exclude.clone();
        options.blank_salt = reading.blank_salt.clone().unwrap_or_default();
        options.strictness = match faults {
            Faults { strict: true, .. } => Strictness::Strict,
            Faults { lenient: true, .. } => Strictness::Lenient,
            _ => Strictness::Default,
        };
        options.keep_going = faults.keep_going;
        options.invalid_iris = faults.invalid_iris;
        options.threads = work.threads.unwrap_or(0);
        options.ordered = work.ordered;
        options.dictionary = work.dictionary;
        options.chunk_size = work.chunk_size.unwrap_or(0);
        options.memory_map = !work.no_mmap;
        options.temp_dir = work.temp_dir.clone();
        options.lane = work.lane;
        options.limits.depth = bounds.max_depth;
        options.limits.attributes = bounds.max_attributes;
        options.limits.triple_depth = bounds.max_triple_depth;
        options.limits.nesting = bounds.max_nesting;
        options.limits.decoder_memory = bounds.max_decoder_memory.0;
        options.limits.term_size = bounds.max_term_size.0;
        options.limits.expansion = bounds.max_expansion;
        options.limits.skip_size = bounds.max_skip_size.0;
        options
    }
}

fn chunk_size(text: &str) -> Result<usize, String> {
    match text.parse()? {
        Size(0) => Err("a chunk has at least 1 byte".into()),
        Size(bytes) => Ok(usize::try_from(bytes).unwrap_or(usize::MAX)),
    }
}
