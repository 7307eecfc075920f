//! `rdfbulk convert`. The library loads and formats; the command compresses and keeps the files.

mod compress;
mod format;
mod sink;
mod tree;

use std::time::Instant;

use rdfbulk::graph::Phase;
use rdfbulk::{ConvertHandle, Converter, Written};

use crate::args::Convert;
use crate::failure::Failure;
use crate::file::{Destination, OldShards, overlap};
use crate::messages::progress::{self, Progress};
use crate::messages::{Messages, Totals, counted};
use format::Format;

pub fn convert(args: &Convert, messages: &Messages) -> Result<(), Failure> {
    let format = Format::choose(args, messages)?;
    let totals = match &args.files.output_dir {
        Some(directory) => tree::convert(args, directory, &format, messages)?,
        None => to_one_output(args, &format, messages)?,
    };
    messages.summarize(&totals);
    Ok(())
}

fn to_one_output(args: &Convert, format: &Format, messages: &Messages) -> Result<Totals, Failure> {
    let started = Instant::now();
    let converter = Converter::new(args.load.inputs()?, &args.load.options(), &format.options)?;
    let handle = converter.handle();
    let mut destination = open(args, format)?;
    if destination.is_terminal() && !format.is_text() {
        return Err(Failure::usage("this output is not text; redirect it, or name a file with -o"));
    }

    let bar = (!destination.is_terminal()).then(|| messages.show_progress(progress_of(&handle)));
    let written = sink::fill(&mut destination, converter, format, args.load.threads(), messages)?;
    // Even --keep-going does not trade an existing file for nothing at all.
    let is_kept = written.load.documents > 0 || written.load.triples > 0;
    if is_kept {
        destination.finish()?;
    }
    drop(bar);
    if let Some(path) = args.output_file().filter(|_| !is_kept) {
        messages.remark(&format!("{}: not written, as nothing could be loaded", path.display()));
    }

    let (bytes, elapsed) = (handle.bytes_done(), started.elapsed());
    let outputs = describe(&written, format).into_iter().filter(|_| is_kept).collect();
    Ok(Totals { summary: written.load, bytes, elapsed, outputs, serial_share: None })
}

fn open(args: &Convert, format: &Format) -> Result<Destination, Failure> {
    let (inputs, options) = (args.load.paths()?, args.load.options());
    let path = args.output_file();
    let Some(path) = path.filter(|_| format.options.shard_size.is_some()) else {
        overlap::refuse(path, &inputs, &options)?;
        return Destination::open(path);
    };
    let old = OldShards::default().take(path)?;
    let report = args.load.messages.report.as_deref();
    overlap::refuse_any(&old, report, &inputs, &options)?;
    Destination::shards(path, old)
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
fn describe(written: &Written, format: &Format) -> Option<String> {
    let triples =
        counted(written.triples, if format.sorts() { "distinct triple" } else { "triple" });
    if format.options.shard_size.is_some() {
        return Some(format!("{triples} written to {}", counted(written.shards, "shard")));
    }
    (format.sorts() || written.left_out > 0).then(|| format!("{triples} written"))
}
