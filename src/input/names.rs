//! What a file's name says about its content.

use crate::format::Format;

/// The content that an extension promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    Rdf(Format),
    Html,
    Text,
    Archive,
}

const COMPRESSED: &[&str] = &["gz", "gzip", "bz2", "xz", "zst", "zstd"];
const OTHER_KINDS: [(FileKind, &[&str]); 3] = [
    (FileKind::Archive, &["zip", "tar", "tgz", "tbz", "tbz2", "txz", "tzst"]),
    (FileKind::Html, &["html", "htm"]),
    (FileKind::Text, &["txt"]),
];

fn is_among(extension: &[u8], known: &[&str]) -> bool {
    known.iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
}

/// The last extension of a name or path that is not one of compression.
fn extension(mut name: &[u8]) -> Option<&[u8]> {
    loop {
        let dot = name.iter().rposition(|&byte| byte == b'.')?;
        if !is_compression(&name[dot + 1..]) {
            return Some(&name[dot + 1..]);
        }
        name = &name[..dot];
    }
}

/// Whether the extension is `xml`, which promises no RDF.
pub(super) fn is_any_xml(name: &[u8]) -> bool {
    extension(name).is_some_and(|extension| is_among(extension, &["xml"]))
}

/// Whether the extension is that of HDT.
pub(super) fn is_hdt(name: &[u8]) -> bool {
    has_usual_extension(name, Format::Hdt)
}

/// Whether the extension is that of HTML or SVG.
pub(super) fn is_page(name: &[u8]) -> bool {
    extension(name).is_some_and(|it| is_among(it, &["html", "htm", "xhtml", "svg", "svgz"]))
}

/// Whether the extension is the first of those of `format`.
pub(super) fn has_usual_extension(name: &[u8], format: Format) -> bool {
    let usual = format.extensions().get(..1).unwrap_or_default();
    extension(name).is_some_and(|extension| is_among(extension, usual))
}

/// Whether an extension, without its dot, is that of a compressed stream.
pub(crate) fn is_compression(extension: &[u8]) -> bool {
    is_among(extension, COMPRESSED)
}

/// Whether a name leaves it open that the file has members.
#[cfg(unix)]
pub(crate) fn may_be_archive(path: &std::path::Path) -> bool {
    let name = file_name(path.as_os_str().as_encoded_bytes());
    FileKind::of(name).is_none_or(|kind| kind == FileKind::Archive)
}

impl FileKind {
    pub fn of(name: &[u8]) -> Option<Self> {
        extension(name).and_then(Self::of_extension)
    }

    fn of_extension(extension: &[u8]) -> Option<Self> {
        let formats = Format::ALL.iter().map(|&format| (Self::Rdf(format), format.extensions()));
        let mut kinds = formats.chain(OTHER_KINDS);
        kinds.find(|(_, known)| is_among(extension, known)).map(|(kind, _)| kind)
    }

    pub fn format(self) -> Option<Format> {
        match self {
            Self::Rdf(format) => Some(format),
            Self::Html | Self::Text | Self::Archive => None,
        }
    }
}

/// Whether the name is that of a document that is neither compressed nor archived.
pub(super) fn is_plain_document(name: &[u8]) -> bool {
    let last = name.rsplit(|&byte| byte == b'.').next().and_then(FileKind::of_extension);
    last.is_some_and(|kind| kind != FileKind::Archive)
}

/// The last segment of a path.
pub(super) fn file_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| is_separator(byte)).next().unwrap_or(path)
}

pub(super) fn is_separator(byte: u8) -> bool {
    std::path::is_separator(char::from(byte))
}
