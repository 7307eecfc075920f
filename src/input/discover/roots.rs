//! Tells the writers of files which paths a load reads.

use std::path::Path;

use super::input::{Content, Input};
use crate::options::Format;

impl Input {
    /// The path, unless it is a buffer or a stream, and the syntax that was chosen for it.
    pub(crate) fn root(&self) -> Option<(&Path, Option<Format>)> {
        match &self.content {
            Content::Path(path) => Some((path, self.format)),
            Content::Bytes(_) | Content::Reader(_) => None,
        }
    }
}
