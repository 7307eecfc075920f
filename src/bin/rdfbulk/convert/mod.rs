//! `rdfbulk convert`. Workers format and compress each batch; this thread only writes.

mod codec;
mod destination;
mod draft;
mod overlap;
mod signals;

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use rdfbulk::{Batch, Serializer};

use crate::args::{self, Convert, Syntax};
use crate::failure::Failure;
use crate::report::Report;
use crate::run;
use codec::Codec;
use destination::Destination;

pub fn convert(args: &Convert, report: &mut Report) -> Result<(), Failure> {
    let path = args.output.as_deref().and_then(args::unless_dash);
    let codec = path.map_or(Ok(None), Codec::for_file)?;
    let serializer = serializer(args, path, codec)?;
    let options = args.load.options();
    overlap::refuse(path, &args.load.paths()?, &options)?;
    let mut destination = Destination::open(path)?;
    if destination.is_terminal() {
        report.forgo_progress();
    }

    let formatter = Arc::new(Formatter { serializer, codec, spare: Mutex::default() });
    let shared = formatter.clone();
    let format = move |batch| (thread::current().id(), shared.format(batch));
    let totals = run::load(args.load.inputs()?, &options, report, format, |(user, bytes)| {
        destination.write(&bytes)?;
        formatter.recycle(user, bytes);
        Ok(())
    })?;

    // Even --keep-going does not trade an existing file for nothing at all.
    if totals.summary.documents > 0 || totals.summary.triples > 0 {
        if totals.summary.triples == 0 {
            // Zero bytes are not a valid compressed stream.
            destination.write(&formatter.compress(Vec::new()))?;
        }
        destination.finish()?;
    } else if let Some(path) = path {
        report.remark(&format!("{}: not written, as nothing could be loaded", path.display()));
    }
    report.summarize(&totals);
    Ok(())
}

fn serializer(
    args: &Convert,
    path: Option<&Path>,
    codec: Option<Codec>,
) -> Result<Serializer, Failure> {
    let extension = path.and_then(|path| codec::extensions(path).nth(codec.is_some().into()));
    let named_quads = extension.as_deref() == Some("nq");
    match (args.to, args.graph.as_deref()) {
        (Some(Syntax::Ntriples), Some(_)) => {
            Err(Failure::usage("N-Triples has no graphs; --graph goes with --to nquads"))
        }
        (Some(Syntax::Ntriples), None) => Ok(Serializer::ntriples()),
        (None, None) if !named_quads => Ok(Serializer::ntriples()),
        (_, graph) => Ok(Serializer::nquads(graph)?),
    }
}

/// A buffer that grew past this for one huge term is freed, not kept.
const LARGEST_RECYCLED: usize = 8 << 20;
/// From this many spare buffers on, a thread that has none takes another's.
const PLENTY: usize = 8;

/// Turns batches into bytes that can be written one after another.
struct Formatter {
    serializer: Serializer,
    codec: Option<Codec>,
    /// With the thread that filled each, since its cache is likeliest to hold it. The loader's
    /// bounded queues limit their number. The library's pool has the same rule, but is private.
    spare: Mutex<Vec<(ThreadId, Vec<u8>)>>,
}

impl Formatter {
    fn format(&self, batch: Batch) -> Vec<u8> {
        if batch.triples().is_empty() {
            return Vec::new();
        }
        let mut text = self.buffer();
        self.serializer.write(&batch, &mut text);
        drop(batch);
        self.compress(text)
    }

    fn compress(&self, text: Vec<u8>) -> Vec<u8> {
        let Some(codec) = self.codec else {
            return text;
        };
        let mut member = self.buffer();
        codec.compress(&text, &mut member).expect("compressing into memory cannot fail");
        self.recycle(thread::current().id(), text);
        member
    }

    fn buffer(&self) -> Vec<u8> {
        let (mut spare, this_thread) = (self.spare(), thread::current().id());
        let own = spare.iter().rposition(|(user, _)| *user == this_thread);
        let index = own.or((spare.len() >= PLENTY).then_some(0));
        index.map(|index| spare.remove(index).1).unwrap_or_default()
    }

    fn recycle(&self, user: ThreadId, mut buffer: Vec<u8>) {
        if (1..=LARGEST_RECYCLED).contains(&buffer.capacity()) {
            buffer.clear();
            self.spare().push((user, buffer));
        }
    }

    fn spare(&self) -> MutexGuard<'_, Vec<(ThreadId, Vec<u8>)>> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
