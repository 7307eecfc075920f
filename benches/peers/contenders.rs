//! The parsers that are timed. rdfbulk and rapper run as commands, and so pay for their start.

use std::fs::{self, File};
use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use oxrdfxml::RdfXmlParser;
use quick_xml::events::Event;

use crate::{Result, Workload};

const BASE: &str = "http://example.org/dump";
/// Mapping a smaller file costs more than reading it.
const SMALLEST_MAPPED: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contender {
    EveryCore,
    OneCore,
    QuickXml,
    Oxrdfxml,
    Rapper,
}

pub struct Run {
    pub seconds: f64,
    /// `None` from a contender that does not tell.
    pub triples: Option<u64>,
}

impl Contender {
    pub const ALL: [Self; 5] =
        [Self::EveryCore, Self::OneCore, Self::QuickXml, Self::Oxrdfxml, Self::Rapper];

    pub fn name(self) -> &'static str {
        match self {
            Self::EveryCore => "rdfbulk, every core",
            Self::OneCore => "rdfbulk, one core",
            Self::QuickXml => "quick-xml, tokens only",
            Self::Oxrdfxml => "oxrdfxml",
            Self::Rapper => "Raptor",
        }
    }

    /// rapper reads one file for each start, which on many files would measure only the starts.
    pub fn takes(self, workload: &Workload) -> bool {
        let is_installed = || Command::new("rapper").arg("--version").output().is_ok();
        self != Self::Rapper || (workload.files.len() == 1 && is_installed())
    }

    pub fn run(self, workload: &Workload) -> Result<Run> {
        let _pin = (self != Self::EveryCore).then(pin::Pin::new).transpose()?;
        let started = Instant::now();
        let triples = match self {
            Self::EveryCore => Some(rdfbulk(&workload.path, "0")?),
            Self::OneCore => Some(rdfbulk(&workload.path, "1")?),
            Self::QuickXml => sum_over_files(workload, quick_xml_tokens).map(|_| None)?,
            Self::Oxrdfxml => Some(sum_over_files(workload, oxrdfxml_triples)?),
            Self::Rapper => rapper(&workload.files[0]).map(|()| None)?,
        };
        Ok(Run { seconds: started.elapsed().as_secs_f64(), triples })
    }
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn rdfbulk(path: &Path, threads: &str) -> Result<u64> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rdfbulk"));
    command.args(["count", "--quiet", "--base", BASE, "--threads", threads]).arg(path);
    Ok(output_of(&mut command)?.trim().parse()?)
}

fn rapper(file: &Path) -> Result<()> {
    let flags = ["--quiet", "--count", "--input", "rdfxml", "-f", "noNet", "-f", "noFile"];
    output_of(Command::new("rapper").args(flags).arg(file).arg(BASE)).map(drop)
}

fn sum_over_files(workload: &Workload, count: fn(&[u8]) -> Result<u64>) -> Result<u64> {
    let count_file = |path| {
        let file = File::open(path)?;
        if file.metadata()?.len() < SMALLEST_MAPPED {
            return count(&fs::read(path)?);
        }
        // SAFETY: nothing writes to a workload while it is measured.
        count(&unsafe { memmap2::Mmap::map(&file) }?)
    };
    workload.files.iter().map(count_file).sum()
}

fn oxrdfxml_triples(document: &[u8]) -> Result<u64> {
    let triples = RdfXmlParser::new().with_base_iri(BASE)?.for_slice(document);
    triples.map(|triple| Ok(black_box(triple).map(|_| 1)?)).sum()
}

fn quick_xml_tokens(document: &[u8]) -> Result<u64> {
    let (mut reader, mut tokens) = (quick_xml::Reader::from_reader(document), 0);
    loop {
        tokens += match black_box(reader.read_event()?) {
            Event::Eof => break Ok(black_box(tokens)),
            Event::Start(tag) | Event::Empty(tag) => {
                1 + tag.attributes().with_checks(false).map(black_box).count() as u64
            }
            _ => 1,
        };
    }
}

#[cfg(target_os = "linux")]
mod pin {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// Keeps this thread, and the commands that it starts, on one core.
    pub struct Pin(CpuSet);

    impl Pin {
        pub fn new() -> crate::Result<Self> {
            let (before, mut one) = (sched_getaffinity(None)?, CpuSet::new());
            one.set(sched_getcpu());
            sched_setaffinity(None, &one)?;
            Ok(Self(before))
        }
    }

    impl Drop for Pin {
        fn drop(&mut self) {
            sched_setaffinity(None, &self.0).expect("the cores were allowed before");
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod pin {
    /// Other systems run one thread, unpinned.
    pub struct Pin;

    impl Pin {
        pub fn new() -> crate::Result<Self> {
            Ok(Self)
        }
    }
}
