//! Why a command stopped, and the exit status that says so.

use std::fmt::{self, Display};
use std::io;

use rdfbulk::{Code, Fault};

pub const FAILED: u8 = 1;
pub const WRONG_USAGE: u8 = 2;

pub enum Failure {
    /// An error that the library found.
    Library(Fault),
    /// An error that the command found, perhaps about a file.
    Command { code: Code, file: Option<String>, message: String },
    /// The reader of the output has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Command { code: Code::InvalidArgument, file: None, message: message.into() }
    }

    pub fn reading(name: impl Display, error: &io::Error) -> Self {
        Self::io(name, format!("cannot read: {error}"))
    }

    pub fn writing(name: impl Display, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedPipe;
        }
        Self::io(name, format!("cannot write: {error}"))
    }

    fn io(name: impl Display, message: String) -> Self {
        Self::Command { code: Code::Io, file: Some(name.to_string()), message }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Library(fault)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(fault) => fault.fmt(f),
            Self::Command { code, file, message } => {
                file.iter().try_for_each(|file| write!(f, "{file}: "))?;
                write!(f, "{message} [{}]", code.name())
            }
            Self::ClosedPipe => f.write_str("the reader of the output has closed its pipe"),
        }
    }
}
