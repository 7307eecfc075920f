//! What a text is when it is not what the load reads, and the error that says so.

use std::fmt;

use crate::fault::{Code, Fault};
use crate::format::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OtherFormat {
    Empty,
    WhiteSpace,
    PlainText,
    Readable(Format),
    Html {
        mentions_rdf: bool,
    },
    /// A format that no option reads, as a message names it.
    Unsupported(&'static str),
}

impl OtherFormat {
    /// Whether it could be a note for people, such as comes with a dump, rather than data.
    pub fn is_note(self) -> bool {
        matches!(self, Self::Empty | Self::WhiteSpace | Self::PlainText)
    }

    /// The error for such a text where XML was expected.
    pub fn fault(self) -> Fault {
        self.instead_of(Format::RdfXml)
    }

    pub(super) fn instead_of(self, expected: Format) -> Fault {
        let expected = expected.title();
        let fault =
            Fault::new(Code::WrongFormat, format!("this looks like {self}, not {expected}"));
        match self {
            Self::Readable(format) => fault.and(&format!("--format {format} reads it")),
            Self::Html { mentions_rdf: true } => fault.and("--embedded reads the RDF in it"),
            _ => fault,
        }
    }
}

impl fmt::Display for OtherFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Empty => "an empty file",
            Self::WhiteSpace => "an empty file (only white space)",
            Self::PlainText => "plain text",
            Self::Readable(format) => format.title(),
            Self::Html { .. } => "an HTML page",
            Self::Unsupported(name) => name,
        })
    }
}
