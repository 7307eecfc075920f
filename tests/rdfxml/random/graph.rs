//! Random graphs, grouped by subject, with the shapes that RDF/XML can abbreviate.

use fastrand::Rng;

use super::pick;
use crate::harness::RDF;

pub const NAMESPACES: [&str; 4] = ["http://e.org/", "http://e.org/doc#", "urn:é:", RDF];
const LOCAL_NAMES: &[&str] = &[
    "a",
    "b",
    "c-d.e",
    "名",
    "a_name_that_fills_more_than_a_vector_of_sixty_four_bytes_with_its_prefix",
];
const PIECES: &[&str] = &[
    "word",
    " ",
    "  ",
    "\n",
    "\r",
    "\t",
    "<",
    ">",
    "&",
    "\"",
    "'",
    "\\",
    "]]>",
    "é",
    "😀",
    "\u{FEFF}",
    "<e:A/>",
    "</rdf:RDF>",
    "<!--",
    "&amp;",
    "a longer run of plain text, to cross blocks",
];

/// A namespace and a local name.
pub type Name = (&'static str, &'static str);

#[derive(Clone, Copy)]
pub enum Resource {
    Iri(Name),
    Blank(u32),
}

pub struct Graph(pub Vec<Node>);

pub struct Node {
    pub subject: Resource,
    /// No other node or triple names the subject.
    pub is_private: bool,
    pub properties: Vec<Property>,
}

pub struct Property {
    pub predicate: Name,
    pub value: Value,
    pub reifier: Option<Resource>,
}

pub enum Value {
    Text {
        text: String,
        language: &'static str,
        direction: &'static str,
    },
    Typed(String, Name),
    Node(Node),
    /// Cells with their members.
    List(Vec<(Resource, Node)>),
    /// A node with exactly one triple.
    Triple(Node),
}

impl Graph {
    pub fn random(rng: &mut Rng) -> Self {
        Self((0..rng.usize(1..12)).map(|_| node(rng, 2)).collect())
    }

    /// As N-Triples, without final dots.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        self.0.iter().for_each(|node| node.add_lines(&mut lines));
        lines
    }
}

fn name(rng: &mut Rng) -> Name {
    (pick(rng, &NAMESPACES[..3]), pick(rng, LOCAL_NAMES))
}

fn shared(rng: &mut Rng) -> Resource {
    if rng.u8(..4) == 0 { Resource::Blank(rng.u32(..3)) } else { Resource::Iri(name(rng)) }
}

fn private(rng: &mut Rng) -> Resource {
    Resource::Blank(rng.u32(3..))
}

fn node(rng: &mut Rng, depth: usize) -> Node {
    let is_private = rng.u8(..3) == 0;
    let subject = if is_private { private(rng) } else { shared(rng) };
    let properties = (0..rng.usize(..=2 * depth)).map(|_| property(rng, depth - 1)).collect();
    Node { subject, is_private, properties }
}

fn property(rng: &mut Rng, depth: usize) -> Property {
    let predicate = match rng.u8(..4) {
        0 => (RDF, pick(rng, &["type", "type", "_1", "_1", "_2"])),
        _ => name(rng),
    };
    let value = match rng.u8(..10) {
        0..4 => Value::Node(node(rng, depth)),
        4 => Value::List((0..rng.usize(..4)).map(|_| (private(rng), node(rng, depth))).collect()),
        _ => quotable(rng),
    };
    Property { predicate, value, reifier: (rng.u8(..8) == 0).then(|| shared(rng)) }
}

/// A value that brings no other triple with it.
fn quotable(rng: &mut Rng) -> Value {
    let text = (0..rng.usize(..5)).map(|_| pick(rng, PIECES)).collect();
    match rng.u8(..8) {
        0 => {
            let only = Property { predicate: name(rng), value: quotable(rng), reifier: None };
            Value::Triple(Node { subject: shared(rng), is_private: false, properties: vec![only] })
        }
        1 | 2 => Value::Typed(text, name(rng)),
        _ => {
            let tags = [("", ""), ("", ""), ("en", ""), ("de-ch", ""), ("ar", "rtl")];
            let (language, direction) = pick(rng, &tags);
            Value::Text { text, language, direction }
        }
    }
}

impl Resource {
    fn spell(self) -> String {
        match self {
            Self::Iri((namespace, local)) => format!("<{namespace}{local}>"),
            Self::Blank(number) => format!("_:{number}"),
        }
    }
}

impl Node {
    fn add_lines(&self, lines: &mut Vec<String>) {
        for Property { predicate, value, reifier } in &self.properties {
            let (predicate, object) = (Resource::Iri(*predicate).spell(), value.spell(lines));
            let triple = format!("{} {predicate} {object}", self.subject.spell());
            lines.extend(reifier.map(|r| format!("{} <{RDF}reifies> <<( {triple} )>>", r.spell())));
            lines.push(triple);
        }
    }
}

impl Value {
    /// Adds the triples that describe the value to `lines`.
    fn spell(&self, lines: &mut Vec<String>) -> String {
        let quote = |text: &str| {
            let escapes =
                [('\\', r"\\"), ('"', "\\\""), ('\n', r"\n"), ('\r', r"\r"), ('\t', r"\t")];
            format!("\"{}\"", escapes.iter().fold(text.to_owned(), |t, (c, e)| t.replace(*c, e)))
        };
        match self {
            Self::Text { text, language: "", .. } => quote(text),
            Self::Text { text, language, direction: "" } => format!("{}@{language}", quote(text)),
            Self::Text { text, language, direction } => {
                format!("{}@{language}--{direction}", quote(text))
            }
            Self::Typed(text, name) => format!("{}^^{}", quote(text), Resource::Iri(*name).spell()),
            Self::Node(node) => {
                node.add_lines(lines);
                node.subject.spell()
            }
            Self::List(cells) => {
                cells.iter().rfold(format!("<{RDF}nil>"), |rest, (cell, member)| {
                    member.add_lines(lines);
                    lines.push(format!("{} <{RDF}first> {}", cell.spell(), member.subject.spell()));
                    lines.push(format!("{} <{RDF}rest> {rest}", cell.spell()));
                    cell.spell()
                })
            }
            Self::Triple(node) => {
                node.add_lines(lines);
                format!("<<( {} )>>", lines.pop().unwrap())
            }
        }
    }
}
