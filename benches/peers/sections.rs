//! The comparisons. rdfbulk, serd, Raptor and Jena run as commands, and so pay for their start.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::parsers::{self, BASE};
use crate::table::{self, Cell, Column, Contender, Workload};
use crate::{Args, Result, chart, process, workloads};

/// The extension, and the commands that compress and decompress on every core.
const CODECS: [(&str, &[&str], &[&str]); 5] = [
    ("gz", &["gzip", "-c"], &["gzip", "-dc"]),
    ("bgz", &["bgzip", "-c"], &["bgzip", "-dc", "-@", "{cores}"]),
    ("bz2", &["lbzip2", "-c"], &["lbzip2", "-dc", "-n", "{cores}"]),
    ("xz", &["xz", "-c", "-T0", "-3"], &["xz", "-dc", "-T", "{cores}"]),
    ("zst", &["zstd", "-qc"], &["zstd", "-qdc"]),
];

fn command(words: &[&str], input: &Path) -> Command {
    let cores = std::thread::available_parallelism().map_or(1, usize::from).to_string();
    let mut command = Command::new(words[0]);
    command.args(words[1..].iter().map(|word| word.replace("{cores}", &cores))).arg(input);
    command.stdout(Stdio::null());
    command
}

fn rdfbulk_command(arguments: &str, input: &Path) -> Command {
    let words = [env!("CARGO_BIN_EXE_rdfbulk")].into_iter().chain(arguments.split(' '));
    command(&Vec::from_iter(words.chain(["--quiet", "--base", BASE])), input)
}

fn rdfbulk<'a>(name: &str, arguments: &'a str, input: &'a Path) -> Contender<'a> {
    Contender::new(name, move || {
        let counts = arguments.starts_with("count");
        let output = if counts { Stdio::piped() } else { Stdio::null() };
        let output = process::run(rdfbulk_command(arguments, input).stdout(output))?;
        Ok(counts.then(|| output.trim().parse()).transpose()?)
    })
    .with_memory_of(rdfbulk_command(arguments, input))
}

fn other_command<'a>(name: &str, command: impl Fn() -> Command + 'a) -> Contender<'a> {
    Contender::new(name, move || process::run(&mut command()).map(|_| None))
}

fn in_process<'a>(name: &str, count: impl Fn() -> Result<u64> + 'a) -> Contender<'a> {
    Contender::new(name, move || count().map(Some)).pinned()
}

fn measure<'a>(
    args: &Args,
    workloads: impl IntoIterator<Item = &'a Workload>,
    baseline: &str,
    contenders: impl Fn(&'a Workload) -> Vec<Contender<'a>>,
) -> Result<Vec<Column>> {
    let column = |it: &'a Workload| {
        Column::measure((&it.name, it.bytes), &contenders(it), baseline, args.runs.get())
    };
    workloads.into_iter().map(column).collect()
}

/// Compiles the program that drives Jena into `directory`, and returns its class path.
fn build_jena_count(jars: &str, directory: &Path) -> Result<String> {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/JenaCount.java");
    process::run(&mut command(&["javac", source, "-d"], directory))?;
    Ok(format!("{jars}:{}", directory.display()))
}

pub fn parsers(args: &Args, workloads: &[Workload], directory: &Path) -> Result<()> {
    let class_path =
        args.jena.as_deref().map(|jars| build_jena_count(jars, directory)).transpose()?;
    let columns = measure(args, workloads, "oxrdfxml", |workload| {
        let path = &workload.path;
        let tokens = || parsers::sum_over_files(workload, parsers::quick_xml_tokens);
        let mut contenders = vec![
            rdfbulk("rdfbulk, every core", "count", path),
            rdfbulk("rdfbulk, one core", "count -j1", path).pinned(),
            in_process("oxrdfxml", || parsers::sum_over_files(workload, parsers::oxrdfxml_triples)),
            Contender::new("quick-xml, tokens only", move || tokens().map(|_| None)).pinned(),
        ];
        // With a start for each of many files, only the starts would be measured.
        if workload.is_file() && !args.no_raptor && process::is_installed("rapper") {
            let words =
                ["rapper", "-qc", "-i", "rdfxml", "-f", "noNet", "-f", "noFile", "-I", BASE];
            contenders.push(other_command("Raptor", move || command(&words, path)).pinned().slow());
        }
        if let Some(class_path) = class_path.as_deref().filter(|_| workload.is_file()) {
            let words =
                [&args.java, "-Dslf4j.internal.verbosity=ERROR", "-cp", class_path, "JenaCount"];
            contenders
                .push(other_command("Jena, every core", move || command(&words, path)).slow());
        }
        contenders
    })?;
    table::print("MB/s (times oxrdfxml)", &columns, Cell::speed);
    args.chart.iter().try_for_each(|file| chart::draw(&columns, file))
}

