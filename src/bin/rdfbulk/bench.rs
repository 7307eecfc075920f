//! `rdfbulk bench`: the load of `count`, or a conversion, timed at each number of threads.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use rdfbulk::file::Blocking;
use rdfbulk::{Converter, Input, Options, WriteOptions};

use crate::args::Bench;
use crate::failure::Failure;
use crate::messages::{Messages, Totals};
use crate::run;
use crate::stdio;

const TABLE_HEADER: &str =
    "threads    seconds       MB/s     triples/s  speed-up  serial  ceiling (estimate)\n";

pub fn bench(args: &Bench, messages: &Messages) -> Result<(), Failure> {
    let sources = args.load.paths()?.into_iter().map(Source::new);
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let (mut options, output) = (args.load.options(), args.write_options());
    output.iter().try_for_each(WriteOptions::validate)?;

    // An untimed load fills the page cache, and is the one whose faults are shown.
    let first = run::count(inputs(&sources), &options, messages)?;
    messages.summarize(&first);

    if !args.json {
        stdio::print(TABLE_HEADER)?;
    }
    let mut rows: Vec<Row> = Vec::new();
    for threads in 1..=args.load.threads() {
        options.threads = threads;
        let totals = median_load(&sources, &options, output.as_ref(), args.runs)?;
        let one_thread = rows.first().map_or(&totals, |row| &row.totals);
        let speedup = one_thread.elapsed.div_duration_f64(totals.elapsed);
        let row = Row { threads, totals, speedup };
        if !args.json {
            stdio::print(row.table_line())?;
        }
        rows.push(row);
    }
    if args.json {
        stdio::print(json(&first, args.runs, &rows))?;
    }
    Ok(())
}

fn median_load(
    sources: &[Source],
    options: &Options,
    output: Option<&WriteOptions>,
    runs: NonZeroUsize,
) -> Result<Totals, Failure> {
    let timed = (0..runs.get()).map(|_| match output {
        Some(output) => convert(inputs(sources), options, output),
        None => run::count(inputs(sources), options, &Messages::mute()),
    });
    let mut loads = timed.collect::<Result<Vec<_>, _>>()?;
    let middle = (runs.get() - 1) / 2;
    let mut shares: Vec<_> = loads.iter().filter_map(|totals| totals.serial_share).collect();
    shares.sort_by(f64::total_cmp);
    loads.sort_by_key(|totals| totals.elapsed);
    Ok(Totals { serial_share: shares.get(middle).copied(), ..loads.swap_remove(middle) })
}

fn convert(
    inputs: Vec<Input>,
    options: &Options,
    output: &WriteOptions,
) -> Result<Totals, Failure> {
    let (started, converter) = (Instant::now(), Converter::new(inputs, options, output)?);
    let handle = converter.handle();
    let summary = converter.write_to(io::sink())?.load;
    let (elapsed, serial_share) =
        (started.elapsed(), run::serial_share(handle.cpu_time(), options));
    Ok(Totals { summary, bytes: handle.bytes_done(), elapsed, outputs: Vec::new(), serial_share })
}

/// An input that can be loaded again and again.
enum Source<'a> {
    Path(&'a Path),
    /// A stream, held in memory.
    Held {
        name: String,
        bytes: Arc<[u8]>,
    },
}

impl<'a> Source<'a> {
    fn new(path: Option<&'a Path>) -> Result<Self, Failure> {
        let (name, stream) = match path {
            None => (stdio::INPUT_NAME.to_owned(), Ok(stdio::input()?)),
            Some(path) if path.is_file() || path.is_dir() || !path.exists() => {
                return Ok(Self::Path(path));
            }
            Some(path) => (path.display().to_string(), File::open(path).map(Blocking)),
        };
        let mut bytes = Vec::new();
        match stream.and_then(|mut stream| stream.read_to_end(&mut bytes)) {
            Ok(_) => Ok(Self::Held { name, bytes: bytes.into() }),
            Err(error) => Err(Failure::reading(name, &error)),
        }
    }
}

fn inputs(sources: &[Source]) -> Vec<Input> {
    let input = |source: &Source| match source {
        Source::Path(path) => Input::path(path),
        Source::Held { name, bytes } => Input::bytes(bytes.clone()).with_name(name),
    };
    sources.iter().map(input).collect()
}

struct Row {
    threads: usize,
    totals: Totals,
    speedup: f64,
}

impl Row {
    /// Seconds, MB/s and triples/s.
    fn figures(&self) -> [f64; 3] {
        let totals = &self.totals;
        let triples = totals.per_second(totals.summary.triples);
        [totals.elapsed.as_secs_f64(), totals.per_second(totals.bytes) / 1e6, triples]
    }

    /// The serial share, and the speed-up that no number of cores exceeds with it (Amdahl's law).
    fn share_and_ceiling(&self) -> Option<(f64, f64)> {
        self.totals.serial_share.filter(|&share| share > 0.0).map(|share| (share, 1.0 / share))
    }

    fn table_line(&self) -> String {
        let (Self { threads, speedup, .. }, [seconds, mb, triples]) = (self, self.figures());
        let serial = match self.share_and_ceiling() {
            Some((share, ceiling)) => format!("{:6.1}% {ceiling:19.1}", share * 100.0),
            None => format!("{0:>7} {0:>19}", "-"),
        };
        format!("{threads:7} {seconds:10.3} {mb:10.1} {triples:13.0} {speedup:9.2} {serial}\n")
    }

    fn json_object(&self) -> String {
        let (Self { threads, speedup, .. }, [seconds, mb, triples]) = (self, self.figures());
        let (share, ceiling) = match self.share_and_ceiling() {
            Some((share, ceiling)) => (format!("{share:.6}"), format!("{ceiling:.3}")),
            None => ("null".to_owned(), "null".to_owned()),
        };
        format!(
            "{{\"threads\": {threads}, \"seconds\": {seconds:.6}, \"mb_per_second\": {mb:.3}, \
             \"triples_per_second\": {triples:.0}, \"speedup\": {speedup:.3}, \
             \"serial_share\": {share}, \"estimated_ceiling\": {ceiling}}}"
        )
    }
}

fn json(load: &Totals, runs: NonZeroUsize, rows: &[Row]) -> String {
    let results = rows.iter().map(Row::json_object).collect::<Vec<_>>().join(",\n    ");
    format!(
        r#"{{
  "version": "{}",
  "bytes": {},
  "triples": {},
  "documents": {},
  "failed_documents": {},
  "runs": {runs},
  "results": [
    {results}
  ]
}}
"#,
        env!("CARGO_PKG_VERSION"),
        load.bytes,
        load.summary.triples,
        load.summary.documents,
        load.summary.failed_documents,
    )
}
