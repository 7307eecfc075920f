//! Errors and warnings: a stable code, a cause and a place.

use std::fmt::{self, Write};
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub(crate) type Result<T> = std::result::Result<T, Fault>;

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $number:literal, $name:literal;)*) => {
        /// The kind of a [`Fault`]. Numbers and names never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[repr(u32)]
        pub enum Code {
            $($(#[$doc])* $variant = $number,)*
        }

        impl Code {
            /// Every code of this release.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that messages show, such as `invalid-iri`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    /// An option or argument is out of range.
    InvalidArgument = 1, "invalid-argument";
    /// The load was cancelled.
    Cancelled = 2, "cancelled";
    /// A bug in rdfbulk: a worker panicked.
    Internal = 3, "internal";
    /// The document was left unfinished because another one failed.
    Abandoned = 4, "abandoned";
    /// A file or stream could not be opened, read or written.
    Io = 10, "io";
    /// A compressed stream or an archive is damaged, cut off or of a kind that cannot be read.
    Container = 11, "container";
    /// The inputs hold no document.
    NoDocument = 12, "no-document";
    /// The input is in some other format.
    WrongFormat = 13, "wrong-format";
    /// The declared character encoding is unknown or contradicts the bytes.
    Encoding = 14, "encoding";
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit = 15, "limit";
    /// The XML is not well-formed.
    Xml = 20, "ill-formed-xml";
    /// The document ends too early.
    Truncated = 21, "truncated";
    /// A byte or character that XML does not allow.
    IllegalCharacter = 22, "illegal-character";
    /// An entity's text is outside the document, and is never fetched.
    ExternalEntity = 23, "external-entity";
    /// White space stands before the XML declaration.
    LateDeclaration = 24, "late-declaration";
    /// A breach of the RDF syntax's grammar.
    Grammar = 30, "grammar";
    /// An IRI is not valid.
    InvalidIri = 31, "invalid-iri";
    /// A relative IRI has no base to resolve against.
    NoBase = 32, "no-base";
    /// A language tag is not well-formed.
    InvalidLanguage = 33, "invalid-language";
    /// An `rdf:ID` is used twice.
    RepeatedId = 34, "repeated-id";
    /// An `rdf:ID` or `rdf:nodeID` is not an NCName.
    InvalidId = 35, "invalid-id";
    /// A host document has no `rdf:RDF` element.
    NoRdf = 36, "no-rdf";
    /// Markup was passed over as its syntax prescribes.
    Ignored = 37, "ignored";
    /// A name in the RDF namespace, or a parse type, that RDF does not define.
    UnknownName = 38, "unknown-name";
    /// A literal does not fit its datatype.
    InvalidLiteral = 39, "invalid-literal";
    /// An IRI or a literal is not in Unicode Normalization Form C.
    NotNormalized = 40, "not-normalized";
    /// Something that the syntax allows, but that is probably a mistake.
    Suspicious = 41, "suspicious";
    /// The syntax of the output cannot express a triple.
    Inexpressible = 50, "inexpressible";
}

/// A place in a document's text, after any decompression and conversion to UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The line, counted from 1.
    pub line: u64,
    /// The character within the line, counted from 1.
    pub column: u64,
    /// The byte, counted from 0.
    pub offset: u64,
}

/// The part of a document's line that is around a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The text before the fault, from the start of the line unless that is far away.
    pub before: String,
    /// The text from the fault on, to the end of the line unless that is far away.
    pub after: String,
}

/// What a lenient load did about a fault that other loads refuse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// It read the markup as it was meant, and left nothing out.
    Reinterpreted,
    /// It passed over an attribute.
    SkippedAttribute,
    /// It passed over some text.
    SkippedText,
    /// It passed over an element or a statement, with its content.
    SkippedElement,
}

/// An error or a warning.
///
/// It displays as `document:line:column (byte offset): cause [code]`, with control characters
/// escaped, so it is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    code: Code,
    message: String,
    document: Option<Arc<str>>,
    location: Location,
    excerpt: Option<Excerpt>,
    repair: Option<Repair>,
    is_mended: bool,
    cause: Option<Cause>,
}

/// The error of a failed read or write. It is shared so that a fault can be cloned.
#[derive(Clone, Debug)]
struct Cause(Arc<io::Error>);

impl PartialEq for Cause {
    fn eq(&self, other: &Self) -> bool {
        self.0.kind() == other.0.kind()
    }
}

impl Eq for Cause {}

// The error is never changed, so a fault stays usable across `catch_unwind`.
impl UnwindSafe for Cause {}
impl RefUnwindSafe for Cause {}

/// Parsers know only offsets; lines are counted once a fault leaves them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Location {
    Unknown,
    Offset(u64),
    Known(Position),
}

impl Fault {
    #[cold]
    pub(crate) fn new(code: Code, message: impl AsRef<str>) -> Self {
        let message = Printable(message.as_ref()).to_string();
        Self(Box::new(Details {
            code,
            message,
            document: None,
            location: Location::Unknown,
            excerpt: None,
            repair: None,
            is_mended: false,
            cause: None,
        }))
    }

