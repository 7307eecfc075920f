//! Random documents with many duplicates, and with terms that are easy to sort wrongly.

use fastrand::Rng;
use rdfbulk::{Format, Input};

const IRI_STARTS: &[&str] = &[
    "http://e/",
    "http://e/a/rather/long/path/that/many/of/them/share/",
    "HTTP://e/",
    "a:",
    "http://e/\u{85}",
];
const TEXTS: &[&str] =
    &["", "a", "&quot;", "&quot;@en", " ", " )&gt;&gt;", "\n", "é", "\u{10FFFF}", "0123456789a"];
const SUFFIXES: &[&str] = &[
    "",
    r#"rdf:datatype="http://www.w3.org/2001/XMLSchema#string""#,
    r#"rdf:datatype="http://e/0""#,
    r#"xml:lang="en""#,
    r#"xml:lang="en-GB""#,
    r#"xml:lang="en" its:dir="rtl""#,
];

pub struct Generator {
    rng: Rng,
    /// How many different numbers there are in names.
    variety: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self { variety: [2, 30, 1000][rng.usize(..3)], rng }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    /// The attribute that names a node: `iri_attribute` or `rdf:nodeID`.
    fn node(&mut self, iri_attribute: &str) -> String {
        let number = self.rng.usize(..self.variety);
        match self.rng.u8(..5) {
            0 => format!(r#"rdf:nodeID="n{number}""#),
            _ => format!(r#"{iri_attribute}="{}{number}""#, self.pick(IRI_STARTS)),
        }
    }

    fn property(&mut self) -> String {
        let name = format!("e:p{}", self.rng.usize(..self.variety.min(12)));
        match self.rng.u8(..20) {
            0 => format!(r#"<{name} rdf:parseType="Triple">{}</{name}>"#, self.description(1)),
            1..10 => format!("<{name} {}/>", self.node("rdf:resource")),
            _ => {
                let text: String = (0..self.rng.usize(..4)).map(|_| self.pick(TEXTS)).collect();
                let text = text.repeat(if self.rng.u8(..100) == 0 { 300 } else { 1 });
                format!("<{name} {}>{text}</{name}>", self.pick(SUFFIXES))
            }
        }
    }

    fn description(&mut self, properties: usize) -> String {
        let properties: String = (0..properties).map(|_| self.property()).collect();
        format!("<rdf:Description {}>{properties}</rdf:Description>\n", self.node("rdf:about"))
    }

    /// N-Quads whose graph names are also other terms, and the names of other documents.
    pub fn dataset(&mut self, lines: usize) -> Input {
        let mut node = || match (self.rng.u8(..4), self.rng.usize(..self.variety)) {
            (0, number) => format!("_:n{number}"),
            (1, number) => format!("<a:{number}>"),
            (_, number) => format!("<http://e/{number}>"),
        };
        let line = |number| {
            let (subject, object) = (node(), node());
            let name = if number % 4 == 3 { String::new() } else { node() };
            format!("{subject} <http://e/p0> {object} {name} .\n")
        };
        let text: String = (0..lines).map(line).collect();
        Input::bytes(text).with_format(Format::NQuads).with_location("http://e/dataset")
    }

    /// One to four documents with so many descriptions in all. The first has no IRI.
    pub fn inputs(&mut self, descriptions: usize) -> Vec<Input> {
        let count = self.rng.usize(1..5);
        let input = |index| {
            let description = |_| {
                let most = if self.rng.u8(..50) == 0 { 100 } else { 6 };
                let properties = self.rng.usize(..most);
                self.description(properties)
            };
            let body: String = (0..descriptions.div_ceil(count)).map(description).collect();
            let input = Input::bytes(crate::document(&body));
            if index == 0 { input } else { input.with_base(format!("http://e/{index}")) }
        };
        (0..count).map(input).collect()
    }
}
