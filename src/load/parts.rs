//! Cuts one file into parts that separate loads can read, as the machines of a cluster do.

use std::io::{Read, Seek, SeekFrom};
use std::sync::Arc;

use super::read::Feeder;
use crate::batch::Pool;
use crate::fault::{Fault, Result};
use crate::format::Family;
use crate::input::{self, Description, HEAD, Origin, Part};
use crate::options::{Options, Strictness};
use crate::syntax::{Parser, Snapshot, Step};

/// The start tag of `rdf:RDF` must lie within this many bytes, and a cut is tested on as many.
const WINDOW: u64 = 1 << 20;
/// The windows that are searched for one cut.
const WINDOWS_PER_CUT: u64 = 4;
/// Bounds the bytes that are parsed again in search of the root, which a large DTD causes.
const LARGEST_SEARCH: usize = 256 << 20;

/// Cuts a file into parts of about `size` bytes, each to be loaded with
/// [`Input::with_part`](crate::Input::with_part). Only a little is read around each cut.
///
/// Only plain UTF-8 is cut: N-Triples and N-Quads at line ends after the first 64 KiB, and RDF/XML
/// whose root is `rdf:RDF` between top-level elements. Any other file is one part. The syntax is
/// told by the content alone, so use [`split_named`] if the file has a name.
///
/// A cut is a guess, and the load of the part before it fails unless it ends exactly there. So if
/// all parts load, they give the triples, blank-node labels and byte offsets of the whole file; if
/// one fails, discard them all and load the file whole. An `rdf:ID` that two parts repeat is not
/// noticed, and lines are counted from the start of each part.
///
/// ```
/// use std::io::Cursor;
/// use rdfbulk::{Input, Loader, Options};
///
/// let root = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>";
/// let file = format!("{root}{}</rdf:RDF>", "<rdf:Bag/>".repeat(1000));
/// let mut triples = 0;
/// for part in rdfbulk::split(Cursor::new(&file), 4000, &Options::default())? {
///     let own = &file[part.range.start as usize..part.range.end as usize];
///     let content = [&file[..part.head as usize], own].concat();
///     let input = Input::bytes(content).with_location("s3://dumps/a.rdf").with_part(part);
///     for batch in Loader::start([input], &Options::default())? {
///         triples += batch?.triples().len();
///     }
/// }
/// assert_eq!(triples, 1000);
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
///
/// # Errors
/// [`Code::Io`](crate::Code::Io) if the file cannot be read, and
/// [`Code::InvalidArgument`](crate::Code::InvalidArgument) if an option is not valid.
pub fn split(file: impl Read + Seek, size: u64, options: &Options) -> Result<Vec<Part>> {
    split_named(file, "", size, options)
}

/// Like [`split`], for a file whose name helps to choose its syntax, as it does in a load. So a
/// `.ttl` file that starts like N-Triples stays whole, and an `.nt` file with broken lines is cut.
///
/// # Errors
/// As for [`split`].
pub fn split_named(
    mut file: impl Read + Seek,
    name: &str,
    size: u64,
    options: &Options,
) -> Result<Vec<Part>> {
    options.validate()?;
    let unreadable = |error| Fault::io("cannot read it", error);
    let length = file.seek(SeekFrom::End(0)).map_err(unreadable)?;
    let mut read_at = |offset| {
        let mut window = Vec::with_capacity(WINDOW.min(length) as usize);
        file.seek(SeekFrom::Start(offset)).map_err(unreadable)?;
        file.by_ref().take(WINDOW).read_to_end(&mut window).map_err(unreadable)?;
        Ok::<_, Fault>(window)
    };
    let mut parts = vec![Part::new(0, 0..length, true)];
    if length <= size || options.concatenated {
        return Ok(parts);
    }
    let Some(mut cutter) = Cutter::new(&read_at(0)?, name, options) else {
        return Ok(parts);
    };
    let mut target = size.max(cutter.head());
    while target < length {
        let mut cut = None;
        for offset in (0..WINDOWS_PER_CUT).map(|index| target + index * WINDOW) {
            if cut.is_none() && offset < length {
                cut = cutter.first_cut(&read_at(offset)?, offset).filter(|&cut| cut < length);
            }
        }
        if let Some((cut, before)) = cut.zip(parts.last_mut()) {
            (before.range.end, before.is_last) = (cut, false);
            parts.push(Part::new(cutter.head(), cut..length, true));
        }
        target =
            cut.unwrap_or(target).saturating_add(size.max(if cut.is_some() { 1 } else { WINDOW }));
    }
    Ok(parts)
}

