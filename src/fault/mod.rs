//! Errors and warnings: a stable code, a cause and a place.

mod code;
mod text;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::{fmt, io};

pub use code::Code;
pub use text::Printable;
pub(crate) use text::Quoted;

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;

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
