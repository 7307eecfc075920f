//! Sends a stream to the reader for the way it is written: XML, or something else.

use super::zml::Zml;
use super::{Parser, Step, Stream};
use crate::format::{Dialect, Family, Format};
use crate::options::Options;
use crate::syntax::html::{self, Page};

#[derive(Default)]
pub(super) enum Notation {
    #[default]
    Xml,
    /// Its start will tell.
    XmlOrHtml,
    Html(Box<Page>),
    Zml(Box<Zml>),
    Statements(Dialect),
    Hdt,
}

impl Notation {
    fn of(stream: &Stream, options: &Options) -> Self {
        let may_be_in_html = matches!(
            stream.format,
            Format::Auto | Format::RdfXml | Format::Rdf1999 | Format::SubRdfXml
        );
        match stream.format.family() {
            Family::Text(dialect) => Self::Statements(dialect),
            Family::Zml => Self::Zml(Box::new(Zml::new(options))),
            Family::Hdt => Self::Hdt,
            // In a concatenated stream, only XML shows where a document ends.
            Family::Xml if may_be_in_html && options.embedded && !options.concatenated => {
                Self::XmlOrHtml
            }
            Family::Xml => Self::Xml,
        }
    }
}

impl Parser {
    pub fn begin(&mut self, stream: Stream) {
        self.notation = Notation::of(&stream, &self.options);
        match self.notation {
            Notation::Statements(dialect) => self.begin_statements(dialect, stream),
            Notation::Hdt => self.begin_hdt(stream),
            Notation::Xml | Notation::XmlOrHtml | Notation::Html(_) | Notation::Zml(_) => {
                self.begin_xml(stream)
            }
        }
    }

    /// Reads `bytes`, which start at `offset` and end the stream if `last`. Returns how many it
    /// has consumed; new faults have their offsets within `bytes` or just after them.
    pub fn read(&mut self, bytes: &[u8], offset: u64, last: bool) -> (usize, Step) {
        let mut notation = std::mem::take(&mut self.notation);
        if let (Notation::XmlOrHtml, Some(stream)) = (&notation, &self.state.stream) {
            match html::is_page(bytes, last, &stream.source.name) {
                Some(true) => notation = Notation::Html(Box::new(Page::new())),
                Some(false) => notation = Notation::Xml,
                None => {}
            }
        }
        let outcome = match &mut notation {
            Notation::Xml => self.read_xml(bytes, offset, last),
            Notation::XmlOrHtml => (0, Step::Starved),
            Notation::Html(page) => self.read_html(page, bytes, offset, last),
            Notation::Zml(zml) => self.read_zml(zml, bytes, offset, last),
            Notation::Statements(dialect) => self.read_statements(*dialect, bytes, offset, last),
            Notation::Hdt => unreachable!("HDT is read by ranges of triples, not as text"),
        };
        self.notation = notation;
        outcome
    }
}
