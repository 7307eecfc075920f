//! Times contenders in turn, so that a slow spell of the machine falls on all of them, and prints
//! a Markdown table.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

use rdfbulk::Format;

use crate::Result;
use crate::process::{self, Pin};

/// A file or a directory to load.
pub struct Workload {
    pub name: String,
    pub path: PathBuf,
    pub files: Vec<PathBuf>,
    /// Of the plain text.
    pub bytes: u64,
}

impl Workload {
    pub fn new(path: PathBuf) -> io::Result<Self> {
        let files = files_in(&path)?;
        let sizes = files.iter().map(|file| Ok(file.metadata()?.len()));
        let name = path.file_stem().unwrap_or(path.as_os_str()).display().to_string();
        Ok(Self { name, bytes: sizes.sum::<io::Result<u64>>()?, path, files })
    }

    /// Its syntax, if its extension is that of a text syntax.
    pub fn text_format(&self) -> Option<Format> {
        let extension = self.path.extension()?.to_str()?;
        let formats = [Format::NTriples, Format::NQuads, Format::Turtle, Format::TriG];
        formats.into_iter().find(|format| format.extensions().contains(&extension))
    }

    pub fn is_file(&self) -> bool {
        self.path.is_file()
    }
}

fn files_in(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let nested = fs::read_dir(path)?.map(|entry| files_in(&entry?.path()));
    Ok(nested.collect::<io::Result<Vec<_>>>()?.concat())
}

pub struct Contender<'a> {
    name: String,
    /// Gives the number of triples, if the contender tells it.
    run: Box<dyn Fn() -> Result<Option<u64>> + 'a>,
    is_pinned: bool,
    is_slow: bool,
    /// What to run to measure its memory.
    command: Option<Command>,
}

impl<'a> Contender<'a> {
    pub fn new(name: &str, run: impl Fn() -> Result<Option<u64>> + 'a) -> Self {
        Self {
            name: name.to_owned(),
            run: Box::new(run),
            is_pinned: false,
            is_slow: false,
            command: None,
        }
    }

    pub fn pinned(self) -> Self {
        Self { is_pinned: true, ..self }
    }

    pub fn with_memory_of(self, command: Command) -> Self {
        Self { command: Some(command), ..self }
    }

    /// Makes it run in one round of five.
    pub fn slow(self) -> Self {
        Self { is_slow: true, ..self }
    }
}

pub struct Cell {
    pub contender: String,
    /// In MB/s.
    pub rate: f64,
    /// To the baseline in the same round.
    ratio: f64,
    peak_mib: Option<u64>,
}

pub struct Column {
    pub workload: String,
    pub cells: Vec<Cell>,
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Column {
    /// All contenders that count triples must agree. `baseline` names one that is not slow.
    pub fn measure(
        (workload, bytes): (&str, u64),
        contenders: &[Contender<'_>],
        baseline: &str,
        rounds: usize,
    ) -> Result<Self> {
        let baseline = contenders.iter().position(|it| it.name == baseline).ok_or("no baseline")?;
        // This run also fills the page cache.
        let expected = (contenders[0].run)()?;
        let mut runs: Vec<Vec<_>> = contenders.iter().map(|_| Vec::new()).collect();
        for round in 0..rounds {
            let turns = contenders.iter().zip(&mut runs);
            for (contender, runs) in turns.filter(|(it, _)| !it.is_slow || round % 5 == 0) {
                let _pin = contender.is_pinned.then(Pin::new).transpose()?;
                let started = Instant::now();
                let triples = (contender.run)()?;
                runs.push((round, started.elapsed().as_secs_f64()));
                if triples.is_some() && triples != expected {
                    let name = &contender.name;
                    return Err(
                        format!("{name} counts {triples:?} triples, not {expected:?}").into()
                    );
                }
            }
        }
        let cells = contenders.iter().zip(&runs).map(|(contender, own)| {
            Ok(Cell {
                contender: contender.name.clone(),
                rate: bytes as f64 / 1e6 / median(own.iter().map(|run| run.1)),
                ratio: median(
                    own.iter().map(|&(round, seconds)| runs[baseline][round].1 / seconds),
                ),
                peak_mib: contender.command.as_ref().map_or(Ok(None), process::peak_mib)?,
            })
        });
        Ok(Self { workload: workload.to_owned(), cells: cells.collect::<Result<_>>()? })
    }
}

impl Cell {
    pub fn speed(&self) -> Option<String> {
        let digits = if self.ratio < 3.0 { 2 } else { 1 };
        Some(format!("{:.0} ({:.digits$})", self.rate, self.ratio))
    }

    pub fn memory(&self) -> Option<String> {
        self.peak_mib.map(|peak| peak.to_string())
    }
}

pub fn print_head<'a>(title: &str, names: impl Iterator<Item = &'a str>) {
    let names: Vec<_> = names.collect();
    println!("\n| {title} | {} |", names.join(" | "));
    println!("| --- |{}", " --- |".repeat(names.len()));
}

/// Prints a row for each contender of which `show` has something to say.
pub fn print(title: &str, columns: &[Column], show: fn(&Cell) -> Option<String>) {
    print_head(title, columns.iter().map(|column| column.workload.as_str()));
    let mut printed = Vec::new();
    for cell in columns.iter().flat_map(|column| &column.cells) {
        if show(cell).is_some() && !printed.contains(&&cell.contender) {
            printed.push(&cell.contender);
            let text = |column: &Column| {
                let own = column.cells.iter().find(|it| it.contender == cell.contender);
                own.and_then(show).unwrap_or_else(|| "-".to_owned())
            };
            let texts: Vec<_> = columns.iter().map(text).collect();
            println!("| {} | {} |", cell.contender, texts.join(" | "));
        }
    }
}
