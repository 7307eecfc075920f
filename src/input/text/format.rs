//! Chooses the syntax of a document from the options, its name and its first bytes.

use super::other_format::OtherFormat;
use super::sniff;
use crate::fault::Result;
use crate::format::Format;
use crate::input::origin::Provenance;
use crate::options::Options;

/// Settles the format in `provenance`, and fails if the text is plainly something else. With
/// `concatenated` there may be documents further on, so it only returns what the start looks like.
pub(in crate::input) fn choose_format(
    start: &[u8],
    provenance: &mut Provenance,
    options: &Options,
) -> Result<Option<OtherFormat>> {
    let head = sniff::head(start);
    if provenance.scope.format == Format::Auto {
        let named = provenance.kinds().find_map(|kind| kind.format());
        provenance.scope.format = match named {
            _ if sniff::is_zml(head) => Format::Zml,
            Some(named) if named == Format::Zml || !sniff::is_plainly_xml(head) => named,
            _ => Format::Auto,
        };
    }
    match provenance.scope.format {
        Format::Zml => Ok(None),
        Format::NTriples | Format::Turtle | Format::NQuads | Format::TriG => {
            match sniff::instead_of_turtle(head) {
                Some(other) => Err(other.instead_of("Turtle or N-Triples")),
                None => Ok(None),
            }
        }
        _ => match sniff::instead_of_xml(head) {
            Some(OtherFormat::Html { .. }) if options.embedded => Ok(None),
            Some(other) if !options.concatenated => Err(other.fault()),
            other => Ok(other),
        },
    }
}
