//! A graph made in the simplest way: a set of strings.

use std::collections::BTreeSet;

use rdfbulk::graph::GraphNames;
use rdfbulk::{Batch, Term, TermId};

/// The keys of a triple's terms, and its graph name.
pub type Statement = ([String; 3], Option<String>);

/// A term's key, as the manual defines it.
fn key(batch: &Batch, id: TermId) -> String {
    match batch.term(id) {
        Term::Iri(iri) => iri.to_owned(),
        Term::Blank(label) => format!("_:{label}"),
        Term::Literal(literal) => {
            let datatype = literal.datatype.map(|datatype| key(batch, datatype));
            let datatype = datatype.filter(|iri| iri != "http://www.w3.org/2001/XMLSchema#string");
            let suffixes = [
                datatype.map(|iri| format!("^^<{iri}>")),
                literal.language.map(|language| format!("@{language}")),
                literal.direction.map(|direction| format!("--{}", direction.name())),
            ];
            format!("\"{}\"{}", literal.text, suffixes.into_iter().flatten().collect::<String>())
        }
        Term::Triple(triple) => {
            let keys = [triple.subject, triple.predicate, triple.object].map(|id| key(batch, id));
            format!("<<( {} )>>", keys.join(" "))
        }
    }
}

pub fn statements(batch: &Batch, names: &GraphNames) -> Vec<Statement> {
    let mut statements = Vec::new();
    for span in batch.spans() {
        let name = match names {
            GraphNames::Fixed(name) => Some(name.clone()),
            GraphNames::OfDocument if !span.document().has_graphs() => span.document().iri(),
            _ => None,
        };
        for index in span.triples() {
            let triple = batch.triples()[index];
            let keys = [triple.subject, triple.predicate, triple.object].map(|id| key(batch, id));
            statements.push((keys, batch.graph(index).map(|id| key(batch, id)).or(name.clone())));
        }
    }
    statements
}

#[derive(Default)]
pub struct Model(pub BTreeSet<Statement>);

impl Model {
    /// The keys in the order of their ids.
    pub fn keys(&self) -> Vec<&str> {
        let keys = self.0.iter().flat_map(|(keys, name)| keys.iter().chain(name));
        keys.map(String::as_str).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The number of terms at one position.
    pub fn distinct(&self, position: usize) -> u64 {
        self.0.iter().map(|(keys, _)| &keys[position]).collect::<BTreeSet<_>>().len() as u64
    }

    /// The triples as ids in an order such as `pos`, with their graph names.
    pub fn ids(&self, order: &str) -> Vec<([u64; 3], Option<u64>)> {
        let keys = self.keys();
        let id = |key: &String| keys.binary_search(&key.as_str()).unwrap() as u64;
        let position = |index: usize| "spo".find(&order[index..=index]).unwrap();
        let encode = |(keys, name): &Statement| {
            ([0, 1, 2].map(|index| id(&keys[position(index)])), name.as_ref().map(id))
        };
        self.0.iter().map(encode).collect::<BTreeSet<_>>().into_iter().collect()
    }
}
