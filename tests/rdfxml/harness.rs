//! Reads a text with every engine, and writes its triples short enough to compare by eye.
//!
//! In expected triples `e:` is `http://e.org/`, the document is `e:doc`, and blank nodes are
//! numbered as they appear.

use std::io::Cursor;

use rdfbulk::{Code, Fault, Input, Lane, Options, Parser, Strictness};

use crate::loaded::Loaded;

pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const NAMESPACES: &str = r#"xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e.org/" xmlns:its="http://www.w3.org/2005/11/its""#;

/// A document whose top-level elements begin on line 2.
pub fn rdf(content: &str) -> String {
    format!("<rdf:RDF {NAMESPACES}>\n{content}</rdf:RDF>")
}

/// A document that describes `e:s` with property elements, which begin on line 3.
pub fn properties(content: &str) -> String {
    rdf(&format!("<rdf:Description rdf:about='s' rdf:version='1.2'>\n{content}</rdf:Description>"))
}

/// Top-level elements that make `count` triples.
pub fn records(count: usize) -> String {
    (0..count).map(|n| format!("<e:A rdf:about='r{n}'/>\n")).collect()
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    (options.threads, options.ordered) = (1, true);
    change(&mut options);
    options
}

pub fn mode(strictness: Strictness) -> Options {
    options(|options| options.strictness = strictness)
}

pub fn located(input: Input) -> Input {
    input.with_name("doc").with_location("http://e.org/doc")
}

pub fn buffer(text: impl AsRef<[u8]>) -> Input {
    located(Input::bytes(text.as_ref().to_vec()))
}

pub fn stream(text: impl AsRef<[u8]>) -> Input {
    located(Input::reader(Cursor::new(text.as_ref().to_vec())))
}

/// Loads the text on each lane and in chunks of several sizes, which must all agree.
#[track_caller]
pub fn read_with(text: impl AsRef<[u8]>, options: &Options) -> Loaded {
    let text = text.as_ref();
    let whole = Loaded::from([buffer(text)], options);
    let small = 1 + text.len() / 2000;
    for (lane, threads, chunk_size) in [
        (Lane::Off, 1, 0),
        (Lane::Portable, 2, 61 * small),
        (Lane::Auto, 1, small),
        (Lane::Auto, 3, 150 * small),
    ] {
        let mut options = options.clone();
        (options.lane, options.threads, options.chunk_size) = (lane, threads, chunk_size);
        let other = Loaded::from([stream(text)], &options);
        assert_same(&other, &whole, &format!("lane {lane}, {threads} threads, chunk {chunk_size}"));
    }
    let pushed = Loaded::pushed(&mut Parser::new(options).unwrap(), text, 7 * small);
    let is_packed = pushed.error.as_ref().is_some_and(|error| error.code() == Code::Container);
    if !is_packed {
        assert_same(&pushed, &whole, "pushed");
    }
    whole
}

#[track_caller]
pub fn read(text: impl AsRef<[u8]>) -> Loaded {
    read_with(text, &options(|_| {}))
}

/// Shows the first difference alone, since a load can be large.
#[track_caller]
pub fn assert_same(found: &Loaded, expected: &Loaded, context: &str) {
    assert_eq!(found.error, expected.error, "{context}");
    let mut pairs = found.warnings.iter().zip(&expected.warnings);
    assert_eq!(pairs.find(|(found, expected)| found != expected), None, "{context}");
    assert_eq!(found.warnings.len(), expected.warnings.len(), "{context}");
    for (found, expected) in found.documents.iter().zip(&expected.documents) {
        assert_eq!(found.outcome, expected.outcome, "{context}");
        let mut pairs = found.triples.iter().zip(&expected.triples);
        assert_eq!(pairs.find(|(found, expected)| found != expected), None, "{context}");
    }
    assert!(found == expected, "{context}: the documents or their lengths differ");
}

/// As `line:column code`.
pub fn brief(fault: &Fault) -> String {
    let position = fault.position().unwrap();
    format!("{}:{} {}", position.line, position.column, fault.code().name())
}

impl Loaded {
    /// The triples of all documents, without their final dots.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.documents.iter().flat_map(|document| &document.triples).map(|terms| terms.join(" "))
    }

    pub fn short_lines(&self) -> Vec<String> {
        let mut labels = Vec::new();
        let mut shorten = |word: &str| {
            if word.starts_with("_:") {
                if !labels.iter().any(|label| label == word) {
                    labels.push(word.to_owned());
                }
                return format!("_:{}", 1 + labels.iter().position(|l| l == word).unwrap());
            }
            let prefixes = [("<http://e.org/", "e:"), (&format!("<{RDF}"), "rdf:")];
            let short = prefixes.iter().find_map(|(namespace, prefix)| {
                let (before, local) = word.strip_suffix('>')?.split_once(namespace)?;
                Some([before, prefix, local].concat())
            });
            short.unwrap_or_else(|| word.to_owned())
        };
        let words = |line: String| line.split(' ').map(&mut shorten).collect::<Vec<_>>().join(" ");
        self.lines().map(words).collect()
    }

    /// Asserts these triples, one on each line and in this order, whatever the faults.
    #[track_caller]
    pub fn holds(&self, expected: &str) -> &Self {
        let expected: Vec<_> = expected.lines().map(str::trim).filter(|l| !l.is_empty()).collect();
        assert_eq!(self.short_lines(), expected, "{:?}", self.error);
        self
    }

    /// Asserts these triples and no fault.
    #[track_caller]
    pub fn gives(&self, expected: &str) {
        self.holds(expected).warns(&[]);
    }

    /// Asserts this many triples and no fault.
    #[track_caller]
    pub fn counts(&self, expected: usize) {
        self.warns(&[]);
        assert_eq!(self.lines().count(), expected);
    }

    /// Asserts these warnings, as [`brief`] writes them, and no error.
    #[track_caller]
    pub fn warns(&self, expected: &[&str]) {
        assert_eq!(self.error, None);
        assert_eq!(self.warnings.iter().map(brief).collect::<Vec<_>>(), expected);
    }

    /// Asserts an error whose message holds `words`, which also ended the last document.
    #[track_caller]
    pub fn fails(&self, code: Code, words: &str) -> &Fault {
        let Some(error) = &self.error else {
            panic!("no error about {words:?} in {:?}", self.short_lines().first());
        };
        assert!(error.code() == code && error.message().contains(words), "{error}");
        assert_eq!(self.documents.last().unwrap().outcome, Some(Err(error.clone())));
        error
    }

    #[track_caller]
    pub fn fails_at(&self, line_and_column: (u64, u64), code: Code, words: &str) {
        let position = self.fails(code, words).position().unwrap();
        assert_eq!((position.line, position.column), line_and_column);
    }
}
