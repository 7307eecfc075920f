//! What a load makes of the files that it is given: searches, links, packing and changes.

#![cfg(all(unix, feature = "cli", feature = "gzip"))]

mod changes;
mod content;
mod files;
#[allow(dead_code, reason = "the tests of the command use the rest")]
#[path = "../command/harness.rs"]
mod harness;
mod links;
#[path = "../rdfxml/loaded.rs"]
mod loaded;
mod other_xml;
#[allow(dead_code, reason = "other test crates use the rest")]
#[path = "../dumps/pack.rs"]
mod pack;
mod packing;
mod parts;
mod searches;

use rdfbulk::{Code, Fault, Input, Options};

use loaded::Loaded;

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    (options.threads, options.ordered) = (1, true);
    change(&mut options);
    options
}

/// Loads an input on one thread, and on several in small chunks, which must agree.
#[track_caller]
fn load(input: impl Fn() -> Input, options: &Options) -> Loaded {
    let alone = Loaded::from([input()], options);
    let mut shared = options.clone();
    (shared.threads, shared.chunk_size) = (3, 4099);
    let shared = Loaded::from([input()], &shared);
    assert_eq!((&shared.error, &shared.warnings), (&alone.error, &alone.warnings));
    assert!(shared == alone, "the documents differ");
    alone
}

/// The same bytes as a buffer, which is seekable, and as a stream. Both are named `in`.
#[track_caller]
fn load_both_ways(bytes: &[u8], options: &Options) -> [Loaded; 2] {
    let stream = || Input::reader(std::io::Cursor::new(bytes.to_vec()));
    [
        load(|| Input::bytes(bytes.to_vec()).with_name("in"), options),
        load(|| stream().with_name("in"), options),
    ]
}

fn name_and_code(fault: &Fault) -> (&str, Code) {
    (fault.document().unwrap_or_default(), fault.code())
}

impl Loaded {
    fn names(&self) -> Vec<&str> {
        self.documents.iter().map(|document| &*document.name).collect()
    }

    fn warned(&self) -> Vec<(&str, Code)> {
        self.warnings.iter().map(name_and_code).collect()
    }

    fn failed(&self) -> Vec<(&str, Code)> {
        let outcomes = self.documents.iter().filter_map(|document| document.outcome.as_ref());
        outcomes.filter_map(|outcome| outcome.as_ref().err()).map(name_and_code).collect()
    }
}
