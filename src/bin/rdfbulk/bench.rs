//! `rdfbulk bench`: the load of `count`, timed at each number of threads.

use std::fs::File;
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use rdfbulk::{Input, Options};

use crate::args::Bench;
use crate::failure::Failure;
use crate::report::Report;
use crate::run::{self, Totals};
use crate::stdio;

pub fn bench(args: &Bench, report: &mut Report) -> Result<(), Failure> {
    let sources = args.load.paths()?.into_iter().map(Source::new);
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let mut options = args.load.options();
    let most_threads = match options.threads {
        0 => thread::available_parallelism().map_or(1, NonZeroUsize::get),
        threads => threads,
    };

    // An untimed load fills the page cache, and is the one whose faults are shown.
    let first = run::count(inputs(&sources), &options, report)?;
    report.summarize(&first);

    if !args.json {
        stdio::print("threads    seconds       MB/s     triples/s  speed-up\n")?;
    }
    let mut rows: Vec<Row> = Vec::new();
    for threads in 1..=most_threads {
        options.threads = threads;
        let totals = median_load(&sources, &options, args.runs)?;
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
    runs: NonZeroUsize,
) -> Result<Totals, Failure> {
    let timed = (0..runs.get()).map(|_| run::count(inputs(sources), options, &mut Report::mute()));
    let mut loads = timed.collect::<Result<Vec<_>, _>>()?;
    loads.sort_by_key(|totals| totals.elapsed);
    Ok(loads.swap_remove((runs.get() - 1) / 2))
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
            Some(path) => (path.display().to_string(), File::open(path)),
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

    fn table_line(&self) -> String {
        let (Self { threads, speedup, .. }, [seconds, mb, triples]) = (self, self.figures());
        format!("{threads:7} {seconds:10.3} {mb:10.1} {triples:13.0} {speedup:9.2}\n")
    }

    fn json_object(&self) -> String {
        let (Self { threads, speedup, .. }, [seconds, mb, triples]) = (self, self.figures());
        format!(
            "{{\"threads\": {threads}, \"seconds\": {seconds:.6}, \"mb_per_second\": {mb:.3}, \
             \"triples_per_second\": {triples:.0}, \"speedup\": {speedup:.3}}}"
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
