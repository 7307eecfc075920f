//! Takes one text through the parser: whole if it is small, and otherwise in blocks, on many cores.
//! `hdt` does the same for the one format that is not text.

mod excerpts;
mod feeder;
mod hdt;
mod sift;
mod split;

pub(super) use feeder::Feeder;
pub(super) use hdt::read_hdt;
pub(super) use split::LARGEST_CHUNK;

use super::Stopped;
use super::outflow::{Guard, Outflow};
use crate::fault::Fault;
use crate::input::{Block, Origin, Part, Text};
use crate::syntax::Stream;
use sift::{Verdict, sift};

pub(super) fn read_text(
    feeder: &mut Feeder,
    origin: Origin,
    mut text: Result<Text<'_>, Fault>,
    outflow: &mut Outflow<'_>,
) -> Result<(), Stopped> {
    let mut refused_head = None;
    if let Ok(unread) = &mut text {
        match sift(&mut feeder.survey, &origin, unread, outflow.shared.options(), outflow)? {
            Verdict::Read => {}
            Verdict::PassOver => {
                outflow.shared.context.pass_over(None);
                return Ok(());
            }
            Verdict::Refuse(head) => refused_head = Some(head),
            Verdict::Unreadable(fault) => text = Err(fault),
        }
    }
    if text.as_ref().is_ok_and(|text| text.mapped_file().is_some()) {
        // A change of the file costs the batch at hand, which must not hold earlier documents.
        feeder.flush(outflow)?;
    }
    let stream = feeder.begin(origin, text.as_ref().map_or("UTF-8", Text::encoding));
    let text = match text {
        Ok(text) => text,
        Err(fault) => {
            feeder.parser.abort(fault);
            return Ok(());
        }
    };
    let Some(file) = text.mapped_file() else {
        return parse(feeder, &stream, text, refused_head, outflow);
    };
    outflow.guard = Some(Guard { file: file.clone(), open: None });
    let outcome = file.survive_change(|| parse(feeder, &stream, text, refused_head, outflow));
    let outcome = outcome.unwrap_or_else(|| {
        feeder.parser = outflow.shared.new_parser();
        feeder.parser.begin(stream);
        Err(Stopped)
    });
    let open = outflow.guard.take().and_then(|guard| guard.open);
    let Err(fault) = file.check() else {
        return outcome;
    };
    let offset = feeder.offset();
    feeder.parser.retract(open, offset, fault);
    Ok(())
}

fn parse(
    feeder: &mut Feeder,
    stream: &Stream,
    text: Text<'_>,
    refused_head: Option<Block>,
    outflow: &mut Outflow<'_>,
) -> Result<(), Stopped> {
    let other_format = text.other_format();
    let outcome = match (feeder.part.clone(), text.whole()) {
        _ if let Some(head) = refused_head => feeder.read_whole(&head, outflow),
        (Some(part), _) if part.range.start > 0 => read_part(feeder, stream, &part, text, outflow),
        (None, Some(whole)) if outflow.shared.options().chunk_size == 0 => {
            feeder.read_whole(whole, outflow)
        }
        _ if text.is_in_place() => outflow.bundled(|it| split::read_blocks(feeder, text, it)),
        _ => split::read_blocks(feeder, text, outflow),
    };
    outcome.inspect_err(|_| feeder.parser.abandon())?;
    feeder.note_if_no_document(other_format, stream);
    Ok(())
}

fn read_part(
    feeder: &mut Feeder,
    stream: &Stream,
    part: &Part,
    mut text: Text<'_>,
    outflow: &mut Outflow<'_>,
) -> Result<(), Stopped> {
    let size = usize::try_from(part.head).unwrap_or(usize::MAX);
    let head = match (size > 0).then(|| text.next_block(size)).transpose() {
        Ok(head) => head.flatten(),
        Err(fault) => return feeder.end(Some(fault), outflow),
    };
    // The head of a file of lines has shown their syntax. Its statements belong to the first part.
    let head = head.as_deref().filter(|_| !stream.format.is_line_based());
    feeder.skip_to_part(head.unwrap_or_default(), part.range.start, outflow)?;
    split::read_blocks(feeder, text, outflow)
}
