//! Measures rdfbulk beside other parsers, and prints a Markdown table.
//!
//! `cargo bench -- --help` lists the options. The runs of all contenders are interleaved, so that a
//! slow spell of the machine falls on all of them.

mod chart;
mod contenders;
mod prose;
mod workloads;

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::Parser;
use contenders::Contender;

/// The peers get the allocator that the command has.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
#[command(about = "Measures rdfbulk beside other parsers")]
struct Args {
    /// Plain RDF/XML files, or directories of them, to use in place of the seeded workloads
    inputs: Vec<PathBuf>,
    /// The size of each seeded workload
    #[arg(long, default_value_t = 100)]
    megabytes: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Timed runs of each contender; the median counts
    #[arg(long, default_value = "5")]
    runs: NonZeroUsize,
    /// Also draw the figures, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// A file or a directory to load.
struct Workload {
    path: PathBuf,
    files: Vec<PathBuf>,
}

/// The MB/s of each contender that can take a workload.
struct Row {
    workload: String,
    rates: Vec<(Contender, f64)>,
}

impl Row {
    fn rate(&self, wanted: Contender) -> Option<f64> {
        self.rates.iter().find(|(contender, _)| *contender == wanted).map(|(_, rate)| *rate)
    }
}

fn files_in(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let nested = fs::read_dir(path)?.map(|entry| files_in(&entry?.path()));
    Ok(nested.collect::<io::Result<Vec<_>>>()?.concat())
}

fn measure(path: PathBuf, runs: NonZeroUsize) -> Result<Row> {
    let workload = Workload { files: files_in(&path)?, path };
    let sizes = workload.files.iter().map(|file| Ok(file.metadata()?.len()));
    let megabytes = sizes.sum::<io::Result<u64>>()? as f64 / 1e6;
    let takers = Contender::ALL.into_iter().filter(|contender| contender.takes(&workload));
    let mut timings: Vec<_> = takers.map(|contender| (contender, Vec::new())).collect();
    // This run also fills the page cache.
    let expected = Contender::EveryCore.run(&workload)?.triples;
    for _ in 0..runs.get() {
        for (contender, seconds) in &mut timings {
            let run = contender.run(&workload)?;
            if run.triples.is_some() && run.triples != expected {
                let (name, found) = (contender.name(), run.triples);
                return Err(format!("{name} counts {found:?} triples, not {expected:?}").into());
            }
            seconds.push(run.seconds);
        }
    }
    let rates = timings.into_iter().map(|(contender, mut seconds)| {
        seconds.sort_by(f64::total_cmp);
        (contender, megabytes / seconds[seconds.len() / 2])
    });
    let name = workload.path.file_stem().unwrap_or(workload.path.as_os_str());
    Ok(Row { workload: name.display().to_string(), rates: rates.collect() })
}

fn print_table(rows: &[Row]) {
    let names: Vec<_> = rows.iter().map(|row| row.workload.as_str()).collect();
    println!("| MB/s (times oxrdfxml) | {} |", names.join(" | "));
    println!("| --- |{}", " --- |".repeat(rows.len()));
    for contender in Contender::ALL {
        let cell = |row: &Row| match row.rate(contender).zip(row.rate(Contender::Oxrdfxml)) {
            Some((rate, peer)) => format!("{rate:.0} ({:.1})", rate / peer),
            None => "-".to_owned(),
        };
        let cells: Vec<_> = rows.iter().map(cell).collect();
        println!("| {} | {} |", contender.name(), cells.join(" | "));
    }
}

fn main() -> Result<()> {
    let args = Args::parse();
    let scratch = tempfile::tempdir()?;
    let paths = if args.inputs.is_empty() {
        workloads::write_all(scratch.path(), args.megabytes * 1_000_000, args.seed)?
    } else {
        args.inputs
    };
    let rows = paths.into_iter().map(|path| measure(path, args.runs));
    let rows = rows.collect::<Result<Vec<_>>>()?;
    print_table(&rows);
    args.chart.map_or(Ok(()), |file| chart::draw(&rows, &file))
}