    /// A failed read or write. `action` is a phrase such as "cannot open it".
    #[cold]
    pub(crate) fn io(action: &str, error: io::Error) -> Self {
        let mut fault = Self::new(Code::Io, format!("{action}: {error}"));
        fault.0.cause = Some(Cause(Arc::new(error)));
        fault
    }

    /// Marks a warning that would be an error in a load that is not lenient.
    pub(crate) fn repaired(mut self, repair: Repair) -> Self {
        self.0.repair = Some(repair);
        self
    }

    /// Marks a warning that would be an error in a strict load.
    pub(crate) fn mended(mut self) -> Self {
        self.0.is_mended = true;
        self
    }

    /// Takes the position and the excerpt of another fault.
    pub(crate) fn placed_like(mut self, other: &Self) -> Self {
        (self.0.location, self.0.excerpt) = (other.0.location, other.0.excerpt.clone());
        self
    }

    /// A refusal that names the limit and the option that raises it.
    #[cold]
    pub(crate) fn limit(what: &str, limit: u64, option: &str) -> Self {
        let message = format!("{what} exceeds the limit of {limit}; {option} raises it");
        Self::new(Code::Limit, message)
    }

    /// A panic that was caught. `who` says where.
    #[cold]
    pub(crate) fn panicked(who: &str, panic: &(dyn std::any::Any + Send)) -> Self {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new(Code::Internal, format!("{who} panicked: {text}"))
    }

    /// Sets the byte offset, unless the fault has a place already.
    pub(crate) fn at(mut self, offset: u64) -> Self {
        if self.0.location == Location::Unknown {
            self.0.location = Location::Offset(offset);
        }
        self
    }

    /// The offset of a fault whose line and column are still to be counted.
    pub(crate) fn bare_offset(&self) -> Option<u64> {
        match self.0.location {
            Location::Offset(offset) => Some(offset),
            Location::Unknown | Location::Known(_) => None,
        }
    }

    /// Takes a bare offset from a translation to its source.
    pub(crate) fn move_offset(&mut self, source_of: impl FnOnce(u64) -> u64) {
        self.0.location =
            self.bare_offset().map(source_of).map_or(self.0.location, Location::Offset);
    }

    pub(crate) fn set_position(&mut self, position: Position) {
        self.0.location = Location::Known(position);
    }

    pub(crate) fn set_excerpt(&mut self, excerpt: Excerpt) {
        self.0.excerpt = Some(excerpt);
    }

    pub(crate) fn set_document(&mut self, name: &Arc<str>) {
        self.0.document = Some(name.clone());
    }

    /// Adds a clause to the cause, such as a remedy.
    pub(crate) fn and(mut self, clause: &str) -> Self {
        self.0.message = format!("{}; {}", self.0.message, Printable(clause));
        self
    }

    /// The kind of fault.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// The cause alone, without document and position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the document, if the fault belongs to one.
    pub fn document(&self) -> Option<&str> {
        self.0.document.as_deref()
    }

    /// The place in the document, if the fault has one.
    pub fn position(&self) -> Option<Position> {
        match self.0.location {
            Location::Known(position) => Some(position),
            Location::Unknown | Location::Offset(_) => None,
        }
    }

    /// The text around the position, with [`Options::lint`](crate::Options::lint).
    pub fn excerpt(&self) -> Option<&Excerpt> {
        self.0.excerpt.as_ref()
    }

    /// What was done about this warning, if only a lenient load gets past it.
    pub fn repair(&self) -> Option<Repair> {
        self.0.repair
    }

    /// Whether a [strict](crate::Strictness::Strict) load refuses what this warning is about.
    pub fn fails_strict_load(&self) -> bool {
        self.0.is_mended || self.0.repair.is_some()
    }

    /// The kind of a failed read or write. [`Error::source`](std::error::Error::source) gives the
    /// [`io::Error`] itself.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.cause.as_ref().map(|cause| cause.0.kind())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(document) = self.document() {
            write!(f, "{}", Printable(document))?;
            if let Some(at) = self.position() {
                write!(f, ":{}:{} (byte {})", at.line, at.column, at.offset)?;
            }
            f.write_str(": ")?;
        }
        write!(f, "{} [{}]", self.message(), self.code().name())
    }
}

impl std::error::Error for Fault {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_ref().map(|cause| &*cause.0 as _)
    }
}

/// Shows text with control and bidirectional formatting characters escaped, as messages do, so
/// that text from a document or a file name cannot steer a terminal.
#[derive(Clone, Copy, Debug)]
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| {
            if c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}') {
                write!(f, "{}", c.escape_default())
            } else {
                f.write_char(c)
            }
        })
    }
}

/// Shows a piece of the input in a message: quoted, and cut to a readable length.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(120) {
            Some((end, _)) => write!(f, "'{}...'", &self.0[..end]),
            None => write!(f, "'{}'", self.0),
        }
    }
}