/// Compiles the program that drives serd into `directory`, if serd is installed.
fn build_serd_count(directory: &Path) -> Result<Option<String>> {
    let Ok(flags) = process::run(
        Command::new("pkg-config")
            .args(["--silence-errors", "--cflags", "--libs", "serd-0"])
            .stdout(Stdio::piped()),
    ) else {
        return Ok(None);
    };
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/serd-count.c");
    let program = directory.join("serd-count");
    let words = ["cc", "-O2", "-Wall", "-Wextra", "-Werror", source, "-o"];
    process::run(command(&words, &program).args(flags.split_whitespace()))?;
    Ok(Some(program.display().to_string()))
}

pub fn text(args: &Args, workloads: &[Workload], directory: &Path) -> Result<()> {
    let serd = build_serd_count(directory)?;
    let baseline = if serd.is_some() { "serd" } else { "oxttl" };
    let columns = measure(args, workloads, baseline, |workload| {
        let (path, format) = (&workload.path, workload.text_format().unwrap_or_default());
        let by_oxttl = move |document: &[u8]| parsers::oxttl_statements(document, format);
        let mut contenders = vec![
            rdfbulk("rdfbulk, every core", "count", path),
            rdfbulk("rdfbulk, one core", "count -j1", path).pinned(),
            in_process("oxttl", move || parsers::sum_over_files(workload, by_oxttl)),
        ];
        contenders.extend(serd.as_deref().map(|program| {
            in_process("serd", move || {
                let mut serd = command(&[program, format.name(), BASE], path);
                Ok(process::run(serd.stdout(Stdio::piped()))?.trim().parse()?)
            })
        }));
        contenders
    })?;
    table::print(&format!("MB/s (times {baseline})"), &columns, Cell::speed);
    table::print("Peak MiB", &columns, Cell::memory);
    Ok(())
}

pub fn cores(args: &Args, workloads: &[Workload]) -> Result<()> {
    let columns = measure(args, workloads, "one core", |Workload { path, .. }| {
        vec![
            rdfbulk("one core", "count -j1", path).pinned(),
            rdfbulk("every core", "count", path),
            rdfbulk("64 threads", "count -j64", path),
        ]
    })?;
    table::print("MB/s (times one core)", &columns, Cell::speed);
    table::print("Peak MiB", &columns, Cell::memory);
    table::print_head("Share of CPU time", workloads.iter().map(|it| it.name.as_str()));
    print_serial_shares("serial", "bench --json", workloads)
}

/// A row with what `rdfbulk bench` says of each workload on every core.
fn print_serial_shares(title: &str, arguments: &str, workloads: &[Workload]) -> Result<()> {
    let share = |workload: &Workload| {
        let mut bench = rdfbulk_command(arguments, &workload.path);
        let output = process::run(bench.stdout(Stdio::piped()))?;
        let json: serde_json::Value = serde_json::from_str(&output)?;
        let most_threads = json["results"].as_array().and_then(|results| results.last());
        let share = most_threads.and_then(|result| result["serial_share"].as_f64());
        Ok(share.map_or("-".to_owned(), |share| format!("{:.1}%", 100.0 * share)))
    };
    let shares = workloads.iter().map(share).collect::<Result<Vec<_>>>()?;
    println!("| {title} | {} |", shares.join(" | "));
    Ok(())
}

