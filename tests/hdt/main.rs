//! HDT as an input. `.ci/graph` also takes real graphs to HDT and back.

#[cfg(all(unix, feature = "cli"))]
mod command;
mod damage;
mod file;
#[cfg(all(unix, feature = "cli"))]
#[allow(dead_code, reason = "the tests of the command use the rest")]
#[path = "../command/harness.rs"]
mod harness;
mod inputs;
#[path = "../rdfxml/loaded.rs"]
mod loaded;
#[allow(dead_code, reason = "other test crates use the rest")]
#[path = "../dumps/pack.rs"]
mod pack;
mod shapes;
mod terms;

use rdfbulk::{Code, Fault, Input, Options};

use loaded::Loaded;

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    (options.threads, options.ordered) = (1, true);
    change(&mut options);
    options
}

fn buffer(bytes: &[u8]) -> Input {
    Input::bytes(bytes.to_vec()).with_name("in.hdt").with_location("http://e.org/in.hdt")
}

fn load_once(bytes: &[u8], options: &Options) -> Loaded {
    Loaded::from([buffer(bytes)], options)
}

/// Loads a file on one thread, and on several in ranges of other lengths, which must agree.
#[track_caller]
fn load(bytes: &[u8], options: &Options) -> Loaded {
    let alone = load_once(bytes, options);
    let smallest = if bytes.len() < 10_000 { 1 } else { 30_000 };
    for (threads, chunk_size) in [(2, 0), (3, smallest), (2, 3 * 32 * smallest)] {
        let mut options = options.clone();
        (options.threads, options.chunk_size) = (threads, chunk_size);
        let shared = load_once(bytes, &options);
        assert_eq!((&shared.error, &shared.warnings), (&alone.error, &alone.warnings));
        assert!(shared == alone, "the triples differ with chunks of {chunk_size}");
    }
    alone
}

/// Triples whose objects lie all over the dictionary. Each literal has about `size` bytes.
fn scattered(count: usize, size: usize) -> Vec<[String; 3]> {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    let triple = |n: usize| {
        let object = match n % 3 {
            0 => format!("e:s{}", rng.usize(..count / 2)),
            _ => format!("\"{:x}{}\"", rng.u64(..), "~".repeat(size)),
        };
        [format!("e:s{}", n / 5), format!("e:p{}", n % 5 / 2), object]
    };
    (0..count).map(triple).collect()
}

/// What [`Loaded::graph`] gives for triples that need no escapes.
fn graph_of(triples: &[[impl AsRef<str>; 3]]) -> Vec<String> {
    let spell = |term: &str| match term.starts_with(['"', '_']) {
        true => term.to_owned(),
        false => format!("<{term}>"),
    };
    let line = |triple: [&str; 3]| triple.map(spell).join(" ");
    let mut lines = Vec::from_iter(triples.iter().map(|it| line(it.each_ref().map(AsRef::as_ref))));
    lines.sort();
    lines.dedup();
    lines
}

impl Loaded {
    /// In the order of delivery. A blank node has the label that its file gave it.
    fn lines(&self) -> Vec<String> {
        let unscoped = |term: &String| match term.starts_with("_:") {
            true => format!("_:{}", &term[23..]),
            false => term.clone(),
        };
        let triples = self.documents.iter().flat_map(|document| &document.triples);
        triples.map(|triple| triple.each_ref().map(unscoped).join(" ")).collect()
    }

    /// The sorted lines of a load that has had no fault.
    #[track_caller]
    fn graph(&self) -> Vec<String> {
        assert_eq!((&self.error, &self.warnings[..]), (&None, &[][..]));
        let mut lines = self.lines();
        lines.sort();
        lines
    }

    #[track_caller]
    fn fails(&self, code: Code, cause: &str) -> &Fault {
        let error = self.error.as_ref().unwrap_or_else(|| panic!("no error with {cause}"));
        assert!(error.code() == code && error.message().contains(cause), "{error}");
        error
    }
}
