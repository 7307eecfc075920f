//! A piece of a file that is loaded without the rest.

use std::ops::Range;

/// A byte range of one plain file of RDF/XML, N-Triples or N-Quads.
/// [`Input::with_part`](crate::Input::with_part) loads it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The length of the file's start that tells how to read the part: through the start tag of
    /// `rdf:RDF`, or the bytes that show which syntax the lines have. Zero in the first part.
    pub head: u64,
    /// The part's own bytes.
    pub range: Range<u64>,
    /// Whether the file ends with it.
    pub is_last: bool,
}

impl Part {
    /// Makes a part from its fields, such as on another machine than the one that found it.
    pub fn new(head: u64, range: Range<u64>, is_last: bool) -> Self {
        Self { head, range, is_last }
    }

    pub(crate) fn is_whole_file(&self) -> bool {
        self.range.start == 0 && self.is_last
    }
}
