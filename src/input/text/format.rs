//! Chooses the syntax of a document from the options, its name and its first bytes.

use super::charset::Charset;
use super::other_format::OtherFormat;
use super::sniff;
use super::statements::{Census, Sample};
use crate::fault::{Code, Fault, Result};
use crate::format::{Family, Format};
use crate::input::names::FileKind;
use crate::input::origin::Provenance;
use crate::options::{NamedGraphs, Options};

/// Settles the format in `provenance`, and fails if the text is plainly something else. With
/// `concatenated` there may be documents further on, so it only returns what the start looks like.
///
/// `start` was decoded from `charset`. It is the whole text, or comes from more than
/// [`sniff::HEAD`] bytes of it.
pub(in crate::input) fn choose_format(
    start: &[u8],
    charset: Charset,
    provenance: &mut Provenance,
    options: &Options,
) -> Result<Option<OtherFormat>> {
    let head = sniff::head(start);
    let is_cut = provenance.part.as_ref().is_some_and(|part| !part.is_whole_file());
    // Decoding can shrink the head, and the choice must not depend on how much more is at hand.
    let size = if charset == Charset::Utf8 { sniff::HEAD } else { sniff::HEAD / 4 };
    let sample = Sample::new(&start[..start.len().min(size)], start.len() <= size && !is_cut);
    if provenance.scope.format == Format::Auto {
        let named = provenance.kinds().filter_map(FileKind::format).reduce(more_telling);
        let Choice { format, is_single_graph } = choose(head, sample, named, options);
        (provenance.scope.format, provenance.is_single_graph) = (format, is_single_graph);
    }
    let format = provenance.scope.format;
    match format.family() {
        Family::Zml => Ok(None),
        Family::Text(dialect) => match sniff::instead_of_statements(head, sample) {
            Some(other) => Err(other.instead_of(format)),
            None if is_cut && !dialect.is_line_based => {
                let message = format!("{} cannot be read in parts", dialect.title);
                Err(Fault::new(Code::Truncated, message).and("load the file whole"))
            }
            None => Ok(None),
        },
        Family::Xml => match sniff::instead_of_xml(head, sample) {
            Some(OtherFormat::Html { .. }) if options.embedded => Ok(None),
            Some(other) if !options.concatenated => Err(other.fault()),
            other => Ok(other),
        },
    }
}

/// Of the formats that a name and a location promise, one that is not XML counts.
fn more_telling(first: Format, second: Format) -> Format {
    if first.family() == Family::Xml { second } else { first }
}

struct Choice {
    format: Format,
    /// As [`Provenance::is_single_graph`].
    is_single_graph: bool,
}

impl From<Format> for Choice {
    fn from(format: Format) -> Self {
        Self { format, is_single_graph: false }
    }
}

/// `named` is what the extension promises. [`Format::Auto`] leaves the choice to the root element.
fn choose(head: &[u8], sample: Sample<'_>, named: Option<Format>, options: &Options) -> Choice {
    if sniff::is_zml(head) {
        return Format::Zml.into();
    }
    let promised = named.unwrap_or_default();
    match promised.family() {
        Family::Text(_) if sample.is_plainly_xml() => Format::Auto.into(),
        Family::Text(_) => {
            let census = Census::of(sample);
            let accepts_graphs = options.named_graphs != NamedGraphs::Refuse;
            if census.contradicts(promised, accepts_graphs) {
                by_content(&census, sample, named)
            } else {
                promised.into()
            }
        }
        // What stands between concatenated documents can look like anything.
        Family::Xml
            if options.concatenated
                && (sniff::mentions_namespace(head) || !sample.has_statement_first()) =>
        {
            Format::Auto.into()
        }
        Family::Xml | Family::Zml if sample.is_plainly_statements() => {
            by_content(&Census::of(sample), sample, named)
        }
        Family::Xml => Format::Auto.into(),
        Family::Zml => promised.into(),
    }
}

/// What follows the sample may have graph names, so the choice allows for them.
fn by_content(census: &Census, sample: Sample<'_>, named: Option<Format>) -> Choice {
    let shown = census.narrowest();
    if sample.is_whole || shown.has_graphs() {
        return shown.into();
    }
    Choice {
        format: if shown.is_line_based() { Format::NQuads } else { Format::TriG },
        is_single_graph: named.is_some_and(|named| !named.has_graphs()),
    }
}
