//! Random graphs, with the lists, containers and reifications that the syntaxes abbreviate.

use fastrand::Rng;

use super::graph::Line;

/// Every syntax can spell these names after the example namespace.
const NAMES: [&str; 6] = ["a", "b", "page.html", "é", "x-1", "_n"];
const PIECES: [&str; 18] = [
    "a", "word", " ", "\n", "\r", "\t", "<", ">", "&", "]]>", "'", "\"", "\\", "#", ";", "`", "é",
    "😀",
];
/// In canonical form.
const MARKUP: [&str; 3] = ["", "a &amp; b", "<b xmlns=\"urn:x\" c=\"1\">x<i></i></b>"];

#[derive(Clone)]
pub enum Term {
    /// A name in the example namespace.
    Iri(String),
    /// A name in the RDF namespace.
    Rdf(&'static str),
    Blank(String),
    Text(String),
    Tagged(String, &'static str),
    /// With a name in the example namespace.
    Typed(String, &'static str),
    Markup(&'static str),
}

pub enum Value {
    One(Term),
    /// With a name in the example namespace for the statement.
    Reified(Term, String),
    List(Vec<Term>),
    /// With its local name in the RDF namespace.
    Container(&'static str, Vec<Term>),
}

/// Subjects are distinct, as are the predicates of each, and no list is empty.
pub struct Graph(pub Vec<(Term, Vec<Property>)>);

/// A name in the example namespace, and its values.
pub type Property = (&'static str, Vec<Value>);

fn some<T>(rng: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(1..4)).map(|_| make(rng)).collect()
}

fn text(rng: &mut Rng) -> String {
    (0..rng.usize(..6)).map(|_| rng.choice(PIECES).unwrap()).collect()
}

fn resources() -> Vec<Term> {
    let both = |name: &str| [Term::Iri(name.into()), Term::Blank(name.replace('é', "e"))];
    NAMES.into_iter().flat_map(both).collect()
}

fn term(rng: &mut Rng) -> Term {
    match rng.u8(..8) {
        0..3 => rng.choice(resources()).unwrap(),
        3 | 4 => Term::Text(text(rng)),
        5 => Term::Tagged(text(rng), rng.choice(["en", "de-ch"]).unwrap()),
        6 => Term::Typed(text(rng), rng.choice(NAMES).unwrap()),
        _ => Term::Markup(rng.choice(MARKUP).unwrap()),
    }
}

fn value(rng: &mut Rng) -> Value {
    match rng.u8(..8) {
        0 => Value::Reified(term(rng), format!("r{}", rng.u64(..))),
        1 => Value::List(some(rng, term)),
        2 => Value::Container(rng.choice(["Seq", "Bag", "Alt"]).unwrap(), some(rng, term)),
        _ => Value::One(term(rng)),
    }
}

fn distinct<T>(rng: &mut Rng, mut all: Vec<T>) -> Vec<T> {
    rng.shuffle(&mut all);
    all.truncate(rng.usize(1..4));
    all
}

impl Term {
    /// In the notation of `graph`.
    pub fn short(&self) -> String {
        match self {
            Self::Iri(name) => format!("e:{name}"),
            Self::Rdf(name) => format!("rdf:{name}"),
            Self::Blank(name) => format!("_:{name}"),
            Self::Text(text) => format!("{text:?}"),
            Self::Tagged(text, language) => format!("{text:?}@{language}"),
            Self::Typed(text, name) => format!("{text:?}^^e:{name}"),
            Self::Markup(text) => format!("{text:?}^^rdf:XMLLiteral"),
        }
    }
}

/// A triple with no abbreviation. The predicate is a qualified name.
pub struct Flat(pub Term, pub String, pub Term);

impl Graph {
    pub fn random(rng: &mut Rng) -> Self {
        let properties = |rng: &mut Rng| {
            distinct(rng, NAMES.to_vec()).into_iter().map(|name| (name, some(rng, value))).collect()
        };
        Self(distinct(rng, resources()).into_iter().map(|it| (it, properties(rng))).collect())
    }

    pub fn flat(&self) -> Vec<Flat> {
        let mut all = Vec::new();
        for (subject, properties) in &self.0 {
            for (name, values) in properties {
                values.iter().for_each(|value| flatten(subject, name, value, &mut all));
            }
        }
        all
    }

    pub fn lines(&self) -> Vec<Line> {
        let line = |Flat(s, p, o)| [s.short(), p, o.short()];
        self.flat().into_iter().map(line).collect()
    }
}

fn flatten(subject: &Term, name: &str, value: &Value, all: &mut Vec<Flat>) {
    let start = all.len();
    let node = |number: usize| Term::Blank(format!("made{start}-{number}"));
    let mut state = |subject: &Term, predicate: &str, object| {
        all.push(Flat(subject.clone(), predicate.into(), object));
    };
    let object = match value {
        Value::One(object) => object.clone(),
        Value::Reified(object, id) => {
            let id = Term::Iri(format!("doc#{id}"));
            state(&id, "rdf:type", Term::Rdf("Statement"));
            state(&id, "rdf:subject", subject.clone());
            state(&id, "rdf:predicate", Term::Iri(name.into()));
            state(&id, "rdf:object", object.clone());
            object.clone()
        }
        Value::List(members) => {
            for (number, member) in (1..).zip(members) {
                let rest = (number < members.len()).then(|| node(number + 1));
                state(&node(number), "rdf:first", member.clone());
                state(&node(number), "rdf:rest", rest.unwrap_or(Term::Rdf("nil")));
            }
            node(1)
        }
        Value::Container(class, members) => {
            state(&node(1), "rdf:type", Term::Rdf(class));
            for (number, member) in (1..).zip(members) {
                state(&node(1), &format!("rdf:_{number}"), member.clone());
            }
            node(1)
        }
    };
    state(subject, &format!("e:{name}"), object);
}
