//! Takes one text through the parser: whole if it is small, and otherwise in blocks, on many cores.

mod excerpts;
mod feeder;
mod split;

pub(super) use feeder::Feeder;

use super::Stopped;
use super::outflow::Outflow;
use crate::fault::Fault;
use crate::input::{Origin, Text};

pub(super) fn read_text(
    feeder: &mut Feeder,
    origin: Origin,
    text: Result<Text<'_>, Fault>,
    outflow: &mut Outflow<'_>,
) -> Result<(), Stopped> {
    let stream = feeder.begin(origin, text.as_ref().map_or("UTF-8", Text::encoding));
    let text = match text {
        Ok(text) => text,
        Err(fault) => {
            feeder.parser.abort(fault);
            return Ok(());
        }
    };
    let other_format = text.other_format();
    let outcome = match text.whole().filter(|_| outflow.shared.options().chunk_size == 0) {
        Some(whole) => feeder.read_whole(whole, outflow),
        None => split::read_blocks(feeder, text, outflow),
    };
    outcome.inspect_err(|_| feeder.parser.abandon())?;
    feeder.note_if_no_document(other_format, &stream);
    Ok(())
}
