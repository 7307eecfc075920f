//! Why a command stopped, and the exit status that says so.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use rdfbulk::{Code, Fault};

use crate::stdio;

pub const FAILED: u8 = 1;
pub const WRONG_USAGE: u8 = 2;

pub enum Failure {
    Error {
        message: String,
        status: u8,
    },
    /// The reader of the output has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Error { message: message.into(), status: WRONG_USAGE }
    }

    pub fn reading(name: impl Display, error: &io::Error) -> Self {
        Self::Error { message: format!("{name}: cannot read: {error} [io]"), status: FAILED }
    }

    pub fn writing(name: impl Display, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedPipe;
        }
        Self::Error { message: format!("{name}: cannot write: {error} [io]"), status: FAILED }
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        let status = if fault.code() == Code::InvalidArgument { WRONG_USAGE } else { FAILED };
        Self::Error { message: fault.to_string(), status }
    }
}

/// Shows what clap has to say in place of a command, which may be the help or the version.
pub fn refuse_arguments(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() {
        error.exit();
    }
    // The text quotes arguments, and through a shell pattern those may be anyone's file names.
    error.render().to_string().lines().for_each(stdio::say);
    ExitCode::from(WRONG_USAGE)
}
