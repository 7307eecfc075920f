//! Decides whether some content is packed, and bounds the depth of packing.

use crate::fault::{Code, Fault, Result};
use crate::input::bytes::Stream;
use crate::input::names::FileKind;
use crate::input::origin::{IDENTIFYING_BYTES, Provenance};
use crate::input::text::sniff;
use crate::input::unpack::{Layer, tar, zip};

/// The bytes that are read before anything is decided.
pub const FIRST_LOOK: usize = sniff::HEAD + 1;
const _: () = assert!(FIRST_LOOK >= IDENTIFYING_BYTES);

/// Each layer takes stack and a buffer, so no option allows more than this.
const DEEPEST: u64 = 64;
/// Each member repeats the name of its archive, which may come from another archive.
const LONGEST_ARCHIVE_NAME: usize = 8 << 10;

/// The outermost layer of a stream. It also completes the identity, and consumes nothing.
pub(super) fn of_stream(stream: &mut Stream<'_>, provenance: &mut Provenance) -> Option<Layer> {
    let head = stream.peek(FIRST_LOOK);
    provenance.identify(head);
    if let Some(layer) = Layer::of(head) {
        return Some(layer);
    }
    let reach = reach(head);
    stream.peek(reach);
    // Zeros before a fault are no archive, and the text's reader will report the fault.
    without_signature(stream.buffered(), provenance)
        .filter(|layer| *layer != Layer::Tar || stream.is_complete())
}

/// The outermost layer of content that is all in memory.
pub(in crate::input) fn of_content(content: &[u8], provenance: &Provenance) -> Option<Layer> {
    Layer::of(content).or_else(|| without_signature(content, provenance))
}

/// How many bytes are searched for the start of a zip archive.
fn reach(head: &[u8]) -> usize {
    let head = sniff::head(head);
    if zip::is_program(head) && !sniff::is_zml(head) {
        zip::LONGEST_PROGRAM
    } else if sniff::starts_with_markup(head) || sniff::has_signature(head) {
        0
    } else if tar::has_signature(head) {
        // A damaged tar, of which a zip would be only one member.
        0
    } else {
        sniff::HEAD
    }
}

fn without_signature(start: &[u8], provenance: &Provenance) -> Option<Layer> {
    // Under the name of a document, zeros are rather what a crash or a failed download left.
    let may_be_archive = || provenance.kinds().next().is_none_or(|kind| kind == FileKind::Archive);
    if start.len() < FIRST_LOOK && tar::is_empty_archive(start) && may_be_archive() {
        return Some(Layer::Tar);
    }
    let searched = &start[..start.len().min(reach(start))];
    zip::find_start(searched).map(|prefix| Layer::Zip { prefix })
}

/// Counts one more layer around a document.
pub(super) fn descend(provenance: &mut Provenance, limit: u64) -> Result<()> {
    const WHAT: &str = "the nesting of archives and compressed streams";
    if provenance.depth > 0 && provenance.name.len() > LONGEST_ARCHIVE_NAME {
        let message = "an archive or compressed member has a name over 8 KiB long";
        return Err(Fault::new(Code::Container, message).and("unpack the archive first"));
    }
    if provenance.depth == DEEPEST {
        let message = format!("{WHAT} exceeds {DEEPEST}, the most that --max-nesting can allow");
        return Err(Fault::new(Code::Limit, message));
    }
    if provenance.depth >= limit {
        return Err(Fault::limit(WHAT, limit, "--max-nesting"));
    }
    provenance.depth += 1;
    Ok(())
}
