//! `rdfbulk convert`. The library converts and keeps the files; the command shows how that goes.

use std::io::ErrorKind;
use std::path::Path;
use std::time::Instant;

use rdfbulk::file::{DirectoryConverter, OutputFile, Protected};
use rdfbulk::graph::Phase;
use rdfbulk::{ConvertHandle, Converter, WriteOptions, Written};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::args::Convert;
use crate::failure::Failure;
use crate::messages::progress::{self, Progress};
use crate::messages::{Messages, Totals, counted};
use crate::{signals, stdio};

pub fn convert(args: &Convert, messages: &Messages) -> Result<(), Failure> {
    let (started, output) = (Instant::now(), args.write_options()?);
    if !args.uses_standard_output() {
        signals::discard_unfinished_files_before_dying()?;
    }
    let (written, bytes, outputs) = match &args.files.output_dir {
        Some(directory) => to_directory(args, directory, &output, messages)?,
        None => to_one_output(args, &output, messages)?,
    };
    let (summary, elapsed) = (written.load, started.elapsed());
    messages.summarize(&Totals { summary, bytes, elapsed, outputs, serial_share: None });
    Ok(())
}

/// What was written, the bytes that were read, and what the summary line says about the output.
type Outcome = Result<(Written, u64, Vec<String>), Failure>;

fn to_one_output(args: &Convert, output: &WriteOptions, messages: &Messages) -> Outcome {
    let converter = Converter::new(args.load.inputs()?, &args.load.options(), output)?;
    let handle = converter.handle();
    let mut protected = args.load.protected(args.output_file())?;
    if args.output_file().is_some() {
        messages.protect_report(&mut protected);
    }
    let file = match (args.output_file(), output.shard_size) {
        (None, _) => OutputFile::stream(stdio::OUTPUT_NAME, stdio::output()?.0, &protected),
        (Some(path), None) => OutputFile::create(path, &protected),
        (Some(path), Some(_)) => OutputFile::create_shards(path, &protected),
    }?;
    if file.is_terminal() && (output.compression.is_some() || !output.syntax.is_text()) {
        return Err(Failure::usage("this output is not text; redirect it, or name a file with -o"));
    }

    let _bar = (!file.is_terminal()).then(|| messages.show_progress(progress_of(&handle)));
    let name = args.output_file().map_or(stdio::OUTPUT_NAME.into(), Path::to_string_lossy);
    let stream = file.is_stream().then_some(&*name);
    let written = file.fill(converter, messages).map_err(|fault| match fault.io_kind() {
        Some(ErrorKind::BrokenPipe) if stream.is_some() && fault.document() == stream => {
            Failure::ClosedPipe
        }
        _ => fault.into(),
    })?;
    let clause = describe(&written, output).filter(|_| written.shards > 0);
    Ok((written, handle.bytes_done(), clause.into_iter().collect()))
}

fn to_directory(
    args: &Convert,
    path: &Path,
    output: &WriteOptions,
    messages: &Messages,
) -> Outcome {
    let Some(inputs) = args.load.paths()?.into_iter().collect::<Option<Vec<_>>>() else {
        return Err(Failure::usage("--output-dir needs files as its inputs, not streams"));
    };
    let mut report = Protected::default();
    messages.protect_report(&mut report);
    let converter = DirectoryConverter::new(inputs, path, &args.load.options(), output)?;
    let converter = converter.with_resume(args.files.resume).with_protected(report);
    // Each core has several files open, which together can pass the usual soft limit of 1,024.
    let maximum = getrlimit(Resource::Nofile).maximum;
    let _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });

    let (handle, shown) = (converter.handle(), converter.handle());
    let _bar =
        messages.show_progress(move || Progress::bytes(shown.bytes_done(), shown.bytes_total()));
    let written = converter.run(messages)?;
    let mut clauses = vec![format!("{} written", counted(written.shards, "file"))];
    if args.files.resume {
        clauses.push(format!("{} up to date", counted(written.up_to_date, "input")));
    }
    Ok((written, handle.bytes_done(), clauses))
}

fn progress_of(handle: &ConvertHandle) -> impl FnMut() -> Progress + use<> {
    let (handle, sized) = (handle.clone(), handle.clone());
    let mut total = progress::in_background(move || sized.bytes_total());
    move || {
        let mut load = || Progress::bytes(handle.bytes_done(), total());
        let Some(sorting) = handle.progress() else {
            return load();
        };
        match sorting.phase {
            Phase::Collecting => Progress { phase: "loading", ..load() },
            Phase::Reading => Progress::steps("writing", sorting.done, sorting.total),
            phase => Progress::steps(phase.name(), sorting.done, sorting.total),
        }
    }
}

/// What the summary line says about the output, unless that is just the triples of the load.
fn describe(written: &Written, output: &WriteOptions) -> Option<String> {
    let sorts = output.sort || output.syntax.needs_graph();
    let triples = counted(written.triples, if sorts { "distinct triple" } else { "triple" });
    if output.shard_size.is_some() {
        return Some(format!("{triples} written to {}", counted(written.shards, "shard")));
    }
    (sorts || written.left_out > 0).then(|| format!("{triples} written"))
}
