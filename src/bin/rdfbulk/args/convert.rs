//! The options of `rdfbulk convert`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rdfbulk::file::Name;
use rdfbulk::{Codec, Syntax, WriteOptions};

use super::size::Size;
use super::{Load, one_of, unless_dash};
use crate::failure::Failure;

#[derive(Args)]
pub struct Convert {
    /// Write to FILE, which is replaced only once the output is complete; its extensions choose
    /// the syntax and the compression
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The output syntax [default: by the extension of FILE; otherwise ntriples, or nquads with
    /// --graph]
    #[arg(long, value_name = "SYNTAX", value_parser = one_of(Syntax::ALL, Syntax::name))]
    pub to: Option<Syntax>,
    /// The graph for triples that name none. With --merge-graphs, it gets all triples [default: the
    /// default graph for N-Quads and TriG, and for other inputs the document's own IRI]
    #[arg(long, value_name = "IRI")]
    pub graph: Option<String>,
    /// Abbreviate IRI as NAME, beside the prefixes of the inputs; may be repeated
    #[arg(long = "prefix", value_name = "NAME=IRI", value_parser = prefix)]
    pub prefixes: Vec<(String, String)>,
    /// Write each blank node as an IRI that begins with IRI
    #[arg(long, value_name = "IRI")]
    pub skolemize: Option<String>,
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub sorting: Sorting,
    #[command(flatten)]
    pub hdt: Hdt,
    #[command(flatten)]
    pub load: Load,
}

#[derive(Args)]
#[command(next_help_heading = "Output files")]
pub struct Files {
    /// Write one file for each input file into DIR, mirroring the tree; each is complete or absent
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, conflicts_with = "output")]
    pub output_dir: Option<PathBuf>,
    /// With --output-dir, pass over inputs that have not changed since their output was made
    #[arg(long, requires = "output_dir", conflicts_with = "output")]
    pub resume: bool,
    /// Start a new, self-contained file after about BYTES of text, before compression; cuts fall
    /// between documents, unless --skolemize is given
    #[arg(long, value_name = "BYTES", value_parser = shard_size)]
    pub shard_size: Option<u64>,
    /// Compress the output [default: by the extension of FILE, .gz or .zst]
    #[arg(long, value_name = "CODEC", value_parser = one_of(Codec::ALL, Codec::name))]
    pub compress: Option<Codec>,
    /// The level of compression: 1 to 9 for gzip [default: 2], 1 to 22 for zstd [default: 3]
    #[arg(long, value_name = "N")]
    pub level: Option<u8>,
}

#[derive(Args)]
#[command(next_help_heading = "Sorting")]
pub struct Sorting {
    /// Write each distinct triple once, in an order that is the same on every run
    #[arg(long)]
    pub sort: bool,
    /// The memory for loading and sorting; the rest goes to --temp-dir [default: about half
    /// of what the machine or container has]
    #[arg(long, value_name = "BYTES", value_parser = memory)]
    pub memory: Option<u64>,
}

#[derive(Args)]
#[command(next_help_heading = "HDT")]
pub struct Hdt {
    /// Also write FILE.index.v1-1, which hdt-cpp and hdt-java otherwise build on first use
    #[arg(long)]
    pub hdt_index: bool,
    /// The name of the dataset in the header [default: urn:x-rdfbulk:dataset]
    #[arg(long, value_name = "IRI")]
    pub dataset: Option<String>,
}

impl Sorting {
    pub fn write_options(&self, load: &Load) -> WriteOptions {
        let mut options = WriteOptions::default();
        options.sort = self.sort;
        options.sorting.memory = self.memory.unwrap_or(0);
        options.sorting.temp_dir = load.options().temp_dir;
        options
    }
}

impl Convert {
    /// The file of `-o`, unless that is standard output.
    pub fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().and_then(unless_dash)
    }

    pub fn uses_standard_output(&self) -> bool {
        self.output_file().is_none() && self.files.output_dir.is_none()
    }

    pub fn write_options(&self) -> Result<WriteOptions, Failure> {
        let name = self.output_file().map_or(Ok(Name::default()), Name::of)?;
        let syntax = self.to.unwrap_or(match name.syntax {
            // A .ttl file gets N-Triples, which is Turtle.
            Some(named) if named != Syntax::Turtle && named != Syntax::NTriples => named,
            _ if self.graph.is_some() => Syntax::NQuads,
            _ => Syntax::NTriples,
        });
        // Released versions let TreeTriples take the option, although it has no use for it.
        if !self.prefixes.is_empty() && !syntax.has_prefixes() && syntax != Syntax::TreeTriples {
            let message =
                format!("{syntax} has no prefixes; --prefix needs a syntax such as --to turtle");
            return Err(Failure::usage(message));
        }
        if self.files.shard_size.is_some() && self.uses_standard_output() {
            return Err(Failure::usage(
                "--shard-size writes files, so it needs -o or --output-dir",
            ));
        }
        let mut options = self.sorting.write_options(&self.load);
        options.syntax = syntax;
        options.graph = self.graph.clone();
        options.prefixes = self.prefixes.clone();
        options.skolemize = self.skolemize.clone();
        options.shard_size = self.files.shard_size;
        options.compression = name.compression(self.files.compress)?;
        options.compression_level = self.files.level;
        options.hdt_index = self.hdt.hdt_index;
        options.dataset = self.hdt.dataset.clone();
        Ok(options)
    }
}

fn prefix(text: &str) -> Result<(String, String), &'static str> {
    let (name, iri) = text.split_once('=').ok_or("expected a name, '=' and an IRI")?;
    Ok((name.to_owned(), iri.to_owned()))
}

fn shard_size(text: &str) -> Result<u64, String> {
    match text.parse()? {
        Size(0) => Err("a shard has at least 1 byte".into()),
        Size(bytes) => Ok(bytes),
    }
}

fn memory(text: &str) -> Result<u64, String> {
    match text.parse()? {
        Size(..0x10_0000) => Err("sorting needs at least 1M; is a K, M or G missing?".into()),
        Size(bytes) => Ok(bytes),
    }
}
