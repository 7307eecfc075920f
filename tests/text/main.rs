//! Properties of the reader of N-Triples, N-Quads, Turtle and TriG, on seeded random documents.

mod documents;
mod faults;
mod labels;
#[path = "../rdfxml/loaded.rs"]
mod loaded;
mod oracle;
mod repeats;
mod spellings;

use std::fmt::Debug;

use loaded::Loaded;
use rdfbulk::{Format, Input, Lane, NamedGraphs, Options, Parser, Strictness};

const FORMATS: [Format; 4] = [Format::NTriples, Format::NQuads, Format::Turtle, Format::TriG];

/// How many seeds a property is tried with. `RDFBULK_SEEDS` multiplies that for a longer search.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("RDFBULK_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

fn options(format: Format, strictness: Strictness) -> Options {
    let mut options = Options::default();
    (options.format, options.strictness) = (format, strictness);
    (options.threads, options.ordered, options.named_graphs) = (1, true, NamedGraphs::Keep);
    options
}

fn load(text: &[u8], options: &Options) -> Loaded {
    let input = Input::bytes(text.to_vec()).with_name("doc").with_location(oracle::BASE);
    Loaded::from([input], options)
}

/// Shows only the first line in which two large values differ.
#[track_caller]
fn assert_same<T: Debug + PartialEq>(found: &T, expected: &T, context: &str) {
    if found != expected {
        let [found, expected] = [found, expected].map(|it| format!("{it:#?}"));
        let first = found.lines().zip(expected.lines()).find(|(found, expected)| found != expected);
        panic!("{first:#?}, {context}");
    }
}

/// Loads a text in every lane, in chunks and through the push parser, which must all agree.
fn load_in_every_way(text: &[u8], options: &Options, seed: u64) -> Loaded {
    let (loaded, shown) = (load(text, options), String::from_utf8_lossy(text));
    let size = 1 + seed as usize % 400;
    for way in [(1, 0, Lane::Off), (3, size, Lane::Portable), (2, 3 * size, Lane::Auto)] {
        let mut options = options.clone();
        (options.threads, options.chunk_size, options.lane) = way;
        assert_same(&load(text, &options), &loaded, &format!("seed {seed}, {way:?}:\n{shown}"));
    }
    let pushed = Loaded::pushed(&mut Parser::new(options).unwrap(), text, 1 + size % 7);
    assert_same(&pushed, &loaded, &format!("seed {seed}, pushed:\n{shown}"));
    loaded
}
