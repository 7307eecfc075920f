//! The statements of a document as oxttl reads them and as we do, in one form.
//!
//! The fuzz targets use this file too.

use std::collections::HashMap;

use oxrdf::{GraphName, Quad, Term};
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleParser, TurtleSyntaxError};
use rdfbulk::{Fault, Format, Input, Loader, NamedGraphs, Options, Strictness};

pub const BASE: &str = "http://e.org/doc";

pub fn by_oxttl(text: &[u8], format: Format) -> Result<Vec<Quad>, TurtleSyntaxError> {
    let in_default =
        |triple: Result<oxrdf::Triple, _>| Ok(triple?.in_graph(GraphName::DefaultGraph));
    match format {
        Format::NTriples => NTriplesParser::new().for_slice(text).map(in_default).collect(),
        Format::NQuads => NQuadsParser::new().for_slice(text).collect(),
        Format::Turtle => TurtleParser::new()
            .with_base_iri(BASE)
            .unwrap()
            .for_slice(text)
            .map(in_default)
            .collect(),
        _ => TriGParser::new().with_base_iri(BASE).unwrap().for_slice(text).collect(),
    }
}

/// Our statements go through our N-Quads, which oxttl reads back.
pub fn by_rdfbulk(
    text: &[u8],
    format: Format,
    strictness: Strictness,
) -> (Vec<Quad>, Option<Fault>) {
    let mut options = Options::default();
    (options.format, options.strictness) = (format, strictness);
    (options.threads, options.named_graphs) = (1, NamedGraphs::Keep);
    let (mut lines, mut error) = (Vec::new(), None);
    for batch in Loader::start([Input::bytes(text.to_vec()).with_location(BASE)], &options).unwrap()
    {
        let Ok(batch) = batch.map_err(|fault| error = Some(fault)) else { break };
        for (index, triple) in batch.triples().iter().enumerate() {
            let terms = [triple.subject, triple.predicate, triple.object];
            for term in terms.into_iter().chain(batch.graph(index)) {
                rdfbulk::Serializer::write_term(&batch, term, &mut lines);
                lines.push(b' ');
            }
            lines.extend(b".\n");
        }
    }
    (NQuadsParser::new().lenient().for_slice(&lines).map(Result::unwrap).collect(), error)
}

/// One line for each statement, in which `label` names the blank nodes.
pub fn spelt(quads: &[Quad], label: &mut dyn FnMut(&str) -> String) -> Vec<String> {
    fn spell(term: Term, label: &mut dyn FnMut(&str) -> String) -> String {
        match term {
            Term::BlankNode(node) => label(node.as_str()),
            Term::Triple(it) => {
                let terms = [it.subject.into(), it.predicate.into(), it.object];
                format!("<<( {} )>>", terms.map(|term| spell(term, label)).join(" "))
            }
            other => other.to_string(),
        }
    }
    let line = |quad: Quad| {
        let graph = match quad.graph_name {
            GraphName::NamedNode(iri) => Some(iri.into()),
            GraphName::BlankNode(node) => Some(node.into()),
            GraphName::DefaultGraph => None,
        };
        let terms =
            [quad.subject.into(), quad.predicate.into(), quad.object].into_iter().chain(graph);
        terms.map(|term| spell(term, label)).collect::<Vec<_>>().join(" ")
    };
    quads.iter().cloned().map(line).collect()
}

/// The statements in their order, with blank nodes numbered as they come.
pub fn numbered(quads: &[Quad]) -> Vec<String> {
    let mut numbers = HashMap::new();
    spelt(quads, &mut |label| {
        let next = numbers.len();
        format!("_:{}", numbers.entry(label.to_owned()).or_insert(next))
    })
}
