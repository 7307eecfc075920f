//! A parser for hosts that bring their own threads and I/O.

mod state;

use std::collections::VecDeque;
use std::io::{ErrorKind, Read};
use std::{fmt, iter};

use state::{End, State};

use super::delivery::Summary;
use crate::batch::{Batch, Dictionary};
use crate::fault::{Fault, Result};
use crate::format::Format;
use crate::input::{Description, HEAD};
use crate::options::{Options, check_absolute};

/// What the iterators feed at a time, which bounds the batches that they hold.
const STEP: usize = 256 << 10;

/// Parses one document after another on the caller's thread, from chunks of any size. It starts no
/// thread and does no I/O.
///
/// Triples, blank-node labels and faults are those of a [`Loader`](crate::Loader) that is given the
/// document as its only [`Input::bytes`](crate::Input::bytes). So two documents get the same labels
/// if they have the same location, or have none and begin with the same 64 KiB. Any character
/// encoding is read, but compression, archives and HDT are not.
///
/// ```
/// use rdfbulk::{Batch, Options, Parser};
///
/// let mut parser = Parser::new(&Options::default())?;
/// let mut lines = Vec::new();
/// let mut keep = |batch: Batch| lines.extend(batch.resolved().map(|triple| triple.to_string()));
/// parser.begin(Some("request 7"), Some("http://e.org/doc"), None)?;
/// parser.feed(b"<rdf:Description xmlns:rdf='http://www.w3.org/1999/02/22-rdf-sy", &mut keep)?;
/// parser.feed(b"ntax-ns#' xmlns:e='http://e.org/' rdf:about='a' e:p='text'/>", &mut keep)?;
/// parser.finish(&mut keep)?;
/// assert_eq!(lines, [r#"<http://e.org/a> <http://e.org/p> "text""#]);
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
pub struct Parser(Box<State>);

impl Parser {
    /// A parser that is ready for its first document. It ignores the options that concern threads
    /// and files.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if an option is not valid.
    pub fn new(options: &Options) -> Result<Self> {
        options.validate()?;
        Ok(Self(Box::new(State::new(options))))
    }

    /// Describes the next document, as [`Input::with_name`](crate::Input::with_name),
    /// [`with_location`](crate::Input::with_location) and [`with_base`](crate::Input::with_base)
    /// do. The call is optional. What is left of an unfinished document is discarded.
    ///
    /// # Errors
    /// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if an IRI is not absolute.
    pub fn begin(
        &mut self,
        name: Option<&str>,
        location: Option<&str>,
        base: Option<&str>,
    ) -> Result<()> {
        location.iter().try_for_each(|location| check_absolute("location", location))?;
        base.iter().try_for_each(|base| check_absolute("base", base))?;
        self.0.discard();
        let [name, location, base] = [name, location, base].map(|text| text.map(str::to_owned));
        self.0.description = Description { name, location, base, format: None };
        Ok(())
    }

    /// Sets the syntax of the next document in place of [`Options::format`], as
    /// [`Input::with_format`](crate::Input::with_format) does. Call it after any
    /// [`begin`](Self::begin); once a byte of the document has been fed, it has no effect.
    ///
    /// ```
    /// use rdfbulk::{Format, Options, Parser};
    ///
    /// let mut parser = Parser::new(&Options::default())?;
    /// parser.set_format(Format::Turtle);
    /// assert_eq!(parser.finish(drop)?.documents, 1);
    /// // The next document is RDF/XML again, which cannot be empty.
    /// assert!(parser.finish(drop).is_err());
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn set_format(&mut self, format: Format) {
        if !self.0.is_in_document() {
            self.0.description.format = Some(format);
        }
    }

    /// Takes the next bytes of the document, and calls `on_batch` for each batch that they fill.
    ///
    /// # Errors
    /// The document's failure, after the batch that ends it, unless [`Options::keep_going`] is set.
    /// Each call repeats it until [`finish`](Self::finish) or [`begin`](Self::begin). A fault in
    /// the first 64 KiB shows only once they are complete.
    pub fn feed(&mut self, bytes: &[u8], mut on_batch: impl FnMut(Batch)) -> Result<()> {
        self.0.advance(bytes, End::MoreToCome, &mut on_batch);
        self.0.tally.failure.clone().map_or(Ok(()), Err)
    }

    /// Ends the document, calls `on_batch` for its last batches, and gets ready for another.
    ///
    /// # Errors
    /// As for [`feed`](Self::feed). So with [`Options::keep_going`], a broken or cut-off document
    /// is no error: it shows in [`Summary::failed_documents`] and in its [`Span`](crate::Span).
    pub fn finish(&mut self, mut on_batch: impl FnMut(Batch)) -> Result<Summary> {
        self.0.finish(&[], &mut on_batch)
    }

    /// The batches of a whole document, which is parsed where it lies. An error is the last item.
    ///
    /// ```
    /// let document = b"<rdf:Bag xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";
    /// let mut parser = rdfbulk::Parser::new(&rdfbulk::Options::default())?;
    /// for batch in parser.for_slice(document) {
    ///     assert_eq!(batch?.triples().len(), 1);
    /// }
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn for_slice(&mut self, mut document: &[u8]) -> impl Iterator<Item = Result<Batch>> {
        self.batches(move |state, on_batch| match document.split_off(..STEP) {
            Some(chunk) => {
                state.advance(chunk, End::MoreToCome, on_batch);
                None
            }
            None => Some(state.finish(document, on_batch)),
        })
    }

    /// The batches of the document that `reader` gives. It needs no buffering. An error is the last
    /// item.
    ///
    /// ```no_run
    /// let mut parser = rdfbulk::Parser::new(&rdfbulk::Options::default())?;
    /// for batch in parser.for_reader(std::io::stdin().lock()) {
    ///     batch?.resolved().for_each(|triple| println!("{triple} ."));
    /// }
    /// # Ok::<(), rdfbulk::Fault>(())
    /// ```
    pub fn for_reader(&mut self, mut reader: impl Read) -> impl Iterator<Item = Result<Batch>> {
        let mut buffer = vec![0; HEAD];
        self.batches(move |state, on_batch| match reader.read(&mut buffer) {
            Ok(0) => Some(state.finish(&[], on_batch)),
            Ok(count) => {
                state.advance(&buffer[..count], End::MoreToCome, on_batch);
                None
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => None,
            Err(error) => {
                state.advance(&[], End::Failed(Fault::io("cannot read it", error)), on_batch);
                Some(state.conclude())
            }
        })
    }

    /// The table of IRI ids for all documents so far, with [`Options::dictionary`].
    pub fn dictionary(&self) -> Option<&Dictionary> {
        self.0.dictionary.as_ref()
    }

    /// Calls `step` whenever no batch is ready, until it gives the document's outcome.
    fn batches(
        &mut self,
        mut step: impl FnMut(&mut State, &mut dyn FnMut(Batch)) -> Option<Result<Summary>>,
    ) -> impl Iterator<Item = Result<Batch>> {
        let state = &mut *self.0;
        if state.is_in_document() {
            state.discard();
        }
        let (mut ready, mut has_ended) = (VecDeque::new(), false);
        iter::from_fn(move || {
            while ready.is_empty() && !has_ended {
                let outcome = step(state, &mut |batch| ready.push_back(Ok(batch)));
                let has_failed = state.tally.failure.is_some();
                if let Some(outcome) = outcome.or_else(|| has_failed.then(|| state.conclude())) {
                    ready.extend(outcome.err().map(Err));
                    has_ended = true;
                }
            }
            ready.pop_front()
        })
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("summary", &self.0.tally.summary).finish_non_exhaustive()
    }
}
