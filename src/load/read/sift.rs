//! Decides whether an `.xml` file that a search has found is a document at all.

use crate::fault::Fault;
use crate::format::Family;
use crate::input::{Block, Origin, Text};
use crate::load::Stopped;
use crate::load::outflow::Sink;
use crate::options::Options;
use crate::syntax::Survey;

pub(super) enum Verdict {
    /// Nothing of the text is consumed.
    Read,
    PassOver,
    /// The text is used up. This is its start, with the root that the parser will refuse.
    Refuse(Block),
    Unreadable(Fault),
}

/// `survey` is made when it is first needed, and keeps its caches from one file to the next.
pub(super) fn sift(
    survey: &mut Option<Box<Survey>>,
    origin: &Origin,
    text: &mut Text<'_>,
    options: &Options,
    sink: &impl Sink,
) -> Result<Verdict, Stopped> {
    // With `embedded` no root is refused, and a file without RDF is a warning.
    if !origin.is_searched_xml
        || options.embedded
        || origin.format.family() != Family::Xml
        || origin.part.as_ref().is_some_and(|part| !part.is_whole_file())
    {
        return Ok(Verdict::Read);
    }
    let survey = survey.get_or_insert_with(|| Box::new(Survey::new(options)));
    if !survey.begin(text.head()) {
        return Ok(Verdict::Read);
    }
    if text.whole().is_some() {
        return Ok(if survey.end() { Verdict::PassOver } else { Verdict::Read });
    }
    // Documents may follow, and what the survey consumes could not be read again.
    if options.concatenated {
        return Ok(Verdict::Read);
    }
    let size = text.head().len();
    let head = match text.next_block(size) {
        Ok(Some(head)) => head,
        Ok(None) => return Ok(Verdict::Read),
        Err(fault) => return Ok(Verdict::Unreadable(fault)),
    };
    loop {
        sink.check()?;
        match text.next_block(size) {
            Ok(Some(block)) if survey.feed(&block) => {}
            Ok(None) if survey.end() => {
                return Ok(text.check().map_or_else(Verdict::Unreadable, |()| Verdict::PassOver));
            }
            Ok(_) => return Ok(Verdict::Refuse(head)),
            Err(fault) => return Ok(Verdict::Unreadable(fault)),
        }
    }
}
