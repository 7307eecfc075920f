//! Chooses the syntax of a document from the options, its name and its first bytes.

use super::census::Census;
use super::charset::Charset;
use super::other_format::OtherFormat;
use super::sniff;
use super::statements::Sample;
use crate::fault::{Code, Fault, Result};
use crate::format::{Family, Format};
use crate::input::names::FileKind;
use crate::input::origin::Provenance;
use crate::options::Options;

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
    let is_whole = start.len() <= size && !is_cut;
    let may_be_page = options.embedded || provenance.is_named_as_page();
    let sample = Sample::new(&start[..start.len().min(size)], is_whole, may_be_page);
    // What a message says that the text is not, if it goes to the XML parser in vain.
    let mut expected = Format::RdfXml;
    if provenance.scope.format == Format::Auto {
        let named = provenance.kinds().filter_map(FileKind::format).reduce(more_telling);
        let named = named.unwrap_or_default();
        if !named.is_markup() {
            expected = named;
        }
        let Choice { format, is_single_graph } = choose(head, sample, named, options);
        (provenance.scope.format, provenance.is_single_graph) = (format, is_single_graph);
    }
    let format = provenance.scope.format;
    match format.family() {
        Family::Zml | Family::Hdt => Ok(None),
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
            Some(other) if !options.concatenated => Err(other.instead_of(expected)),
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
/// Content that is HDT has been recognised before this. So if `named` is HDT, the name is wrong, and
/// the text is treated like one whose name promises nothing.
fn choose(head: &[u8], sample: Sample<'_>, named: Format, options: &Options) -> Choice {
    if sniff::is_zml(head) {
        return Format::Zml.into();
    }
    let shown = || by_content(&Census::of(sample, None), sample, named);
    let has_xml_in_other_text = || {
        (options.embedded || options.concatenated)
            && sniff::mentions_namespace(head)
            && sample.has_no_statement()
    };
    match named.family() {
        Family::Text(_) if sample.is_plainly_xml() || has_xml_in_other_text() => {
            Format::Auto.into()
        }
        Family::Text(_) => match Census::of(sample, Some(named)) {
            // The braces of JSON look like a graph, but hold no statement.
            census if census.contradicts(named) && !sample.has_no_statement() => {
                by_content(&census, sample, named)
            }
            _ => named.into(),
        },
        // What stands between concatenated documents can look like anything.
        Family::Xml | Family::Hdt
            if options.concatenated
                && (sniff::mentions_namespace(head) || !sample.has_statements()) =>
        {
            Format::Auto.into()
        }
        Family::Xml | Family::Hdt if sample.is_plainly_statements() => shown(),
        Family::Xml | Family::Hdt => Format::Auto.into(),
        // ZML has the same comments as Turtle.
        Family::Zml if sample.is_plainly_statements() && sample.has_statements() => shown(),
        Family::Zml => named.into(),
    }
}

/// Graph names may follow the sample, so the choice allows for them. That must not change the graph
/// of the triples that have none.
fn by_content(census: &Census, sample: Sample<'_>, named: Format) -> Choice {
    let shown = census.narrowest();
    let is_single_graph = !shown.has_graphs() && !named.has_graphs();
    let format = match shown {
        _ if sample.is_whole && is_single_graph => shown,
        _ if shown.is_line_based() => Format::NQuads,
        _ => Format::TriG,
    };
    Choice { format, is_single_graph }
}
