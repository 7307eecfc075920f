//! What the fuzz targets share: settings taken from the input, and loads that must agree.

#[path = "../../tests/rdfxml/loaded.rs"]
mod loaded;
#[path = "../../tests/dumps/pack.rs"]
pub mod pack;
pub mod packed;

use std::io::Cursor;

use loaded::Loaded;
use rdfbulk::{Format, Input, InvalidIris, Lane, NamedGraphs, Options, Strictness};

/// A text, and the settings that the three bytes before it choose.
pub struct Case {
    pub text: Vec<u8>,
    pub options: Options,
    /// A byte that is the target's to interpret.
    pub choice: u8,
    chunk_size: usize,
    is_stream: bool,
}

impl Case {
    pub fn new(data: &[u8]) -> Option<Self> {
        let (&[flags, size, choice], text) = data.split_first_chunk()?;
        let flag = |bit: u8| flags >> bit & 1 == 1;
        let mut options = Options::default();
        options.threads = 1;
        options.ordered = true;
        options.strictness = Strictness::ALL[usize::from(flags & 3).min(2)];
        options.embedded = flag(2);
        options.keep_going = flag(7);
        options.lane = if flag(3) { Lane::Portable } else { Lane::Auto };
        if flag(4) {
            let limits = &mut options.limits;
            (limits.depth, limits.attributes, limits.triple_depth) = (6, 5, 1);
            (limits.term_size, limits.skip_size) = (64, 100);
        }
        let chunk_size = 1 + usize::from(size) * if flag(5) { 4 } else { 1 };
        Some(Self { text: text.to_vec(), options, choice, chunk_size, is_stream: flag(6) })
    }

    /// The third byte chooses among the text syntaxes and their options.
    pub fn in_text_syntax(data: &[u8]) -> Option<Self> {
        let mut case = Self::new(data)?;
        let (choice, options) = (usize::from(case.choice), &mut case.options);
        options.format =
            [Format::TriG, Format::Turtle, Format::NQuads, Format::NTriples][choice & 3];
        options.named_graphs =
            [NamedGraphs::Keep, NamedGraphs::Keep, NamedGraphs::Merge, NamedGraphs::Refuse]
                [choice >> 2 & 3];
        options.invalid_iris = InvalidIris::ALL[(choice >> 4 & 3) % InvalidIris::ALL.len()];
        options.lint = choice >> 6 == 3;
        // A small limit on terms would turn the vector lane off.
        if options.embedded {
            options.limits.term_size = Options::default().limits.term_size;
        }
        Some(case)
    }

    fn load(&self, is_stream: bool, change: impl FnOnce(&mut Options)) -> Loaded {
        let mut options = self.options.clone();
        change(&mut options);
        let text = self.text.clone();
        let input = if is_stream { Input::reader(Cursor::new(text)) } else { Input::bytes(text) };
        Loaded::from([input.with_name("case").with_location("http://e.org/d/case")], &options)
    }

    /// The text as one piece.
    pub fn whole(&self) -> Loaded {
        self.load(false, |_| {})
    }

    /// The text as one piece, read by the plain lane alone.
    pub fn without_vectors(&self) -> Loaded {
        self.load(false, |options| options.lane = Lane::Off)
    }

    /// The text in chunks, with a second worker that guesses at them.
    pub fn split(&self) -> Loaded {
        self.load(self.is_stream, |options| {
            (options.threads, options.chunk_size) = (2, self.chunk_size);
        })
    }
}
