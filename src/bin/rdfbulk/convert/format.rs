//! The syntax and the compression of the output, from the options and the name of its file.

use std::path::Path;

use rdfbulk::{Code, Syntax, WriteOptions};

use super::compress::Compression;
use crate::args::{Codec, Convert};
use crate::failure::Failure;
use crate::messages::Messages;

/// Plain text under one of these extensions would mislead its next reader.
const OTHER_COMPRESSION: &[&str] = &[
    "7z", "br", "bz", "bz2", "bzip2", "lz", "lz4", "lzma", "lzo", "rar", "sz", "tar", "tbz",
    "tbz2", "tgz", "txz", "tzst", "xz", "z", "zip",
];

/// Formats that people keep RDF in, and that rdfbulk does not write.
const OTHER_FORMATS: &[&str] = &[
    "arrow", "avro", "brf", "csv", "feather", "hext", "htm", "html", "jelly", "json", "jsonl",
    "jsonld", "ndjson", "ndjsonld", "obo", "ofn", "omn", "orc", "owx", "parquet", "rj", "trdf",
    "trig", "trix", "tsv", "xlsx", "yaml", "yamlld",
];

pub struct Format {
    pub options: WriteOptions,
    pub compression: Option<Compression>,
}

impl Format {
    pub fn choose(args: &Convert, messages: &Messages) -> Result<Self, Failure> {
        let name = args.output_file().map_or(Ok(FileName::default()), FileName::of)?;
        let format = Self {
            options: write_options(args, syntax(args, &name.extension)?)?,
            compression: compression(args, name.codec)?,
        };
        if let Some(path) = args.output_file()
            && OTHER_FORMATS.contains(&&*name.extension)
        {
            let (extension, syntax) = (name.extension, format.options.syntax);
            let message = format!("rdfbulk does not write .{extension}; the file gets {syntax}");
            messages.warn(Code::Suspicious, &path.display().to_string(), &message)?;
        }
        Ok(format)
    }

    pub fn sorts(&self) -> bool {
        self.options.sort || self.options.syntax.needs_graph()
    }

    pub fn is_text(&self) -> bool {
        self.compression.is_none() && self.options.syntax != Syntax::Hdt
    }

    /// The end of a file name that suits this format, such as `.ttl.gz`.
    pub fn suffix(&self) -> String {
        let compressed = self.compression.as_ref().map_or("", Compression::suffix);
        format!(".{}{compressed}", self.options.syntax.extension())
    }
}

/// What the name of an output file asks for.
#[derive(Default)]
struct FileName {
    codec: Option<Codec>,
    /// The extension before that of the codec, in lower case.
    extension: String,
}

impl FileName {
    fn of(path: &Path) -> Result<Self, Failure> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut extensions: Vec<_> = name.split('.').skip(1).collect();
        let codec = match extensions.last().copied().unwrap_or_default() {
            "gz" | "gzip" => Some(Codec::Gzip),
            "zst" | "zstd" => Some(Codec::Zstd),
            other if OTHER_COMPRESSION.contains(&other) => {
                return Err(Failure::usage(format!(
                    "{}: .{other} files cannot be written; use .gz, use .zst, leave the output \
                     plain, or pipe it into a compressor",
                    path.display()
                )));
            }
            _ => None,
        };
        extensions.pop_if(|_| codec.is_some());
        Ok(Self { codec, extension: extensions.pop().unwrap_or_default().to_owned() })
    }
}

fn syntax(args: &Convert, extension: &str) -> Result<Syntax, Failure> {
    let syntax = args.to.unwrap_or(match extension {
        "nq" => Syntax::NQuads,
        "rdf" | "owl" | "xml" | "rdfs" | "rdfxml" | "xrdf" => Syntax::RdfXml,
        "rxml" => Syntax::Rxml,
        "zml" => Syntax::Zml,
        "hdt" => Syntax::Hdt,
        _ if args.graph.is_some() => Syntax::NQuads,
        // That includes .ttl, since N-Triples is Turtle.
        _ => Syntax::NTriples,
    });
    let has_prefixes = !matches!(syntax, Syntax::NTriples | Syntax::NQuads | Syntax::Hdt);
    if !args.prefixes.is_empty() && !has_prefixes {
        let message =
            format!("{syntax} has no prefixes; --prefix needs a syntax such as --to turtle");
        return Err(Failure::usage(message));
    }
    Ok(syntax)
}

fn write_options(args: &Convert, syntax: Syntax) -> Result<WriteOptions, Failure> {
    if args.files.shard_size.is_some() && args.uses_standard_output() {
        return Err(Failure::usage("--shard-size writes files, so it needs -o or --output-dir"));
    }
    let mut options = WriteOptions::default();
    options.syntax = syntax;
    options.graph = args.graph.clone();
    options.prefixes = args.prefixes.clone();
    options.skolemize = args.skolemize.clone();
    options.shard_size = args.files.shard_size;
    options.sort = args.sorting.sort;
    options.sorting.memory = args.sorting.memory.unwrap_or(0);
    options.sorting.temp_dir = args.sorting.temp_dir.clone();
    options.validate()?;
    Ok(options)
}

fn compression(args: &Convert, named: Option<Codec>) -> Result<Option<Compression>, Failure> {
    match (args.files.compress, named) {
        (Some(chosen), Some(named)) if chosen != named => {
            Err(Failure::usage("--compress contradicts the extension of the output file"))
        }
        (Some(codec), _) | (None, Some(codec)) => {
            Compression::new(codec, args.files.level, args.load.threads()).map(Some)
        }
        (None, None) if args.files.level.is_some() => {
            Err(Failure::usage("--level needs --compress, or an output file in .gz or .zst"))
        }
        (None, None) => Ok(None),
    }
}
