//! Converts `proteins` from a pipe to HDT at several sizes, and holds a model against the runs.

mod model;

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use model::{Job, Model};

use crate::{Args, Result, process, table, workloads};

const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

/// The size in multiples of `--megabytes`, and the memory. The first sets the model's speed.
const RUNS: [(u64, u64); 5] =
    [(10, 128 * MIB), (1, 16 * MIB), (10, 16 * MIB), (120, 16 * MIB), (120, 512 * MIB)];

/// Billions of triples, memory and cores.
const FORECASTS: [(u64, u64, u64); 5] =
    [(1, GIB, 2), (1, 4 * GIB, 16), (10, 4 * GIB, 16), (100, 4 * GIB, 64), (100, 64 * GIB, 64)];

struct Measured {
    triples: u64,
    cpu_seconds: f64,
    peak_mib: u64,
    disk: u64,
}

pub fn run(args: &Args) -> Result<()> {
    if !cfg!(target_os = "linux") || !process::is_installed("time") {
        println!("\nThe sizing needs Linux and GNU time.");
        return Ok(());
    }
    let cores = thread::available_parallelism()?.get() as u64;
    let names =
        ["Memory, MiB", "Peak, MiB", "Passes (model)", "Disk, MB", "(model)", "CPU, s", "(model)"];
    table::print_head("Million triples", names.into_iter());
    let mut calibrated = None;
    for (multiple, memory) in RUNS {
        let Measured { triples, cpu_seconds, peak_mib, disk } =
            measure(multiple * args.megabytes * 1_000_000, memory, args.seed)?;
        let job = Job { triples, memory, cores };
        let expected =
            calibrated.get_or_insert_with(|| Model::new(&job, cpu_seconds)).predict(&job);
        println!(
            "| {:.1} | {} | {peak_mib} | {:.1} | {:.0} | {:.0} | {cpu_seconds:.1} | {:.1} |",
            triples as f64 / 1e6,
            memory / MIB,
            expected.passes,
            disk as f64 / 1e6,
            expected.disk / 1e6,
            expected.cpu_seconds,
        );
    }

    let names = ["Memory, GiB", "Cores", "Runs", "Passes", "Disk, GB", "CPU, hours", "Minutes"];
    table::print_head("Billion triples (model)", names.into_iter());
    let model = calibrated.ok_or("nothing was measured")?;
    for (billions, memory, cores) in FORECASTS {
        let expected = model.predict(&Job { triples: billions * 1_000_000_000, memory, cores });
        println!(
            "| {billions} | {} | {cores} | {:.0} | {:.1} | {:.0} | {:.1} | {:.0} |",
            memory / GIB,
            expected.runs,
            expected.passes,
            expected.disk / 1e9,
            expected.cpu_seconds / 3600.0,
            expected.seconds / 60.0,
        );
    }
    Ok(())
}

fn measure(size: u64, memory: u64, seed: u64) -> Result<Measured> {
    let mut command = Command::new("time");
    command.args(["-f", "%U %S %M", env!("CARGO_BIN_EXE_rdfbulk"), "convert", "--to=hdt", "-"]);
    command.arg(format!("--memory={memory}"));
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = command.spawn()?;
    let input = child.stdin.take().ok_or("no pipe")?;
    let generator = thread::spawn(move || workloads::write_proteins(input, size, seed));
    let mut disk = 0;
    while child.try_wait()?.is_none() {
        disk = disk.max(temporary_bytes(child.id()).unwrap_or(0));
        thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output()?;
    let said = String::from_utf8(output.stderr)?;
    if !output.status.success() {
        return Err(said.into());
    }
    generator.join().map_err(|_| "the generator failed")??;

    let summary = said.split_once(" distinct triples").ok_or("no summary")?.0;
    let triples = summary.rsplit(' ').next().unwrap_or_default().replace(',', "").parse()?;
    let times = said.lines().last().unwrap_or_default().split(' ').map(str::parse);
    let [user, system, kib] = times.collect::<std::result::Result<Vec<f64>, _>>()?[..] else {
        return Err(said.into());
    };
    Ok(Measured { triples, cpu_seconds: user + system, peak_mib: kib as u64 >> 10, disk })
}

/// The size of the unnamed files that the child of this process has open.
fn temporary_bytes(parent: u32) -> Option<u64> {
    let children = fs::read_to_string(format!("/proc/{parent}/task/{parent}/children")).ok()?;
    let open = fs::read_dir(format!("/proc/{}/fd", children.trim())).ok()?.flatten();
    let is_unnamed = |path: &_| {
        fs::read_link(path).is_ok_and(|target| target.to_string_lossy().ends_with("(deleted)"))
    };
    let files = open.map(|entry| entry.path()).filter(is_unnamed);
    Some(files.filter_map(|path| fs::metadata(path).ok()).map(|file| file.len()).sum())
}