pub fn sorting(args: &Args, workloads: &[Workload]) -> Result<()> {
    let columns = measure(args, workloads, "`count`", |Workload { path, .. }| {
        vec![
            rdfbulk("`count`", "count", path),
            rdfbulk("`--to hdt`", "convert --to hdt", path),
            rdfbulk("`--sort`", "convert --sort", path),
        ]
    })?;
    table::print("MB/s (times `count`)", &columns, Cell::speed);
    print_serial_shares("Serial share of `--to hdt`", "bench --json --to hdt", workloads)
}

pub fn writers(args: &Args, workloads: &[Workload]) -> Result<()> {
    let files = || workloads.iter().filter(|workload| workload.is_file());
    let columns = measure(args, files(), "`count`", |Workload { path, .. }| {
        vec![
            rdfbulk("`count`", "count", path),
            rdfbulk("`count --dictionary`", "count --dictionary", path),
            rdfbulk("N-Triples", "convert", path),
            rdfbulk("Turtle", "convert --to turtle", path),
            rdfbulk("RDF/XML", "convert --to rdfxml", path),
        ]
    })?;
    table::print("MB/s (times `count`)", &columns, Cell::speed);
    table::print("Peak MiB", &columns, Cell::memory);
    let columns = measure(args, files().take(3), "oxrdfxml", |workload| {
        vec![
            rdfbulk("rdfbulk, every core", "convert --to rdfxml", &workload.path),
            rdfbulk("rdfbulk, one core", "convert --to rdfxml -j1", &workload.path).pinned(),
            Contender::new("oxrdfxml", || {
                parsers::sum_over_files(workload, parsers::oxrdfxml_rewritten).map(|_| None)
            })
            .pinned(),
        ]
    })?;
    table::print("RDF/XML to RDF/XML, MB/s (times oxrdfxml)", &columns, Cell::speed);
    Ok(())
}

/// Compresses the first workload with each codec whose command is installed.
pub fn codecs(args: &Args, workloads: &[Workload], directory: &Path) -> Result<()> {
    let plain = workloads.iter().find(|it| it.is_file()).ok_or("no workload is a single file")?;
    let mut columns = Vec::new();
    for (extension, compress, decompress) in CODECS {
        if !process::is_installed(compress[0]) {
            continue;
        }
        let name = format!("{}-{}.{extension}", plain.name, plain.bytes);
        let path = workloads::make(directory.join(name), |path| {
            let status = command(compress, &plain.path).stdout(File::create(path)?).status()?;
            if status.success() { Ok(()) } else { Err(std::io::Error::other(compress[0])) }
        })?;
        let contenders = [
            rdfbulk("whole load, every core", "count", &path),
            rdfbulk("whole load, one core", "count -j1", &path).pinned(),
            other_command("decompressing alone", || command(decompress, &path)),
        ];
        let workload = (compress[0], plain.bytes);
        columns.push(Column::measure(
            workload,
            &contenders,
            "decompressing alone",
            args.runs.get(),
        )?);
    }
    table::print("Plain MB/s (times decompressing)", &columns, Cell::speed);
    table::print("Peak MiB", &columns, Cell::memory);
    Ok(())
}

pub fn requests(args: &Args) -> Result<()> {
    let documents = workloads::requests(10_000, args.seed);
    let one_by_one = || documents.iter().map(|it| parsers::oxrdfxml_triples(it.as_bytes())).sum();
    let contenders = [
        in_process("rdfbulk, one `Parser`", || parsers::pushed_triples(&documents)),
        in_process("oxrdfxml", one_by_one),
    ];
    let workload = ("2 kB documents", documents.iter().map(|it| it.len() as u64).sum());
    let column = Column::measure(workload, &contenders, "oxrdfxml", args.runs.get())?;
    table::print("MB/s (times oxrdfxml)", &[column], Cell::speed);
    Ok(())
}
