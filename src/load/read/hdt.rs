//! Reads an HDT file on many cores: first the checksums of its arrays, and then its triples.
//!
//! In both passes the driver lists the work in order, offers what lies ahead to idle workers, and
//! does the rest itself.

use std::collections::VecDeque;
use std::sync::Arc;

use crossbeam_channel::Receiver;

use super::Feeder;
use crate::allowance::Portion;
use crate::batch::FULL_WEIGHT;
use crate::fault::Fault;
use crate::input::{Binary, Origin};
use crate::load::Stopped;
use crate::load::outflow::{Outflow, Sink};
use crate::syntax::hdt::{Cursor, File, MOST_TRIPLES, Verifier};
use crate::syntax::{ReadAhead, Stream};

/// The bytes of a dictionary that stay in memory, where a lookup takes no system call. A smaller
/// chunk size takes its place, so that small files can be read in the way of large ones.
const HELD_BYTES: u64 = 4 << 20;
/// The bytes of which one task finds the checksum.
const PIECE_SIZE: u64 = 8 << 20;
/// The triples of a range, until it is known how many make a batch.
const FIRST_RANGE: u64 = 2 << 10;
/// A chunk size that the caller has chosen gives a range one triple for so many bytes.
const BYTES_PER_TRIPLE: usize = 32;

/// Why a document was not read to its end.
enum Halt {
    Stopped,
    Failed(Fault),
    /// The parser has met an error, and has ended the document with it.
    Ended,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Failed(fault)
    }
}

pub(in crate::load) fn read_hdt(
    feeder: &mut Feeder,
    origin: Origin,
    bytes: Binary,
    outflow: &mut Outflow<'_>,
) -> Result<(), Stopped> {
    let stream = feeder.begin(origin, "UTF-8");
    let held = match outflow.shared.options().chunk_size {
        0 => HELD_BYTES,
        chosen => HELD_BYTES.min(chosen as u64),
    };
    let outcome = File::open(bytes, held).map(Arc::new).map_err(Halt::from).and_then(|file| {
        verify(&file, outflow)?;
        read_triples(feeder, &stream, &file, outflow)
    });
    match outcome {
        Ok(()) | Err(Halt::Ended) => {}
        Err(Halt::Failed(fault)) => feeder.parser.abort(fault),
        Err(Halt::Stopped) => {
            feeder.parser.abandon();
            return Err(Stopped);
        }
    }
    Ok(())
}

/// How many tasks to keep ahead. It is zero while no other worker would run one.
fn tasks_ahead(outflow: &Outflow<'_>) -> usize {
    let scheduler = &outflow.shared.scheduler;
    // A caller who chooses a size gets splitting even while every worker is busy.
    let is_forced = outflow.shared.options().chunk_size > 0 && scheduler.threads > 1;
    match scheduler.helpers().max(usize::from(is_forced)) {
        0 => 0,
        helpers => 2 + 2 * helpers,
    }
}

fn verify(file: &Arc<File>, outflow: &mut Outflow<'_>) -> Result<(), Halt> {
    let size = match outflow.shared.options().chunk_size {
        0 => PIECE_SIZE,
        // Joining two checksums is slow, so even a tiny chunk size makes few pieces.
        chosen => (chosen as u64).max(file.bytes.size() / 16).min(PIECE_SIZE),
    };
    let (mut pieces, mut ahead) = (file.pieces(size), VecDeque::new());
    let mut verifier = Verifier::default();
    loop {
        outflow.check()?;
        let tasks = tasks_ahead(outflow);
        for piece in pieces.by_ref().take(tasks.max(1).saturating_sub(ahead.len())) {
            let is_whole_piece = piece.range.end - piece.range.start == size;
            let task = (tasks > 0 && is_whole_piece).then(|| {
                let (file, piece) = (file.clone(), piece.clone());
                outflow.shared.scheduler.spawn(None, move |_| file.checksum(&piece))
            });
            ahead.push_back((piece, task));
        }
        let Some((piece, task)) = ahead.pop_front() else { return Ok(()) };
        let checksum = match task {
            Some(task) => outflow.runner.receive(&task)??,
            None => file.checksum(&piece)?,
        };
        verifier.add(file, &piece, checksum)?;
    }
}

/// Triples that are still to be delivered.
struct PendingRange {
    from: Cursor,
    count: u64,
    task: Option<Task>,
}

/// A range that another worker may read.
struct Task {
    result: Receiver<Option<ReadAhead>>,
    /// Stands for its batch in the load's look-ahead.
    _memory: Portion,
}

fn spawn(stream: &Stream, file: &Arc<File>, range: (Cursor, u64), outflow: &Outflow<'_>) -> Task {
    let (shared, stream, file) = (outflow.shared.clone(), stream.clone(), file.clone());
    let result = outflow.shared.scheduler.spawn(None, move |parser| {
        parser.get_or_insert_with(|| shared.new_parser()).read_hdt_ahead(&stream, &file, range)
    });
    Task { result, _memory: outflow.shared.look_ahead.take(2 * FULL_WEIGHT) }
}

fn read_triples(
    feeder: &mut Feeder,
    stream: &Stream,
    file: &Arc<File>,
    outflow: &mut Outflow<'_>,
) -> Result<(), Halt> {
    let (total, chosen) = (file.triple_count(), outflow.shared.options().chunk_size);
    let most_triples =
        if chosen == 0 { MOST_TRIPLES } else { chosen.div_ceil(BYTES_PER_TRIPLE) as u64 };
    // Progress is counted as if each triple had an equal share of the file.
    let bytes_before = |triple: u64| {
        (u128::from(file.bytes.size()) * u128::from(triple) / u128::from(total)) as u64
    };
    let (mut next, mut length, mut ahead) = (Cursor::default(), FIRST_RANGE, VecDeque::new());
    loop {
        outflow.check()?;
        let tasks = tasks_ahead(outflow);
        while next.triple < total && ahead.len() < tasks.max(1) {
            // The first range stays in the batch at hand, which small files share.
            let is_offered = tasks > 0 && next.triple > 0 && outflow.shared.look_ahead.spare() > 0;
            if !is_offered && !ahead.is_empty() {
                break;
            }
            let (from, count) = (next, length.min(most_triples).min(total - next.triple));
            next = file.skip(from, count)?;
            let task = is_offered.then(|| spawn(stream, file, (from, count), outflow));
            ahead.push_back(PendingRange { from, count, task });
        }
        let Some(PendingRange { from, count, task }) = ahead.pop_front() else { break };
        let result = task.as_ref().map(|task| outflow.runner.receive(&task.result));
        let read = match result.transpose()?.flatten() {
            Some(read_ahead) => {
                let read = read_ahead.read;
                feeder.parser.adopt_hdt(read_ahead).map_or(Ok(()), |it| outflow.deliver(it))?;
                read
            }
            None => {
                if from.triple > 0 {
                    feeder.flush(outflow)?;
                }
                feeder.parser.read_hdt(file, (from, count.min(length))).ok_or(Halt::Ended)?
            }
        };
        length = read.triples_per_batch();
        file.bytes.advance(bytes_before(from.triple + read.triples) - bytes_before(from.triple));
        if read.triples < count {
            let from = file.skip(from, read.triples)?;
            ahead.push_front(PendingRange { from, count: count - read.triples, task: None });
        }
    }
    file.bytes.check()?;
    file.check_end(next)?;
    feeder.parser.end_hdt(file);
    Ok(())
}
