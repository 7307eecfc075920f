//! Where the text and the faults of a conversion go.

use std::io;

use crate::fault::{Code, Fault};
use crate::load::Summary;

/// Takes what [`Converter::run`](super::Converter::run) produces, on the thread that called it.
///
/// ```
/// use rdfbulk::{Converter, Input, Options, Output, WriteOptions};
///
/// struct Shards(Vec<Vec<u8>>);
///
/// impl Output for Shards {
///     fn write(&mut self, bytes: &[u8]) -> std::io::Result<()> {
///         self.0.last_mut().unwrap().extend(bytes);
///         Ok(())
///     }
///
///     fn next_shard(&mut self) -> std::io::Result<()> {
///         self.0.push(Vec::new());
///         Ok(())
///     }
/// }
///
/// let document = |name| format!(r#"<rdf:Bag rdf:about="urn:example:{name}"
///     xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>"#);
/// let inputs = ["a", "b"].map(|name| Input::bytes(document(name)));
/// let mut output = WriteOptions::default();
/// output.shard_size = Some(10);
/// let mut shards = Shards(vec![Vec::new()]);
/// Converter::new(inputs, &Options::default(), &output)?.run(&mut shards)?;
/// assert!(shards.0[1].starts_with(b"<urn:example:b> "));
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
pub trait Output {
    /// Writes all of the bytes.
    ///
    /// # Errors
    /// An error ends the conversion with [`Code::Io`].
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Begins another file, as [`shard_size`](super::WriteOptions::shard_size) asks. The text so far
    /// is a whole document, and more triples follow.
    ///
    /// # Errors
    /// As for [`write`](Self::write). Unless it is overridden, it fails.
    fn next_shard(&mut self) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "it cannot be cut into shards"))
    }

    /// Begins a second file, as [`hdt_index`](super::WriteOptions::hdt_index) asks. The HDT file is
    /// complete, and the bytes that follow are its index. Readers look for that under the name of
    /// the file followed by `.index.v1-1`.
    ///
    /// # Errors
    /// As for [`write`](Self::write). Unless it is overridden, it fails.
    fn begin_index(&mut self) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "it has no place for an index"))
    }

    /// A warning of the load, or about a triple that was left out.
    fn warning(&mut self, _warning: &Fault) {}

    /// The error of a document, if [`keep_going`](crate::Options::keep_going) is set.
    fn failure(&mut self, _fault: &Fault) {}

    /// The name of the file that it replaces, which the search of an input directory may find. It is
    /// no part of the stable interface.
    #[doc(hidden)]
    fn replaced_path(&self) -> Option<&std::path::Path> {
        None
    }
}

/// What a conversion has read and written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// What was read. Its warnings include those about triples that were left out.
    pub load: Summary,
    /// Triples in the output, which has no duplicates if it is sorted.
    pub triples: u64,
    /// Triples that the syntax cannot express, and that a lenient conversion left out.
    pub left_out: u64,
    /// The size of the output, after any compression and with any index.
    pub bytes: u64,
    /// The number of files, which is 1 unless shards were asked for. An index does not count.
    pub shards: u64,
    /// The inputs that a conversion into a directory has passed over, as their outputs were there.
    pub up_to_date: u64,
}

impl Written {
    #[cfg(unix)]
    pub(super) fn add(&mut self, other: Self) {
        self.load += other.load;
        self.triples += other.triples;
        self.left_out += other.left_out;
        self.bytes += other.bytes;
        self.shards += other.shards;
    }
}

/// An output that is one stream, and takes no note of faults.
pub(super) struct Stream<W>(pub W);

impl<W: io::Write> Output for Stream<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }
}

/// The refusal of [`hdt_index`](super::WriteOptions::hdt_index) for an output that is one stream.
pub(super) fn no_place_for_index() -> Fault {
    let message = "--hdt-index writes a second file, so the output must be a file, not a stream";
    Fault::new(Code::InvalidArgument, message)
}

pub(super) fn write_failed(error: io::Error) -> Fault {
    Fault::io("cannot write the output", error)
}
