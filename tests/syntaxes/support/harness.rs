//! Loads a document in several ways that must agree, and checks triples and faults.
//!
//! A `‸` in a document is not part of it, but marks where a fault is expected.

use rdfbulk::{Code, Fault, Format, Input, Lane, Loader, Options, Repair, Strictness};

use super::graph::{self, Line};

pub const BASE: &str = "http://example.org/doc";
const MARK: char = '‸';

#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    pub triples: Vec<Line>,
    pub warnings: Vec<Fault>,
    /// One for each failed document.
    pub errors: Vec<Fault>,
}

impl Outcome {
    /// The triples, without the part of each label that stands for the document's bytes.
    pub fn without_identity(&self) -> Vec<Line> {
        let local = |term: &String| term.strip_prefix("_:").map_or(&**term, |it| &it[20..]).into();
        self.triples.iter().map(|line| line.each_ref().map(local)).collect()
    }
}

pub fn load(inputs: impl IntoIterator<Item = Input>, options: &Options) -> Outcome {
    let mut outcome = Outcome::default();
    for batch in Loader::start(inputs, options).unwrap() {
        let batch = match batch {
            Ok(batch) => batch,
            Err(fault) => {
                assert_eq!(outcome.errors.first(), Some(&fault));
                break;
            }
        };
        for (index, it) in batch.triples().iter().enumerate() {
            let mut line = [it.subject, it.predicate, it.object].map(|id| graph::term(&batch, id));
            line[1].extend(batch.graph(index).map(|id| format!("[{}]", graph::term(&batch, id))));
            outcome.triples.push(line);
        }
        outcome.warnings.extend_from_slice(batch.warnings());
        let errors = batch.spans().iter().filter_map(|span| span.outcome()?.err());
        outcome.errors.extend(errors.cloned());
    }
    outcome
}

/// A document with the options to load it.
#[derive(Clone)]
pub struct Case {
    marked: String,
    pub options: Options,
}

impl Case {
    pub fn new(format: Format, marked: impl Into<String>) -> Self {
        let mut options = Options::default();
        (options.format, options.base) = (format, Some(BASE.into()));
        (options.threads, options.ordered) = (1, true);
        Self { marked: marked.into(), options }
    }

    pub fn with(&self, change: impl FnOnce(&mut Options)) -> Self {
        let mut case = self.clone();
        change(&mut case.options);
        case
    }

    pub fn strict(&self) -> Self {
        self.with(|options| options.strictness = Strictness::Strict)
    }

    pub fn lenient(&self) -> Self {
        self.with(|options| options.strictness = Strictness::Lenient)
    }

    pub fn marked(&self) -> &str {
        &self.marked
    }

    pub fn text(&self) -> String {
        self.marked.replace(MARK, "")
    }

    pub fn load_once(&self) -> Outcome {
        load([Input::bytes(self.text()).with_name("doc")], &self.options)
    }

    /// Threads, chunk size and lane change nothing, not even a label or a message.
    #[track_caller]
    pub fn load(&self) -> Outcome {
        let outcome = self.load_once();
        for way in [(3, 1, Lane::Auto), (2, 37, Lane::Portable), (1, 0, Lane::Off)] {
            let other = self.with(|it| (it.threads, it.chunk_size, it.lane) = way).load_once();
            assert_eq!(other, outcome, "{way:?} changes\n{}", self.marked);
        }
        outcome
    }

    /// Each fault is at its mark, with the code and some of the words that are expected.
    #[track_caller]
    fn assert_faults(&self, faults: &[&Fault], expected: &[(Code, &str)]) {
        let context = format!("{faults:#?} in\n{}", self.marked);
        assert_eq!(faults.len(), expected.len(), "{context}");
        let mut before = String::new();
        let mut pieces = self.marked.split(MARK);
        for (fault, (code, words)) in faults.iter().zip(expected) {
            before += pieces.next().unwrap();
            let lines: Vec<_> = before.split('\n').collect();
            let column = lines.last().unwrap().chars().count() + 1;
            let place = fault.position().map(|at| [at.line, at.column, at.offset]);
            let expected = [lines.len(), column, before.len()].map(|number| number as u64);
            assert_eq!((fault.code(), place), (*code, Some(expected)), "{context}");
            assert_eq!(fault.document(), Some("doc"));
            assert!(fault.message().contains(words), "no {words:?}: {context}");
        }
    }

    /// Warnings and errors together, in the order of their marks.
    #[track_caller]
    pub fn reports(&self, faults: &[(Code, &str)], failures: usize, triples: &str) {
        let outcome = self.load();
        let mut all: Vec<_> = outcome.warnings.iter().chain(&outcome.errors).collect();
        all.sort_by_key(|fault| fault.position().map(|at| at.offset));
        self.assert_faults(&all, faults);
        assert_eq!(outcome.errors.len(), failures, "{all:#?}");
        graph::assert_same(&outcome.triples, &graph::parse(triples), &self.marked);
    }

    /// Loads without a fault, and so also strictly.
    #[track_caller]
    pub fn gives(&self, triples: &str) {
        self.reports(&[], 0, triples);
        if self.options.strictness == Strictness::Default {
            assert_eq!(self.strict().load_once(), self.load_once());
        }
    }

    #[track_caller]
    pub fn warns(&self, code: Code, words: &str, triples: &str) {
        self.reports(&[(code, words)], 0, triples);
    }

    /// A warning, which a strict load makes an error.
    #[track_caller]
    pub fn mends(&self, code: Code, words: &str, triples: &str) {
        self.warns(code, words, triples);
        self.strict().fails(code, words);
    }

    #[track_caller]
    pub fn fails(&self, code: Code, words: &str) {
        self.assert_faults(&self.load().errors.iter().collect::<Vec<_>>(), &[(code, words)]);
    }

    /// A breach of the grammar that names `--lenient`, and what that option makes of it.
    #[track_caller]
    pub fn is_repaired(&self, words: &str, repair: Repair, triples: &str) {
        self.is_refused(words);
        self.is_refused("--lenient");
        self.lenient().warns(Code::Grammar, words, triples);
        assert_eq!(self.lenient().load_once().warnings[0].repair(), Some(repair));
    }

    /// A breach of the syntax's grammar.
    #[track_caller]
    pub fn is_refused(&self, words: &str) {
        self.fails(Code::Grammar, words);
    }
}
