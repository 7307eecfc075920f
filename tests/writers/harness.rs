//! Converts documents in memory, and compares graphs without regard to blank-node labels.

use std::io;

use oxrdf::Graph;
use oxrdf::graph::CanonicalizationAlgorithm;
use oxttl::NTriplesParser;
use rdfbulk::{
    Converter, Fault, Format, Input, Options, Output, Strictness, Syntax, WriteOptions, Written,
};

pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// The syntaxes that can be read back, with the format that reads each.
pub const READABLE: [(Syntax, Format); 8] = [
    (Syntax::NTriples, Format::NTriples),
    (Syntax::Turtle, Format::Turtle),
    (Syntax::TriG, Format::TriG),
    (Syntax::RdfXml, Format::RdfXml),
    (Syntax::SubRdfXml, Format::SubRdfXml),
    (Syntax::TreeTriples, Format::TreeTriples),
    (Syntax::Rxml, Format::Rxml),
    (Syntax::Zml, Format::Zml),
];

/// All that a conversion has handed to its output.
#[derive(Debug, PartialEq)]
pub struct Files {
    pub texts: Vec<String>,
    pub warnings: Vec<Fault>,
    pub failures: Vec<Fault>,
}

impl Default for Files {
    fn default() -> Self {
        Self { texts: vec![String::new()], warnings: Vec::new(), failures: Vec::new() }
    }
}

impl Output for Files {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.texts.last_mut().unwrap().push_str(str::from_utf8(bytes).unwrap());
        Ok(())
    }

    fn next_shard(&mut self) -> io::Result<()> {
        self.texts.push(String::new());
        Ok(())
    }

    fn warning(&mut self, warning: &Fault) {
        self.warnings.push(warning.clone());
    }

    fn failure(&mut self, fault: &Fault) {
        self.failures.push(fault.clone());
    }
}

/// Documents, with the options to load and to write them.
#[derive(Clone)]
pub struct Job {
    pub documents: Vec<String>,
    pub options: Options,
    pub output: WriteOptions,
}

impl Job {
    pub fn new(format: Format, documents: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut options = Options::default();
        (options.format, options.threads, options.ordered) = (format, 1, true);
        let documents = documents.into_iter().map(Into::into).collect();
        Self { documents, options, output: WriteOptions::default() }
    }

    /// Turtle, in which `e:` and `rdf:` are declared.
    pub fn turtle(triples: &str) -> Self {
        let text = format!("@prefix e: <http://example.org/> . @prefix rdf: <{RDF}> . {triples}");
        Self::new(Format::Turtle, [text])
    }

    pub fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut job = self.clone();
        change(&mut job);
        job
    }

    pub fn to(&self, syntax: Syntax) -> Self {
        self.with(|job| job.output.syntax = syntax)
    }

    pub fn sorted(&self) -> Self {
        self.with(|job| job.output.sort = true)
    }

    pub fn lenient(&self) -> Self {
        self.with(|job| job.options.strictness = Strictness::Lenient)
    }

    pub fn skolemized(&self) -> Self {
        self.with(|job| job.output.skolemize = Some("http://example.org".into()))
    }

    /// The documents are named `doc0`, `doc1` and so on.
    pub fn converter(&self) -> Result<Converter, Fault> {
        let input = |(number, text): (usize, &String)| {
            Input::bytes(text.clone()).with_name(format!("doc{number}"))
        };
        Converter::new(self.documents.iter().enumerate().map(input), &self.options, &self.output)
    }

    pub fn run(&self) -> (Files, Result<Written, Fault>) {
        let mut files = Files::default();
        let outcome = self.converter().and_then(|converter| converter.run(&mut files));
        if let Ok(written) = &outcome {
            assert_eq!(written.bytes, files.texts.iter().map(|text| text.len() as u64).sum());
            assert_eq!(written.shards, files.texts.len() as u64);
            assert_eq!(written.load.warnings, files.warnings.len() as u64);
        }
        (files, outcome)
    }

    #[track_caller]
    pub fn texts(&self) -> Vec<String> {
        let (files, outcome) = self.run();
        assert!(outcome.is_ok(), "{outcome:?} from\n{:.3000}", self.documents.concat());
        files.texts
    }

    #[track_caller]
    pub fn text(&self) -> String {
        let [text] = self.texts().try_into().unwrap();
        text
    }

    #[track_caller]
    pub fn error(&self) -> Fault {
        self.run().1.unwrap_err()
    }

    /// The graph of the documents.
    #[track_caller]
    pub fn graph(&self) -> Graph {
        let plain = self.with(|job| job.output = WriteOptions::default());
        let parser = NTriplesParser::new().lenient();
        canonical(parser.for_slice(&plain.text()).map(Result::unwrap).collect())
    }

    /// Holds the output to be the graph of the documents, and returns it.
    #[track_caller]
    pub fn round_trip(&self) -> String {
        let text = self.text();
        let (actual, expected) = (read(self.output.syntax, [&text]).graph(), self.graph());
        assert!(actual == expected, "{text}\nreads as\n{actual}\ninstead of\n{expected}");
        text
    }
}

/// A job that reads output back.
pub fn read(syntax: Syntax, texts: impl IntoIterator<Item = impl Into<String>>) -> Job {
    let (_, format) = READABLE.into_iter().find(|(written, _)| *written == syntax).unwrap();
    Job::new(format, texts)
}

pub fn canonical(mut graph: Graph) -> Graph {
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

/// An RDF/XML document, in which `e:` and `rdf:` are declared.
pub fn rdfxml(content: &str) -> String {
    format!(r#"<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="http://example.org/">{content}</rdf:RDF>"#)
}