enum Cutter {
    Lines,
    Elements(Box<ElementCutter>),
}

impl Cutter {
    /// `None` if the file that begins with `start` cannot be cut.
    fn new(start: &[u8], name: &str, options: &Options) -> Option<Self> {
        // Repairs would make a wrong cut look right.
        let options = Options { strictness: Strictness::Default, lint: false, ..options.clone() };
        let (name, location) = (Some(name.to_owned()), Some("file:///part".to_owned()));
        let file = Description { name, location, ..Description::default() };
        let (origin, text) = input::recognise(&start[..start.len().min(HEAD)], &file, &options);
        text.ok().filter(|text| text.transcoder.is_none())?;
        match origin.format.family() {
            Family::Xml => {
                Some(Self::Elements(ElementCutter::new(start, origin, &options)?.into()))
            }
            Family::Text(dialect) => dialect.is_line_based.then_some(Self::Lines),
            Family::Zml | Family::Hdt => None,
        }
    }

    /// As [`Part::head`].
    fn head(&self) -> u64 {
        match self {
            // Every part then starts with the bytes by which a whole load chooses the syntax.
            Self::Lines => HEAD as u64,
            Self::Elements(cutter) => cutter.head,
        }
    }

    fn first_cut(&mut self, window: &[u8], offset: u64) -> Option<u64> {
        match self {
            Self::Lines => memchr::memchr(b'\n', window).map(|end| offset + end as u64 + 1),
            Self::Elements(cutter) => cutter.first_cut(window, offset),
        }
    }
}

struct ElementCutter {
    parser: Box<Parser>,
    snapshot: Snapshot,
    /// Where the start tag of `rdf:RDF` ends.
    head: u64,
}

impl ElementCutter {
    /// `None` unless `start` holds the start tag of a root `rdf:RDF`.
    fn new(start: &[u8], origin: Origin, options: &Options) -> Option<Self> {
        let parser = Box::new(Parser::new(options, &Arc::new(Pool::new(2))));
        let mut feeder = Feeder::new(parser, options);
        feeder.begin(origin, "UTF-8");
        let (mut parser, mut at, mut allowance) = (feeder.parser, 0, LARGEST_SEARCH);
        for end in memchr::memchr_iter(b'>', start).map(|end| end + 1) {
            allowance = allowance.checked_sub(end - at)?;
            let (consumed, Step::Starved) = parser.read(&start[at..end], at as u64, false) else {
                return None;
            };
            at += consumed;
            if parser.is_at_top_level() {
                return Some(Self { snapshot: parser.snapshot(0)?, parser, head: at as u64 });
            }
        }
        None
    }

    /// The offset of a tag from which much of the window reads as top-level elements.
    fn first_cut(&mut self, window: &[u8], offset: u64) -> Option<u64> {
        // A search that begins inside a comment finds nothing, so others begin further on.
        let starts = (0..WINDOW.ilog2()).map(|step| (64 << step) - 64);
        starts.take_while(|&start| start < window.len() / 2).find_map(|start| {
            let offset = offset + start as u64;
            let range = self.parser.speculate(&self.snapshot, &window[start..], offset, &[])?.range;
            (range.len() >= window.len() / 4).then_some(offset + range.start as u64)
        })
    }
}
