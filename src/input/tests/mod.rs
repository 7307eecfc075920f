//! The module on its own: inputs go in, and a visitor collects what comes out.

mod archives;
mod blocks;
mod codecs;
mod encodings;
mod formats;
#[path = "../../../tests/dumps/pack.rs"]
mod pack;
#[cfg(all(feature = "gzip", feature = "bzip2", feature = "xz", feature = "zstd"))]
mod parallel;
#[cfg(unix)]
mod paths;
#[cfg(unix)]
mod selection;
mod tars;
mod zips;

use std::io::{self, Read};

use super::*;
use crate::fault::{Code, Fault};

pub struct Document {
    origin: Origin,
    text: Vec<u8>,
    encoding: &'static str,
    was_whole: bool,
    fault: Option<Fault>,
}

impl Document {
    fn code(&self) -> Option<Code> {
        self.fault.as_ref().map(Fault::code)
    }

    fn message(&self) -> &str {
        self.fault.as_ref().map_or("", Fault::message)
    }
}

struct Collector {
    context: Arc<Context>,
    block_size: usize,
    documents: Vec<Document>,
}

impl Collector {
    fn read(&self, mut text: Text<'_>, document: &mut Document) -> Result<()> {
        document.encoding = text.encoding();
        document.was_whole = text.whole().is_some();
        while let Some(block) = text.next_block(self.block_size)? {
            assert_eq!(document.text.len() % self.block_size, 0, "a short block");
            assert!((1..=self.block_size).contains(&block.len()));
            document.text.extend_from_slice(&block);
        }
        assert!(text.whole().is_none_or(|whole| whole == document.text));
        Ok(())
    }
}

impl Visitor for Collector {
    fn document(&mut self, origin: Origin, text: Result<Text<'_>>) -> ControlFlow<()> {
        let mut document =
            Document { origin, text: Vec::new(), encoding: "", was_whole: false, fault: None };
        document.fault = text.and_then(|text| self.read(text, &mut document)).err();
        self.documents.push(document);
        ControlFlow::Continue(())
    }

    fn binary(&mut self, origin: Origin, bytes: Binary) -> ControlFlow<()> {
        let mut text = vec![0; bytes.size() as usize];
        let fault = bytes.read(&mut text, 0).err();
        self.documents.push(Document { origin, text, encoding: "", was_whole: false, fault });
        ControlFlow::Continue(())
    }

    fn warning(&mut self, _warning: Fault) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn entries(&mut self, mut entries: Entries) -> ControlFlow<()> {
        let (context, mut scratch) = (self.context.clone(), Scratch::default());
        entries.try_for_each(|entry| entry.open(&context, &mut scratch, self))
    }

    fn later(&mut self, entry: Entry) -> ControlFlow<()> {
        self.entries(Box::new(std::iter::once(entry)))
    }
}

/// Reads everything, and checks that the progress ends at the total.
fn collect(inputs: Vec<Input>, options: Options, block_size: usize) -> Collector {
    let context = Arc::new(Context::try_new(options).unwrap());
    let total = Total::new(&inputs, &context).measure();
    let mut collector = Collector { context: context.clone(), block_size, documents: Vec::new() };
    assert!(collector.entries(entries(inputs, context.clone())).is_continue());
    if let Some(total) = total {
        assert_eq!(context.bytes_done.load(Ordering::Relaxed), total);
    }
    collector
}

fn read_with(input: Input, options: Options) -> Vec<Document> {
    collect(vec![input], options, 100_000).documents
}

fn read(input: Input) -> Vec<Document> {
    read_with(input, Options::default())
}

fn read_one(bytes: impl AsRef<[u8]>) -> Document {
    let mut documents = read(Input::bytes(bytes.as_ref().to_vec()));
    assert_eq!(documents.len(), 1);
    documents.remove(0)
}

fn names(documents: &[Document]) -> Vec<&str> {
    documents.iter().map(|found| &*found.origin.name).collect()
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// A stream that gives its bytes in pieces of random sizes, and is sometimes interrupted.
struct Trickle(io::Cursor<Vec<u8>>, fastrand::Rng);

impl Read for Trickle {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let most = 1 << self.1.u32(..14);
        match self.1.usize(..=most).min(room.len()) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            count => self.0.read(&mut room[..count]),
        }
    }
}

fn trickle(bytes: &[u8]) -> Input {
    let rng = fastrand::Rng::with_seed(bytes.len() as u64);
    Input::reader(Trickle(io::Cursor::new(bytes.to_vec()), rng))
}

/// The same bytes as a buffer and as a stream, both named `in`.
fn both_ways(bytes: &[u8]) -> [Input; 2] {
    [Input::bytes(bytes.to_vec()), trickle(bytes)].map(|input| input.with_name("in"))
}

/// Checks that an archive gives these members, both as a buffer and as a stream.
fn assert_holds(archive: &[u8], expected: &[(&str, &[u8])]) {
    for input in both_ways(archive) {
        let found = read(input);
        assert_eq!(found.iter().find_map(|found| found.fault.clone()), None);
        assert_eq!(names(&found), Vec::from_iter(expected.iter().map(|m| m.0)));
        assert!(found.iter().zip(expected).all(|(a, b)| a.text == b.1));
    }
}

/// Checks that an archive ends in an error, both as a buffer and as a stream.
fn assert_fails(archive: &[u8], cause: &str) {
    for input in both_ways(archive) {
        let last = read(input).pop().unwrap();
        assert!(last.message().contains(cause), "{cause}: {}", last.message());
    }
}

/// XML of exactly this size that compresses only moderately.
fn xml(size: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(size as u64);
    let letters = std::iter::repeat_with(|| rng.u8(b'a'..=b'p'));
    let content = letters.take(size - 7);
    b"<a>".iter().copied().chain(content).chain(*b"</a>").collect()
}
